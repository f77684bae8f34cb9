// A data frame that was saved as one JSON object, by column or as headings and rows, as pandas and R can write it.
#pragma once

#include <flipq/feeds/detail/json/splitter.hpp>
#include <flipq/feeds/detail/json/value.hpp>
#include <flipq/feeds/detail/tables/csv_text.hpp>
#include <flipq/io/byte_source.hpp>
#include <flipq/io/detail/csv/table.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

/// Whether an object's first member is a list of values, or has values under numbers.
inline bool starts_as_a_frame(std::string head) {
  std::erase_if(head, io::detail::is_blank);
  const std::size_t key_end = head.find("\":");
  if (!head.starts_with("{\"") || key_end == std::string::npos || head.size() < key_end + 5) return false;
  const std::string_view value = std::string_view(head).substr(key_end + 2);
  return value[0] == '[' ? value[1] != '{' : value.starts_with("{\"") && io::detail::is_digit(value[2]);
}

/// The headings and rows of {"columns": ["a", "b"], "data": [[1, 2], ...]}.
inline std::vector<std::vector<std::string>> rows_as_listed(const json_value& frame) {
  std::vector<std::vector<std::string>> rows;
  const auto add = [&](const json_value& row) {
    rows.emplace_back();
    row.for_each([&](const json_value& cell) { rows.back().push_back(cell.text()); });
  };
  add(frame.member({"columns"}));
  frame.member({"data"}).for_each(add);
  return rows;
}

/// The same of {"a": {"0": 1, ...}, "b": ...} or {"a": [1, ...], "b": ...}. Empty unless the columns line up.
inline std::vector<std::vector<std::string>> rows_of_columns(const json_value& frame) {
  std::vector<std::vector<std::string>> rows(1);
  std::vector<std::string_view> labels(1);
  bool lined_up = true;
  frame.for_each_member([&](std::string_view heading, const json_value& cells) {
    const bool is_first = rows[0].empty();
    rows[0].emplace_back(heading);
    std::size_t row = 1;
    const auto add = [&](std::string_view label, const json_value& cell) {
      if (is_first) {
        rows.emplace_back();
        labels.push_back(label);
      }
      lined_up = lined_up && row < rows.size() && labels[row] == label;
      if (lined_up) rows[row++].push_back(cell.text());
    };
    cells.for_each_member(add);
    cells.for_each([&](const json_value& cell) { add({}, cell); });
    lined_up = lined_up && row == rows.size();
  });
  if (!lined_up) rows.clear();
  return rows;
}

/// `text` as CSV if it is a frame that `is_wanted(table)` takes, and else left unread. A row is whole only once the
/// last column has come, so the file is held in memory.
template <class Test>
std::optional<io::byte_source> json_frame(io::byte_source& text, const Test& is_wanted) {
  constexpr std::size_t first_bytes = 512;
  std::string whole = io::detail::peek(text, first_bytes);
  if (!starts_as_a_frame(whole)) return std::nullopt;
  for (std::size_t size = first_bytes; whole.size() == size && size < largest_json_object; size *= 8) {
    whole = io::detail::peek(text, 8 * size);
  }
  json_parser parser;
  const json_value frame = parser.parse(whole);
  std::string csv;
  csv_lines lines(0);
  const bool is_listed = frame.member({"columns"}) && frame.member({"data"}).item(0).is_list();
  for (const auto& row : is_listed ? rows_as_listed(frame) : rows_of_columns(frame)) {
    lines.append(row, row.size(), 0, csv);
  }
  const io::detail::table start(io::text_source(text.name, csv.substr(0, io::detail::max_row_bytes)));
  if (!is_wanted(start)) return std::nullopt;
  io::byte_source table = io::text_source(text.name, std::move(csv));
  table.first_line = 0;
  return table;
}

}  // namespace flipq::feeds::detail
