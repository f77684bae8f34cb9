// GVSTs from the plain events of one unit, for a caller who has no trips.
#pragma once

#include <flipq/queue/gvst.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <ranges>
#include <type_traits>

namespace flipq {

enum class event_kind { drop_off, pick_up };

/// A pair, a tuple or any struct of a time and an event_kind serves as well.
template <class Time>
struct event {
  Time time{};
  event_kind kind = event_kind::drop_off;
};

namespace detail {

template <class Events, class ToSeconds>
unit_history history_of(Events& events, const ToSeconds& seconds_of) {
  unit_history unit;
  time_span seen{HUGE_VAL, -HUGE_VAL};
  for (const auto& [time, kind] : events) {
    const double seconds = seconds_of(time);
    check_finite("collect_events", "an event's time", seconds);
    (kind == event_kind::drop_off ? unit.drop_offs : unit.pick_ups).push_back(seconds);
    seen = {std::min(seen.begin, seconds), std::max(seen.end, seconds)};
  }
  std::sort(unit.drop_offs.begin(), unit.drop_offs.end());
  std::sort(unit.pick_ups.begin(), unit.pick_ups.end());
  // Spans are half-open, and the last event belongs inside.
  if (seen.begin <= seen.end) unit.in_service = {{seen.begin, std::nextafter(seen.end, HUGE_VAL)}};
  return unit;
}

}  // namespace detail

/// The history of one unit, in service from its first event to its last. Takes a single-pass range, in any order,
/// whose times are std::chrono time points or durations.
template <std::ranges::input_range Events>
unit_history collect_events(Events&& events) {
  return detail::history_of(events, [](const auto& time) {
    static_assert(!std::is_arithmetic_v<std::remove_cvref_t<decltype(time)>>,
                  "flipq: numeric times need their unit as the next argument, such as std::chrono::hours(1)");
    return to_seconds(time);
  });
}

/// The same for times that are numbers of `time_unit`, such as `std::chrono::hours(1)`.
template <std::ranges::input_range Events>
unit_history collect_events(Events&& events, std::chrono::duration<double> time_unit) {
  detail::check_positive("collect_events", "time_unit", time_unit.count());
  // Rounding to a microsecond keeps 0.1 hours on the same side of a window's edge as 360 seconds.
  return detail::history_of(events, [&](auto time) {
    const double seconds = static_cast<double>(time) * time_unit.count();
    return time_unit.count() == 1 ? seconds : std::round(seconds * 1e6) / 1e6;
  });
}

/// One period, from the first event to the last. For other periods, pass collect_events(events) with spans or a
/// schedule.
template <std::ranges::input_range Events>
gvst_sample extract_gvst(Events&& events, const gvst_options& options = {}) {
  const unit_history unit = collect_events(events);
  return extract_gvst(unit, unit.in_service, options);
}

template <std::ranges::input_range Events>
gvst_sample extract_gvst(Events&& events, std::chrono::duration<double> time_unit, const gvst_options& options = {}) {
  const unit_history unit = collect_events(events, time_unit);
  return extract_gvst(unit, unit.in_service, options);
}

}  // namespace flipq
