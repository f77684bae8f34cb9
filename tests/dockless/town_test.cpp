#include <flipq/city/estimate.hpp>
#include <flipq/stock/hidden_stock.hpp>
#include <flipq/trips/dockless.hpp>

#include <cmath>
#include <map>

#include "scooter_town.hpp"
#include "support/catch.hpp"

namespace {

using by_cell = std::map<flipq::grid::cell, double>;

/// The sum of the cells' errors, as a share of the true total.
double total_error(by_cell found, const scooter_town& town, double scooter_town::cell_truth::*quantity) {
  double total = 0;
  for (const auto& [cell, truth] : town.truth) {
    total += truth.*quantity;
    found[cell] -= truth.*quantity;
  }
  double error = 0;
  for (const auto& [cell, excess] : found) error += std::abs(excess);
  return error / total;
}

}  // namespace

TEST_CASE("a simulated town's snapshots give back its pick-ups, and much of its hidden demand") {
  const bool stable_ids = GENERATE(true, false);
  const scooter_town town({.stable_ids = stable_ids});
  const flipq::dockless_city found = flipq::link_idle_periods(town.log, town.cells);
  CHECK(found.summary.stable_ids == stable_ids);

  by_cell counts;
  by_cell demand;
  for (const auto& row : flipq::estimate(found.city, {}, flipq::hidden_stock{})) {
    counts[row.unit] += static_cast<double>(row.pick_ups);
    demand[row.unit] += static_cast<double>(row.pick_ups) + row.riders_lost().value_or(0);
  }
  const double pick_up_error = total_error(counts, town, &scooter_town::cell_truth::pick_ups);
  const double error_of_counts = total_error(counts, town, &scooter_town::cell_truth::requests);
  const double error_of_estimate = total_error(demand, town, &scooter_town::cell_truth::requests);
  CAPTURE(stable_ids, error_of_counts);
  CHECK(pick_up_error < 0.03);
  CHECK(error_of_estimate < error_of_counts / 2);
}
