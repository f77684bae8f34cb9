// The paper's main estimator: least squares on both score equations, from the observed rates and within bounds.
//
// Where the unit is seldom full, the likelihood is a nearly flat ridge along demand - supply, and noise decides where
// on it the scores vanish. The estimate is local, and often rests on the lower bound of the supply. The global maximum
// is of no use.
#pragma once

#include <flipq/estimate/bounded_least_squares.hpp>
#include <flipq/estimate/detail/observed_flow.hpp>
#include <flipq/estimate/queue_fit.hpp>
#include <flipq/queue/likelihood.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numbers>
#include <optional>
#include <span>
#include <utility>

namespace flipq {

/// How far up the ridge the search may go.
enum class ridge_stop {
  /// No further than the supply at which the queue accepts as many drop-offs as were observed. The GVSTs alone do not
  /// hold that count, and past it they only fit noise.
  observed_flow,
  /// To the solution of the score equations, which has up to four times the error.
  converged,
};

struct two_sided_options {
  int capacity = 0;                                   ///< Must be given.
  std::size_t min_gvsts = detail::default_min_gvsts;  ///< Fewer give no estimate.
  std::optional<double> max_supply_per_hour{};        ///< By default, ten times the observed drop-offs.
  std::optional<double> max_demand_per_hour{};        ///< By default, ten times the observed pick-ups.
  ridge_stop stop = ridge_stop::observed_flow;
  /// Converged once |rate x score / n| <= tolerance for both rates, or no step within reach lowers the scores.
  double tolerance = 1e-6;
  int max_iterations = 200;
};

namespace detail {

/// The score equations as a least-squares problem in (lambda, mu).
template <class Real>
class score_equations {
 public:
  using vector = Eigen::Matrix<Real, 2, 1>;
  using matrix = Eigen::Matrix<Real, 2, 2>;

  score_equations(const gvst_sample& sample, double mean_gvst, int capacity)
      : gvsts_(sample.gvsts),
        count_(static_cast<double>(gvsts_.size())),
        total_(mean_gvst * count_),
        weight_(sample.pick_ups_per_hour() / count_),
        capacity_(capacity),
        pass_(capacity) {}

  /// Both scores get the same weight, which frees them of the unit of time and leaves the paper's minimum in place.
  std::pair<vector, matrix> operator()(const vector& rates) {
    const auto& [gradient, hessian] = at(rates);
    matrix jacobian;
    jacobian << hessian[0][0], hessian[0][1], hessian[1][0], hessian[1][1];
    return {weight_ * vector(gradient[0], gradient[1]), weight_ * jacobian};
  }

  /// The larger of |rate x score / n|.
  double largest_score(const vector& rates) {
    const auto& gradient = at(rates).gradient;
    return std::max(std::abs(rates[0] * gradient[0]), std::abs(rates[1] * gradient[1])) / count_;
  }

  /// Whether a point inside the bounds is no clear maximum: even the Hessian's 95% interval for the demand, which is
  /// too narrow, reaches past half or twice the estimate.
  bool is_flat(const vector& rates) {
    const auto& hessian = at(rates).hessian;
    if (hessian[0][0] >= 0) return true;
    const double profile_information = hessian[0][1] * hessian[0][1] / hessian[0][0] - hessian[1][1];
    constexpr double widest_error = std::numbers::ln2 / 1.96;
    return rates[1] * rates[1] * profile_information * widest_error * widest_error < 1;
  }

 private:
  /// Steps along the supply's bound leave lambda as it is, and so need no pass over the sample.
  const likelihood_derivatives<Real>& at(const vector& rates) {
    if (rates == rates_) return derivatives_;
    if (rates[0] != rates_[0]) totals_ = pass_.template run<false>(gvsts_, rates[0]);
    rates_ = rates;
    return derivatives_ = derivatives_from(totals_, count_, total_, rates[0], rates[1], capacity_);
  }

  std::span<const double> gvsts_;
  double count_;
  double total_;
  double weight_;
  int capacity_;
  sample_pass<Real> pass_;
  vector rates_{0, 0};
  pass_totals<Real> totals_;
  likelihood_derivatives<Real> derivatives_;
};

inline double upper_rate(const char* argument, const std::optional<double>& given, double observed) {
  if (!given) return 10 * observed;
  check_positive("two_sided", argument, *given);
  check(*given >= observed, "two_sided", argument, *given, "at least the observed rate");
  return *given;
}

}  // namespace detail

/// It is a template only so that a file which never calls it does not compile the solver.
template <std::same_as<double> Real = double>
queue_fit two_sided(const gvst_sample& sample, const two_sided_options& options) {
  using vector = Eigen::Matrix<Real, 2, 1>;
  detail::check_capacity("two_sided", options.capacity);
  detail::check_positive("two_sided", "tolerance", options.tolerance);
  detail::check(options.max_iterations >= 0, "two_sided", "max_iterations", options.max_iterations, "at least 0");
  const double mean_gvst = detail::checked_mean("two_sided", sample);
  const vector observed(sample.drop_offs_per_hour(), sample.pick_ups_per_hour());
  const vector upper(detail::upper_rate("max_supply_per_hour", options.max_supply_per_hour, observed[0]),
                     detail::upper_rate("max_demand_per_hour", options.max_demand_per_hour, observed[1]));
  if (const auto lack = detail::lack_of_data(sample, options.min_gvsts, mean_gvst)) {
    return {.status = *lack, .capacity = options.capacity};
  }

  vector reach = upper;
  if (options.stop == ridge_stop::observed_flow) {
    const auto flow = detail::rates_at_observed_flow(observed[0], mean_gvst, options.capacity);
    if (flow) reach[0] = std::min(reach[0], flow->supply);
  }
  detail::score_equations<Real> scores(sample, mean_gvst, options.capacity);
  const auto is_root = [&](const vector& rates) { return scores.largest_score(rates) <= options.tolerance; };
  // The Hessian is nearly singular, so a lightly damped first step can leap to a far solution.
  const least_squares_options solver{.residual_tolerance = 0,
                                     .gradient_tolerance = 1e-6,
                                     .step_tolerance = 1e-8,
                                     .max_iterations = options.max_iterations,
                                     .initial_damping = 1};
  const auto result = bounded_least_squares(scores, observed, observed, reach, solver, is_root);

  const vector& rates = result.solution;
  const bool on_upper_bound = (rates.array() >= upper.array()).any();
  queue_fit fit{.status = detail::steady_state_status(sample, mean_gvst, rates[1], options.capacity),
                .demand_per_hour = rates[1],
                .supply_per_hour = rates[0],
                .capacity = options.capacity,
                .converged = result.converged,
                .on_bound = result.on_lower_bound || result.on_upper_bound,
                .iterations = result.iterations};
  // The scores fix one rate once something else holds the other: a lower bound, the observed flow, or a reach for the
  // supply that is within the sampling error of the drop-offs.
  const double supply_error = observed[0] / std::sqrt(static_cast<double>(sample.drop_offs));
  const bool pinned = fit.on_bound || reach[0] - observed[0] <= supply_error;
  if (on_upper_bound || (!pinned && (!is_root(rates) || scores.is_flat(rates)))) {
    fit.status = estimate_status::not_identified;
  }
  if (!fit.converged) fit.status = estimate_status::not_converged;
  return fit;
}

}  // namespace flipq
