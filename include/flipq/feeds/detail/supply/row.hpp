// The row at which a table of stations, status or idle vehicles stands.
#pragma once

#include <flipq/feeds/detail/supply/columns.hpp>
#include <flipq/feeds/detail/supply/supply.hpp>
#include <flipq/feeds/detail/supply/values.hpp>
#include <flipq/io/detail/csv/table.hpp>

#include <cstddef>
#include <optional>
#include <string_view>

namespace flipq::feeds::detail {

struct supply_row {
  const io::detail::table& table;
  const supply_columns& columns;

  [[nodiscard]] std::string_view cell(column index) const { return index ? table[*index] : std::string_view(); }
  [[nodiscard]] std::optional<double> number(column index) const {
    return index ? io::detail::parse_number(table[*index]) : std::nullopt;
  }
  [[nodiscard]] std::optional<position> place() const {
    if (columns.latitude && columns.longitude) return as_position(cell(columns.latitude), cell(columns.longitude));
    return columns.point ? io::detail::read_point(cell(columns.point)).point : std::nullopt;
  }

  /// Reuses the memory of `record`.
  void read_station(station& record) const {
    for (std::size_t i = 0; i < label_count; ++i) {
      if (!columns.labels[i]) continue;
      const std::string_view label = cell(columns.labels[i]);
      record.labels[i] = io::detail::is_missing(label) ? std::string_view() : label;
    }
    record.location = place();
    record.capacity = as_capacity(number(columns.capacity));
  }

  [[nodiscard]] station_state status() const {
    const bool closed = columns.state && names_closure(cell(columns.state));
    return {as_count(number(columns.vehicles)), as_count(number(columns.free_docks)),
            closed ? false : parse_flag(cell(columns.installed), true), parse_flag(cell(columns.renting), true),
            parse_flag(cell(columns.returning), true)};
  }

  [[nodiscard]] std::optional<vehicle_state> state() const {
    const auto flagged = state_of(parse_flag(cell(columns.reserved), false), parse_flag(cell(columns.disabled), false));
    return flagged == vehicle_state::available && columns.state ? state_named(cell(columns.state)) : flagged;
  }
};

}  // namespace flipq::feeds::detail
