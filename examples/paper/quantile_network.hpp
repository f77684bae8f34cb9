// The multi-output censored quantile regression network of Huettel et al. (2022), on the last eight counts.
#pragma once

#include <Eigen/Core>

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "censored_series.hpp"

namespace paper {

inline constexpr Eigen::Index network_lags = 8;
inline constexpr std::array<double, 5> network_quantiles{0.1, 0.3, 0.5, 0.7, 0.9};

/// A column of `inputs` for each target.
struct lagged_examples {
  Eigen::MatrixXd inputs;
  Eigen::VectorXd targets;
  Eigen::VectorXd thresholds;  ///< The target where it is censored, and infinite elsewhere.
};

/// One hidden layer of rectified units, and an output for each quantile.
class quantile_network {
 public:
  explicit quantile_network(std::uint64_t seed);

  /// A row for each quantile.
  [[nodiscard]] Eigen::MatrixXd predict(const Eigen::MatrixXd& inputs) const;
  /// The mean pinball loss of target - min(threshold, prediction).
  [[nodiscard]] double loss(const lagged_examples& examples) const;
  [[nodiscard]] Eigen::VectorXd gradient(const lagged_examples& examples) const;

  Eigen::VectorXd weights;  ///< Of both layers, biases included.
};

struct network_fit {
  std::vector<double> demand{};  ///< The median, for each period after the first eight.
  int epochs = 0;                ///< Those behind the weights that were kept.
};

/// Leaves enough examples after the lags to train on and to stop on.
inline constexpr std::size_t shortest_network_series = network_lags + 6;

/// Trains by Adam on the first two thirds of the series, and keeps the weights that do best on the last third.
network_fit fit_network(const censored_series& series, std::uint64_t seed);

}  // namespace paper
