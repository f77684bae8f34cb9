// From the riders that a fit expects to have been lost to a range for those who really were.
#pragma once

#include <flipq/estimate/status.hpp>

#include <algorithm>
#include <cmath>

namespace flipq::detail::stock {

struct loss {
  double riders = 0;
  double variance = 0;  ///< From chance, and from doubt about the stock and the rate.

  /// The central 95% of a negative binomial count, widened to hold the mean. `model_error` is the relative standard
  /// deviation, above 0, that is allowed for what the model gets wrong; it keeps the first chance from underflowing.
  [[nodiscard]] interval range(double model_error) const {
    if (riders < 1e-9) return {0, riders};
    const double excess = std::max(0.0, variance - riders) + model_error * model_error * riders * riders;
    const double shape = riders * riders / excess;
    const double odds = excess / (excess + riders);
    double chance = std::exp(shape * std::log1p(-odds));
    double below = chance;
    double count = 0;
    const auto quantile = [&](double share) {
      for (; below < share; ++count) below += chance *= odds * (count + shape) / (count + 1);
      return count;
    };
    const double low = quantile(0.025);
    return {std::min(low, riders), std::max(quantile(0.975), riders)};
  }
};

}  // namespace flipq::detail::stock
