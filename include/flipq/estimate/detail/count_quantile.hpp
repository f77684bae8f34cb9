// The ends of a central 95% interval for a count.
#pragma once

#include <algorithm>
#include <cmath>

namespace flipq::detail {

/// The quantile of a negative binomial count, by its mean and by the `excess` of its variance over that. Boost's takes
/// long enough to show in the whole job (docs/speed.md).
inline double count_quantile(double mean, double excess, bool upper) {
  constexpr double tail = 0.025, normal_quantile = 1.96, many = 400;
  if (mean < tail) return 0;
  if (mean > many) {
    // The sum below would be long and would underflow. The cube root of such a count is as good as normal (Wilson and
    // Hilferty, 1931).
    const double deviation = std::min(0.5, std::sqrt(excess + mean) / mean / 3);
    return mean *
           std::pow(std::max(0.0, 1 + ((upper ? normal_quantile : -normal_quantile) - deviation) * deviation), 3);
  }
  excess = std::max(excess, 1e-6 * mean);
  const double shape = mean * mean / excess, odds = excess / (excess + mean);
  double chance = std::exp(shape * std::log1p(-odds)), count = 0;
  for (double below = chance; below < (upper ? 1 - tail : tail); ++count) {
    below += chance *= odds * (count + shape) / (count + 1);
  }
  return count;
}

}  // namespace flipq::detail
