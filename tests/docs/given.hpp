// What a C++ block in the docs may take for granted.
#pragma once

#include <flipq/flipq.hpp>

#include <chrono>
#include <cmath>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

using namespace std::chrono_literals;

struct Ride {
  std::chrono::local_seconds start, end;
  std::string from, to;
};

inline const std::vector<Ride> rides = [] {
  const auto at = [](double time) { return std::chrono::local_seconds(std::chrono::seconds(std::llround(time))); };
  std::vector<Ride> made;
  for (const flipq::simulated_trip& trip : flipq::simulate_city({.units = 6, .days = 14}).trips) {
    made.push_back({at(trip.start), at(trip.end), std::to_string(trip.from), std::to_string(trip.to)});
  }
  return made;
}();

inline auto city = flipq::collect(rides, flipq::fields{&Ride::start, &Ride::from, &Ride::end, &Ride::to});
inline const flipq::schedule weekdays{.days = flipq::day_set::weekdays};
inline const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);

/// The readers go by what a file holds, so the same table serves under either name.
inline void write_given_files() {
  for (const char* name : {"trips.csv", "trips.zip"}) {
    std::ofstream file(name);
    file << "started_at,start_station_id,ended_at,end_station_id\n";
    const auto write = [&](std::chrono::local_seconds time) {
      const auto day = std::chrono::floor<std::chrono::days>(time);
      const std::chrono::hh_mm_ss clock(time - day);
      const auto two = [](auto number) { return std::to_string(100 + number).substr(1); };
      file << "2024-04-" << two(unsigned{std::chrono::year_month_day(day).day()}) << ' ' << two(clock.hours().count())
           << ':' << two(clock.minutes().count()) << ':' << two(clock.seconds().count()) << ',';
    };
    for (const Ride& ride : rides) {
      write(ride.start);
      file << ride.from << ',';
      write(ride.end);
      file << ride.to << '\n';
    }
  }
}
