// The values of options, from their text. Each throws usage_error naming the option and the form that it takes.
#pragma once

#include "options.hpp"
#include "words.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <locale>
#include <map>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace program {

[[noreturn]] inline void wrong_value(std::string_view option, std::string_view text, std::string_view rule) {
  throw usage_error(std::string(option) + " is \"" + std::string(text) + "\", but must be " + std::string(rule));
}

/// Empty unless the whole of `text` is a decimal number from `least` to `most`.
template <class Number>
std::optional<Number> number_within(std::string_view text, Number least, Number most) {
  Number value{};
  if constexpr (std::is_integral_v<Number>) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  } else {  // libc++ 19 has no from_chars for these.
    std::istringstream stream{std::string(text)};
    stream.imbue(std::locale::classic());
    if (text.find_first_not_of("0123456789.eE+-") != text.npos || !(stream >> value) || !stream.eof()) {
      return std::nullopt;
    }
  }
  return value >= least && value <= most ? std::optional(value) : std::nullopt;
}

template <class Number>
Number number_value(std::string_view option, std::string_view text, Number least, Number most) {
  if (const auto value = number_within(text, least, most)) return *value;
  const auto whole = [](Number bound) { return std::to_string(static_cast<std::uint64_t>(bound)); };
  wrong_value(
      option, text,
      (std::is_integral_v<Number> ? "a whole number from " : "a number from ") + whole(least) + " to " + whole(most));
}

/// H:MM or HH:MM, up to 24:00.
inline std::optional<std::chrono::minutes> clock_value(std::string_view text) {
  if (text.size() < 4 || text.size() > 5 || text[text.size() - 3] != ':') return std::nullopt;
  const auto hour = number_within(text.substr(0, text.size() - 3), 0U, 24U);
  const auto minute = number_within(text.substr(text.size() - 2), 0U, hour == 24U ? 0U : 59U);
  if (!hour || !minute) return std::nullopt;
  return std::chrono::minutes(*hour * 60 + *minute);
}

inline flipq::daily_window window_value(std::string_view text) {
  const std::size_t dash = text.find('-');
  const auto start = clock_value(text.substr(0, dash));
  const auto end = dash == std::string_view::npos ? std::nullopt : clock_value(text.substr(dash + 1));
  if (!start || !end || *start == std::chrono::hours(24)) {
    wrong_value("--window", text, "HH:MM-HH:MM, such as 07:00-10:00 or 22:00-02:00");
  }
  if (*start == *end) wrong_value("--window", text, "two different times; the whole day is 00:00-24:00");
  return {*start, *end};
}

inline std::chrono::year_month_day date_value(std::string_view option, std::string_view text) {
  if (text.size() == 10 && text[4] == '-' && text[7] == '-') {
    const std::chrono::year_month_day date{std::chrono::year(number_within(text.substr(0, 4), 1, 9999).value_or(0)),
                                           std::chrono::month(number_within(text.substr(5, 2), 1U, 12U).value_or(0)),
                                           std::chrono::day(number_within(text.substr(8), 1U, 31U).value_or(0))};
    if (date.ok() && date.year() != std::chrono::year(0)) return date;
  }
  wrong_value(option, text, "a day of the calendar as YYYY-MM-DD, such as 2024-05-27");
}

/// Such as "fri,sat". A day is its English name, or the first three or more letters of it.
inline std::vector<std::chrono::weekday> weekend_value(const std::string& text) {
  constexpr std::array<std::string_view, 7> names{"sunday",   "monday", "tuesday", "wednesday",
                                                  "thursday", "friday", "saturday"};
  std::vector<std::chrono::weekday> days;
  std::istringstream words(lower_case(text) + ',');
  for (std::string word; std::getline(words, word, ',');) {
    const auto* name = std::find_if(names.data(), names.data() + names.size(),
                                    [&](std::string_view full) { return word.size() >= 3 && full.starts_with(word); });
    const auto number = static_cast<unsigned>(name - names.data());
    if (number == names.size()) wrong_value("--weekend", text, "days of the week, such as fri,sat or sun");
    if (std::count(days.begin(), days.end(), std::chrono::weekday(number)) == 0) days.emplace_back(number);
  }
  if (days.size() == names.size()) wrong_value("--weekend", text, "fewer than all seven days");
  return days;
}

inline std::map<std::string, std::string> column_values(const std::vector<std::string>& texts) {
  std::map<std::string, std::string> columns;
  for (const std::string& text : texts) {
    const std::size_t sign = text.find('=');
    if (sign == std::string::npos || sign == 0 || sign + 1 == text.size()) {
      wrong_value("--column", text, "ROLE=NAME or ROLE=N, such as start_time=Departure or start_time=2");
    }
    const std::string name = text.substr(sign + 1);
    if (columns.try_emplace(text.substr(0, sign), name).first->second != name) {
      throw usage_error("--column gives two names for " + text.substr(0, sign));
    }
  }
  return columns;
}

}  // namespace program
