// The distribution of a GVST in the steady state: the sojourn time of a first-come-first-served M/M/1/K queue.
//
//     f(y) = mu exp(-mu y) S(lambda y) / G(lambda / mu),  S(z) = sum z^k / k!,  G(rho) = sum rho^k,  k < K
//
// It has the interface of Boost.Math's distributions, and works with their generic functions.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/queue/detail/series.hpp>

#include <boost/math/distributions/complement.hpp>
#include <boost/math/policies/error_handling.hpp>
#include <boost/math/tools/toms748_solve.hpp>

// This one relies on the error handling above.
#include <boost/math/distributions/detail/derived_accessors.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

namespace flipq {

/// Rates may be in any one unit; times are then in its inverse. The rest of flipq uses hours.
template <class Real = double>
class gvst_distribution {
 public:
  using value_type = Real;
  using policy_type = boost::math::policies::policy<>;

  /// Vehicles come at the rate `supply` (lambda) and riders at `demand` (mu), to a unit that holds `capacity` (K).
  gvst_distribution(Real supply, Real demand, int capacity)
      : supply_(std::move(supply)), demand_(std::move(demand)), capacity_(capacity) {
    detail::check_positive("gvst_distribution", "supply", supply_);
    detail::check_positive("gvst_distribution", "demand", demand_);
    detail::check_capacity("gvst_distribution", capacity);
  }

  [[nodiscard]] const Real& supply() const { return supply_; }
  [[nodiscard]] const Real& demand() const { return demand_; }
  [[nodiscard]] int capacity() const { return capacity_; }

