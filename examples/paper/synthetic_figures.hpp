// The figures of the experiments on simulated units.
#pragma once

#include <vector>

#include "experiment.hpp"
#include "figure.hpp"

namespace paper {

/// Shows the first capacity and sample size, as does baselines_figures().
std::vector<figure> methods_figures(const std::vector<outcome>& outcomes);
std::vector<figure> baselines_figures(const std::vector<outcome>& outcomes);
/// Shows the first sample size.
std::vector<figure> capacity_figures(const std::vector<outcome>& outcomes);
/// Shows the first capacity.
std::vector<figure> sample_size_figures(const std::vector<outcome>& outcomes);
std::vector<figure> stopping_figures(const std::vector<outcome>& outcomes);

}  // namespace paper
