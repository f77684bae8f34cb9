// All that a run found, in the form that the table, the summary and the report read.
#pragma once

#include <flipq/city/row.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/trips/grid.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace program {

using table_row = flipq::row<std::string>;

/// A unit, or the whole city, over all the windows. Time that lies in two windows counts once.
struct total {
  std::size_t pick_ups = 0;
  std::size_t drop_offs = 0;
  double hours = 0;
  std::size_t estimated_pick_ups = 0;  ///< Those in rows that have an estimate.
  std::optional<double> lost{};        ///< Empty if no row has an estimate.
  double doubtful_lost = 0;            ///< The part of `lost` from rows whose status is not ok.
  std::optional<flipq::interval> lost_range{};
  std::optional<double> empty_hours{};
  std::optional<flipq::daily_window> worst_hours{};

  [[nodiscard]] bool doubtful() const { return lost && doubtful_lost > *lost / 2; }
  [[nodiscard]] double demand() const { return static_cast<double>(pick_ups) + lost.value_or(0); }
  [[nodiscard]] double estimated_share() const {
    if (pick_ups == 0) return lost ? 1 : 0;
    return static_cast<double>(estimated_pick_ups) / static_cast<double>(pick_ups);
  }
};

/// A row's GVSTs, in bins of equal width from 0.
struct gvst_histogram {
  static constexpr std::size_t bins = 12;
  double bin_hours = 0;
  std::array<std::uint32_t, bins> counts{};
  /// The counts that the fitted distribution expects, where there is one. In whole tenths, which are short to write.
  std::vector<double> fitted{};
};

/// Units are in the table's order. What the asked outputs do not need stays empty.
struct method_result {
  std::string name{};
  std::vector<table_row> rows{};  ///< Unit by unit, and within a unit window by window.
  std::vector<std::string> warnings{};

  // For the summary and the report.
  std::vector<total> units{};
  total city{};
  std::vector<std::size_t> worst{};  ///< The units that lost most, worst first.

  // For the report.
  std::vector<std::int64_t> empty_days{};  ///< The days that `empty_hours` covers.
  /// For each unit, a letter for each hour of those days: the share of it empty, from 'a' for none to 'k' for all, or
  /// '.' out of service.
  std::vector<std::string> empty_hours{};
  std::vector<std::optional<gvst_histogram>> histograms{};  ///< For each row, with the GVST methods.
};

inline bool any_estimate(const method_result& method) {
  return std::any_of(method.rows.begin(), method.rows.end(),
                     [](const table_row& row) { return row.demand_per_hour.has_value(); });
}

struct results {
  flipq::io::dataset data{};
  std::optional<flipq::grid> grid{};
  std::size_t window_count = 1;
  std::vector<std::int64_t> days{};  ///< The reported days that the data covers, counted from 1970.
  std::vector<method_result> methods{};
  std::vector<double> true_riders{};       ///< For each row; only in the demo.
  std::vector<double> true_unit_riders{};  ///< For each unit; only in the demo.

  [[nodiscard]] std::size_t unit_count() const { return methods.front().rows.size() / window_count; }
  /// From a unit's place in the table to its place in the city.
  [[nodiscard]] std::size_t index_of(std::size_t unit) const {
    return methods.front().rows[unit * window_count].unit_index;
  }
  /// A cell's corners; empty for a station.
  [[nodiscard]] std::vector<flipq::position> outline_of(const flipq::io::place& place) const {
    if (!grid || !place.location) return {};
    const auto corners = grid->corners(grid->cell_of(*place.location));
    return {corners.begin(), corners.end()};
  }
};

}  // namespace program
