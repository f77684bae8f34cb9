// Brings text to UTF-8: from UTF-16 and UTF-32 as a stream, and from Windows-1252 cell by cell.
#pragma once

#include <flipq/io/byte_source.hpp>
#include <flipq/io/detail/text/converted.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace flipq::io::detail {

inline void append_utf8(std::string& text, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = 0xFFFD;
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>((0xFF80U >> tail) | (code >> (6 * tail))));
  for (int i = tail - 1; i >= 0; --i) text.push_back(static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F)));
}

/// Removes the first character of `text`, which is not empty. A byte that begins no UTF-8 sequence is Windows-1252.
inline char32_t take_character(std::string_view& text) {
  const auto byte = [&](std::size_t i) -> char32_t { return static_cast<unsigned char>(text[i]); };
  const char32_t first = byte(0);
  const std::size_t length = first < 0xC2 || first > 0xF4 ? 1 : first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
  char32_t code = first & (0x7FU >> length);
  std::size_t used = 1;
  for (; used < std::min(length, text.size()) && (byte(used) & 0xC0) == 0x80; ++used) {
    code = code << 6 | (byte(used) & 0x3F);
  }
  const char32_t least = length == 4 ? 0x10000 : length == 3 ? 0x800 : 0x80;
  if (used == length && code >= least && code <= 0x10FFFF && (code < 0xD800 || code >= 0xE000)) {
    text.remove_prefix(length);
    return code;
  }
  // Windows-1252 is Latin-1 but for these, from 0x80 on.
  constexpr std::u32string_view windows = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  text.remove_prefix(1);
  return first >= 0x80 && first < 0xA0 ? windows[first - 0x80] : first;
}

inline bool is_ascii(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

/// `text` itself where it is UTF-8; other bytes are read as Windows-1252.
inline std::string valid_utf8(std::string_view text) {
  if (is_ascii(text)) return std::string(text);
  std::string result;
  while (!text.empty()) append_utf8(result, take_character(text));
  return result;
}

/// Whether the start of a file, after as_utf8(), holds more control bytes than any text would.
inline bool looks_binary(std::string_view head) {
  const auto controls = std::count_if(head.begin(), head.end(), [](char c) {
    return static_cast<unsigned char>(c) < 0x20 && c != '\t' && c != '\n' && c != '\r';
  });
  return head.starts_with("%PDF-") || static_cast<std::size_t>(controls) * 20 > head.size();
}

/// Converts UTF-16 or UTF-32.
class wide_decoder {
 public:
  wide_decoder(byte_source source, std::size_t width, bool big_endian)
      : source_(std::move(source)), width_(width), big_endian_(big_endian) {}

  bool append_to(std::string& text) {
    const std::string bytes = take(source_, conversion_bytes);
    if (bytes.size() % width_ != 0) throw input_error(source_.name + " is cut short in the middle of a character");
    for (std::size_t at = 0; at < bytes.size(); at += width_) decode(&bytes[at], text);
    return !bytes.empty();
  }

 private:
  void decode(const char* bytes, std::string& text) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < width_; ++i) {
      unit = unit << 8 | static_cast<unsigned char>(bytes[big_endian_ ? i : width_ - 1 - i]);
    }
    if (const char32_t high = std::exchange(high_surrogate_, 0); high != 0) {
      if (unit >> 10 == 0xDC00 >> 10) return append_utf8(text, 0x10000 + ((high & 0x3FF) << 10 | (unit & 0x3FF)));
      append_utf8(text, high);
    }
    if (unit >> 10 == 0xD800 >> 10) {
      high_surrogate_ = unit;
    } else {
      append_utf8(text, unit);
    }
  }

  byte_source source_;
  std::size_t width_;
  bool big_endian_;
  char32_t high_surrogate_ = 0;
};

/// `source` without its byte-order mark, and converted if it is UTF-16 or UTF-32.
inline byte_source as_utf8(byte_source source) {
  using namespace std::string_view_literals;
  const std::string head = take(source, 8);
  const auto skip = [&](std::size_t mark) { unread(source, head.substr(mark)); };
  const auto wide = [&](std::size_t mark, std::size_t width, bool big_endian) {
    skip(mark);
    std::string name = source.name;
    return converted(std::move(name), std::make_shared<wide_decoder>(std::move(source), width, big_endian));
  };
  // UTF-16 without a mark shows in the zero that goes with each ASCII letter.
  const auto zeros_at = [&](std::size_t parity) {
    for (std::size_t i = 0; i < head.size(); ++i) {
      if ((head[i] == '\0') != (i % 2 == parity)) return false;
    }
    return head.size() == 8;
  };
  if (head.starts_with("\xFF\xFE\0\0"sv)) return wide(4, 4, false);
  if (head.starts_with("\0\0\xFE\xFF"sv)) return wide(4, 4, true);
  if (head.starts_with("\xFF\xFE")) return wide(2, 2, false);
  if (head.starts_with("\xFE\xFF")) return wide(2, 2, true);
  if (zeros_at(0) || zeros_at(1)) return wide(0, 2, zeros_at(0));
  skip(head.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  return source;
}

}  // namespace flipq::io::detail
