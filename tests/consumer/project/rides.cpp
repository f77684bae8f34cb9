#include "rides.hpp"

#include <flipq/simulate/city.hpp>

std::vector<Ride> simulated_rides() {
  const auto at = [](double seconds) {
    return std::chrono::sys_seconds(std::chrono::seconds(static_cast<std::chrono::seconds::rep>(seconds)));
  };
  const flipq::simulated_city city = flipq::simulate_city({.units = 4, .days = 7});
  std::vector<Ride> rides;
  rides.reserve(city.trips.size());
  for (const flipq::simulated_trip& trip : city.trips) {
    rides.push_back({at(trip.start), std::to_string(trip.from), at(trip.end), std::to_string(trip.to)});
  }
  return rides;
}

// Both files then include everything, so the link fails on any definition that is not inline.
#ifdef WITH_FEEDS
#include <flipq/feeds/load.hpp>
#include <flipq/flipq.hpp>

#include <fstream>

std::size_t pick_ups_through_a_file(const std::vector<Ride>& rides) {
  std::ofstream file("rides.csv");
  file << "started_at,start_station_id,ended_at,end_station_id\n";
  for (const Ride& ride : rides) {
    file << ride.start.time_since_epoch().count() << ',' << ride.from << ',' << ride.end.time_since_epoch().count()
         << ',' << ride.to << '\n';
  }
  file.close();
  const flipq::io::dataset data = flipq::feeds::load({.trips = {"rides.csv"}}, {.time_zone = "UTC"});
  std::size_t pick_ups = 0;
  for (const flipq::unit_history& unit : data.city.units) pick_ups += unit.pick_ups.size();
  return pick_ups;
}
#endif
