// Numbers and dates as people read them.
#pragma once

#include <flipq/trips/schedule.hpp>

#include <cctype>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <iomanip>
#include <sstream>
#include <string>
#include <string_view>

namespace program {

/// A count of 0 or more, rounded, such as "12,345".
template <class Number>
std::string grouped(Number count) {
  std::string text = std::to_string(std::llround(static_cast<double>(count)));
  for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, 1, ',');
  return text;
}

/// Of the ASCII letters.
inline std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

/// Such as "1 row" or "2 rows".
inline std::string counted(std::size_t count, std::string_view noun) {
  return grouped(count) + ' ' + std::string(noun) + (count == 1 ? "" : "s");
}

/// A share of 0 or more, such as "12.5%".
inline std::string percent(double share) {
  const auto tenths = std::llround(1000 * share);
  return std::to_string(tenths / 10) + '.' + std::to_string(tenths % 10) + '%';
}

inline std::string decimal(double number, int places) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(places) << number;
  return text.str();
}

/// A message, which is not empty, with a capital and a full stop.
inline std::string sentence(std::string message) {
  message.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(message.front())));
  return message + '.';
}

inline std::string_view day_noun(flipq::day_set days) {
  if (days == flipq::day_set::all) return "day";
  return days == flipq::day_set::weekdays ? "weekday" : "weekend day";
}

/// YYYY-MM-DD, from days since 1970.
inline std::string date_text(std::int64_t day) {
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day))};
  const auto part = [](unsigned value) { return (value < 10 ? "-0" : "-") + std::to_string(value); };
  return std::to_string(int{date.year()}) + part(unsigned{date.month()}) + part(unsigned{date.day()});
}

}  // namespace program
