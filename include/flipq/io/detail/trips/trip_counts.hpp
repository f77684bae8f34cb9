// Counts the trips that were kept, by table and by unit.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/io/detail/trips/trip_record.hpp>
#include <flipq/trips/time.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <set>
#include <vector>

namespace flipq::io::detail {

inline constexpr time_span no_period{HUGE_VAL, -HUGE_VAL};

inline time_span hull(time_span a, time_span b) { return {std::min(a.begin, b.begin), std::max(a.end, b.end)}; }

struct unit_counts {
  std::array<std::size_t, 2> events{};  ///< Pick-ups and drop-offs.
  time_span period = no_period;         ///< Of the starts of its trips.

  [[nodiscard]] std::size_t total() const { return events[0] + events[1]; }

  void add(const unit_counts& other) {
    for (std::size_t side = 0; side < 2; ++side) events[side] += other.events[side];
    period = hull(period, other.period);
  }
};

struct trip_counts {
  std::vector<unit_counts> units{};
  findings found{};
  std::size_t trips = 0;
  std::size_t out_of_era = 0;
  std::size_t long_rides = 0;         ///< Of half an hour or more.
  std::set<double> repeated_hours{};  ///< The start of each hour that a ride shows to have come twice.

  /// From the first start to the last.
  [[nodiscard]] time_span period() const {
    time_span whole = no_period;
    for (const unit_counts& unit : units) whole = hull(whole, unit.period);
    return whole;
  }

  void add(const trip_counts& other) {
    for (std::size_t unit = 0; unit < units.size(); ++unit) units[unit].add(other.units[unit]);
    found.add(other.found);
    trips += other.trips;
    out_of_era += other.out_of_era;
    long_rides += other.long_rides;
    repeated_hours.insert(other.repeated_hours.begin(), other.repeated_hours.end());
  }

  void add(const trip_block& block, const std::vector<std::uint8_t>& is_service) {
    constexpr time_span era{flipq::detail::seconds_per_day, 4102444800};
    constexpr double hour = flipq::detail::seconds_per_hour;
    for (std::size_t i = 0; i < block.records.size(); ++i) {
      const trip_record& record = block.records[i];
      const double start = record.time[0];
      if (record.state != finding::none) {
        found.add(record.state, block.line_of(i));
        if (!record.is_kept()) continue;
        if (record.state == finding::repeated_hour) repeated_hours.insert(hour * std::floor(start / hour));
      }
      ++trips;
      out_of_era += era.contains(start) ? 0 : 1;
      long_rides += record.time[1] - start >= hour / 2 ? 1 : 0;
      for (std::size_t side = 0; side < 2; ++side) {
        unit_counts& unit = units[record.unit[side]];
        ++unit.events[side];
        unit.period = hull(unit.period, {start, start});
      }
      const auto [from, to] = record.unit;
      if (from == 0) found.add(finding::unknown_start, block.line_of(i));
      if (to == 0) found.add(finding::unknown_end, block.line_of(i));
      if ((is_service[from] | is_service[to]) != 0) found.add(finding::service_station, block.line_of(i));
    }
  }
};

/// `is_service` says of each unit whether it seems a depot or a test station.
inline trip_counts count_trips(const trip_table& table, const std::vector<std::uint8_t>& is_service, unsigned threads) {
  trip_counts sum{.units = std::vector<unit_counts>(is_service.size())};
  const auto add_block = [&](trip_counts& own, std::size_t block) { own.add(table.blocks[block], is_service); };
  for (const trip_counts& part : flipq::detail::parallel_tallies(table.blocks.size(), threads, sum, add_block)) {
    sum.add(part);
  }
  return sum;
}

}  // namespace flipq::io::detail
