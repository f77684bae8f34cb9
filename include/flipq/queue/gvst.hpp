// Generalised vehicle survival times (GVSTs): each drop-off in turn takes the earliest unused pick-up after it.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/trips/detail/span_events.hpp>
#include <flipq/trips/history.hpp>
#include <flipq/trips/schedule.hpp>

#include <algorithm>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

namespace flipq {

/// Whether a drop-off may take a pick-up that has the same time.
enum class tie_rule {
  drop_off_first,  ///< It may, which gives a GVST of 0.
  strictly_after,  ///< The paper's rule. On a rounded clock it leaves phantom vehicles waiting, and demand reads low.
};

struct gvst_options {
  tie_rule ties = tie_rule::drop_off_first;
};

/// The GVSTs of one unit, matched within each period and then pooled. Every time here is in hours.
struct gvst_sample {
  std::vector<double> gvsts{};
  std::size_t drop_offs = 0;
  std::size_t pick_ups = 0;
  double hours = 0;         ///< The time observed.
  std::size_t periods = 1;  ///< The number of separate stretches that make up `hours`.
  double busy_hours = 0;    ///< The time in which a dropped-off vehicle was still unmatched.
  /// The time of each matched pick-up, on a clock that runs only during `busy_hours`.
  std::vector<double> busy_clock{};

  /// The paper's N_d; 0 where no time was observed.
  [[nodiscard]] double drop_offs_per_hour() const { return hours > 0 ? static_cast<double>(drop_offs) / hours : 0; }
  /// The paper's N_p; 0 where no time was observed.
  [[nodiscard]] double pick_ups_per_hour() const { return hours > 0 ? static_cast<double>(pick_ups) / hours : 0; }
};

namespace detail {

/// Adds the events of one period to `sample`.
inline void match_period(const span_events& events, tie_rule ties, gvst_sample& sample) {
  const auto& [span, drop_offs, pick_ups] = events;
  constexpr double hours_per_second = 1 / seconds_per_hour;
  const bool strictly = ties == tie_rule::strictly_after;
  sample.drop_offs += drop_offs.size();
  sample.pick_ups += pick_ups.size();
  auto pick_up = pick_ups.begin();
  double busy_until = -HUGE_VAL;
  for (const double drop_off : drop_offs) {
    while (pick_up != pick_ups.end() && (*pick_up < drop_off || (strictly && *pick_up == drop_off))) ++pick_up;
    const double busy_from = std::max(drop_off, busy_until);
    busy_until = pick_up == pick_ups.end() ? span.end : *pick_up;
    sample.busy_hours += (busy_until - busy_from) * hours_per_second;
    if (pick_up == pick_ups.end()) return;
    sample.gvsts.push_back((*pick_up++ - drop_off) * hours_per_second);
    sample.busy_clock.push_back(sample.busy_hours);
  }
}

/// extract_gvst() without its checks. Room is made for `expected` GVSTs. `known` spares the search for the events, if
/// it is of this very unit and these spans.
inline gvst_sample match_periods(const unit_history& unit, std::span<const time_span> spans, tie_rule ties,
                                 std::size_t expected = 0, const found_events& known = {}) {
  gvst_sample sample{.hours = total_hours(spans), .periods = spans.size()};
  sample.gvsts.reserve(expected);
  sample.busy_clock.reserve(expected);
  if (known.are_of(unit, spans)) {
    for (const span_events& events : known.events) match_period(events, ties, sample);
  } else {
    for (const time_span& span : spans) match_period(events_in(unit, span), ties, sample);
  }
  return sample;
}

inline void check_event_times(std::string_view argument, std::span<const double> times) {
  for (const double time : times) check_time("extract_gvst", time);
  const auto early = std::is_sorted_until(times.begin(), times.end());
  if (early != times.end()) reject("extract_gvst", argument, *early, "in order, as finish() leaves it");
}

}  // namespace detail

/// Matches within each of `spans`, which may come in any order but must not overlap.
inline gvst_sample extract_gvst(const unit_history& unit, std::span<const time_span> spans,
                                const gvst_options& options = {}) {
  detail::check_event_times("a drop-off's time", unit.drop_offs);
  detail::check_event_times("a pick-up's time", unit.pick_ups);
  std::vector<time_span> ordered;
  for (const time_span& span : spans) {
    detail::check_finite("extract_gvst", "a span's begin", span.begin);
    detail::check_non_negative("extract_gvst", "a span's length", span.end - span.begin);
    if (span.begin < span.end) ordered.push_back(span);
  }
  std::sort(ordered.begin(), ordered.end(), [](const time_span& a, const time_span& b) { return a.begin < b.begin; });
  for (std::size_t i = 1; i < ordered.size(); ++i) {
    detail::check(ordered[i].begin >= ordered[i - 1].end, "extract_gvst", "the begin of a span or window",
                  ordered[i].begin, "outside every other");
  }
  return detail::match_periods(unit, ordered, options.ties);
}

/// Matches within each of the schedule's windows on each of its days, while the unit was in service.
inline gvst_sample extract_gvst(const unit_history& unit, const schedule& plan, const gvst_options& options = {}) {
  std::vector<time_span> spans;
  for (const daily_window& window : plan.windows) {
    const std::vector<time_span> days = window_spans(plan, window, unit.in_service);
    spans.insert(spans.end(), days.begin(), days.end());
  }
  return extract_gvst(unit, spans, options);
}

/// Matches within each unbroken stretch of the unit's service.
inline gvst_sample extract_gvst(const unit_history& unit) { return extract_gvst(unit, unit.in_service); }

}  // namespace flipq
