// GVSTs from the plain events of one unit, for a caller who has no trips.
#pragma once

#include <flipq/queue/gvst.hpp>
#include <flipq/trips/detail/record_fields.hpp>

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

template <class Events, class TimeUnit>
unit_history history_of(Events& events, TimeUnit time_unit) {
  unit_history unit;
  time_span seen{HUGE_VAL, -HUGE_VAL};
  for (const auto& [time, kind] : events) {
    using time_type = std::remove_cvref_t<decltype(time)>;
    constexpr bool is_event = time_value<time_type> && std::is_convertible_v<decltype(kind), event_kind>;
    constexpr bool unit_fits = std::is_arithmetic_v<time_type> == is_duration<TimeUnit>;
    static_assert(is_event, "flipq: an event is {time, event_kind}; for trips, pass flipq::fields and a unit's id");
    static_assert(!is_event || unit_fits,
                  "flipq: numeric times need their unit as the next argument, such as std::chrono::hours(1); chrono "
                  "times take none");
    if constexpr (is_event && unit_fits) {
      const double seconds = seconds_of("collect_events", time, time_unit);
      check_finite("collect_events", "an event's time", seconds);
      check_time("collect_events", seconds);
      (kind == event_kind::drop_off ? unit.drop_offs : unit.pick_ups).push_back(seconds);
      seen = {std::min(seen.begin, seconds), std::max(seen.end, seconds)};
    }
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
  return detail::history_of(events, detail::no_time_unit{});
}

/// The same for times that are numbers of `time_unit`, such as `std::chrono::hours(1)`.
template <std::ranges::input_range Events>
unit_history collect_events(Events&& events, std::chrono::duration<double> time_unit) {
  detail::check_positive("collect_events", "time_unit", time_unit.count());
  return detail::history_of(events, time_unit);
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
