// From the caller's options to the search's limits, and from its result to the plan.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/detail/parallel.hpp>
#include <flipq/estimate/estimator.hpp>
#include <flipq/plan/detail/search.hpp>
#include <flipq/plan/stock_plan.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <vector>

namespace flipq::detail::planning {

/// A truck is worth sending to save this many failures.
inline constexpr double worth_a_truck = 1;

inline limits limits_of(const plan_options& options, std::size_t units) {
  const bool has_now = !options.now.empty();
  check(!has_now || options.now.size() == units, "plan_stock", "the length of now", options.now.size(),
        "0 or the number of units");
  check(has_now || options.fleet, "plan_stock", "fleet", "empty", "given where there is no stock now");
  check(has_now || !options.moves, "plan_stock", "now", "empty", "given with moves");
  limits within{std::vector<int>(units), std::vector<bool>(units, true)};
  std::int64_t standing = 0;
  for (std::size_t unit = 0; unit < options.now.size(); ++unit) {
    within.planned[unit] = options.now[unit].has_value();
    standing += within.standing[unit] = options.now[unit].value_or(0);
    check(within.standing[unit] >= 0, "plan_stock", "a unit's stock now", within.standing[unit], "at least 0");
  }
  check(standing <= std::numeric_limits<int>::max(), "plan_stock", "the sum of now", standing, "an int");
  within.fleet = options.fleet ? *options.fleet : standing;
  within.moves = options.moves ? *options.moves : any_number;
  check(within.fleet >= 0, "plan_stock", "fleet", within.fleet, "at least 0");
  check(within.moves >= std::max<std::int64_t>(0, standing - within.fleet), "plan_stock", "moves", within.moves,
        "at least 0, and enough to bring the stock now down to the fleet");
  return within;
}

inline double riders_at(const network_unit& unit) {
  return std::accumulate(unit.riders.begin(), unit.riders.end(), 0.0);
}

/// Each unit as full as the fleet would make the planned ones, but at most half full, and with no more than its riders.
inline std::vector<int> even_levels(const network& city, const limits& within) {
  double docks = 0;
  for (std::size_t unit = 0; unit < city.units.size(); ++unit)
    docks += within.planned[unit] ? city.units[unit].most_placed : 0;
  const double share = std::min(0.5, static_cast<double>(within.fleet) / std::max(docks, 1.0));
  std::vector<int> levels;
  levels.reserve(city.units.size());
  for (const network_unit& unit : city.units) {
    levels.push_back(static_cast<int>(std::lround(std::min(share * unit.most_placed, riders_at(unit)))));
  }
  return levels;
}

/// `price` is what a vehicle would save elsewhere.
inline void set_range(unit_plan& unit, cost_curve costs, double price) {
  for (std::size_t level = 0; level < costs.size(); ++level) costs[level] += price * static_cast<double>(level);
  const auto best = std::min_element(costs.begin(), costs.end());
  const auto too_dear = [&](double cost) { return cost >= *best + worth_a_truck; };
  const auto low = costs.rend() - std::find_if(std::make_reverse_iterator(best), costs.rend(), too_dear);
  const auto high = std::find_if(best, costs.end(), too_dear) - costs.begin() - 1;
  unit.vehicles_low = std::min(static_cast<int>(low), unit.vehicles.value_or(unit.capacity));
  unit.vehicles_high = std::max(static_cast<int>(high), unit.vehicles.value_or(0));
}

/// Sets the failures with a larger and a smaller fleet: a plan with vehicles added or taken where that is best. They
/// start from one without a limit on moves, or they would show what further moves do, and not what vehicles do.
/// `day` has just run `found`.
inline void vary_fleet(stock_plan& plan, city_day& day, search_result found, limits within) {
  plan.failures_with_any_moves = plan.failures;
  if (plan.moves == within.moves) {
    within.moves = any_number;
    found = search(day, within, found.levels, plan.failures.total());
    plan.failures_with_any_moves = sum_of_planned(day.forward(found.levels), within);
  }
  const expected_failures& usual = plan.failures_with_any_moves;
  const auto failures_with = [&](std::int64_t fleet) {
    const limits other{found.levels, within.planned, fleet, plan.fleet_step};
    return sum_of_planned(day.forward(step_from(found, found.stiffness, other).levels), within);
  };
  std::int64_t placed = 0;
  for (std::size_t unit = 0; unit < found.levels.size(); ++unit)
    placed += within.planned[unit] ? found.levels[unit] : 0;
  plan.fleet_step = static_cast<int>((within.fleet + 9) / 10);
  const bool uses_fewer = placed <= within.fleet - plan.fleet_step;
  plan.failures_with_fewer = uses_fewer ? usual : failures_with(within.fleet - plan.fleet_step);
  plan.failures_with_more = failures_with(within.fleet + plan.fleet_step);
  if (plan.failures_with_more.total() > usual.total()) plan.failures_with_more = usual;
}

/// All of the plan but the statuses.
inline stock_plan plan_network(const network& city, limits within, bool has_now, const run_options& run = {}) {
  const std::size_t count = city.units.size();
  const std::vector<int> even = even_levels(city, within);
  for (std::size_t unit = 0; unit < count; ++unit) {
    if (!within.planned[unit]) within.standing[unit] = even[unit];
  }
  city_day day(city, run.threads);
  stock_plan plan{.units = std::vector<unit_plan>(count), .fleet = static_cast<int>(within.fleet)};
  const std::vector<int>& guess = has_now ? within.standing : even;
  const expected_failures at_first = sum_of_planned(day.forward(guess), within);
  if (has_now) plan.failures_now = at_first;
  const search_result found = search(day, within, guess, at_first.total(), run.progress);
  const double price = step_from(found, 0, {within.standing, within.planned, within.fleet}).next_saving;

  const std::vector<expected_failures> failed = day.forward(found.levels);
  plan.failures = sum_of_planned(failed, within);
  parallel_for(count, run.threads, [&](std::size_t index) {
    const network_unit& site = city.units[index];
    unit_plan& unit = plan.units[index];
    unit.capacity = site.most_placed;
    unit.capacity_inferred = !site.has_docks;
    unit.riders = riders_at(site);
    unit.by_level = day.own_failures(index);
    if (within.planned[index]) {
      const auto cost_at = [&](int level) { return found.costs[index][std::min(level, site.most_placed)]; };
      unit.vehicles = found.levels[index];
      if (has_now) unit.move = found.levels[index] - within.standing[index];
      unit.saving = cost_at(within.standing[index]) - cost_at(found.levels[index]);
      unit.failures = failed[index];
    }
    set_range(unit, found.costs[index], price);
  });

  int brought = 0;
  int taken = 0;
  for (const unit_plan& unit : plan.units) {
    plan.placed += unit.vehicles.value_or(0);
    plan.riders += unit.vehicles ? unit.riders : 0;
    brought += std::max(0, unit.move.value_or(0));
    taken += std::max(0, -unit.move.value_or(0));
  }
  if (has_now) plan.moves = std::max(brought, taken);
  vary_fleet(plan, day, found, within);
  return plan;
}

}  // namespace flipq::detail::planning
