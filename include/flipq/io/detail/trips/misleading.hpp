// Signs that trips, though rightly read, are not the whole record that an estimate takes them for.
#pragma once

#include <flipq/io/detail/stations/renumbering.hpp>
#include <flipq/io/detail/stations/unit_register.hpp>
#include <flipq/io/detail/trips/trip_counts.hpp>
#include <flipq/io/detail/trips/trip_record.hpp>
#include <flipq/trips/grid.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <tuple>
#include <vector>

namespace flipq::io::detail {

/// Fewer trips say nothing of a city.
inline constexpr std::size_t fewest_telling_trips = 100;

/// A count out of a whole.
struct portion {
  std::size_t part = 0;
  std::size_t whole = 0;

  /// Itself, where it is over `share` of the whole.
  [[nodiscard]] std::optional<portion> if_over(double share) const {
    return static_cast<double>(part) > share * static_cast<double>(whole) ? std::optional(*this) : std::nullopt;
  }
};

/// Whether trips start in each hour from 1 to 12, and in no other.
inline bool is_on_twelve_hour_clock(const trip_table& table) {
  constexpr std::uint32_t one_to_twelve = 0x1FFE;
  std::uint32_t hours = 0;
  for (const trip_block& block : table.blocks) {
    for (const trip_record& record : block.records) {
      const double since_midnight = record.time[0] - flipq::detail::midnight_of(flipq::detail::day_of(record.time[0]));
      hours |= 1U << static_cast<int>(since_midnight / flipq::detail::seconds_per_hour);
      if ((hours & ~one_to_twelve) != 0) return false;
    }
  }
  return hours == one_to_twelve;
}

/// The events of one side at units that have many of them and next to none of the other. Where the trips are those
/// that start in part of a city, the rest of it has only drop-offs.
inline std::optional<portion> one_way_events(const std::vector<unit_counts>& units, std::size_t side) {
  constexpr std::size_t lopsided = 100;
  constexpr double most_at_depots = 0.05;
  portion events;
  for (std::size_t unit = 1; unit < units.size(); ++unit) {
    const std::size_t count = units[unit].events[side];
    events.whole += count;
    if (count >= fewest_telling_events && lopsided * units[unit].events[1 - side] < count) events.part += count;
  }
  return events.if_over(most_at_depots);
}

/// Whether most units have too few events to show any sign.
inline bool has_small_units(const std::vector<unit_counts>& units) {
  portion few;
  for (std::size_t unit = 1; unit < units.size(); ++unit) {
    if (units[unit].events[0] == 0) continue;  // It gets no row.
    ++few.whole;
    few.part += units[unit].total() < fewest_telling_events ? 1 : 0;
  }
  return few.if_over(0.5).has_value();
}

/// The trips that start far from where their vehicle's last one ended, where they are the most. Trucks move a fifth
/// or so of a docked fleet between two trips; in a sample of a tenth, nine in ten seem moved.
inline std::optional<portion> broken_chains(const std::vector<trip_table>& tables, const unit_list& units,
                                            std::size_t trips) {
  constexpr std::size_t trips_looked_at = 100'000;
  constexpr double next_door_metres = 300;
  struct leg {
    std::uint32_t vehicle;
    const trip_record* record;
  };
  const std::size_t every = 1 + trips / trips_looked_at;
  std::vector<leg> legs;
  for (const trip_table& table : tables) {
    for (const trip_block& block : table.blocks) {
      for (std::size_t i = 0; i < block.vehicles.size(); ++i) {
        const std::uint32_t vehicle = block.vehicles[i];
        if (vehicle != 0 && vehicle % every == 0 && block.records[i].is_kept())
          legs.push_back({vehicle, &block.records[i]});
      }
    }
  }
  std::stable_sort(legs.begin(), legs.end(), [](const leg& a, const leg& b) {
    return std::tie(a.vehicle, a.record->time[0]) < std::tie(b.vehicle, b.record->time[0]);
  });
  portion moved;
  portion overlapping;
  for (std::size_t i = 1; i < legs.size(); ++i) {
    const std::uint32_t left_at = legs[i - 1].record->unit[1];
    const std::uint32_t taken_at = legs[i].record->unit[0];
    if (legs[i - 1].vehicle != legs[i].vehicle || left_at == 0 || taken_at == 0) continue;
    const auto& here = units.places[left_at].location;
    const auto& there = units.places[taken_at].location;
    overlapping.whole = ++moved.whole;
    overlapping.part += legs[i].record->time[0] < legs[i - 1].record->time[1] ? 1 : 0;
    if (left_at == taken_at || (here && there && flipq::detail::metres_between(*here, *there) < next_door_metres))
      continue;
    ++moved.part;
  }
  // One vehicle is not on two trips at once, so then the column holds something else, such as a model.
  if (moved.whole < fewest_telling_trips || overlapping.if_over(0.2)) return std::nullopt;
  return moved.if_over(0.5);
}

struct misleading_signs {
  bool no_two_way_unit = false;
  std::array<std::optional<portion>, 2> one_way{};  ///< Of pick-ups, and of drop-offs.
  std::optional<portion> sampled{};
  std::optional<turnover> renumbered{};
};

inline misleading_signs find_misleading_signs(const std::vector<trip_table>& tables, const unit_list& units,
                                              const trip_counts& counts) {
  misleading_signs signs;
  if (counts.trips < fewest_telling_trips) return signs;
  const auto is_two_way = [](const unit_counts& unit) { return unit.events[0] > 0 && unit.events[1] > 0; };
  signs.no_two_way_unit = std::none_of(counts.units.begin() + 1, counts.units.end(), is_two_way);
  if (signs.no_two_way_unit || has_small_units(counts.units)) return signs;
  signs.one_way = {one_way_events(counts.units, 0), one_way_events(counts.units, 1)};
  if (!signs.one_way[0] && !signs.one_way[1]) signs.sampled = broken_chains(tables, units, counts.trips);
  signs.renumbered = find_turnover(counts.units);
  return signs;
}

}  // namespace flipq::io::detail
