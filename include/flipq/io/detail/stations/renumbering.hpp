// Finds stations that changed their ids part of the way through the data.
#pragma once

#include <flipq/io/detail/stations/unit_register.hpp>
#include <flipq/io/detail/trips/trip_counts.hpp>
#include <flipq/trips/grid.hpp>
#include <flipq/trips/time.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace flipq::io::detail {

/// With fewer events, two units may follow each other by chance.
inline constexpr std::size_t fewest_telling_events = 10;

/// Whether `next` starts when `before` stops. Files that are cut by the ends of trips overlap a little.
inline bool takes_over(time_span before, time_span next) {
  const double overlap =
      std::min({flipq::detail::seconds_per_day, (before.end - before.begin) / 10, (next.end - next.begin) / 10});
  return next.begin > before.end - overlap;
}

/// Pairs of a station's number and the next that it had, in order of time: units of one name and spot whose periods
/// follow each other. Either of name and spot does where the other is unknown.
inline std::vector<std::pair<std::uint32_t, std::uint32_t>> find_renumbered(const unit_list& units,
                                                                            const std::vector<unit_counts>& counts) {
  constexpr double same_spot_metres = 150;
  constexpr double steps_per_degree = 1e4;
  std::vector<std::tuple<std::string, double, std::uint32_t>> order;
  for (std::uint32_t unit = 1; unit < counts.size(); ++unit) {
    if (counts[unit].total() < fewest_telling_events) continue;
    std::string key = column_key(units.places[unit].name);
    if (const auto& spot = units.places[unit].location; spot && key.empty()) {
      key = std::to_string(std::lround(spot->latitude * steps_per_degree)) + ',' +
            std::to_string(std::lround(spot->longitude * steps_per_degree));
    }
    if (!key.empty()) order.emplace_back(std::move(key), counts[unit].period.begin, unit);
  }
  std::sort(order.begin(), order.end());
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs;
  for (std::size_t i = 1; i < order.size(); ++i) {
    const std::uint32_t before = std::get<2>(order[i - 1]);
    const std::uint32_t next = std::get<2>(order[i]);
    if (std::get<0>(order[i - 1]) != std::get<0>(order[i])) continue;
    const auto& here = units.places[before].location;
    const auto& there = units.places[next].location;
    if (here && there && flipq::detail::metres_between(*here, *there) > same_spot_metres) continue;
    if (takes_over(counts[before].period, counts[next].period)) pairs.emplace_back(before, next);
  }
  return pairs;
}

struct turnover {
  std::size_t stopped = 0;
  std::size_t started = 0;
};

/// The moment at which most stations stop and others start, if that is over a quarter of them each way.
inline std::optional<turnover> find_turnover(const std::vector<unit_counts>& counts) {
  constexpr double day = flipq::detail::seconds_per_day;
  constexpr std::size_t fewest = 3;
  std::vector<double> firsts;
  std::vector<double> lasts;
  for (std::size_t unit = 1; unit < counts.size(); ++unit) {
    const time_span period = counts[unit].period;
    if (counts[unit].total() < fewest_telling_events || period.end - period.begin < 2 * day) continue;
    firsts.push_back(period.begin);
    lasts.push_back(period.end);
  }
  std::sort(firsts.begin(), firsts.end());
  std::sort(lasts.begin(), lasts.end());
  std::optional<turnover> found;
  std::size_t most = std::max(fewest - 1, firsts.size() / 4);
  for (std::size_t i = 0; i < firsts.size(); ++i) {
    const auto stopped = std::lower_bound(lasts.begin(), lasts.end(), firsts[i] + day) - lasts.begin();
    const turnover here{static_cast<std::size_t>(stopped), firsts.size() - i};
    if (std::min(here.stopped, here.started) <= most) continue;
    most = std::min(here.stopped, here.started);
    found = here;
  }
  return found;
}

}  // namespace flipq::io::detail
