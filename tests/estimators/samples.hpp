// Simulated samples that several test files share.
#pragma once

#include <flipq/queue/gvst.hpp>
#include <flipq/simulate/unit.hpp>

#include <cmath>
#include <cstdint>

/// One replication of the paper's experiment.
inline flipq::gvst_sample long_run(double demand, std::uint64_t seed) {
  return flipq::extract_gvst(flipq::simulate_unit({.demand_per_hour = demand, .seed = seed}).history);
}

/// One hour of each of `days` days of one long run. Times are rounded down to `tick` seconds, if that is not 0.
inline flipq::gvst_sample hourly_windows_of(flipq::unit_simulation setting, int days, double tick = 0,
                                            flipq::tie_rule ties = flipq::tie_rule::drop_off_first) {
  // Nothing between the windows is read, so a day lasts two hours here.
  setting.hours = 2.0 * days;
  flipq::unit_history unit = flipq::simulate_unit(setting).history;
  for (auto* times : {&unit.drop_offs, &unit.pick_ups}) {
    for (double& time : *times) time = tick > 0 ? std::floor(time / tick) * tick : time;
  }
  std::vector<flipq::time_span> spans(static_cast<std::size_t>(days));
  for (int day = 0; day < days; ++day) spans[day] = {(2 * day + 1) * 3600.0, (2 * day + 2) * 3600.0};
  return flipq::extract_gvst(unit, spans, {ties});
}
