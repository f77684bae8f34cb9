// Which days and which hours of the day to report.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/trips/time.hpp>

#include <algorithm>
#include <chrono>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace flipq {

/// A half-open stretch of every day. One that ends at or before its start runs into the next day, and belongs to the
/// day on which it starts.
class daily_window {
 public:
  /// The whole day.
  daily_window() = default;

  daily_window(std::chrono::minutes start, std::chrono::minutes end) : start_(start), end_(end) {
    detail::check(start.count() >= 0 && start < one_day, "daily_window", "start", start.count(), "0 to 1439 minutes");
    detail::check(end.count() >= 0 && end <= one_day, "daily_window", "end", end.count(), "0 to 1440 minutes");
  }

  [[nodiscard]] std::chrono::minutes start() const { return start_; }
  [[nodiscard]] std::chrono::minutes end() const { return end_; }
  [[nodiscard]] std::chrono::minutes length() const { return end_ > start_ ? end_ - start_ : end_ - start_ + one_day; }

  /// Such as "08:00-09:00".
  [[nodiscard]] std::string label() const { return clock_text(start_) + '-' + clock_text(end_); }

  friend bool operator==(const daily_window&, const daily_window&) = default;

 private:
  static constexpr std::chrono::minutes one_day{24 * 60};

  static std::string clock_text(std::chrono::minutes time) {
    const auto digit = [](auto value) { return static_cast<char>('0' + value % 10); };
    const auto hour = time.count() / 60;
    const auto minute = time.count() % 60;
    return {digit(hour / 10), digit(hour), ':', digit(minute / 10), digit(minute)};
  }

  std::chrono::minutes start_{0};
  std::chrono::minutes end_{one_day};
};

/// Each of the 24 hours.
inline std::vector<daily_window> hourly_windows() {
  std::vector<daily_window> windows;
  windows.reserve(24);
  for (int hour = 0; hour < 24; ++hour) windows.emplace_back(std::chrono::hours(hour), std::chrono::hours(hour + 1));
  return windows;
}

enum class day_set { all, weekdays, weekends };

struct schedule {
  day_set days = day_set::all;
  std::vector<daily_window> windows = hourly_windows();
  std::optional<std::chrono::year_month_day> from{};  ///< The first date reported.
  std::optional<std::chrono::year_month_day> to{};    ///< The last date reported.
  std::vector<std::chrono::year_month_day> excluded{};
  std::vector<std::chrono::weekday> weekend{std::chrono::Saturday, std::chrono::Sunday};
};

namespace detail {

inline std::int64_t day_number(std::chrono::year_month_day date) {
  if (!date.ok()) {
    const std::string text = std::to_string(int{date.year()}) + '-' + std::to_string(unsigned{date.month()}) + '-' +
                             std::to_string(unsigned{date.day()});
    reject("schedule", "a date", text, "a day of the calendar");
  }
  return std::chrono::sys_days(date).time_since_epoch().count();
}

inline void check_schedule(const schedule& plan) {
  for (const std::chrono::weekday day : plan.weekend) {
    check(day.ok(), "schedule", "a day of the weekend", day.c_encoding(), "a day of the week");
  }
  if (plan.from && plan.to) {
    check(day_number(*plan.from) <= day_number(*plan.to), "schedule", "from", "after to", "on or before it");
  }
}

inline bool is_weekend(const schedule& plan, std::int64_t day) {
  const std::chrono::weekday name{std::chrono::sys_days(std::chrono::days(day))};
  return std::find(plan.weekend.begin(), plan.weekend.end(), name) != plan.weekend.end();
}

inline bool reports_day(const schedule& plan, std::int64_t day) {
  if (plan.days != day_set::all && is_weekend(plan, day) != (plan.days == day_set::weekends)) return false;
  if ((plan.from && day < day_number(*plan.from)) || (plan.to && day > day_number(*plan.to))) return false;
  return std::none_of(plan.excluded.begin(), plan.excluded.end(), [&](auto date) { return day_number(date) == day; });
}

}  // namespace detail

/// `window` on each of the schedule's days, cut to `covered`, which is sorted and disjoint.
inline std::vector<time_span> window_spans(const schedule& plan, const daily_window& window,
                                           std::span<const time_span> covered) {
  detail::check_schedule(plan);
  std::vector<time_span> spans;
  for (const time_span& stretch : covered) {
    detail::check_span("window_spans", stretch);
    for (auto day = detail::day_of(stretch.begin) - 1; day <= detail::day_of(stretch.end); ++day) {
      const double begin = detail::midnight_of(day) + to_seconds(window.start());
      const time_span cut{std::max(begin, stretch.begin), std::min(begin + to_seconds(window.length()), stretch.end)};
      if (cut.begin < cut.end && detail::reports_day(plan, day)) spans.push_back(cut);
    }
  }
  return spans;
}

}  // namespace flipq
