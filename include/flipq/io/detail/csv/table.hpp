// A delimited table of any encoding and dialect, read a row at a time or in chunks on several threads.
#pragma once

#include <flipq/io/byte_source.hpp>
#include <flipq/io/detail/csv/csv_chunk.hpp>
#include <flipq/io/detail/csv/table_head.hpp>
#include <flipq/io/detail/text/encoding.hpp>

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::io::detail {

class table {
 public:
  /// Reads as far as the header. Text that is no table gives a header of one column or none.
  explicit table(byte_source source, std::size_t chunk_bytes = default_chunk_bytes)
      : table(as_utf8(std::move(source)), chunk_bytes, 0) {}

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] char separator() const { return head_.separator; }
  [[nodiscard]] bool has_header() const { return head_.has_header; }
  /// The names as written, less those of empty columns at the end. Without a header, the numbers from 1.
  [[nodiscard]] const std::vector<std::string>& header() const { return head_.header; }
  /// The column_key() of each name.
  [[nodiscard]] const std::vector<std::string>& keys() const { return keys_; }
  [[nodiscard]] const std::vector<std::vector<std::string>>& samples() const { return head_.samples; }

  /// The column of the first of `keys` that the table has.
  [[nodiscard]] std::optional<std::size_t> find(std::initializer_list<std::string_view> keys) const {
    for (const std::string_view key : keys) {
      const auto column = std::find(keys_.begin(), keys_.end(), key);
      if (column != keys_.end()) return static_cast<std::size_t>(column - keys_.begin());
    }
    return std::nullopt;
  }

  /// Moves to the next row that is not blank, and gives false at the end.
  bool next() {
    do {
      while (next_row_ < chunk_.row_count()) {
        if (take_row(next_row_++)) return true;
      }
    } while (next_chunk());
    return false;
  }

  /// A cell of the row: trimmed, unquoted and in valid UTF-8. Empty past the row's end.
  std::string_view operator[](std::size_t column) const {
    return column < cells_.size() ? cells_[column] : std::string_view();
  }
  /// The cells of the row, less any empty ones beyond the header.
  [[nodiscard]] std::size_t size() const { return cells_.size(); }
  [[nodiscard]] std::size_t line() const { return line_; }

  /// For read_chunks(), which takes the place of next().
  chunk_reader& chunks() { return reader_; }
  csv_position& position() { return position_; }

 private:
  table(byte_source&& source, std::size_t chunk_bytes, int /*already UTF-8*/)
      : name_(source.name),
        first_line_(source.first_line),
        head_(take_head(source)),
        reader_(std::move(source), chunk_bytes),
        position_(name_, first_line_ + head_.lines) {
    for (const std::string& column : head_.header) keys_.push_back(column_key(column));
  }

  static table_head take_head(byte_source& source) {
    constexpr std::size_t head_bytes = std::size_t{64} << 10;
    std::string text = take(source, head_bytes);
    if (const std::optional<char> separator = single_quoted_separator(text)) {
      unread(source, text);
      std::string name = source.name;
      source = converted(std::move(name), std::make_shared<quote_converter>(std::move(source), *separator));
      text = take(source, head_bytes);
    }
    table_head head =
        find_head(text.size() < head_bytes ? text + '\n' : text.substr(0, chunk_reader::whole_lines(text)));
    unread(source, text.substr(std::min(head.bytes, text.size())));
    return head;
  }

  bool next_chunk() {
    if (!reader_.next(chunk_)) {
      position_.check_end();
      return false;
    }
    position_.resume(chunk_);
    chunk_.find_rows(head_.separator);
    chunk_line_ = position_.line();
    position_.pass(chunk_);
    next_row_ = 0;
    return true;
  }

  bool take_row(std::size_t i) {
    const csv_row row = chunk_.row(i);
    if (row.is_empty_from(0)) return false;
    line_ = chunk_line_ + chunk_.lines_before(i);
    cells_.resize(row.is_empty_from(keys_.size()) ? std::min(row.size(), keys_.size()) : row.size());
    if (rewritten_.size() < cells_.size()) rewritten_.resize(cells_.size());
    for (std::size_t column = 0; column < cells_.size(); ++column) {
      const std::string_view cell = row[column];
      const bool as_it_is = is_ascii(cell) && cell.find('"') == std::string_view::npos;
      cells_[column] = as_it_is ? cell : std::string_view(rewritten_[column] = cell_text(cell));
    }
    return true;
  }

  std::string name_;
  std::size_t first_line_;
  table_head head_;
  chunk_reader reader_;
  csv_position position_;
  std::vector<std::string> keys_;
  csv_chunk chunk_;
  std::size_t chunk_line_ = 0;
  std::size_t next_row_ = 0;
  std::size_t line_ = 0;
  std::vector<std::string_view> cells_;
  std::vector<std::string> rewritten_;
};

}  // namespace flipq::io::detail
