// Numbers as tables hold them.
#pragma once

#include <flipq/io/detail/text.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <string_view>

namespace flipq::io::detail {

/// Whether a cell is empty, or holds what databases, R, pandas and spreadsheets write for no value.
inline bool is_missing(std::string_view text) {
  constexpr std::array<std::string_view, 12> words{"",    "null", "na",   "n/a",  "\\n",    "nan",
                                                   "nat", "none", "#n/a", "<na>", "(null)", "-"};
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) { return is_word(text, word); });
}

/// A finite number with a decimal point or a decimal comma, and no separator of thousands.
inline std::optional<double> parse_number(std::string_view text) {
  constexpr std::string_view typographic_minus = "\xE2\x88\x92";
  const bool negative = text.starts_with('-') || text.starts_with(typographic_minus);
  if (negative || text.starts_with('+')) text.remove_prefix(text.starts_with(typographic_minus) ? 3 : 1);
  std::array<char, 64> copy;
  if (text.empty() || text.size() > copy.size() || text.front() == '-') return std::nullopt;
  const char* const end = std::replace_copy(text.begin(), text.end(), copy.data(), ',', '.');
  double value = 0;
  const auto result = std::from_chars(copy.data(), end, value);
  if (result.ec != std::errc{} || result.ptr != end || !std::isfinite(value)) return std::nullopt;
  return negative ? -value : value;
}

/// "38" for "38.0", which is how a whole number comes back from a tool that held it as a real one.
inline std::string_view without_point_zero(std::string_view id) {
  if (id.size() < 3 || !id.ends_with(".0")) return id;
  const std::string_view whole = id.substr(0, id.size() - 2);
  return all_digits(whole) ? whole : id;
}

}  // namespace flipq::io::detail
