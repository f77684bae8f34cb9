// One unit with Poisson drop-offs and riders, by discrete events: the paper's synthetic data.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/detail/random.hpp>
#include <flipq/trips/history.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace flipq {

struct unit_simulation {
  double supply_per_hour = 100;  ///< A vehicle that finds the unit full goes away unrecorded.
  double demand_per_hour = 115;  ///< So does a rider who finds it empty.
  int capacity = 20;
  std::size_t gvsts = 5000;       ///< The run ends with this pick-up, each of which gives a GVST,
  std::optional<double> hours{};  ///< or after this time instead, where it is given.
  std::uint64_t seed = 1;
};

struct unit_run {
  unit_history history{};  ///< What the records would show. It is in service for the run, which starts at time 0.
  std::vector<time_span> empty{};  ///< When the unit had no vehicle.
  std::size_t riders_lost = 0;
};

/// One continuous run from an empty unit.
inline unit_run simulate_unit(const unit_simulation& setting = {}) {
  detail::check_positive("simulate_unit", "supply_per_hour", setting.supply_per_hour);
  detail::check_positive("simulate_unit", "demand_per_hour", setting.demand_per_hour);
  detail::check_capacity("simulate_unit", setting.capacity);
  detail::check(setting.hours || setting.gvsts >= 1, "simulate_unit", "gvsts", setting.gvsts, "at least 1");
  if (setting.hours) detail::check_positive("simulate_unit", "hours", *setting.hours);

  const double supply = setting.supply_per_hour / detail::seconds_per_hour;
  const double demand = setting.demand_per_hour / detail::seconds_per_hour;
  detail::random_stream random(setting.seed);
  unit_run run{.history = {.capacity = setting.capacity}, .empty = {{0, HUGE_VAL}}};
  double end = setting.hours ? *setting.hours * detail::seconds_per_hour : HUGE_VAL;
  int stock = 0;
  for (double time = random.exponential(supply + demand); time < end; time += random.exponential(supply + demand)) {
    if (random.chance(supply / (supply + demand))) {
      if (stock == setting.capacity) continue;
      if (stock++ == 0) run.empty.back().end = time;
      run.history.drop_offs.push_back(time);
    } else if (stock == 0) {
      ++run.riders_lost;
    } else {
      if (--stock == 0) run.empty.push_back({time, HUGE_VAL});
      run.history.pick_ups.push_back(time);
      if (!setting.hours && run.history.pick_ups.size() == setting.gvsts) end = std::nextafter(time, HUGE_VAL);
    }
  }
  if (stock == 0) run.empty.back().end = end;
  run.history.in_service = {{0, end}};
  return run;
}

}  // namespace flipq
