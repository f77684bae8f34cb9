// The text of a workbook's number. Dates and times are counts of days, which only the cell's format tells from others.
#pragma once

#include <flipq/feeds/detail/tables/csv_text.hpp>
#include <flipq/io/detail/text/number.hpp>
#include <flipq/io/detail/text/text.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

struct cell_format {
  bool shows_date = false;
  bool shows_clock = false;
  std::size_t digits = 0;  ///< A whole number is padded with zeros to this many, as ids are.

  /// One of the formats that ECMA-376 numbers in part 1, 18.8.30.
  static cell_format built_in(std::size_t id) {
    const auto within = [id](std::size_t first, std::size_t last) { return id >= first && id <= last; };
    const bool clock = within(18, 22) || within(32, 35) || within(45, 47) || within(75, 80);
    return {clock || within(14, 17) || within(27, 36) || within(50, 58) || within(71, 81), clock};
  }

  /// From a code such as `yyyy-mm-dd h:mm`, `[h]:mm:ss`, `000` or `[Red]0.0 "days"`.
  static cell_format of(std::string_view code) {
    constexpr std::size_t longest_id = 20;
    if (code.find_first_not_of('0') == std::string_view::npos) return {.digits = std::min(code.size(), longest_id)};
    cell_format format;
    for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
      const char c = io::detail::lower_case(code[at]);
      if (c == '\\' || c == '_' || c == '*') ++at;
      if (c == '"' || c == '[') {
        const std::size_t end = std::min(code.find(c == '[' ? ']' : c, at + 1), code.size());
        const bool is_elapsed = c == '[' && code.find_first_not_of("hmsHMS", at + 1) == end;
        format.shows_clock = format.shows_clock || is_elapsed;
        at = end;
      }
      // "Standard" is how some languages write "General".
      if (c == 's' && io::detail::is_word(code.substr(at, 8), "standard")) return {};
      format.shows_clock = format.shows_clock || c == 'h' || c == 's';
      format.shows_date = format.shows_date || c == 'y' || c == 'd';
    }
    return format;
  }
};

/// `days` as a date and time to the millisecond, or as hours, minutes and seconds where it is too few to be a date.
inline std::string time_cell(double days, cell_format format, bool from_1904) {
  namespace chrono = std::chrono;
  constexpr std::int64_t per_day = 86'400'000;
  constexpr double longest_duration = 1000;
  const std::int64_t milliseconds = std::llround(days * per_day);
  const bool has_date = days >= longest_duration;
  const std::int64_t clock = has_date ? milliseconds % per_day : milliseconds;
  std::string text;
  const auto append = [&](const char* before, std::int64_t number, std::size_t digits) {
    const std::string written = std::to_string(number);
    text.append(before).append(digits - std::min(digits, written.size()), '0').append(written);
  };
  if (has_date) {
    // Day 0 is not the last of 1899, because spreadsheets count a 29 February 1900.
    const chrono::sys_days zero(from_1904 ? chrono::year(1904) / 1 / 1 : chrono::year(1899) / 12 / 30);
    const chrono::year_month_day date(zero + chrono::days(static_cast<int>(milliseconds / per_day)));
    append("", static_cast<int>(date.year()), 4);
    append("-", static_cast<unsigned>(date.month()), 2);
    append("-", static_cast<unsigned>(date.day()), 2);
    if (clock == 0 && !format.shows_clock) return text;
  }
  append(has_date ? " " : "", clock / 3'600'000, 2);
  append(":", clock / 60'000 % 60, 2);
  append(":", clock / 1000 % 60, 2);
  if (clock % 1000 != 0) append(".", clock % 1000, 3);
  return text;
}

inline std::string formatted(std::string_view number, cell_format format, bool from_1904) {
  constexpr double year_10000 = 2'958'466;
  const bool is_time = format.shows_date || format.shows_clock;
  const auto padded = [&](std::string text) {
    if (io::detail::all_digits(text)) text.insert(0, format.digits - std::min(format.digits, text.size()), '0');
    return text;
  };
  if (number.empty()) return {};
  if (!is_time && io::detail::all_digits(number)) return padded(std::string(number));
  const auto value = io::detail::parse_plain_number(number);
  if (!value) return std::string(number);
  if (is_time && *value >= 0 && *value < year_10000) return time_cell(*value, format, from_1904);
  return padded(number_cell(*value));  // Excel writes 5379.1 as 5379.1000000000004.
}

}  // namespace flipq::feeds::detail
