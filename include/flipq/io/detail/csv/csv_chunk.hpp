// Cuts a stream into chunks of whole lines, and gives the rows and cells of a chunk.
#pragma once

#include <flipq/io/byte_source.hpp>
#include <flipq/io/detail/csv/csv_scan.hpp>
#include <flipq/io/detail/text/text.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace flipq::io::detail {

inline constexpr std::size_t max_row_bytes = std::size_t{4} << 20;
inline constexpr std::size_t default_chunk_bytes = std::size_t{256} << 10;
/// The bytes past a chunk's text that may be read.
inline constexpr std::size_t chunk_padding = 16;

/// A cell's text with doubled quotes made single, in valid UTF-8.
inline std::string cell_text(std::string_view cell) {
  std::string text = valid_utf8(cell);
  std::size_t size = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    text[size++] = text[at];
    if (text[at] == '"' && text[at + 1] == '"') ++at;
  }
  text.resize(size);
  return text;
}

/// A view of one row of a chunk.
class csv_row {
 public:
  csv_row(const char* text, const std::uint32_t* starts, std::size_t size)
      : text_(text), starts_(starts), size_(size) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t offset() const { return starts_[0]; }
  /// Of a row with more than one cell.
  [[nodiscard]] char separator() const { return text_[starts_[1] - 1]; }
  [[nodiscard]] std::string_view whole() const { return {text_ + starts_[0], starts_[size_] - starts_[0] - 1}; }

  /// A cell below size(), without the spaces and quotes around it. See cell_text() for the rest.
  FLIPQ_DETAIL_INLINE std::string_view operator[](std::size_t column) const {
    const char* first = text_ + starts_[column];
    std::size_t length = starts_[column + 1] - starts_[column] - 1;
    if (length >= 2 && first[0] == '"' && first[length - 1] == '"') {
      ++first;
      length -= 2;
    }
    // Spaces, quotes and bytes outside ASCII are the only ends that need a closer look.
    const auto is_plain = [](char c) { return static_cast<signed char>(c) > '"'; };
    if (length == 0 || (is_plain(first[0]) && is_plain(first[length - 1]))) return {first, length};
    return padded_cell(column);
  }

  /// Whether every cell from `column` on is empty.
  [[nodiscard]] bool is_empty_from(std::size_t column) const {
    while (column < size_ && (*this)[column].empty()) ++column;
    return column >= size_;
  }

 private:
  [[nodiscard]] std::string_view padded_cell(std::size_t column) const {
    const std::string_view cell = trimmed({text_ + starts_[column], starts_[column + 1] - starts_[column] - 1});
    const bool quoted = cell.size() >= 2 && cell.front() == '"' && cell.back() == '"';
    return quoted ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
  }

  const char* text_;
  const std::uint32_t* starts_;
  std::size_t size_;
};

/// Whole lines of text. The last of them may stop inside a quoted cell, and is then no row of this chunk.
struct csv_chunk {
  std::string buffer;  ///< Longer than the text, so that it need not be cleared for each use.
  std::size_t size = 0;
  cell_index index;

  [[nodiscard]] std::string_view text() const { return {buffer.data(), size}; }
  void find_rows(char separator) { scan(text(), separator, index); }

  [[nodiscard]] std::size_t row_count() const { return index.row_count; }
  [[nodiscard]] csv_row row(std::size_t i) const {
    return {buffer.data(), &index.starts[index.rows[i].cell], index.rows[i + 1].cell - index.rows[i].cell};
  }
  [[nodiscard]] std::uint32_t lines_before(std::size_t i) const { return index.rows[i].line; }
  [[nodiscard]] std::uint32_t lines_of(std::size_t i) const { return lines_before(i + 1) - lines_before(i); }
};

/// Where a table's reader stands between two chunks.
class csv_position {
 public:
  csv_position(std::string name, std::size_t line) : name_(std::move(name)), line_(line) {}

  /// The line on which the next chunk starts.
  [[nodiscard]] std::size_t line() const { return line_; }

  /// Puts the unfinished row of the chunk before in front of `chunk`. False, and no change, if there is none.
  bool resume(csv_chunk& chunk) const {
    if (unfinished_.empty()) return false;
    chunk.buffer.insert(0, unfinished_);
    chunk.size += unfinished_.size();
    return true;
  }

  /// Moves past `chunk`, whose rows have been found.
  void pass(const csv_chunk& chunk) {
    line_ += chunk.index.lines();
    unfinished_ = chunk.text().substr(chunk.index.bytes());
    if (unfinished_.size() > max_row_bytes) {
      fail("the row is longer than the limit of " + std::to_string(max_row_bytes >> 20) +
           " MiB, or a quote is never closed");
    }
  }

  void check_end() const {
    if (!unfinished_.empty()) fail("a quote is never closed, so the file is damaged or cut short");
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw input_error(name_ + ", line " + std::to_string(line_) + ": " + cause);
  }

  std::string name_;
  std::size_t line_;
  std::string unfinished_;
};

class chunk_reader {
 public:
  explicit chunk_reader(byte_source source, std::size_t chunk_bytes = default_chunk_bytes)
      : source_(std::move(source)), chunk_bytes_(chunk_bytes) {}

  /// Fills `chunk`, and gives false at the end. A line past the limit comes without an end, for csv_position to refuse.
  bool next(csv_chunk& chunk) {
    if (ended_) return false;
    std::size_t size = rest_.size();
    if (chunk.buffer.size() < size) chunk.buffer.resize(size);
    rest_.copy(chunk.buffer.data(), size);
    for (chunk.size = 0; chunk.size == 0 && !ended_;) {
      chunk.buffer.resize(std::max(chunk.buffer.size(), size + chunk_bytes_ + chunk_padding));
      const std::size_t count = fill(source_, {chunk.buffer.data() + size, chunk_bytes_});
      size += count;
      if (count < chunk_bytes_) chunk.buffer[size++] = '\n';
      chunk.size = whole_lines({chunk.buffer.data(), size});
      ended_ = count < chunk_bytes_ || (chunk.size == 0 && size > max_row_bytes);
    }
    if (ended_) chunk.size = size;
    rest_.assign(chunk.buffer, chunk.size, size - chunk.size);
    return true;
  }

  /// The length of the whole lines at the start of `text`. A last CR is left out, as an LF may follow it.
  static std::size_t whole_lines(std::string_view text) {
    if (text.ends_with('\r')) text.remove_suffix(1);
    while (!text.empty() && text.back() != '\n' && text.back() != '\r') text.remove_suffix(1);
    return text.size();
  }

 private:
  byte_source source_;
  std::size_t chunk_bytes_;
  std::string rest_;
  bool ended_ = false;
};

}  // namespace flipq::io::detail
