// What further input would change the stock method's answer.
#pragma once

#include "results.hpp"

#include <flipq/stock/hidden_stock.hpp>

#include <optional>
#include <string>

namespace program {

/// Which kinds of record at least one unit has.
struct record_kinds {
  bool vehicle_ids = false;
  bool polls = false;
  bool capacities = false;
  bool positions = false;

  explicit record_kinds(const flipq::city_history& city) {
    for (const flipq::unit_history& unit : city.units) {
      vehicle_ids = vehicle_ids || !unit.pick_up_vehicles.empty();
      polls = polls || !unit.polls.empty();
      capacities = capacities || unit.capacity;
      positions = positions || unit.location;
    }
  }
};

/// Why the columns on full docks or on walking are empty, and what fills them. A cell has no docks.
inline std::optional<std::string> note_on_missing_input(const results& found) {
  const record_kinds has(found.data.city);
  if (has.capacities || found.grid) {
    if (has.positions) return std::nullopt;
    return "to learn who walked to a neighbour, give positions with --stations";
  }
  if (has.positions) return "to count full docks and refused returns, give capacities with --stations or --capacity";
  return "to count refused returns and who walked to a neighbour, give capacities and positions with --stations";
}

/// Empty where the records settle the loss well enough, or hold a feed already.
inline std::optional<std::string> advice_on_evidence(const flipq::stock_parameters& fit, const total& sum) {
  constexpr double wide_interval = 0.5;  // of the loss
  constexpr double much_doubt = 0.25;
  if (fit.uses_polls || !sum.lost) return std::nullopt;
  if (!fit.uses_ids) {
    return "Without vehicle ids, trucks go unseen, and the loss can be far off where they come often. Ids or a feed "
           "(--status) could change this answer.";
  }
  const double width = sum.lost_range ? sum.lost_range->high - sum.lost_range->low : 0;
  if (width <= wide_interval * *sum.lost && sum.doubtful_lost <= much_doubt * *sum.lost) return std::nullopt;
  return "Trips alone leave this loss unsure. A feed (--status) would narrow it.";
}

}  // namespace program
