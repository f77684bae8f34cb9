// The table of estimates as CSV, JSON or GeoJSON.
#pragma once

#include <flipq/city/row.hpp>
#include <flipq/detail/check.hpp>
#include <flipq/detail/parallel.hpp>
#include <flipq/io/table_writer.hpp>
#include <flipq/trips/position.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::io {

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
  /// `extra_columns` name further numbers that follow the standard columns, which end with `status`.
  estimate_writer(std::ostream& out, output_format format, const std::vector<std::string>& extra_columns = {})
      : estimate_writer(table_writer(out, format, columns_with(extra_columns)), extra_columns.size()) {}

  template <class Id>
  void write(const unit_label& unit, std::string_view method, const row<Id>& row,
             std::span<const std::optional<double>> extras = {}) {
    flipq::detail::check(extras.size() == extras_, "estimate_writer::write", "the number of extras", extras.size(),
                         "that of the extra columns");
    table_.begin_row(unit.location, unit.outline).text(unit.id).text(row.window.label()).text(method).text(unit.name);
    pair(unit.location, &position::latitude, &position::longitude);
    table_.number(row.capacity).text(row.capacity_inferred ? "inferred" : "given");
    table_.number(static_cast<double>(row.pick_ups)).number(static_cast<double>(row.drop_offs)).number(row.hours);
    table_.number(row.observed_per_hour()).number(row.demand_per_hour);
    pair(row.demand_interval, &interval::low, &interval::high);
    table_.number(row.riders_lost()).number(row.stockout_ratio()).number(row.empty_share).text(to_string(row.status));
    for (const std::optional<double>& extra : extras) table_.number(extra);
    table_.end_row();
  }

  /// Calls `rows(writer, index)` for each index below `count`, from several threads at once (0 is all cores). The rows
  /// that it writes to `writer` go into the table in the order of the indices.
  template <class Rows>
  void write_each(std::size_t count, unsigned threads, const Rows& rows) {
    constexpr std::size_t indices_per_part = 16;
    constexpr std::size_t most_parts = 32;
    std::vector<estimate_writer> parts(most_parts, estimate_writer(table_.part(), extras_));
    for (std::size_t first = 0; first < count; first += most_parts * indices_per_part) {
      const std::size_t used = std::min(most_parts, (count - first - 1) / indices_per_part + 1);
      flipq::detail::parallel_for(used, threads, [&](std::size_t part) {
        const std::size_t begin = first + part * indices_per_part;
        for (std::size_t i = begin; i < std::min(count, begin + indices_per_part); ++i) rows(parts[part], i);
      });
      for (estimate_writer& part : parts) table_.take_rows(part.table_);
    }
  }

  /// Ends the table and flushes it. The stream's state says whether the writing succeeded.
  void finish() { table_.finish(); }

 private:
  estimate_writer(table_writer table, std::size_t extras) : table_(std::move(table)), extras_(extras) {}

  static std::vector<std::string> columns_with(const std::vector<std::string>& extras) {
    std::vector<std::string> columns{"unit", "window", "method", "name", "latitude", "longitude"};
    columns.insert(columns.end(), {"capacity", "capacity_source", "pick_ups", "drop_offs", "hours"});
    columns.insert(columns.end(), {"observed_per_hour", "demand_per_hour", "demand_low", "demand_high"});
    columns.insert(columns.end(), {"riders_lost", "stockout_ratio", "empty_share", "status"});
    columns.insert(columns.end(), extras.begin(), extras.end());
    return columns;
  }

  template <class Pair>
  void pair(const std::optional<Pair>& value, double Pair::*first, double Pair::*second) {
    for (const auto member : {first, second}) table_.number(value ? std::optional((*value).*member) : std::nullopt);
  }

  table_writer table_;
  std::size_t extras_;
};

}  // namespace flipq::io
