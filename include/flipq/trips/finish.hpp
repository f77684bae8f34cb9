// Makes a city ready to estimate: sorts its events, and finds the time that the data covers.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/trips/history.hpp>

#include <algorithm>
#include <numeric>
#include <vector>

namespace flipq {

struct finish_options {
  /// The time that the data covers, where the caller knows it. Otherwise it is read from the pick-ups.
  std::vector<time_span> covered{};
  /// Time known to be missing, such as failed polls or the hour that a clock change skips.
  std::vector<time_span> gaps{};
  unsigned threads = 0;  ///< 0 is all cores.
};

inline void finish(city_history& city, const finish_options& options = {}) {
  const auto sort = [](std::vector<double>& times, std::vector<std::uint32_t>& vehicles) {
    if (vehicles.empty()) return std::sort(times.begin(), times.end());
    std::vector<std::pair<double, std::uint32_t>> both;
    for (std::size_t i = 0; i < times.size(); ++i) both.emplace_back(times[i], vehicles[i]);
    std::sort(both.begin(), both.end());
    for (std::size_t i = 0; i < times.size(); ++i) std::tie(times[i], vehicles[i]) = both[i];
  };
  std::vector<time_span> days = options.covered;
  for (auto& unit : city.units) {
    sort(unit.pick_ups, unit.pick_up_vehicles);
    sort(unit.drop_offs, unit.drop_off_vehicles);
    std::sort(unit.polls.begin(), unit.polls.end(), [](auto& a, auto& b) { return a.time < b.time; });
    if (options.covered.empty() && !unit.pick_ups.empty()) {
      days.push_back({detail::midnight_of(detail::day_of(unit.pick_ups.front())),
                      detail::midnight_of(detail::day_of(unit.pick_ups.back()) + 1)});
    }
  }
  city.covered = detail::without(detail::merged(days), options.gaps);
  for (auto& unit : city.units) unit.in_service = city.covered;
}

}  // namespace flipq
