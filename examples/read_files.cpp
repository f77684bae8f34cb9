// Reads trip tables of any layout, leaves out the round trips, and estimates the demand at each station.
//
// usage: read_files [TRIPS.csv...]
#include <flipq/city/estimate.hpp>
#include <flipq/city/methods.hpp>
#include <flipq/io/trips.hpp>

#include <exception>
#include <iostream>
#include <vector>

namespace {

// Read where no file is named: two exports with different columns, separators and dates, which share a ride.
constexpr const char* english = R"(started_at,ended_at,start_station_id,end_station_id
2024-03-25 08:05:10,2024-03-25 08:17:45,Quay,Mill
2024-03-25 08:20:31,2024-03-25 08:52:02,Mill,Mill
2024-03-25 08:41:17,2024-03-25 08:55:40,Mill,Quay
)";
constexpr const char* german = R"(Startzeit;Dauer (Sekunden);Startstation;Zielstation
25.03.2024 08:41:17;863;Mill;Quay
25.03.2024 08:48:03;702;Quay;Mill
)";

}  // namespace

int main(int argc, char** argv) try {
  namespace io = flipq::io;
  std::vector<io::byte_source> files;
  for (int i = 1; i < argc; ++i) files.push_back(io::file_source(argv[i]));
  if (files.empty()) files = {io::text_source("english.csv", english), io::text_source("german.csv", german)};

  const io::trip_range trips = io::read_trips(files);
  for (const auto& note : trips.summary().notes) std::cerr << note << '\n';
  for (const auto& warning : trips.summary().warnings) std::cerr << "warning: " << warning << '\n';
  for (const auto& rows : trips.summary().skipped) std::cerr << "skipped " << rows.count << ": " << rows.reason << '\n';

  // The trips are an ordinary range, so any filter fits between reading and collecting.
  std::vector<io::trip> one_way;
  for (const io::trip& trip : trips) {
    if (trip.start_unit != trip.end_unit) one_way.push_back(trip);
  }
  const auto city = flipq::collect(one_way, io::trip_fields);

  const flipq::schedule mornings{.windows = {{std::chrono::hours(8), std::chrono::hours(9)}}};
  for (const auto& row : flipq::estimate(city, mornings, flipq::busy_time_method{})) {
    std::cout << row.unit << ": " << row.pick_ups << " picked up, " << to_string(row.status);
    if (row.demand_per_hour) std::cout << ", demand " << *row.demand_per_hour << " an hour";
    std::cout << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
