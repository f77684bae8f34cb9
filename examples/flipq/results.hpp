// All that a run found, in the form that the table, the summary and the report read.
#pragma once

#include <flipq/city/totals.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/trips/grid.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace program {

using table_row = flipq::row<std::string>;

/// A unit, or the whole city, over all the windows. Time that lies in two windows counts once.
struct total : flipq::row_total {
  std::optional<flipq::interval> lost_range{};
  std::optional<flipq::interval> refused_range{};
  std::optional<flipq::daily_window> worst_hours{};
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
  std::vector<std::string> notes{};
  std::vector<std::string> warnings{};

  // For the summary and the report.
  std::vector<total> units{};
  total city{};
  std::vector<std::size_t> worst{};  ///< The units that lost most, worst first.
  /// Whole sentences on how a feed or vehicle ids would change the answer.
  std::vector<std::string> advice{};

  // For the report.
  std::vector<std::int64_t> empty_days{};  ///< The days that `empty_hours` covers.
  /// For each unit, a letter for each hour of those days: the share of it empty, from 'a' for none to 'k' for all, or
  /// '.' out of service.
  std::vector<std::string> empty_hours{};
  std::vector<std::string> full_hours{};  ///< The same for the share full; no letters for a unit without a capacity.
  std::vector<std::optional<gvst_histogram>> histograms{};  ///< For each row, with the GVST methods.
};

inline bool any_estimate(const method_result& method) {
  return std::any_of(method.rows.begin(), method.rows.end(),
                     [](const table_row& row) { return row.demand_per_hour.has_value(); });
}

/// One of the checks of `flipq check`, in words and in figures.
struct check_finding {
  std::string name{};   ///< replay, held_out or feed.
  std::string title{};  ///< Such as "Held-out days".
  std::string grade{};  ///< good, fair, poor or "not run".
  std::string text{};   ///< Whole sentences: the figures and their meaning, or why it could not run.
  std::vector<std::pair<std::string, double>> measures{};
};

struct check_results {
  std::vector<check_finding> findings{};
  std::string grade{};                ///< Of them all: good, fair, poor or unknown.
  std::string verdict{};              ///< Whole sentences.
  std::vector<std::string> advice{};  ///< What would help, most first.
};

struct results {
  flipq::io::dataset data{};
  std::optional<flipq::grid> grid{};
  std::size_t window_count = 1;
  std::vector<std::int64_t> days{};  ///< The reported days that the data covers, counted from 1970.
  std::vector<method_result> methods{};
  std::vector<double> true_riders{};       ///< For each row; only in the demo.
  std::vector<double> true_unit_riders{};  ///< For each unit; only in the demo.
  double true_walked = 0;                  ///< In the whole city; only in the demo.
  double true_refused = 0;
  std::optional<check_results> check{};  ///< Only in `flipq check`.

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
