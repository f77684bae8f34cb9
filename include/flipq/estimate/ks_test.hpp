// The paper's test of fit: the GVSTs against their fitted steady-state distribution.
//
// Successive GVSTs are dependent and the rates are fitted, so its p-value is only nominal: it rejects far more true
// samples than it should. calibrated_test() does not.
#pragma once

#include <flipq/estimate/detail/kolmogorov.hpp>
#include <flipq/estimate/queue_fit.hpp>
#include <flipq/queue/distribution.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace flipq {

/// The distribution of GVSTs, in hours, that a fit stands for; none where the fit has no value.
inline std::optional<gvst_distribution<>> fitted_distribution(const queue_fit& fit) {
  if (!fit.supply_per_hour || !fit.demand_per_hour) return std::nullopt;
  return gvst_distribution<>(*fit.supply_per_hour, *fit.demand_per_hour, fit.capacity);
}

namespace detail {

/// cdf() at each of `times`, of which there is at least one. Good to 1e-12 in absolute terms only, and much quicker:
/// the times share one polynomial, 1 - F = exp(-x) sum P(k >= j) x^j / j!, with x = mu y.
inline std::vector<double> cdf_of_each(const gvst_distribution<>& queue, std::span<const double> times) {
  std::vector<double> values(times.size());
  const double longest = *std::max_element(times.begin(), times.end());
  const double most_riders = queue.demand() * longest;
  const double log_weight = stock_of(queue).log_weight();
  constexpr double safe_exponent = 600;
  if (most_riders > safe_exponent || log_weight > safe_exponent || longest == 0) {
    std::transform(times.begin(), times.end(), values.begin(), [&](double time) { return cdf(queue, time); });
    return values;
  }

  // In the variable y / longest, no coefficient exceeds exp(most_riders).
  const int terms = std::min(queue.capacity(), static_cast<int>(most_riders + 9 * std::sqrt(most_riders)) + 20);
  std::vector<double> coefficients(static_cast<std::size_t>(terms));
  const double rho = queue.supply() / queue.demand();
  double exactly = std::exp(-log_weight);
  double at_least = 1;
  double term = 1;
  for (int j = 0; j < terms; ++j) {
    coefficients[j] = at_least * term;
    at_least -= exactly;
    exactly *= rho;
    term *= most_riders / (j + 1);
  }
  constexpr std::size_t block = 8;
  for (std::size_t first = 0; first < times.size(); first += block) {
    const std::size_t count = std::min(block, times.size() - first);
    double share[block] = {};
    double sum[block] = {};
    for (std::size_t i = 0; i < count; ++i) share[i] = times[first + i] / longest;
    for (int j = terms; j-- > 0;) {
      FLIPQ_DETAIL_UNROLL for (std::size_t i = 0; i < block; ++i) sum[i] = sum[i] * share[i] + coefficients[j];
    }
    for (std::size_t i = 0; i < count; ++i) values[first + i] = 1 - std::exp(-most_riders * share[i]) * sum[i];
  }
  return values;
}

}  // namespace detail

/// None where the sample has no GVST.
inline std::optional<test_result> ks_test(const gvst_sample& sample, const gvst_distribution<>& model) {
  if (sample.gvsts.empty()) return std::nullopt;
  detail::checked_total<double>("ks_test", sample.gvsts);
  return detail::uniformity_test(detail::cdf_of_each(model, sample.gvsts));
}

/// None where the fit has no value.
inline std::optional<test_result> ks_test(const gvst_sample& sample, const queue_fit& fit) {
  const auto model = fitted_distribution(fit);
  return model ? ks_test(sample, *model) : std::nullopt;
}

}  // namespace flipq
