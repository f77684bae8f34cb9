// The estimators that the experiments compare.
#pragma once

#include <vector>

#include "experiment.hpp"

namespace paper {

/// Two-sided, one-sided, Newton, busy-time, and two-sided run to convergence.
std::vector<method> queue_methods();

/// The two censored models, raw counts, and pick-ups per hour with stock.
std::vector<method> comparison_methods();

/// Two-sided under each rule for ending its search. None of them sees the truth.
std::vector<method> stopping_rules();

}  // namespace paper
