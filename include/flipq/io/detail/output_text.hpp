// Numbers and users' text as they are written into CSV and JSON, whatever the locale.
#pragma once

#include <flipq/io/detail/text/encoding.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace flipq::io::detail {

/// Nine digits place a longitude to about ten centimetres.
inline constexpr int most_digits = 9;

/// Writes `value` as exactly `count` digits, two at a time.
inline void write_digits(char* first, int count, std::uint64_t value) {
  static constexpr auto pairs = [] {
    std::array<std::array<char, 2>, 100> table{};
    for (int i = 0; i < 100; ++i) table[i] = {static_cast<char>('0' + i / 10), static_cast<char>('0' + i % 10)};
    return table;
  }();
  for (; count >= 2; count -= 2, value /= 100) std::copy_n(pairs[value % 100].begin(), 2, first + count - 2);
  if (count == 1) *first = static_cast<char>('0' + value);
}

/// Appends a finite `value` rounded to `digits` significant digits (1 to 9), without trailing zeros. Below 10^15,
/// every digit before the point is kept.
inline void append_number(std::string& out, double value, int digits = most_digits) {
  static constexpr std::array<double, 14> tens{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13};
  std::array<char, 40> buffer;
  char* end = buffer.data();
  const double size = std::abs(value);
  if (size >= 1e15 || (size < 1e-4 && size > 0)) {
    out.append(end, std::to_chars(end, end + buffer.size(), value, std::chars_format::general, digits).ptr);
    return;
  }
  // In the usual range, scaling to an integer is several times as fast as to_chars with a precision.
  auto whole = static_cast<std::int64_t>(size);
  std::int64_t fraction = 0;
  int decimals = 0;
  if (const double rest = size - static_cast<double>(whole); rest > 0) {
    decimals = digits + 3;
    for (double power : {1e-3, 1e-2, 1e-1}) decimals -= size >= power ? 1 : 0;
    for (int i = 0; decimals > 0 && size >= tens[i]; ++i) --decimals;
    fraction = (static_cast<std::int64_t>(2 * rest * tens[decimals]) + 1) / 2;
    if (static_cast<double>(fraction) == tens[decimals]) {
      ++whole;
      fraction = 0;
    }
  }
  if (value < 0) *end++ = '-';
  end = std::to_chars(end, end + 16, whole).ptr;
  if (fraction > 0) {
    *end++ = '.';
    write_digits(end, decimals, fraction);
    end += decimals;
    while (end[-1] == '0') --end;
  }
  out.append(buffer.data(), static_cast<std::size_t>(end - buffer.data()));
}

/// True if `text` is printable ASCII with nothing that CSV, JSON or HTML reads as syntax.
inline bool is_plain_text(std::string_view text) {
  static constexpr auto plain = [] {
    std::array<bool, 256> table{};
    for (std::size_t c = ' '; c <= '~'; ++c) table[c] = true;
    for (const char c : std::string_view("\",;<\\")) table[static_cast<unsigned char>(c)] = false;
    return table;
  }();
  return std::all_of(text.begin(), text.end(), [](char c) { return plain[static_cast<unsigned char>(c)]; });
}

/// True if a spreadsheet would run `text`. A signed number such as -5 is no formula.
inline bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos || first + 1 == text.size()) return false;
  if (text[first] == '=' || text[first] == '@') return true;
  return (text[first] == '-' || text[first] == '+') &&
         text.find_first_not_of("0123456789.", first + 1) != std::string_view::npos;
}

/// Appends one CSV field (RFC 4180). A formula gets a leading apostrophe, which makes a spreadsheet keep it as text.
inline void append_csv_text(std::string& out, std::string_view text) {
  const bool formula = looks_like_formula(text);
  if (!formula && is_plain_text(text)) {
    out += text;
    return;
  }
  out += formula ? "\"'" : "\"";
  for (const char c : valid_utf8(text)) out.append(c == '"' ? 2 : 1, c);
  out += '"';
}

/// Appends a JSON string. `<` is escaped too, so that the result can stand inside an HTML script element.
inline void append_json_text(std::string& out, std::string_view text) {
  out += '"';
  if (is_plain_text(text)) {
    out += text;
  } else {
    for (const char c : valid_utf8(text)) {
      const auto byte = static_cast<unsigned char>(c);
      if (byte < ' ' || c == '<') {
        constexpr std::string_view hex = "0123456789abcdef";
        out += {'\\', 'u', '0', '0', hex[byte / 16], hex[byte % 16]};
      } else {
        if (c == '"' || c == '\\') out += '\\';
        out += c;
      }
    }
  }
  out += '"';
}

}  // namespace flipq::io::detail
