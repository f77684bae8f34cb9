// Numbers and times as the summary of a load words them.
#pragma once

#include <flipq/io/detail/text/text.hpp>
#include <flipq/trips/time.hpp>

#include <chrono>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

/// Such as "1 poll" or "20 polls".
inline std::string counted(std::size_t count, std::string_view noun) {
  return io::detail::count_text(count) + ' ' + std::string(noun) + (count == 1 ? "" : "s");
}

/// Such as "2024-03-10 02:00".
inline std::string moment_text(double time) {
  const auto two_digits = [](unsigned value) { return (value < 10 ? "0" : "") + std::to_string(value); };
  const auto day = flipq::detail::day_of(time);
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day))};
  const auto minutes = static_cast<unsigned>((time - flipq::detail::midnight_of(day)) / 60);
  return std::to_string(int{date.year()}) + '-' + two_digits(unsigned{date.month()}) + '-' +
         two_digits(unsigned{date.day()}) + ' ' + two_digits(minutes / 60) + ':' + two_digits(minutes % 60);
}

/// Such as "45 seconds", "5 minutes" or "3 hours".
inline std::string duration_text(double seconds) {
  const auto rounded = [&](double unit) { return static_cast<std::size_t>(std::lround(seconds / unit)); };
  if (seconds < 100) return counted(rounded(1), "second");
  if (seconds < 100 * 60) return counted(rounded(60), "minute");
  return seconds < 48 * 3600 ? counted(rounded(3600), "hour") : counted(rounded(86400), "day");
}

/// A set of files that may run to thousands, named by the first.
struct file_list {
  std::size_t count = 0;
  std::string first{};
  std::string latest{};

  void add(const std::string& name) {
    if (count > 0 && name == latest) return;
    if (count++ == 0) first = name;
    latest = name;
  }

  [[nodiscard]] std::string text() const {
    return count <= 1 ? first : first + " and " + counted(count - 1, "other file");
  }
};

}  // namespace flipq::feeds::detail
