// Small operations on the text of cells. None depends on the locale.
#pragma once

#include <flipq/io/detail/text/encoding.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace flipq::io::detail {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline char lower_case(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
inline bool is_letter(char c) { return lower_case(c) >= 'a' && lower_case(c) <= 'z'; }
/// White space, the NUL that pads fixed-width exports, or the mark that ends a file from DOS.
inline bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r') || c == '\0' || c == '\x1A'; }
inline bool all_digits(std::string_view text) { return std::all_of(text.begin(), text.end(), is_digit); }

/// Whether `text` is the lower-case `word` in any case.
inline bool is_word(std::string_view text, std::string_view word) {
  return std::equal(text.begin(), text.end(), word.begin(), word.end(),
                    [](char a, char b) { return lower_case(a) == b; });
}

inline std::string_view trimmed(std::string_view text) {
  constexpr std::string_view no_break_space = "\xC2\xA0";
  while (!text.empty() && (is_blank(text.front()) || text.starts_with(no_break_space))) {
    text.remove_prefix(is_blank(text.front()) ? 1 : 2);
  }
  while (!text.empty() && (is_blank(text.back()) || text.ends_with(no_break_space))) {
    text.remove_suffix(is_blank(text.back()) ? 1 : 2);
  }
  return text;
}

/// A column's name in lower case, without accents, spaces or punctuation: "Estación ID" gives "estacionid".
inline std::string column_key(std::string_view name) {
  // The plain letter of each character from U+00C0 to U+017F.
  constexpr std::string_view plain =
      "aaaaaaaceeeeiiiidnooooo ouuuuytsaaaaaaaceeeeiiiidnooooo ouuuuyty"
      "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiiiiijjkkklllllll"
      "lllnnnnnnnnnoooooooorrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs";
  static_assert(plain.size() == 0x180 - 0xC0);
  std::string key;
  while (!name.empty()) {
    char32_t code = take_character(name);
    if (code >= 0xC0 && code < 0x180) code = static_cast<char32_t>(plain[code - 0xC0]);
    if (code > 0xFF00 && code < 0xFF5F) code -= 0xFF00 - 0x20;              // Full-width forms.
    if (code >= 0x400 && code < 0x430) code += code < 0x410 ? 0x50 : 0x20;  // Cyrillic capitals.
    const bool is_mark = (code >= 0x300 && code < 0x370) || (code >= 0x2000 && code < 0x2070) || code == 0xFEFF;
    if (code < 0xC0) {
      const char c = lower_case(static_cast<char>(code));
      if (is_letter(c) || is_digit(c)) key.push_back(c);
    } else if (!is_mark) {
      append_utf8(key, code);
    }
  }
  return key;
}

/// Such as "13,284".
inline std::string count_text(std::size_t count) {
  std::string text = std::to_string(count);
  for (std::size_t at = text.size(); at > 3; at -= 3) text.insert(at - 3, 1, ',');
  return text;
}

/// Such as `3 stations ("A", "B", "C")`; a long list is cut.
inline std::string counted(const std::vector<std::string>& items, const std::string& noun) {
  constexpr std::size_t most_listed = 3;
  std::string text = count_text(items.size()) + ' ' + noun + (items.size() == 1 ? " (" : "s (");
  for (std::size_t i = 0; i < std::min(items.size(), most_listed); ++i) text += (i == 0 ? "" : ", ") + items[i];
  return text + (items.size() > most_listed ? ", ...)" : ")");
}

/// A user's text in quotes for a message: short, on one line, and harmless to a terminal.
inline std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (int count = 0; count < 60 && !text.empty(); ++count) {
    const char32_t code = take_character(text);
    append_utf8(result, code < 0x20 || (code >= 0x7F && code < 0xA0) ? U' ' : code);
  }
  return result + (text.empty() ? "\"" : "...\"");
}

}  // namespace flipq::io::detail
