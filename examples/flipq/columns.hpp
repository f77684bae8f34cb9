// Columns and paragraphs for a screen of 80 characters.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ostream>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace program {

inline constexpr std::size_t screen_width = 80;

using text_row = std::vector<std::string>;

/// Breaks `text` between words. The first line starts with `lead`, and the others with as many spaces.
inline void write_paragraph(std::ostream& out, const std::string& text, std::string_view lead = {}) {
  std::istringstream words(text);
  std::string line(lead);
  for (std::string word; words >> word; line += word) {
    if (line.size() == lead.size()) continue;
    if (line.size() + 1 + word.size() > screen_width) {
      out << line << '\n';
      line.assign(lead.size(), ' ');
    } else {
      line += ' ';
    }
  }
  out << line << '\n';
}

/// UTF-8 `text`, cut to `most` characters.
inline std::string shortened(std::string text, std::size_t most) {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((static_cast<unsigned char>(text[i]) & 0xC0U) != 0x80) starts.push_back(i);
  }
  if (starts.size() > most) text.replace(starts[most - 3], std::string::npos, "...");
  return text;
}

/// Right-aligns every column but the last, which holds names of any script. Leaves out a column with only a heading.
inline void write_columns(std::ostream& out, const std::vector<text_row>& rows) {
  std::vector<std::size_t> widths(rows.front().size() - 1);
  for (std::size_t column = 0; column < widths.size(); ++column) {
    for (std::size_t i = 1; i < rows.size(); ++i) widths[column] = std::max(widths[column], rows[i][column].size());
    if (widths[column] > 0) widths[column] = std::max(widths[column], rows.front()[column].size());
  }
  for (const text_row& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < widths.size(); ++column) {
      if (widths[column] > 0) line += std::string(2 + widths[column] - row[column].size(), ' ') + row[column];
    }
    constexpr std::size_t shortest_name = 12;
    const std::size_t used = std::min(line.size() + 2, screen_width - shortest_name);
    out << line << "  " << shortened(row.back(), screen_width - used) << '\n';
  }
}

}  // namespace program
