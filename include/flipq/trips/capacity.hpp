// A unit's capacity where nobody gave one.
#pragma once

#include <flipq/trips/history.hpp>

#include <algorithm>
#include <cstddef>

namespace flipq {
namespace detail {

/// Calls `visit(swing)` for each day with a trip: the highest stock that its trips imply, less the lowest.
template <class Visit>
void for_each_daily_swing(const unit_history& unit, const Visit& visit) {
  const auto time_of = [](const std::vector<double>& times, std::size_t i) {
    return i < times.size() ? times[i] : HUGE_VAL;
  };
  for (std::size_t pick = 0, drop = 0; pick < unit.pick_ups.size() || drop < unit.drop_offs.size();) {
    const double day_end =
        midnight_of(day_of(std::min(time_of(unit.pick_ups, pick), time_of(unit.drop_offs, drop))) + 1);
    std::ptrdiff_t level = 0;
    std::ptrdiff_t lowest = 0;
    std::ptrdiff_t highest = 0;
    while (std::min(time_of(unit.pick_ups, pick), time_of(unit.drop_offs, drop)) < day_end) {
      const bool is_drop = time_of(unit.drop_offs, drop) <= time_of(unit.pick_ups, pick);
      drop += static_cast<std::size_t>(is_drop);
      pick += static_cast<std::size_t>(!is_drop);
      level += is_drop ? 1 : -1;
      lowest = std::min(lowest, level);
      highest = std::max(highest, level);
    }
    visit(static_cast<std::size_t>(highest - lowest));
  }
}

}  // namespace detail

/// The largest swing of stock that the trips show within one day, or the most vehicles ever polled; at least 1.
/// A truck that refills the unit during a day makes this too high, and docks that are never used make it too low.
inline int inferred_capacity(const unit_history& unit) {
  int most = 1;
  detail::for_each_daily_swing(unit, [&](std::size_t swing) { most = std::max(most, static_cast<int>(swing)); });
  for (const stock_poll& poll : unit.polls) most = std::max(most, poll.vehicles);
  return most;
}

}  // namespace flipq
