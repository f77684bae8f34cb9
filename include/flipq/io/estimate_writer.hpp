// The table of estimates as CSV, JSON or GeoJSON.
#pragma once

#include <flipq/city/row.hpp>
#include <flipq/detail/check.hpp>
#include <flipq/detail/parallel.hpp>
#include <flipq/io/detail/output_text.hpp>
#include <flipq/trips/position.hpp>

#include <algorithm>
#include <array>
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

/// What the table says of a unit beside its estimates.
struct unit_label {
  std::string_view id{};
  std::string_view name{};
  std::optional<position> location{};
  std::span<const position> outline{};  ///< A cell's corners, anticlockwise; empty for a station.
};

/// Writes rows one by one, in UTF-8, with numbers to nine significant digits. Call finish() after the last.
class estimate_writer {
 public:
  /// `extra_columns` name further numbers that follow the standard columns.
  estimate_writer(std::ostream& out, output_format format, const std::vector<std::string>& extra_columns = {})
      : out_(out), format_(format) {
    if (format != output_format::csv) {
      text_ = format == output_format::json ? "[" : R"({"type":"FeatureCollection","features":[)";
    }
    for (const std::string_view name : standard_columns) add_column(name);
    for (const std::string& name : extra_columns) add_column(name);
  }

  template <class Id>
  void write(const unit_label& unit, std::string_view method, const row<Id>& row,
             std::span<const std::optional<double>> extras = {}) {
    flipq::detail::check(standard_columns.size() + extras.size() == keys_.size(), "estimate_writer::write",
                         "the number of extras", extras.size(), "that of the extra columns");
    begin_row(unit);
    text(unit.id);
    text(row.window.label());
    text(method);
    text(unit.name);
    pair(unit.location, &position::latitude, &position::longitude);
    number(row.capacity);
    text(row.capacity_inferred ? "inferred" : "given");
    number(static_cast<double>(row.pick_ups));
    number(static_cast<double>(row.drop_offs));
    number(row.hours);
    number(row.observed_per_hour());
    number(row.demand_per_hour);
    pair(row.demand_interval, &interval::low, &interval::high);
    number(row.riders_lost());
    number(row.stockout_ratio());
    number(row.empty_share);
    text(to_string(row.status));
    for (const std::optional<double>& extra : extras) number(extra);
    end_row();
  }

  /// Calls `rows(writer, index)` for each index below `count`, from several threads at once (0 is all cores). The rows
  /// that it writes to `writer` go into the table in the order of the indices.
  template <class Rows>
  void write_each(std::size_t count, unsigned threads, const Rows& rows) {
    constexpr std::size_t batch = 256;
    estimate_writer blank = *this;
    blank.text_.clear();
    blank.has_rows_ = false;
    blank.is_part_ = true;
    std::vector<std::string> texts;
    for (std::size_t first = 0; first < count; first += batch) {
      texts.resize(std::min(batch, count - first));
      flipq::detail::parallel_for(texts.size(), threads, [&](std::size_t i) {
        estimate_writer part = blank;
        part.text_.swap(texts[i]);  // For its memory.
        part.text_.clear();
        rows(part, first + i);
        part.text_.swap(texts[i]);
      });
      for (const std::string& text : texts) add_rows(text);
    }
  }

  /// Ends the table and flushes it. The stream's state says whether the writing succeeded.
  void finish() {
    text_ += format_ == output_format::csv ? "\n" : format_ == output_format::json ? "\n]\n" : "\n]}\n";
    drain();
    out_.flush();
  }

 private:
  static constexpr std::array<std::string_view, 19> standard_columns{"unit",
                                                                     "window",
                                                                     "method",
                                                                     "name",
                                                                     "latitude",
                                                                     "longitude",
                                                                     "capacity",
                                                                     "capacity_source",
                                                                     "pick_ups",
                                                                     "drop_offs",
                                                                     "hours",
                                                                     "observed_per_hour",
                                                                     "demand_per_hour",
                                                                     "demand_low",
                                                                     "demand_high",
                                                                     "riders_lost",
                                                                     "stockout_ratio",
                                                                     "empty_share",
                                                                     "status"};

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

  void begin_row(const unit_label& unit) {
    column_ = 0;
    if (format_ != output_format::csv && has_rows_) text_ += ',';
    has_rows_ = true;
    text_ += '\n';
    if (format_ == output_format::geojson) {
      text_ += R"({"type":"Feature","geometry":)";
      geometry(unit);
      text_ += R"(,"properties":)";
    }
    if (format_ != output_format::csv) text_ += '{';
  }

  void end_row() {
    if (format_ != output_format::csv) text_ += format_ == output_format::json ? "}" : "}}";
    drain_if_full();
  }

  void add_rows(const std::string& text) {
    if (text.empty()) return;
    if (format_ != output_format::csv && has_rows_) text_ += ',';
    text_ += text;
    has_rows_ = true;
    drain_if_full();
  }

  void geometry(const unit_label& unit) {
    if (!unit.outline.empty()) {
      text_ += R"({"type":"Polygon","coordinates":[[)";
      for (const position& corner : unit.outline) {
        point(corner);
        text_ += ',';
      }
      point(unit.outline.front());
      text_ += "]]}";
    } else if (unit.location) {
      text_ += R"({"type":"Point","coordinates":)";
      point(*unit.location);
      text_ += '}';
    } else {
      text_ += "null";
    }
  }

  void point(position where) {
    flipq::detail::check(std::isfinite(where.latitude + where.longitude), "estimate_writer::write", "a coordinate",
                         where.latitude + where.longitude, "finite");
    text_ += '[';
    detail::append_number(text_, where.longitude);
    text_ += ',';
    detail::append_number(text_, where.latitude);
    text_ += ']';
  }

  void next_field() {
    if (format_ != output_format::csv) {
      text_ += keys_[column_];
    } else if (column_ > 0) {
      text_ += ',';
    }
    ++column_;
  }

  void text(std::string_view value) {
    next_field();
    if (format_ == output_format::csv) {
      detail::append_csv_text(text_, value);
    } else if (value.empty()) {
      text_ += "null";
    } else {
      detail::append_json_text(text_, value);
    }
  }

  void number(std::optional<double> value) {
    next_field();
    if (value && std::isfinite(*value)) {
      detail::append_number(text_, *value);
    } else if (format_ != output_format::csv) {
      text_ += "null";
    }
  }

  template <class Pair>
  void pair(const std::optional<Pair>& value, double Pair::*first, double Pair::*second) {
    for (const auto member : {first, second}) number(value ? std::optional((*value).*member) : std::nullopt);
  }

  void drain_if_full() {
    if (text_.size() >= std::size_t{1} << 16) drain();
  }

  void drain() {
    if (is_part_) return;
    out_.write(text_.data(), static_cast<std::streamsize>(text_.size()));
    text_.clear();
  }

  std::ostream& out_;
  output_format format_;
  std::vector<std::string> keys_;  ///< What precedes each column's value in JSON.
  std::string text_;
  std::size_t column_ = 0;
  bool has_rows_ = false;
  bool is_part_ = false;  ///< It keeps its rows for another writer to take.
};

}  // namespace flipq::io
