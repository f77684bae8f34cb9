// From the riders that a fit expects to have been lost to a range for those who really were.
#pragma once

#include <flipq/estimate/status.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace flipq::detail::stock {

/// 0 where riders come one by one, and towards 1 where they come in large bursts. The model is exact for the first and
/// only allows for the second, so its own error is taken to grow with this.
inline double burstiness(double dispersion) { return 1 - 1 / dispersion; }

struct loss {
  double riders = 0;
  double variance = 0;  ///< From chance, and from doubt about the stock and the rate.
  double pliable = 0;   ///< The change in `riders` if the log odds of being empty were higher by 1 throughout.

  static constexpr double many = 400;

  /// Of another unit.
  void add(const loss& other) {
    riders += other.riders;
    variance += other.variance;
    pliable += other.pliable;
  }

  /// The central 95% of a negative binomial count, widened to hold the mean.
  [[nodiscard]] interval range(double dispersion) const {
    if (riders < 1e-9) return {0, riders};
    // The model's own error, as a standard deviation. It does not average out over days or units.
    const double model_error = std::hypot((0.05 + 0.5 * burstiness(dispersion)) * riders, 0.7 * pliable);
    const double excess = std::max(0.0, variance - riders) + model_error * model_error;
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

/// Adds up the riders lost in one hour of the day, over several days.
class hour_loss {
 public:
  /// A time in which `due` riders were due, with the chance that it was empty and the rate's relative deviation.
  void add(double due, double empty, double deviation) {
    riders_ += due * empty;
    pliable_ += due * empty * (1 - empty);
    deviations_ += due * empty * deviation;
    day_doubt_ += due * std::sqrt(empty * (1 - empty));
  }

  /// Doubts about the stock are taken to move together within the hour.
  void end_day() {
    doubts_ += day_doubt_;
    squared_doubts_ += day_doubt_ * day_doubt_;
    day_doubt_ = 0;
  }

  [[nodiscard]] double riders() const { return riders_; }
  [[nodiscard]] double pliable() const { return pliable_; }

  /// The variance from doubt about the stock and the rate.
  [[nodiscard]] double doubt(double dispersion) const {
    // A silence that is misread on one day is likely to be misread on the others.
    const double from_stock = squared_doubts_ + 0.3 * burstiness(dispersion) * (doubts_ * doubts_ - squared_doubts_);
    // A higher rate loses more riders while empty, and also makes more silences look empty. The fit knows the rate less
    // well than it would with the stock in view, by the variance of the score (Louis, 1982).
    const double deviation = riders_ > 0 ? deviations_ / riders_ : 0;
    const double slope = riders_ + from_stock / dispersion;
    const double known = std::max(0.25, 1 - deviation * deviation * from_stock / (dispersion * dispersion));
    return from_stock + slope * slope * deviation * deviation / known;
  }

 private:
  double riders_ = 0;
  double pliable_ = 0;
  double deviations_ = 0;
  double day_doubt_ = 0;
  double doubts_ = 0;
  double squared_doubts_ = 0;
};

/// Empty spells and errors of the profile both last for hours, so the doubts of nearby hours move together.
inline loss combined(const std::array<hour_loss, 24>& hours, double dispersion) {
  constexpr double next_hour = 0.8;  // the correlation, which fades by this with each hour
  loss sum;
  double earlier = 0;
  for (const hour_loss& hour : hours) {
    const double deviation = hour.riders() > 0 ? std::sqrt(hour.doubt(dispersion)) : 0;
    sum.riders += hour.riders();
    sum.pliable += hour.pliable();
    sum.variance += dispersion * hour.riders() + deviation * (deviation + 2 * earlier);
    earlier = next_hour * (earlier + deviation);
  }
  return sum;
}

}  // namespace flipq::detail::stock
