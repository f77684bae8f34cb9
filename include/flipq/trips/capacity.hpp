// A unit's capacity where nobody gave one.
#pragma once

#include <flipq/trips/history.hpp>

#include <algorithm>
#include <cstddef>

namespace flipq {
namespace detail {

inline bool has_docks(const unit_history& unit) { return unit.capacity && !unit.dockless; }

/// Calls `visit(swing)` for each day with a trip: the highest stock that its trips imply, less the lowest.
template <class Visit>
void for_each_daily_swing(const unit_history& unit, const Visit& visit) {
  const std::vector<double>& pick_ups = unit.pick_ups;
  const std::vector<double>& drop_offs = unit.drop_offs;
  const auto time_of = [](const std::vector<double>& times, std::size_t i) {
    return i < times.size() ? times[i] : HUGE_VAL;
  };
  for (std::size_t pick = 0, drop = 0; pick < pick_ups.size() || drop < drop_offs.size();) {
    const double first = std::min(time_of(pick_ups, pick), time_of(drop_offs, drop));
    check_time("inferred_capacity", first);
    const double day_end = midnight_of(day_of(first) + 1);
    const auto end_of_day = [&](const std::vector<double>& times, std::size_t i) {
      while (i < times.size() && !(times[i] >= day_end)) ++i;
      return i;
    };
    const std::size_t last_pick = end_of_day(pick_ups, pick);
    const std::size_t last_drop = end_of_day(drop_offs, drop);
    const auto level = [&] { return static_cast<std::ptrdiff_t>(drop) - static_cast<std::ptrdiff_t>(pick); };
    std::ptrdiff_t lowest = level();
    std::ptrdiff_t highest = level();
    while (pick < last_pick && drop < last_drop) {
      const auto is_drop = static_cast<std::size_t>(drop_offs[drop] <= pick_ups[pick]);
      drop += is_drop;
      pick += 1 - is_drop;
      lowest = std::min(lowest, level());
      highest = std::max(highest, level());
    }
    // The rest of the day goes one way.
    pick = last_pick;
    drop = last_drop;
    lowest = std::min(lowest, level());
    highest = std::max(highest, level());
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
