// The two finite series of the M/M/1/K queue, summed so that nothing cancels or overflows.
//
// The closed forms divide by 1 - rho and raise rates to the power K. These add positive terms only.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

namespace flipq::detail {

/// The weights r^k on k = 0 .. count - 1.
template <class Real>
struct geometric_series {
  Real sum = 0;
  Real power = 1;  ///< r^count.
  Real mean = 0;   ///< Of k.
  Real variance = 0;
};

/// For r of at most 1. Doubles the series or adds a term for each bit of `count`, so any capacity is quick.
template <class Real>
geometric_series<Real> sum_geometric(const Real& r, int count) {
  geometric_series<Real> series;
  const auto bits = static_cast<unsigned>(count);
  for (unsigned bit = std::bit_floor(bits), length = 0; bit != 0; bit /= 2) {
    if (length > 0) {
      const Real shift = static_cast<Real>(length);
      const Real later = series.power / (1 + series.power);
      series = {series.sum * (1 + series.power), series.power * series.power, series.mean + later * shift,
                series.variance + later * (1 - later) * shift * shift};
      length *= 2;
    }
    if ((bits & bit) != 0) {
      const Real sum = 1 + r * series.sum;
      const Real first = 1 / sum;
      const Real later = r * series.sum * first;
      const Real shifted = series.mean + 1;
      series = {sum, series.power * r, later * shifted, later * (series.variance + first * shifted * shifted)};
      ++length;
    }
  }
  return series;
}

/// The number of vehicles that an accepted drop-off finds: k on 0 .. K - 1, with weights rho^k.
template <class Real>
class stock_found {
 public:
  stock_found(const Real& lambda, const Real& mu, int capacity)
      : capacity_(capacity),
        rising_(lambda > mu),
        ratio_(rising_ ? mu / lambda : lambda / mu),
        series_(sum_geometric(ratio_, capacity)) {}

  [[nodiscard]] Real mean() const { return rising_ ? static_cast<Real>(capacity_ - 1) - series_.mean : series_.mean; }
  [[nodiscard]] Real variance() const { return series_.variance; }

  /// log G(rho), the log of the sum of the weights.
  [[nodiscard]] Real log_weight() const {
    using std::log;
    const Real from_the_largest = log(series_.sum);
    if (!rising_ || capacity_ == 1) return from_the_largest;
    return from_the_largest - static_cast<Real>(capacity_ - 1) * log(ratio_);
  }

  /// P(k < level), for a level from 0 to K.
  [[nodiscard]] Real below(int level) const { return rising_ ? lightest(level) : heaviest(level); }
  /// P(k >= level), for a level from 0 to K.
  [[nodiscard]] Real at_least(int level) const {
    return rising_ ? heaviest(capacity_ - level) : lightest(capacity_ - level);
  }

  /// E (k - mean)^order.
  [[nodiscard]] Real central_moment(int order) const {
    Real total = 0;
    Real weight = 1 / series_.sum;
    for (int k = 0; k < capacity_ && weight > std::numeric_limits<Real>::min(); ++k, weight *= ratio_) {
      const Real distance = rising_ ? series_.mean - static_cast<Real>(k) : static_cast<Real>(k) - series_.mean;
      Real term = weight;
      for (int i = 0; i < order; ++i) term *= distance;
      total += term;
    }
    return total;
  }

 private:
  [[nodiscard]] Real heaviest(int count) const { return sum_geometric(ratio_, count).sum / series_.sum; }
  [[nodiscard]] Real lightest(int count) const {
    return sum_geometric(ratio_, capacity_ - count).power * heaviest(count);
  }

  int capacity_;
  bool rising_;  ///< Where rho > 1, the series is summed from k = K - 1 downwards, in 1 / rho.
  Real ratio_;
  geometric_series<Real> series_;
};

/// The sum of weight(k) z^k / k! over k < count, as a multiple of exp(log_scale).
template <class Real>
struct exponential_series {
  Real before_last = 0;  ///< The terms before k = count - 1.
  Real last = 0;
  Real log_scale = 0;

  [[nodiscard]] Real log_sum() const {
    using std::log;
    return log(before_last + last) + log_scale;
  }
};

/// For finite z >= 0 and weights from 0 to 1. Stops where the remaining terms no longer count.
template <class Real, class Weight>
exponential_series<Real> sum_exponential(const Real& z, std::int64_t count, const Weight& weight) {
  using std::log;
  // Past this, one more factor of z or the sum of the terms might overflow.
  const Real too_large = std::numeric_limits<Real>::max() / static_cast<Real>(4 * count) / (1 + z);
  exponential_series<Real> series{0, weight(std::int64_t{0}), 0};
  Real term = 1;
  for (std::int64_t k = 1; k < count; ++k) {
    series.before_last += series.last;
    series.last = 0;
    const Real index = static_cast<Real>(k);
    if (index > 2 * z + 2 && term <= std::numeric_limits<Real>::epsilon() * series.before_last) break;
    if (term > too_large) {
      series.before_last /= term;
      series.log_scale += log(term);
      term = 1;
    }
    term *= z / index;
    series.last = term * weight(k);
  }
  return series;
}

template <class Real>
exponential_series<Real> sum_exponential(const Real& z, int count) {
  return sum_exponential(z, count, [](std::int64_t) { return Real(1); });
}

}  // namespace flipq::detail
