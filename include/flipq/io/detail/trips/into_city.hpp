// Sorts the trips that were read into the units of a city.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/stations/unit_register.hpp>
#include <flipq/io/detail/trips/trip_counts.hpp>
#include <flipq/io/detail/trips/trip_record.hpp>
#include <flipq/io/read_options.hpp>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace flipq::io::detail {

/// Every table's records, with their final units and local times.
struct settled_trips {
  std::vector<trip_table> tables{};
  unit_list units{};
  std::vector<std::string> vehicles{""};  ///< By number.
  trip_counts counts{};
  read_summary summary{};
};

/// Fills the pick-ups of every unit, or its drop-offs. `index` gives the city's unit for each unit's number.
inline void fill_side(const settled_trips& trips, std::size_t side, const std::vector<std::uint32_t>& index,
                      city_history& city) {
  const bool with_vehicles = trips.vehicles.size() > 1;
  std::vector<double*> times(index.size());
  std::vector<std::uint32_t*> vehicles(index.size());
  for (std::size_t unit = 1; unit < index.size(); ++unit) {
    const std::size_t count = trips.counts.units[unit].events[side];
    if (count == 0) continue;
    unit_history& history = city.units[index[unit]];
    auto& own_times = side == 0 ? history.pick_ups : history.drop_offs;
    auto& own_vehicles = side == 0 ? history.pick_up_vehicles : history.drop_off_vehicles;
    own_times.resize(count);
    own_vehicles.resize(with_vehicles ? count : 0);
    times[unit] = own_times.data();
    vehicles[unit] = own_vehicles.data();
  }
  for (const trip_table& table : trips.tables) {
    for (const trip_block& block : table.blocks) {
      for (std::size_t i = 0; i < block.records.size(); ++i) {
        const trip_record& record = block.records[i];
        const std::uint32_t unit = record.unit[side];
        if (unit == 0 || !record.is_kept()) continue;
        *times[unit]++ = record.time[side];
        if (with_vehicles) *vehicles[unit]++ = block.vehicle_of(i);
      }
    }
  }
}

/// The kept trips with both ends known.
inline std::vector<city_trip> whole_trips(const settled_trips& trips, const std::vector<std::uint32_t>& index) {
  std::vector<city_trip> whole;
  whole.reserve(trips.summary.trips);
  for (const trip_table& table : trips.tables) {
    for (const trip_block& block : table.blocks) {
      for (const trip_record& record : block.records) {
        if (!record.is_kept() || record.unit[0] == 0 || record.unit[1] == 0) continue;
        whole.push_back({record.time[0], index[record.unit[0]], index[record.unit[1]], record.time[1]});
      }
    }
  }
  return whole;
}

/// Adds the units that have an event, with their events, to `data`.
inline void sort_into_units(const settled_trips& trips, const read_options& options, dataset& data) {
  std::vector<std::uint32_t> index(trips.counts.units.size());
  for (std::size_t unit = 1; unit < index.size(); ++unit) {
    if (trips.counts.units[unit].total() == 0) continue;
    index[unit] = static_cast<std::uint32_t>(data.city.add(trips.units.ids[unit]));
    data.places.push_back(trips.units.places[unit]);
  }
  flipq::detail::parallel_for(2, options.threads, [&](std::size_t side) { fill_side(trips, side, index, data.city); });
  if (options.keep_trips) data.city.trips = whole_trips(trips, index);
}

}  // namespace flipq::io::detail
