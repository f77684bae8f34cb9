// From rows to totals, the ranking of units, and each unit's worst hours.
#pragma once

#include "options.hpp"
#include "results.hpp"

#include <flipq/city/estimate.hpp>

#include <vector>

namespace program {

inline constexpr std::size_t ranking_length = 10;

/// `plan` with each set of overlapping windows joined into one, so that totals count no time twice.
flipq::schedule without_overlaps(flipq::schedule plan);

/// All the time of a schedule without overlaps that the data covers, in order.
std::vector<flipq::time_span> reported_spans(const flipq::schedule& plan, const flipq::city_history& city);

/// Fills the totals and the ranking of `result` from `disjoint_rows`, which follow without_overlaps(plan).
void add_totals(method_result& result, const flipq::schedule& plan, const std::vector<table_row>& disjoint_rows);

/// The rows of one method, and their totals if an output needs them.
template <class Estimator>
method_result estimate_with(const Estimator& estimator, const flipq::city<std::string>& city, const options& asked,
                            const flipq::run_options& run) {
  method_result result{.rows = flipq::estimate(city, asked.plan, estimator, run)};
  if (!asked.wants_totals()) return result;
  const flipq::schedule disjoint = without_overlaps(asked.plan);
  if (disjoint.windows == asked.plan.windows) {
    add_totals(result, asked.plan, result.rows);
  } else {
    add_totals(result, asked.plan, flipq::estimate(city, disjoint, estimator, {.threads = run.threads}));
  }
  return result;
}

}  // namespace program