 private:
  Real supply_;
  Real demand_;
  int capacity_;
};

/// A whole number makes a distribution of doubles.
template <class Supply, class Demand>
requires std::is_integral_v<Supply> || std::is_integral_v<Demand> gvst_distribution(Supply, Demand, int)
->gvst_distribution<double>;
template <std::integral Rate>
gvst_distribution(Rate, Rate, int) -> gvst_distribution<double>;

/// Two real types make one of the wider.
template <std::floating_point Supply, std::floating_point Demand>
gvst_distribution(Supply, Demand, int) -> gvst_distribution<std::common_type_t<Supply, Demand>>;

using boost::math::complement;

namespace detail {

template <class Real>
stock_found<Real> stock_of(const gvst_distribution<Real>& queue) {
  return {queue.supply(), queue.demand(), queue.capacity()};
}

/// Checks `time`, and says whether it is so late that the density and the survival are 0.
template <class Real>
bool is_beyond_reach(const char* function, const gvst_distribution<Real>& queue, const Real& time) {
  using std::isfinite;
  check(time >= 0, function, "time", time, "at least 0");
  return !isfinite(Real(time * std::max(queue.supply(), queue.demand())));
}

// A vehicle that finds k others has left by y once more than k riders have come, and their number is Poisson(mu y).
// Each tail is summed by itself, so that it keeps its digits where it is small.

template <class Real>
Real upper_tail(const gvst_distribution<Real>& queue, const Real& time) {
  using std::exp;
  if (is_beyond_reach("cdf", queue, time)) return 0;
  const Real riders = queue.demand() * time;
  const stock_found<Real> stock = stock_of(queue);
  const auto stays = [&](std::int64_t k) { return stock.at_least(static_cast<int>(k)); };
  return std::min<Real>(1, exp(sum_exponential(riders, queue.capacity(), stays).log_sum() - riders));
}

template <class Real>
Real lower_tail(const gvst_distribution<Real>& queue, const Real& time) {
  using std::exp;
  if (is_beyond_reach("cdf", queue, time)) return 1;
  const Real riders = queue.demand() * time;
  const stock_found<Real> stock = stock_of(queue);
  if (riders >= 1 + stock.mean()) return 1 - upper_tail(queue, time);  // Past the mean, under half is left.
  const auto left = [&](std::int64_t k) { return k < queue.capacity() ? stock.below(static_cast<int>(k)) : Real(1); };
  constexpr std::int64_t unending = std::int64_t{1} << 40;
  return std::min<Real>(1, exp(sum_exponential(riders, unending, left).log_sum() - riders));
}

/// The time with the probability `before` below it and `after` above, found from the smaller of the two.
template <class Real>
Real time_between_tails(const gvst_distribution<Real>& queue, const Real& before, const Real& after) {
  if (before == 0) return 0;
  if (after == 0) return std::numeric_limits<Real>::infinity();
  const auto excess = [&](const Real& time) -> Real {
    return before < after ? lower_tail(queue, time) / before - 1 : 1 - upper_tail(queue, time) / after;
  };
  Real high = (1 + stock_of(queue).mean()) / queue.demand();
  while (excess(high) < 0) high *= 2;
  Real low = high / 2;
  for (; low > 0 && excess(low) > 0; low /= 2) high = low;
  // The method at least halves its bracket every four steps, so this many always meet the tolerance.
  constexpr int digits = std::numeric_limits<Real>::digits;
  boost::uintmax_t steps = boost::uintmax_t{5} * digits;
  const auto bounded = [&](const Real& time) { return std::clamp<Real>(excess(time), -1, 1); };
  const auto root =
      boost::math::tools::toms748_solve(bounded, low, high, boost::math::tools::eps_tolerance<Real>(digits - 3), steps);
  return (root.first + root.second) / 2;
}

template <class Real>
Real checked_probability(const Real& probability) {
  check(probability >= 0 && probability <= 1, "quantile", "probability", probability, "from 0 to 1");
  return probability;
}

}  // namespace detail

template <class Real, class Time>
Real logpdf(const gvst_distribution<Real>& queue, const Time& time) {
  using std::log;
  const auto y = static_cast<Real>(time);
  if (detail::is_beyond_reach("pdf", queue, y)) return -std::numeric_limits<Real>::infinity();
  return log(queue.demand()) - queue.demand() * y +
         detail::sum_exponential<Real>(queue.supply() * y, queue.capacity()).log_sum() -
         detail::stock_of(queue).log_weight();
}

template <class Real, class Time>
Real pdf(const gvst_distribution<Real>& queue, const Time& time) {
  using std::exp;
  return exp(logpdf(queue, time));
}

template <class Real, class Time>
Real cdf(const gvst_distribution<Real>& queue, const Time& time) {
  return detail::lower_tail(queue, static_cast<Real>(time));
}

/// The survival function: `cdf(complement(queue, time))`.
template <class Real, class Time>
Real cdf(const boost::math::complemented2_type<gvst_distribution<Real>, Time>& tail) {
  return detail::upper_tail(tail.dist, static_cast<Real>(tail.param));
}

template <class Real, class Probability>
Real quantile(const gvst_distribution<Real>& queue, const Probability& probability) {
  const Real before = detail::checked_probability(static_cast<Real>(probability));
  return detail::time_between_tails<Real>(queue, before, 1 - before);
}

template <class Real, class Probability>
Real quantile(const boost::math::complemented2_type<gvst_distribution<Real>, Probability>& tail) {
  const Real after = detail::checked_probability(static_cast<Real>(tail.param));
  return detail::time_between_tails<Real>(tail.dist, 1 - after, after);
}

template <class Real>
std::pair<Real, Real> support(const gvst_distribution<Real>& /*queue*/) {
  return {0, std::numeric_limits<Real>::max()};
}

template <class Real>
std::pair<Real, Real> range(const gvst_distribution<Real>& queue) {
  return support(queue);
}

// A GVST is the sum of k + 1 exponential times, so its cumulants follow from those of k.

template <class Real>
Real mean(const gvst_distribution<Real>& queue) {
  return (1 + detail::stock_of(queue).mean()) / queue.demand();
}

template <class Real>
Real variance(const gvst_distribution<Real>& queue) {
  const auto stock = detail::stock_of(queue);
  return (1 + stock.mean() + stock.variance()) / (queue.demand() * queue.demand());
}

template <class Real>
Real standard_deviation(const gvst_distribution<Real>& queue) {
  using std::sqrt;
  return sqrt(variance(queue));
}

template <class Real>
Real skewness(const gvst_distribution<Real>& queue) {
  using std::sqrt;
  const auto stock = detail::stock_of(queue);
  const Real second = 1 + stock.mean() + stock.variance();
  return (2 * (1 + stock.mean()) + 3 * stock.variance() + stock.central_moment(3)) / (second * sqrt(second));
}

template <class Real>
Real kurtosis_excess(const gvst_distribution<Real>& queue) {
  const auto stock = detail::stock_of(queue);
  const Real v = stock.variance();
  const Real second = 1 + stock.mean() + v;
  const Real fourth =
      6 * (1 + stock.mean()) + 11 * v + 6 * stock.central_moment(3) + stock.central_moment(4) - 3 * v * v;
  return fourth / (second * second);
}

template <class Real>
Real kurtosis(const gvst_distribution<Real>& queue) {
  return 3 + kurtosis_excess(queue);
}

}  // namespace flipq
