// One method's rows, with their totals and the ranking of units.
#pragma once

#include "options.hpp"
#include "results.hpp"

#include <flipq/city/estimate.hpp>

#include <unordered_map>
#include <vector>

namespace program {

inline constexpr std::size_t ranking_length = 10;

/// Fills the totals and the ranking of `result` from rows whose windows do not overlap.
inline void add_totals(method_result& result, const std::vector<table_row>& rows) {
  result.city = {flipq::total_of(rows)};
  std::unordered_map<std::size_t, std::size_t> place_of;
  for (const auto& unit : flipq::unit_totals(rows)) {
    place_of[unit.unit_index] = result.units.size();
    result.units.push_back({unit, {}, {}, unit.worst_hours});
  }
  for (const auto& unit : flipq::worst_units(rows, ranking_length)) result.worst.push_back(place_of[unit.unit_index]);
}

/// The rows of one method, and their totals if an output needs them.
template <class Estimator>
method_result estimate_with(const Estimator& estimator, const flipq::city<std::string>& city, const options& asked,
                            const flipq::run_options& run) {
  method_result result{.rows = flipq::estimate(city, asked.schedule, estimator, run)};
  if (!asked.wants_totals()) return result;
  const flipq::schedule disjoint = flipq::without_overlaps(asked.schedule);
  if (disjoint.windows == asked.schedule.windows) {
    add_totals(result, result.rows);
  } else {
    add_totals(result, flipq::estimate(city, disjoint, estimator, {.threads = run.threads}));
  }
  return result;
}

}  // namespace program
