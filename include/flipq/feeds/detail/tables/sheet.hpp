// One sheet of a workbook as CSV, a stretch of rows at a time.
#pragma once

#include <flipq/feeds/detail/tables/cell_format.hpp>
#include <flipq/feeds/detail/tables/csv_text.hpp>
#include <flipq/feeds/detail/tables/workbook_parts.hpp>
#include <flipq/feeds/detail/tables/xml_part.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

class sheet_converter : private xml_handler {
 public:
  sheet_converter(package& zip, const workbook& book, const std::string& path)
      : zip_(zip), book_(book), value_(zip), part_(zip, path, *this) {}

  /// A sheet leaves out empty cells, so the first rows, among which is the header, set the width of all.
  bool append_to(std::string& text) {
    constexpr std::size_t rows_for_width = 100;
    const bool more = part_.read_some();
    if (width_ == 0) {
      if (more && rows_.size() < rows_for_width) return true;
      for (const row& held : rows_) width_ = std::max(width_, held.cells.size());
    }
    for (const row& held : rows_) {
      zip_.charge(width_);
      // CSV that was opened with the wrong separator lies whole in the first column.
      if (width_ == 1 && std::count(held.cells[0].begin(), held.cells[0].end(), '"') % 2 == 0) {
        lines_.append_line(held.cells[0], held.number, text);
      } else {
        lines_.append(held.cells, width_, held.number, text);
      }
    }
    rows_.clear();
    return more;
  }

 private:
  static constexpr std::size_t most_rows = std::size_t{1} << 24;  // Libraries write past Excel's 2^20.
  static constexpr std::size_t most_columns = std::size_t{1} << 14;

  struct row {
    std::size_t number = 0;
    std::vector<std::string> cells{};
  };

  void open(std::string_view name, xml_attributes has) override {
    value_.open(name);
    if (name == "row") {
      row_ = {whole_number(has["r"]).value_or(row_.number + 1)};
      row_.cells.reserve(width_);
      column_ = 0;
      if (row_.number > most_rows) zip_.fail("a row's number is past the limit of 16,777,216");
    } else if (name == "c") {
      open_cell(has);
    }
  }

  void open_cell(xml_attributes has) {
    std::size_t column = 0;
    for (const char c : has["r"]) {
      if (!io::detail::is_letter(c) || column > most_columns) break;
      column = 26 * column + static_cast<std::size_t>(io::detail::lower_case(c) - 'a' + 1);
    }
    column_ = column > 0 ? column : column_ + 1;
    if (column_ > most_columns) zip_.fail("a column is past the limit of 16,384");
    type_ = has["t"];
    const std::size_t style = whole_number(has["s"]).value_or(0);
    format_ = style < book_.formats.size() ? book_.formats[style] : cell_format{};
  }

  void text(std::string_view text) override { value_.add(text); }

  void close(std::string_view name) override {
    value_.close(name);
    if (name == "c") {
      std::string cell = cell_text(value_.take());
      if (cell.empty() || column_ == 0 || (width_ > 0 && column_ > width_)) return;
      zip_.charge(cell.size() + sizeof(std::string) * (column_ - std::min(column_, row_.cells.size() + 1)) / 2);
      if (row_.cells.size() < column_) row_.cells.resize(column_);
      row_.cells[column_ - 1] = std::move(cell);
    } else if (name == "row" && !row_.cells.empty()) {
      rows_.push_back({row_.number, std::exchange(row_.cells, {})});
    }
  }

  [[nodiscard]] std::string cell_text(std::string value) const {
    if (value.empty() || type_ == "e") return {};  // Such as #REF!
    if (type_.empty() || type_ == "n") return formatted(io::detail::trimmed(value), format_, book_.from_1904);
    if (type_ == "b") return value == "0" ? "false" : "true";
    if (type_ != "s") return value;
    const auto index = whole_number(io::detail::trimmed(value));
    if (!index || *index >= book_.strings.size()) {
      zip_.fail("row " + std::to_string(row_.number) + " refers to a shared string that is not there");
    }
    return std::string(book_.strings[*index]);
  }

  package& zip_;
  const workbook& book_;
  rich_text value_;
  std::vector<row> rows_;  ///< Whole, and not yet written.
  row row_;
  std::size_t column_ = 0;  ///< From 1.
  std::string type_;
  cell_format format_;
  std::size_t width_ = 0;
  csv_lines lines_{1};
  xml_part part_;
};

}  // namespace flipq::feeds::detail
