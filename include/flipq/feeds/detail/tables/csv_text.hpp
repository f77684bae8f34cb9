// Writes the CSV through which workbooks and JSON reach the one table reader.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

/// The shortest text that gives `value` back, without an exponent where that is short enough.
inline std::string number_cell(double value) {
  std::array<char, 32> text{};
  char* const end = text.data() + text.size();
  auto result = std::to_chars(text.data(), end, value, std::chars_format::fixed);
  if (result.ec != std::errc{}) result = std::to_chars(text.data(), end, value);
  return {text.data(), result.ptr};
}

/// Keeps each row on the line of its origin, where it can, so that messages name a place that users can find.
class csv_lines {
 public:
  explicit csv_lines(std::size_t first_line) : line_(first_line) {}

  /// Writes exactly `width` cells, on one line.
  void append(std::span<const std::string> cells, std::size_t width, std::size_t line, std::string& text) {
    move_to(line, text);
    for (std::size_t i = 0; i < width; ++i) {
      if (i > 0) text += ',';
      if (i < cells.size()) append_cell(cells[i], text);
    }
    text += '\n';
  }

  /// Writes what is a line of CSV already.
  void append_line(std::string_view row, std::size_t line, std::string& text) {
    move_to(line, text);
    for (const char c : row) text += c == '\n' || c == '\r' ? ' ' : c;
    text += '\n';
  }

 private:
  void move_to(std::size_t line, std::string& text) {
    text.append(line - std::min(line, line_), '\n');
    line_ = std::max(line, line_) + 1;
  }

  static void append_cell(std::string_view cell, std::string& text) {
    const auto is_plain = [](char c) { return c != ',' && c != '"' && c != '\'' && c != '\n' && c != '\r'; };
    if (std::all_of(cell.begin(), cell.end(), is_plain)) {
      text += cell;
      return;
    }
    text += '"';
    for (const char c : cell) text.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' ? ' ' : c);
    text += '"';
  }

  std::size_t line_;
};

}  // namespace flipq::feeds::detail
