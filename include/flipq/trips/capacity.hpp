// A unit's capacity where nobody gave one.
#pragma once

#include <flipq/trips/history.hpp>

#include <algorithm>
#include <cstddef>

namespace flipq {

/// The largest swing of stock that the trips show within one day, or the most vehicles ever polled; at least 1.
/// A truck that refills the unit during a day makes this too high, and docks that are never used make it too low.
inline int inferred_capacity(const unit_history& unit) {
  int most = 1;
  int level = 0;
  int lowest = 0;
  int highest = 0;
  double day_end = -HUGE_VAL;
  for (std::size_t pick = 0, drop = 0; pick < unit.pick_ups.size() || drop < unit.drop_offs.size();) {
    const bool is_drop =
        pick == unit.pick_ups.size() || (drop < unit.drop_offs.size() && unit.drop_offs[drop] <= unit.pick_ups[pick]);
    const double time = is_drop ? unit.drop_offs[drop++] : unit.pick_ups[pick++];
    if (time >= day_end) {
      day_end = detail::midnight_of(detail::day_of(time) + 1);
      level = lowest = highest = 0;
    }
    level += is_drop ? 1 : -1;
    lowest = std::min(lowest, level);
    highest = std::max(highest, level);
    most = std::max(most, highest - lowest);
  }
  for (const stock_poll& poll : unit.polls) most = std::max(most, poll.vehicles);
  return most;
}

}  // namespace flipq
