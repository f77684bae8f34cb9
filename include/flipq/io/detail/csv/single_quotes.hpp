// Rewrites a table whose cells are in single quotes, as databases dump them, with the double ones of RFC 4180.
#pragma once

#include <flipq/io/byte_source.hpp>
#include <flipq/io/detail/text/converted.hpp>
#include <flipq/io/detail/text/text.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace flipq::io::detail {

/// In the order of preference.
inline constexpr std::string_view known_separators = ",;\t|";

/// The cells of `text` that both start and end with `quote`. A quoted separator hides its cell, which is rare.
inline std::size_t count_quoted_cells(std::string_view text, char separator, char quote) {
  std::size_t count = 0;
  std::size_t first = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != separator && text[at] != '\n' && text[at] != '\r') continue;
    const std::string_view cell = trimmed(text.substr(first, at - first));
    count += cell.size() >= 2 && cell.front() == quote && cell.back() == quote ? 1 : 0;
    first = at + 1;
  }
  return count;
}

/// The separator of a table that starts with `text`, if single quotes are its rule: they enclose a cell in most
/// lines, and more cells than double quotes do.
inline std::optional<char> single_quoted_separator(std::string_view text) {
  if (text.find('\'') == std::string_view::npos) return std::nullopt;
  const auto lines = std::max(std::count(text.begin(), text.end(), '\n'), std::count(text.begin(), text.end(), '\r'));
  std::size_t most = static_cast<std::size_t>(lines) / 2;
  std::optional<char> best;
  for (const char separator : known_separators) {
    const std::size_t count = count_quoted_cells(text, separator, '\'');
    if (count <= std::max(most, count_quoted_cells(text, separator, '"'))) continue;
    most = count;
    best = separator;
  }
  return best;
}

/// A quote within a cell may be doubled, follow a backslash, or stand alone where no separator comes next.
class quote_converter {
 public:
  quote_converter(byte_source source, char separator) : source_(std::move(source)), separator_(separator) {}

  bool append_to(std::string& text) {
    const std::string bytes = take(source_, conversion_bytes);
    for (const char c : bytes) convert(c, text);
    if (bytes.empty()) convert('\n', text);
    return !bytes.empty();
  }

 private:
  enum class state { cell_start, bare, in_double_quotes, quoted, after_quote, after_backslash };

  void convert(char c, std::string& text) {
    const bool ends_cell = c == separator_ || c == '\n' || c == '\r';
    if (now_ == state::after_quote && c == ' ') return spaces_.push_back(c);
    const std::string spaces = std::exchange(spaces_, {});
    if (now_ == state::after_quote && ends_cell) {
      text += '"';
      now_ = state::bare;
    } else if (now_ == state::after_quote || now_ == state::after_backslash) {
      const char held = std::exchange(now_, state::quoted) == state::after_quote ? '\'' : '\\';
      if (spaces.empty() && (c == '\'' || c == held)) return text.push_back(c);
      text += held + spaces;
    }
    if (now_ == state::quoted) {
      if (c == '\'' || c == '\\') {
        now_ = c == '\'' ? state::after_quote : state::after_backslash;
      } else {
        text.append(c == '"' ? 2 : 1, c);
      }
    } else if (now_ == state::cell_start && c == '\'') {
      text += '"';
      now_ = state::quoted;
    } else {
      text += c;
      now_ = after(c, ends_cell);
    }
  }

  /// Outside single quotes.
  [[nodiscard]] state after(char c, bool ends_cell) const {
    if (now_ == state::in_double_quotes) return c == '"' ? state::cell_start : now_;
    if (ends_cell || (now_ == state::cell_start && c == ' ')) return state::cell_start;
    return now_ == state::cell_start && c == '"' ? state::in_double_quotes : state::bare;
  }

  byte_source source_;
  char separator_;
  std::string spaces_;  ///< After a quote that may close its cell.
  state now_ = state::cell_start;
};

}  // namespace flipq::io::detail
