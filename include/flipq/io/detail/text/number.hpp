// Numbers as tables hold them.
#pragma once

#include <flipq/io/detail/text/text.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>

#if !defined(__cpp_lib_to_chars)
#include <locale>
#include <sstream>
#endif

namespace flipq::io::detail {

/// Whether a cell is empty, or holds what databases, R, pandas and spreadsheets write for no value.
inline bool is_missing(std::string_view text) {
  constexpr std::array<std::string_view, 14> words{"",     "null", "na",   "n/a",    "\\n", "nan",     "nat",
                                                   "none", "#n/a", "<na>", "(null)", "-",   "unknown", "undefined"};
  return std::any_of(words.begin(), words.end(), [&](std::string_view word) { return is_word(text, word); });
}

/// Removes the first character of `text`, and gives it as ASCII: a typographic minus and full-width forms have one.
inline char take_plain_form(std::string_view& text) {
  const char32_t code = take_character(text);
  if (code < 0x80) return static_cast<char>(code);
  if (code == U'\u2212') return '-';
  return code > 0xFF00 && code < 0xFF5F ? static_cast<char>(code - 0xFF00 + 0x20) : '?';
}

/// A finite number as C writes it, which is the whole of `text`.
inline std::optional<double> parse_plain_number(std::string_view text) {
  double value = 0;
#if defined(__cpp_lib_to_chars)
  const auto result = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool whole = result.ec == std::errc{} && result.ptr == text.data() + text.size();
#else
  // A stream also takes hexadecimal numbers and leading spaces.
  if (text.find_first_not_of("0123456789.eE+-") != std::string_view::npos || text.starts_with('+')) return std::nullopt;
  std::istringstream stream{std::string(text)};
  stream.imbue(std::locale::classic());
  const bool whole = !(stream >> value).fail() && stream.eof();
#endif
  return whole && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

/// A finite number with a decimal point or a decimal comma, and no separator of thousands.
inline std::optional<double> parse_number(std::string_view text) {
  std::array<char, 64> copy;
  if (text.empty() || text.size() > copy.size()) return std::nullopt;
  char* end = std::copy(text.begin(), text.end(), copy.data());
  if (!is_ascii(text)) {
    for (end = copy.data(); !text.empty();) *end++ = take_plain_form(text);
  }
  std::replace(copy.data(), end, ',', '.');
  const bool has_plus = end - copy.data() > 1 && copy[0] == '+' && copy[1] != '-';
  const char* const first = copy.data() + (has_plus ? 1 : 0);
  return parse_plain_number({first, static_cast<std::size_t>(end - first)});
}

/// "38" for "38.0", which is how a whole number comes back from a tool that held it as a real one.
inline std::string_view without_point_zero(std::string_view id) {
  if (id.size() < 3 || !id.ends_with(".0")) return id;
  const std::string_view whole = id.substr(0, id.size() - 2);
  return all_digits(whole) ? whole : id;
}

}  // namespace flipq::io::detail
