// From the riders that a fit expects to have been lost to a range for those who really were.
#pragma once

#include <flipq/estimate/status.hpp>

#include <algorithm>
#include <cmath>

namespace flipq::detail::stock {

/// 0 where riders come one by one, and towards 1 where they come in large bursts. The model is exact for the first and
/// only allows for the second, so its own error is taken to grow with this.
inline double burstiness(double dispersion) { return 1 - 1 / dispersion; }

struct loss {
  double riders = 0;
  double variance = 0;  ///< From chance, and from doubt about the stock and the rate.

  static constexpr double many = 400;

  /// The central 95% of a negative binomial count, widened to hold the mean.
  [[nodiscard]] interval range(double dispersion) const {
    if (riders < 1e-9) return {0, riders};
    const double model_error = 0.05 + 0.5 * burstiness(dispersion);  // a relative standard deviation
    const double excess = std::max(0.0, variance - riders) + model_error * model_error * riders * riders;
    const double shape = riders * riders / excess;
    const double odds = excess / (excess + riders);
    if (riders > many) {
      // The sum below would be long and would underflow. The cube root of such a count is as good as normal (Wilson
      // and Hilferty, 1931).
      const double root_deviation = std::min(0.5, std::sqrt(excess + riders) / riders / 3);
      const auto at = [&](double z) { return riders * std::pow(1 + (z - root_deviation) * root_deviation, 3); };
      return {std::max(0.0, at(-1.96)), at(1.96)};
    }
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

/// Adds up the riders lost in a window on several days, each of which is a span.
class loss_counter {
 public:
  /// A time in which `due` riders were due, with the chance that it was empty and the rate's relative deviation.
  void add(double due, double empty, double deviation) {
    riders_ += due * empty;
    deviations_ += due * empty * deviation;
    span_doubt_ += due * std::sqrt(empty * (1 - empty));
  }

  /// Doubts about the stock are taken to move together within a span.
  void end_span() {
    doubts_ += span_doubt_;
    squared_doubts_ += span_doubt_ * span_doubt_;
    span_doubt_ = 0;
  }

  [[nodiscard]] loss total(double dispersion) const {
    // A silence that is misread on one day is likely to be misread on the others.
    const double from_stock = squared_doubts_ + 0.3 * burstiness(dispersion) * (doubts_ * doubts_ - squared_doubts_);
    // A higher rate loses more riders while empty, and also makes more silences look empty. The fit knows the rate less
    // well than it would with the stock in view, by the variance of the score (Louis, 1982).
    const double deviation = riders_ > 0 ? deviations_ / riders_ : 0;
    const double slope = riders_ + from_stock / dispersion;
    const double known = std::max(0.25, 1 - deviation * deviation * from_stock / (dispersion * dispersion));
    return {riders_, dispersion * riders_ + from_stock + slope * slope * deviation * deviation / known};
  }

 private:
  double riders_ = 0;
  double deviations_ = 0;
  double span_doubt_ = 0;
  double doubts_ = 0;
  double squared_doubts_ = 0;
};

}  // namespace flipq::detail::stock
