// What the paper's experiments leave out: short windows, rounded clocks, and whether tests and intervals hold.
#pragma once

#include <flipq/queue/gvst.hpp>

#include <cstdint>
#include <functional>
#include <ostream>
#include <vector>

#include "experiment.hpp"

namespace paper {

/// One unit that runs without a break, and is watched in windows that are a window's length apart.
struct watched_unit {
  double supply = 0;
  double demand = 0;
  int windows = 1;
  double window_hours = 1;
  double clock_seconds = 0;  ///< Times are rounded down to this step; 0 leaves them exact.
  flipq::tie_rule ties = flipq::tie_rule::drop_off_first;
};

/// One method at one setting. The counts are among the replications that gave an estimate.
struct limit_result {
  watched_unit setting{};
  outcome errors{};
  int trusted = 0;   ///< The estimator's status is ok.
  int rejected = 0;  ///< At 5%, by the paper's test; by the calibrated one for busy-time.
  int covered = 0;   ///< By a 95% interval from the likelihood's curvature in demand; by its own for busy-time.
};

std::vector<limit_result> measure_limits(int replications, std::uint64_t seed,
                                         const std::function<void(double)>& progress = {});

void write_limits(std::ostream& out, const std::vector<limit_result>& results);

}  // namespace paper
