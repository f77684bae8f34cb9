// The paper's baseline: supply fixed at the observed rate, and the likelihood maximised in demand by Newton's method.
//
// Drop-offs that a full unit refuses are not observed, so it leans low where the unit is often full.
#pragma once

#include <flipq/estimate/queue_fit.hpp>
#include <flipq/queue/detail/series.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace flipq {

struct newton_options {
  int capacity = 0;                                   ///< Must be given.
  std::size_t min_gvsts = detail::default_min_gvsts;  ///< Fewer give no estimate.
  double tolerance = 1e-10;                           ///< Converged once |step| <= tolerance x demand.
  int max_iterations = 100;
};

inline queue_fit newton(const gvst_sample& sample, const newton_options& options) {
  detail::check_capacity("newton", options.capacity);
  detail::check_positive("newton", "tolerance", options.tolerance);
  detail::check(options.max_iterations >= 0, "newton", "max_iterations", options.max_iterations, "at least 0");
  const double mean_gvst = detail::checked_mean("newton", sample);
  queue_fit fit{.capacity = options.capacity};
  if (const auto lack = detail::lack_of_data(sample, options.min_gvsts, mean_gvst)) {
    fit.status = *lack;
    return fit;
  }

  // The score is (1 + m) / mu - mean GVST. It falls with mu, and m lies in 0 .. K - 1, which brackets its root.
  const double lambda = sample.drop_offs_per_hour();
  double low = 1 / mean_gvst;
  double high = options.capacity / mean_gvst;
  double mu = std::min(lambda + low, high);
  while (!fit.converged && fit.iterations < options.max_iterations) {
    const detail::stock_found<double> stock(lambda, mu, options.capacity);
    const double scaled_score = 1 + stock.mean() - mu * mean_gvst;
    (scaled_score > 0 ? low : high) = mu;
    double next = mu + mu * scaled_score / (1 + stock.mean() + stock.variance());
    // A tiny step shows a root only where the score is small too; near lambda = mu a vast capacity makes a cliff.
    const bool settled = std::abs(next - mu) <= options.tolerance * mu;
    fit.converged = high - low <= options.tolerance * mu || (settled && std::abs(scaled_score) < 1e-3 * mu * mean_gvst);
    if (!fit.converged && (settled || next <= low || next >= high)) next = (low + high) / 2;
    mu = std::clamp(next, low, high);
    ++fit.iterations;
  }
  fit.demand_per_hour = mu;
  fit.supply_per_hour = lambda;
  fit.status =
      fit.converged ? detail::steady_state_status(sample, mean_gvst, mu, fit.capacity) : estimate_status::not_converged;
  return fit;
}

}  // namespace flipq
