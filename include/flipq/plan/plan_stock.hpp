// From a fitted city to the vehicles that should stand at each unit in the morning. docs/plan.md has the method.
#pragma once

#include <flipq/plan/detail/fitted_network.hpp>
#include <flipq/plan/detail/outcome.hpp>
#include <flipq/plan/stock_plan.hpp>

namespace flipq {

/// The opening stock that fails the fewest riders on a day like those of `days`, whose windows play no part. `fit` is
/// that of `city`. Without the city's `trips`, each unit gets the returns that it had, whatever the others serve.
/// A period that runs past midnight into an excluded date must be among the windows of the fit's schedule.
template <class Id, class Hash>
stock_plan plan_stock(const city<Id, Hash>& city, const stock_fit& fit, schedule days, const plan_options& options,
                      const run_options& run = {}) {
  constexpr double reading = 0.3;
  detail::planning::limits_of(options, city.units.size());  // Checks them.
  days.windows = {options.period};
  const detail::planning::fitted_network fitted = detail::planning::network_of(
      city, fit, days, options.now, {run.threads, detail::part_of(run.progress, 0, reading)});
  // Nothing is known of the demand at a unit that has opened since, so its stock stays.
  plan_options known = options;
  for (std::size_t unit = 0; unit < known.now.size(); ++unit) {
    if (fitted.statuses[unit] == estimate_status::out_of_service) known.now[unit].reset();
  }
  const detail::planning::limits within = detail::planning::limits_of(known, city.units.size());
  stock_plan plan = detail::planning::plan_network(fitted.city, within, !options.now.empty(),
                                                   {run.threads, detail::part_of(run.progress, reading, 1)});
  for (std::size_t unit = 0; unit < plan.units.size(); ++unit) plan.units[unit].status = fitted.statuses[unit];
  return plan;
}

}  // namespace flipq
