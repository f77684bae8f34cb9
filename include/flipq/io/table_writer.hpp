// Any table as CSV, JSON or GeoJSON, in which users' text stays text.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/io/detail/output_text.hpp>
#include <flipq/trips/position.hpp>

#include <cmath>
#include <cstddef>
#include <optional>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace flipq::io {

enum class output_format {
  csv,      ///< A header and a line for each row. A missing value is an empty field.
  json,     ///< An array with an object for each row. A missing value is null.
  geojson,  ///< A feature for each row (RFC 7946): the outline, else the point, else a null geometry.
};

/// Writes UTF-8, with numbers to nine significant digits. A row is begin_row(), a text() or number() for each column,
/// and end_row(). Call finish() after the last.
class table_writer {
 public:
  table_writer(std::ostream& out, output_format format, const std::vector<std::string>& columns)
      : out_(out), format_(format) {
    if (format != output_format::csv) {
      text_ += format == output_format::json ? "[" : R"({"type":"FeatureCollection","features":[)";
    }
    for (const std::string& name : columns) add_column(name);
  }

  /// The arguments are the row's geometry, which only GeoJSON has. `outline` goes anticlockwise.
  table_writer& begin_row(const std::optional<position>& location = {}, std::span<const position> outline = {}) {
    column_ = 0;
    start_rows();
    text_ += '\n';
    if (format_ == output_format::geojson) {
      text_ += R"({"type":"Feature","geometry":)";
      geometry(location, outline);
      text_ += R"(,"properties":)";
    }
    if (format_ != output_format::csv) text_ += '{';
    return *this;
  }

  /// Empty text is a missing value.
  table_writer& text(std::string_view value) {
    next_field();
    if (format_ == output_format::csv) {
      detail::append_csv_text(text_, value);
    } else if (value.empty()) {
      text_ += "null";
    } else {
      detail::append_json_text(text_, value);
    }
    return *this;
  }

  /// A number that is not finite is a missing value.
  table_writer& number(const std::optional<double>& value) {
    next_field();
    if (value && std::isfinite(*value)) {
      detail::append_number(text_, *value);
    } else if (format_ != output_format::csv) {
      text_ += "null";
    }
    return *this;
  }

  void end_row() {
    if (column_ != keys_.size()) reject_fields(column_);
    if (format_ != output_format::csv) text_ += format_ == output_format::json ? "}" : "}}";
    if (text_.view().size() >= buffer_bytes) drain();
  }

  /// Ends the table and flushes it. The stream's state says whether the writing succeeded.
  void finish() {
    text_ += format_ == output_format::csv ? "\n" : format_ == output_format::json ? "\n]\n" : "\n]}\n";
    drain();
    out_.flush();
  }

 private:
  friend class estimate_writer;

  static constexpr std::size_t buffer_bytes = std::size_t{1} << 16;

  /// A writer of the same table that keeps its rows for take_rows().
  [[nodiscard]] table_writer part() const {
    table_writer blank(out_, format_, {});
    blank.keys_ = keys_;
    blank.text_.clear();
    blank.is_part_ = true;
    return blank;
  }

  void take_rows(table_writer& part) {
    if (!part.has_rows_) return;
    start_rows();
    if (is_part_) {
      text_ += part.text_.view();
    } else {
      drain();
      write(part.text_.view());
    }
    part.text_.clear();
    part.has_rows_ = false;
  }

  void add_column(std::string_view name) {
    std::string key = keys_.empty() ? "" : ",";
    if (format_ == output_format::csv) {
      text_ += key;
      detail::append_csv_text(text_, name);
    } else {
      detail::append_json_text(key, name);
      key += ':';
    }
    keys_.push_back(key);
  }

  void start_rows() {
    if (format_ != output_format::csv && has_rows_) text_ += ',';
    has_rows_ = true;
  }

  void geometry(const std::optional<position>& location, std::span<const position> outline) {
    if (!outline.empty()) {
      text_ += R"({"type":"Polygon","coordinates":[[)";
      for (const position& corner : outline) {
        point(corner);
        text_ += ',';
      }
      point(outline.front());
      text_ += "]]}";
    } else if (location) {
      text_ += R"({"type":"Point","coordinates":)";
      point(*location);
      text_ += '}';
    } else {
      text_ += "null";
    }
  }

  void point(position where) {
    flipq::detail::check_finite("table_writer::begin_row", "a coordinate", where.latitude + where.longitude);
    text_ += '[';
    detail::append_number(text_, where.longitude);
    text_ += ',';
    detail::append_number(text_, where.latitude);
    text_ += ']';
  }

  [[noreturn]] static void reject_fields(std::size_t count) {
    flipq::detail::reject("table_writer", "the number of a row's fields", count, "that of the columns");
  }

  void next_field() {
    if (column_ == keys_.size()) reject_fields(column_ + 1);
    if (format_ != output_format::csv) {
      text_ += keys_[column_];
    } else if (column_ > 0) {
      text_ += ',';
    }
    ++column_;
  }

  void write(std::string_view bytes) { out_.write(bytes.data(), static_cast<std::streamsize>(bytes.size())); }

  void drain() {
    if (is_part_) return;
    write(text_.view());
    text_.clear();
  }

  std::ostream& out_;
  output_format format_;
  std::vector<std::string> keys_;  ///< What precedes each column's value in JSON.
  detail::text_buffer text_;
  std::size_t column_ = 0;
  bool has_rows_ = false;
  bool is_part_ = false;
};

}  // namespace flipq::io
