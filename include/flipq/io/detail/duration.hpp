// The length of a ride as a cell holds it.
#pragma once

#include <flipq/io/detail/number.hpp>
#include <flipq/io/detail/timestamp.hpp>

#include <cmath>
#include <optional>
#include <string>
#include <string_view>

namespace flipq::io::detail {

/// The digits of a number such as "1,604", "1.604" or "1 604 000", if its marks stand where those of thousands would.
inline std::optional<std::string> without_grouping(std::string_view text) {
  time_cursor cursor(text);
  const std::size_t first_group = cursor.digits_ahead();
  if (first_group == 0 || first_group > 3 || first_group == text.size() || text.front() == '0') return std::nullopt;
  for (cursor.advance(first_group); !cursor.done(); cursor.advance(3)) {
    if (!cursor.skip(",.'")) cursor.skip_spaces();
    if (cursor.digits_ahead() != 3) return std::nullopt;
  }
  std::string digits(text);
  std::erase_if(digits, [](char c) { return !is_digit(c); });
  return digits;
}

/// A number in the column's own unit, or H:MM:SS as seconds. With `grouped`, "1.604" is 1604.
inline std::optional<double> parse_duration(std::string_view text, bool grouped) {
  if (text.find(':') == std::string_view::npos) {
    const auto digits = grouped ? without_grouping(text) : std::nullopt;
    const auto value = digits ? parse_number(*digits) : parse_number(text);
    return value && std::abs(*value) < 1e12 ? value : std::nullopt;
  }
  time_cursor cursor(text);
  const int hours = cursor.number(1, 4);
  const int minutes = cursor.skip(":") ? cursor.number(2, 2) : -1;
  const int seconds = cursor.skip(":") ? cursor.number(2, 2) : -1;
  const double fraction = cursor.skip(".") ? cursor.fraction() : 0;
  if (hours < 0 || minutes < 0 || seconds < 0 || !cursor.done()) return std::nullopt;
  return hours * 3600 + minutes * 60 + seconds + fraction;
}

}  // namespace flipq::io::detail
