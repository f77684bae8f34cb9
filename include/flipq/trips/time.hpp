// Times. Inside flipq a time is a double: seconds on the city's own wall clock since 1970-01-01 00:00.
// Every rate is per hour.
#pragma once

#include <flipq/detail/check.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

namespace flipq {

/// The half-open stretch [begin, end), in seconds on the local clock.
struct time_span {
  double begin = 0;
  double end = 0;

  [[nodiscard]] double hours() const { return (end - begin) / 3600; }
  [[nodiscard]] bool contains(double time) const { return begin <= time && time < end; }
  friend bool operator==(const time_span&, const time_span&) = default;
};

template <class Rep, class Period>
double to_seconds(std::chrono::duration<Rep, Period> duration) {
  // Whole seconds first: a count of nanoseconds since 1970 does not fit a double.
  if constexpr (std::chrono::treat_as_floating_point_v<Rep>) {
    return std::chrono::duration<double>(duration).count();
  } else {
    const auto whole = std::chrono::floor<std::chrono::seconds>(duration);
    return static_cast<double>(whole.count()) + std::chrono::duration<double>(duration - whole).count();
  }
}

/// The time point's clock is read as the local one: no time zone is applied.
template <class Clock, class Duration>
double to_seconds(std::chrono::time_point<Clock, Duration> time) {
  return to_seconds(time.time_since_epoch());
}

/// What can hold a time: a std::chrono time point or duration, or a number.
template <class Time>
concept time_value = (std::is_arithmetic_v<Time> && !std::is_same_v<Time, bool>) || requires(const Time& time) {
  flipq::to_seconds(time);
};

namespace detail {

inline constexpr double seconds_per_hour = 3600;
inline constexpr double seconds_per_day = 86400;

inline bool is_time(double seconds) { return std::abs(seconds) < 1e12; }

inline void check_time(std::string_view function, double time) {
  if (is_time(time)) return;
  reject(function, "a time in seconds", time,
         std::isfinite(time) ? "within 30,000 years of 1970; is it in milliseconds?" : "finite");
}

inline void check_span(std::string_view function, time_span span) {
  check_time(function, span.begin);
  check_time(function, span.end);
  check(span.begin <= span.end, function, "a span's length", span.end - span.begin, "at least 0");
}

/// Days since 1970-01-01.
inline std::int64_t day_of(double time) { return static_cast<std::int64_t>(std::floor(time / seconds_per_day)); }
inline double midnight_of(std::int64_t day) { return static_cast<double>(day) * seconds_per_day; }
inline bool is_weekday(std::int64_t day) { return ((day + 3) % 7 + 7) % 7 < 5; }

/// The part of sorted `times` that lies in `span`. The two searches go in step and without a branch on the data, so
/// that the processor overlaps them with the next call's.
inline std::span<const double> within(std::span<const double> times, time_span span) {
  if (times.empty()) return {};
  std::size_t first = 0;
  std::size_t last = 0;
  for (std::size_t left = times.size(); left > 1; left -= left / 2) {
    first += times[first + left / 2] < span.begin ? left / 2 : 0;
    last += times[last + left / 2] < span.end ? left / 2 : 0;
  }
  first += times[first] < span.begin ? 1 : 0;
  last += times[last] < span.end ? 1 : 0;
  return times.subspan(first, std::max(first, last) - first);
}

inline double total_hours(std::span<const time_span> spans) {
  double seconds = 0;
  for (const time_span& span : spans) seconds += span.end - span.begin;
  return seconds / seconds_per_hour;
}

/// Sorts `spans`, drops the empty ones and joins those that touch.
inline std::vector<time_span> merged(std::vector<time_span> spans) {
  std::sort(spans.begin(), spans.end(), [](const time_span& a, const time_span& b) { return a.begin < b.begin; });
  std::vector<time_span> result;
  for (const time_span& span : spans) {
    if (span.end <= span.begin) continue;
    if (!result.empty() && span.begin <= result.back().end) {
      result.back().end = std::max(result.back().end, span.end);
    } else {
      result.push_back(span);
    }
  }
  return result;
}

/// The time in both lists, each of which is sorted and disjoint.
inline std::vector<time_span> intersection(std::span<const time_span> a, std::span<const time_span> b) {
  std::vector<time_span> result;
  result.reserve(std::max(a.size(), b.size()));
  for (std::size_t i = 0, j = 0; i < a.size() && j < b.size();) {
    const time_span both{std::max(a[i].begin, b[j].begin), std::min(a[i].end, b[j].end)};
    if (both.begin < both.end) result.push_back(both);
    ++(a[i].end < b[j].end ? i : j);
  }
  return result;
}

/// The time in `spans`, which are sorted and disjoint, that is in none of `holes`.
inline std::vector<time_span> without(std::span<const time_span> spans, std::vector<time_span> holes) {
  std::vector<time_span> rest{{-HUGE_VAL, HUGE_VAL}};
  for (const time_span& hole : merged(std::move(holes))) {
    rest.back().end = hole.begin;
    rest.push_back({hole.end, HUGE_VAL});
  }
  return intersection(spans, rest);
}

}  // namespace detail
}  // namespace flipq
