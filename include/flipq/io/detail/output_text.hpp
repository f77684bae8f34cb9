// Numbers and users' text as they are written into CSV and JSON, whatever the locale.
#pragma once

#include <flipq/io/detail/text/encoding.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace flipq::io::detail {

/// Nine digits place a longitude to about ten centimetres.
inline constexpr int most_digits = 9;

/// Text that grows, and that a number can be written into in place. With std::string, half of a table's time goes to
/// appending.
class text_buffer {
 public:
  /// Where at least `bytes` may be written, before advance() is told their end.
  char* room(std::size_t bytes) {
    if (bytes_.size() - size_ < bytes) bytes_.resize(2 * size_ + bytes);
    return bytes_.data() + size_;
  }
  void advance(const char* end) { size_ = static_cast<std::size_t>(end - bytes_.data()); }

  void operator+=(char c) {
    *room(1) = c;
    ++size_;
  }
  void operator+=(std::string_view text) { advance(std::copy(text.begin(), text.end(), room(text.size()))); }
  void clear() { size_ = 0; }
  [[nodiscard]] std::string_view view() const { return {bytes_.data(), size_}; }

 private:
  std::string bytes_;
  std::size_t size_ = 0;
};

/// Writes the digits of `value`, which is below 10^12, as exactly twelve.
inline void write_twelve_digits(char* first, std::uint64_t value) {
  static constexpr auto triples = [] {
    std::array<std::array<char, 3>, 1000> table{};
    const auto digit = [](int number) { return static_cast<char>('0' + number % 10); };
    for (int i = 0; i < 1000; ++i) table[i] = {digit(i / 100), digit(i / 10), digit(i)};
    return table;
  }();
  const auto high = static_cast<std::uint32_t>(value / 1'000'000);
  const auto low = static_cast<std::uint32_t>(value % 1'000'000);
  std::memcpy(first, triples[high / 1000].data(), 3);
  std::memcpy(first + 3, triples[high % 1000].data(), 3);
  std::memcpy(first + 6, triples[low / 1000].data(), 3);
  std::memcpy(first + 9, triples[low % 1000].data(), 3);
}

inline constexpr std::size_t longest_number = 40;

/// Writes a finite `value` rounded to `digits` significant digits (1 to 9), without trailing zeros, and gives its end.
/// Below 10^15, every digit before the point is kept. `end` has room for longest_number.
inline char* write_number(char* end, double value, int digits = most_digits) {
  constexpr int most_decimals = 12;
  static constexpr std::array<std::int64_t, most_decimals + 1> tens = [] {
    std::array<std::int64_t, most_decimals + 1> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
    return powers;
  }();
  const double size = std::abs(value);
  if (size >= 1e15 || (size < 1e-4 && size > 0)) {
    return std::to_chars(end, end + longest_number, value, std::chars_format::general, digits).ptr;
  }
  // In the usual range, scaling to an integer is several times as fast as to_chars with a precision.
  auto whole = static_cast<std::int64_t>(size);
  std::int64_t fraction = 0;
  int decimals = 0;
  if (const double rest = size - static_cast<double>(whole); rest > 0) {
    decimals = digits + (size < 1e-3 ? 1 : 0) + (size < 1e-2 ? 1 : 0) + (size < 1e-1 ? 1 : 0);
    for (int i = 0; decimals > 0 && whole >= tens[i]; ++i) --decimals;
    fraction = (static_cast<std::int64_t>(2 * rest * static_cast<double>(tens[decimals])) + 1) / 2;
    if (fraction == tens[decimals]) {
      ++whole;
      fraction = 0;
    }
  }
  if (value < 0) *end++ = '-';
  if (whole < 10) {
    *end++ = static_cast<char>('0' + whole);
  } else {
    end = std::to_chars(end, end + 16, whole).ptr;
  }
  if (fraction > 0) {
    *end++ = '.';
    write_twelve_digits(end, fraction * tens[most_decimals - decimals]);
    end += decimals;
    while (end[-1] == '0') --end;
  }
  return end;
}

inline void append_number(text_buffer& out, double value) {
  out.advance(write_number(out.room(longest_number), value));
}

inline void append_number(std::string& out, double value, int digits = most_digits) {
  std::array<char, longest_number> buffer;
  out.append(buffer.data(), write_number(buffer.data(), value, digits));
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
  if (text.empty() || text.front() > '@' || (text.front() >= '0' && text.front() <= '9')) return false;  // Most text.
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos || first + 1 == text.size()) return false;
  if (text[first] == '=' || text[first] == '@') return true;
  return (text[first] == '-' || text[first] == '+') &&
         text.find_first_not_of("0123456789.", first + 1) != std::string_view::npos;
}

/// Appends one CSV field (RFC 4180). A formula gets a leading apostrophe, which makes a spreadsheet keep it as text.
template <class Text>
void append_csv_text(Text& out, std::string_view text) {
  const bool formula = looks_like_formula(text);
  if (!formula && is_plain_text(text)) {
    out += text;
    return;
  }
  out += formula ? "\"'" : "\"";
  for (const char c : valid_utf8(text)) {
    if (c == '"') out += c;
    out += c;
  }
  out += '"';
}

/// Appends a JSON string. `<` is escaped too, so that the result can stand inside an HTML script element.
template <class Text>
void append_json_text(Text& out, std::string_view text) {
  out += '"';
  if (is_plain_text(text)) {
    out += text;
  } else {
    for (const char c : valid_utf8(text)) {
      const auto byte = static_cast<unsigned char>(c);
      if (byte < ' ' || c == '<') {
        constexpr std::string_view hex = "0123456789abcdef";
        out += std::string{'\\', 'u', '0', '0', hex[byte / 16], hex[byte % 16]};
      } else {
        if (c == '"' || c == '\\') out += '\\';
        out += c;
      }
    }
  }
  out += '"';
}

}  // namespace flipq::io::detail
