// The records that an operator would publish of a simulated city.
#pragma once

#include <flipq/simulate/truth.hpp>
#include <flipq/trips/city.hpp>
#include <flipq/trips/finish.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>

inline int stock_at(const flipq::simulated_unit& unit, double time) {
  const auto by_then = [&](const flipq::stock_poll& change) { return change.time <= time; };
  return std::prev(std::partition_point(unit.stock.begin(), unit.stock.end(), by_then))->vehicles;
}

/// Trips without vehicle ids, and nothing else. Units keep their order.
inline flipq::city<std::size_t> simulated_records(const flipq::simulated_city& truth) {
  flipq::city<std::size_t> city;
  for (std::size_t unit = 0; unit < truth.units.size(); ++unit) city.add(unit);
  for (const flipq::simulated_trip& trip : truth.trips) {
    city.units[trip.from].pick_ups.push_back(trip.start);
    city.units[trip.to].drop_offs.push_back(trip.end);
    city.trips.push_back(
        {trip.start, static_cast<std::uint32_t>(trip.from), static_cast<std::uint32_t>(trip.to), trip.end});
  }
  flipq::finish(city, {.covered = {truth.period}});
  return city;
}
