// The length of a ride as a cell holds it.
#pragma once

#include <flipq/io/detail/text/number.hpp>
#include <flipq/io/detail/time/timestamp.hpp>

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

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

/// The seconds in the unit that `word` names or shortens, such as "d", "hrs" or "minutes"; 0 if there is none.
inline double seconds_in(std::string_view word) {
  constexpr std::array<std::pair<std::string_view, double>, 7> units{
      {{"days", 86400}, {"hours", 3600}, {"hrs", 3600}, {"minutes", 60}, {"mins", 60}, {"seconds", 1}, {"secs", 1}}};
  for (const auto& [name, seconds] : units) {
    if (!word.empty() && is_word(word, name.substr(0, word.size()))) return seconds;
  }
  return 0;
}

/// The seconds of a duration that shows its own units: "0:10:05", "0 days 00:10:05", "10m 5s" or "PT10M5S".
inline std::optional<double> parse_spelt_duration(std::string_view text) {
  time_cursor cursor(text);
  cursor.skip_word("pt");
  std::optional<double> total;
  while (!cursor.done()) {
    const int whole = cursor.number(1, 6);
    if (whole < 0) return std::nullopt;
    if (cursor.skip(":")) {
      const int minutes = cursor.number(2, 2);
      const int seconds = cursor.skip(":") ? cursor.number(2, 2) : -1;
      const double fraction = cursor.skip(".") ? cursor.fraction() : 0;
      if (minutes < 0 || seconds < 0 || !cursor.done()) return std::nullopt;
      return total.value_or(0) + whole * 3600.0 + minutes * 60 + seconds + fraction;
    }
    const double count = whole + (cursor.skip(".") ? cursor.fraction() : 0);
    cursor.skip_spaces();
    const std::string_view unit = cursor.letters_ahead();
    if (seconds_in(unit) == 0) return std::nullopt;
    total = total.value_or(0) + count * seconds_in(unit);
    cursor.advance(unit.size());
    while (cursor.skip("., ")) continue;
  }
  return total;
}

/// How a column writes its durations.
enum class duration_form {
  number,
  grouped_number,  ///< A mark before three digits groups thousands, so "1.604" is 1604.
  spelt,
};

/// In the column's own unit, which is seconds where it is spelt.
inline std::optional<double> parse_duration(std::string_view text, duration_form form) {
  if (form == duration_form::spelt) return parse_spelt_duration(text);
  const auto digits = form == duration_form::grouped_number ? without_grouping(text) : std::nullopt;
  const auto value = digits ? parse_number(*digits) : parse_number(text);
  return value && std::abs(*value) < 1e12 ? value : std::nullopt;
}

}  // namespace flipq::io::detail
