// Finds a table's separator and its header row, which may stand below a title.
#pragma once

#include <flipq/io/detail/csv/csv_chunk.hpp>
#include <flipq/io/detail/text/text.hpp>

#include <algorithm>
#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::io::detail {

struct table_head {
  char separator = ',';
  std::vector<std::string> header{};
  std::vector<std::vector<std::string>> samples{};  ///< The first rows, each as wide as the header.
  std::size_t bytes = 0;                            ///< Up to the end of the header.
  std::size_t lines = 0;
};

struct header_guess {
  std::size_t row = 0;
  std::size_t names = 0;  ///< Distinct cells that could name a column.
  bool fits = false;      ///< Whether the rows below are mostly as wide.

  [[nodiscard]] auto merit() const { return std::pair(fits && names >= 2, names); }
};

/// Not a number or a time, though it may be numbered, as "01 - Start time" is.
inline bool could_name_a_column(std::string_view cell) {
  if (cell.empty() || cell.front() == '-') return false;
  if (!is_digit(cell.front())) return true;
  const std::size_t words = cell.find_first_not_of("0123456789");
  if (words > 2 || is_letter(cell[words])) return false;
  return cell.find_first_of("0123456789", words) == std::string_view::npos &&
         std::any_of(cell.begin(), cell.end(), is_letter);
}

inline std::size_t count_names(const csv_row& row) {
  std::set<std::string_view> names;
  for (std::size_t column = 0; column < row.size(); ++column) {
    if (could_name_a_column(row[column])) names.insert(row[column]);
  }
  return names.size();
}

inline bool has_number(const csv_row& row) {
  for (std::size_t column = 0; column < row.size(); ++column) {
    if (!row[column].empty() && is_digit(row[column].front()) && !could_name_a_column(row[column])) return true;
  }
  return false;
}

/// The header is the row with the most names above the data: titles and rows of groups or of units have fewer.
inline header_guess guess_header(const csv_chunk& chunk) {
  constexpr std::size_t rows_looked_at = 100;
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < chunk.row_count() && rows.size() < rows_looked_at; ++i) {
    if (!chunk.row(i).is_empty_from(0)) rows.push_back(i);
  }
  header_guess best;
  for (const std::size_t i : rows) {
    const csv_row row = chunk.row(i);
    if (best.names >= 3 && 2 * best.names > row.size() && has_number(row) && row.size() >= best.names) break;
    const std::size_t names = count_names(row);
    if (names > best.names) best = {i, names};
  }
  std::size_t below = 0;
  std::size_t as_wide = 0;
  for (const std::size_t i : rows) {
    below += i > best.row ? 1 : 0;
    as_wide += i > best.row && chunk.row(i).size() >= best.names ? 1 : 0;
  }
  best.fits = 2 * as_wide >= below;
  return best;
}

inline std::vector<std::string> cells_of(const csv_row& row) {
  std::vector<std::string> cells(row.size());
  for (std::size_t column = 0; column < cells.size(); ++column) cells[column] = cell_text(row[column]);
  return cells;
}

/// `text` is whole lines from the start of a file.
inline table_head find_head(std::string_view text) {
  constexpr std::size_t sample_rows = 200;
  csv_chunk chunk{std::string(text), text.size(), {}};
  table_head head;
  header_guess best;
  for (const char separator : {',', ';', '\t', '|'}) {
    chunk.find_rows(separator);
    if (const header_guess guess = guess_header(chunk); guess.merit() > best.merit()) {
      best = guess;
      head.separator = separator;
    }
  }
  if (best.names == 0) return head;
  chunk.find_rows(head.separator);
  const csv_row header = chunk.row(best.row);
  head.header = cells_of(header);
  while (head.header.back().empty()) head.header.pop_back();
  head.bytes = header.offset() + header.whole().size() + 1;
  if (text.substr(head.bytes - 1).starts_with("\r\n")) ++head.bytes;
  head.lines = chunk.lines_before(best.row + 1);
  for (std::size_t i = best.row + 1; i < chunk.row_count() && head.samples.size() < sample_rows; ++i) {
    if (chunk.row(i).size() < head.header.size() || chunk.row(i).is_empty_from(0)) continue;
    head.samples.push_back(cells_of(chunk.row(i)));
    head.samples.back().resize(head.header.size());
  }
  return head;
}

}  // namespace flipq::io::detail
