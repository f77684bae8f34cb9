// The censored Gaussian process of Gammelli et al. (2020), on the time index, by expectation propagation.
#pragma once

#include <array>
#include <vector>

#include "censored_series.hpp"

namespace paper {

/// The kernel is signal^2 exp(-distance^2 / (2 length^2)). `signal` and `noise` are standard deviations.
struct process_parameters {
  double signal = 1;
  double length = 1;
  double noise = 1;
};

struct process_posterior {
  std::vector<double> mean{};  ///< Of the latent demand in each period.
  std::vector<double> variance{};
  double log_evidence = 0;           ///< Expectation propagation's marginal likelihood.
  std::array<double, 3> gradient{};  ///< Of that, in the logs of signal, length and noise.
  bool converged = false;
};

/// For given parameters, a prior mean of 0, and the counts as they are. A censored count y has the likelihood
/// Phi((f - y) / noise).
process_posterior infer_process(const censored_series& series, const process_parameters& parameters);

struct process_fit {
  std::vector<double> demand{};     ///< In each period, in the counts' unit.
  process_parameters parameters{};  ///< For the standardised counts.
  bool converged = false;
};

/// Standardises the counts, and finds the parameters that maximise the marginal likelihood.
process_fit fit_process(const censored_series& series);

}  // namespace paper
