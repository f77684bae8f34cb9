// Finds where a feed went on repeating one station's last report.
#pragma once

#include <flipq/trips/history.hpp>
#include <flipq/trips/time.hpp>

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <span>
#include <vector>

namespace flipq::feeds::detail {

struct frozen_unit {
  std::size_t unit = 0;
  double hours = 0;
};

inline bool same_report(const stock_poll& a, const stock_poll& b) {
  return a.vehicles == b.vehicles && a.renting == b.renting && a.free_docks == b.free_docks;
}

/// Drops all but the first poll of each run of equal polls for which `is_frozen(unit, run)` holds. Polls are sorted.
template <class Test>
std::vector<frozen_unit> drop_runs(city_history& city, double shortest_seconds, const Test& is_frozen) {
  std::vector<frozen_unit> found;
  for (std::size_t index = 0; index < city.units.size(); ++index) {
    std::vector<stock_poll>& polls = city.units[index].polls;
    double hours = 0;
    auto kept = polls.begin();
    for (auto first = polls.begin(); first != polls.end();) {
      const auto end =
          std::find_if(first, polls.end(), [&](const stock_poll& poll) { return !same_report(*first, poll); });
      const time_span span{first->time, (end - 1)->time};
      const bool frozen =
          first->renting && span.end - span.begin >= shortest_seconds && is_frozen(index, std::span(first, end));
      if (frozen) hours += span.hours();
      for (auto poll = first; poll != (frozen ? first + 1 : end); ++poll) *kept++ = *poll;
      first = end;
    }
    polls.erase(kept, polls.end());
    if (hours > 0) found.push_back({index, hours});
  }
  return found;
}

/// With trips: again and again they must have changed the count between two polls, and yet it stands still. A few such
/// intervals are usual, as where a vehicle is returned just before a poll and taken just after. Returns alone
/// may be filed under the wrong station, so they refute only a count of none.
inline std::vector<frozen_unit> drop_polls_that_trips_refute(city_history& city) {
  constexpr double shortest_seconds = 3 * flipq::detail::seconds_per_hour;
  constexpr int fewest_refutations = 8;
  constexpr std::ptrdiff_t least_swing = 3;
  return drop_runs(city, shortest_seconds, [&](std::size_t index, std::span<const stock_poll> run) {
    const unit_history& unit = city.units[index];
    int refutations = 0;
    std::ptrdiff_t level = 0;
    std::ptrdiff_t lowest = 0;
    std::ptrdiff_t highest = 0;
    for (std::size_t i = 1; i < run.size(); ++i) {
      const time_span between{run[i - 1].time, run[i].time};
      if (between.hours() > 1) continue;  // The count may have moved and come back.
      const std::ptrdiff_t change = std::ssize(flipq::detail::within(unit.drop_offs, between)) -
                                    std::ssize(flipq::detail::within(unit.pick_ups, between));
      refutations += change != 0 ? 1 : 0;
      level += change;
      lowest = std::min(lowest, level);
      highest = std::max(highest, level);
    }
    const bool returns_alone = flipq::detail::within(unit.pick_ups, {run.front().time, run.back().time}).empty();
    return refutations >= fewest_refutations && highest - lowest >= least_swing &&
           (!returns_alone || run.front().vehicles == 0);
  });
}

/// Without trips: the count stands still for a day or more, while at its usual share of the city's changes it would
/// have changed dozens of times. The station may as well have been shut, and either way that time says nothing.
inline std::vector<frozen_unit> drop_polls_that_stand_still(city_history& city) {
  constexpr double fewest_changes_due = 40;
  std::vector<double> changes;
  std::vector<double> own(city.units.size());
  for (std::size_t index = 0; index < city.units.size(); ++index) {
    const std::vector<stock_poll>& polls = city.units[index].polls;
    for (std::size_t i = 1; i < polls.size(); ++i) {
      if (same_report(polls[i - 1], polls[i])) continue;
      changes.push_back(polls[i].time);
      ++own[index];
    }
  }
  std::sort(changes.begin(), changes.end());
  return drop_runs(city, flipq::detail::seconds_per_day, [&](std::size_t index, std::span<const stock_poll> run) {
    const auto during = static_cast<double>(flipq::detail::within(changes, {run.front().time, run.back().time}).size());
    return own[index] * during >= fewest_changes_due * std::max(1.0, static_cast<double>(changes.size()) - during);
  });
}

}  // namespace flipq::feeds::detail
