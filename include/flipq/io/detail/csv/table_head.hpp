// Finds a table's separator and its header row, which may stand below a title or be absent.
#pragma once

#include <flipq/io/detail/csv/csv_chunk.hpp>
#include <flipq/io/detail/csv/single_quotes.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/detail/time/timestamp.hpp>

#include <algorithm>
#include <cstddef>
#include <map>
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
  bool has_header = true;  ///< Otherwise `header` numbers the columns from 1.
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

/// The first rows that are not blank.
inline std::vector<std::size_t> first_rows(const csv_chunk& chunk) {
  constexpr std::size_t rows_looked_at = 100;
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < chunk.row_count() && rows.size() < rows_looked_at; ++i) {
    if (!chunk.row(i).is_empty_from(0)) rows.push_back(i);
  }
  return rows;
}

/// The header is the row with the most names above the data: titles and rows of groups or of units have fewer.
inline header_guess guess_header(const csv_chunk& chunk) {
  const std::vector<std::size_t> rows = first_rows(chunk);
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

/// Whether a row has a time, a decimal number, or more numbers than names, which no header has.
inline bool is_data(const csv_row& row) {
  std::size_t numbers = 0;
  for (std::size_t column = 0; column < row.size(); ++column) {
    const std::string_view cell = row[column];
    const bool is_number = parse_number(cell).has_value();
    if (parse_timestamp(cell) || (is_number && !all_digits(cell))) return true;
    if (cell.find(':') != std::string_view::npos && parse_clock(cell)) return true;
    numbers += is_number ? 1 : 0;
  }
  return numbers > count_names(row);
}

/// Whether a row reads 0, 1, 2 and so on, as pandas heads columns that have no names, or the same from 1.
inline bool numbers_its_columns(const csv_row& row) {
  const std::size_t first = row[0] == "1" ? 1 : 0;
  for (std::size_t column = 0; column < row.size(); ++column) {
    if (row[column] != std::to_string(first + column)) return false;
  }
  return row.size() > 2;
}

/// Where a table starts, going by the widths of its rows alone.
struct body_guess {
  char separator = ',';
  std::size_t width = 1;
  std::size_t row = 0;
};

/// The separator that gives most rows the most cells, and the first of those rows that is no title.
inline body_guess guess_body(csv_chunk& chunk) {
  body_guess best;
  for (const char separator : known_separators) {
    chunk.find_rows(separator);
    const std::vector<std::size_t> rows = first_rows(chunk);
    std::map<std::size_t, std::size_t> counts;
    for (const std::size_t i : rows) ++counts[chunk.row(i).size()];
    for (const std::size_t i : rows) {
      const csv_row row = chunk.row(i);
      // Decimal commas may match another separator in number, which then is the true one.
      if (2 * counts[row.size()] <= rows.size() || row.is_empty_from(1) || row.size() < best.width) continue;
      best = {separator, row.size(), i};
      break;
    }
  }
  return best;
}

/// Takes the rows from `first` on as samples, and drops the last columns if they have neither name nor value.
inline void take_samples(const csv_chunk& chunk, std::size_t first, table_head& head) {
  constexpr std::size_t sample_rows = 200;
  const std::size_t written = head.header.size();
  while (head.header.back().empty()) head.header.pop_back();
  for (std::size_t i = first; i < chunk.row_count() && head.samples.size() < sample_rows; ++i) {
    const csv_row row = chunk.row(i);
    if (row.size() < head.header.size() || row.is_empty_from(0)) continue;
    head.samples.push_back(cells_of(row));
  }
  const auto is_full = [&](const auto& cells) { return cells.size() >= written; };
  const auto has_more = [&](const auto& cells) {
    const auto unnamed = cells.begin() + static_cast<std::ptrdiff_t>(head.header.size());
    return cells.size() == written && std::any_of(unnamed, cells.end(), [](auto& cell) { return !cell.empty(); });
  };
  const auto& rows = head.samples;
  if (std::all_of(rows.begin(), rows.end(), is_full) && std::any_of(rows.begin(), rows.end(), has_more)) {
    head.header.resize(written);
  }
  for (auto& cells : head.samples) cells.resize(head.header.size());
}

/// `text` is whole lines from the start of a file.
inline table_head find_head(std::string_view text) {
  csv_chunk chunk{std::string(text), text.size(), {}};
  table_head head;
  header_guess best;
  for (const char separator : known_separators) {
    chunk.find_rows(separator);
    if (const header_guess guess = guess_header(chunk); guess.merit() > best.merit()) {
      best = guess;
      head.separator = separator;
    }
  }
  chunk.find_rows(head.separator);
  const bool is_sure = best.merit().first;
  const bool took_data = is_sure && is_data(chunk.row(best.row));
  if (const body_guess body = guess_body(chunk); body.width > 1) {
    chunk.find_rows(body.separator);
    const csv_row first = chunk.row(body.row);
    // A header may be narrower than its rows, but does not lie among them.
    if (took_data || (is_data(first) && (!is_sure || best.row >= body.row))) {
      head = {.separator = body.separator, .has_header = !is_data(first) || numbers_its_columns(first)};
      best = {body.row, body.width};
    }
  }
  chunk.find_rows(head.separator);
  if (best.names == 0) return head;
  const csv_row top = chunk.row(best.row);
  head.header = cells_of(top);
  head.bytes = top.offset();
  if (head.has_header) {
    head.bytes += top.whole().size() + 1;
    if (text.substr(head.bytes - 1).starts_with("\r\n")) ++head.bytes;
  } else {
    for (std::size_t column = 0; column < top.size(); ++column) head.header[column] = std::to_string(column + 1);
  }
  const std::size_t first = best.row + (head.has_header ? 1 : 0);
  head.lines = chunk.lines_before(first);
  take_samples(chunk, first, head);
  return head;
}

}  // namespace flipq::io::detail
