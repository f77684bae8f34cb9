#include "methods.hpp"

#include <flipq/estimate/bounded_least_squares.hpp>
#include <flipq/estimate/busy_time.hpp>
#include <flipq/estimate/newton.hpp>
#include <flipq/estimate/one_sided.hpp>
#include <flipq/estimate/two_sided.hpp>
#include <flipq/queue/distribution.hpp>
#include <flipq/queue/likelihood.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include "gaussian_process.hpp"
#include "quantile_network.hpp"

namespace paper {
namespace {

using rate_pair = Eigen::Vector2d;

constexpr double periods_per_hour = 4;

method two_sided_with(std::string name, const flipq::two_sided_options& options) {
  return {std::move(name), [options](const observation& seen) {
            flipq::two_sided_options chosen = options;
            chosen.capacity = seen.capacity;
            return flipq::two_sided(seen.sample, chosen).demand_per_hour;
          }};
}

/// Lower bounds alone fit any demand that is high enough.
bool is_wholly_censored(const censored_series& series) {
  return std::find(series.censored.begin(), series.censored.end(), false) == series.censored.end();
}

std::optional<double> by_process(const observation& seen) {
  const censored_series series = count_periods(seen.run, 3600 / periods_per_hour);
  constexpr std::size_t most_periods = 4000;  // Its memory grows with the square of their number, and its time faster.
  if (series.counts.size() < 2 || series.counts.size() > most_periods || is_wholly_censored(series))
    return std::nullopt;
  const process_fit fit = fit_process(series);
  return fit.converged ? std::optional(periods_per_hour * mean_of(fit.demand)) : std::nullopt;
}

std::optional<double> by_network(const observation& seen) {
  const censored_series series = count_periods(seen.run, 3600 / periods_per_hour);
  if (series.counts.size() < shortest_network_series || is_wholly_censored(series)) return std::nullopt;
  return periods_per_hour * mean_of(fit_network(series, seen.seed).demand);
}

std::optional<double> by_hours_with_stock(const observation& seen) {
  double hours = seen.sample.hours;
  for (const flipq::time_span& span : seen.run.empty) hours -= span.hours();
  return static_cast<double>(seen.sample.pick_ups) / hours;
}

/// The paper's search, with the scores as they are or each times its rate, and `done` to end it.
double search(const observation& seen, bool times_rate, const std::function<bool(const rate_pair&)>& done) {
  const flipq::gvst_likelihood likelihood(seen.sample.gvsts, seen.capacity);
  const auto scores = [&](const rate_pair& at) {
    const auto found = likelihood.derivatives(at[0], at[1]);
    const rate_pair gradient(found.gradient.data());
    Eigen::Matrix2d jacobian{{found.hessian[0][0], found.hessian[0][1]}, {found.hessian[1][0], found.hessian[1][1]}};
    if (!times_rate) return std::pair(gradient, jacobian);
    jacobian = at.asDiagonal() * jacobian;
    jacobian.diagonal() += gradient;
    return std::pair(rate_pair(at.cwiseProduct(gradient)), jacobian);
  };
  const rate_pair observed(seen.sample.drop_offs_per_hour(), seen.sample.pick_ups_per_hour());
  const flipq::least_squares_options options{.gradient_tolerance = 1e-6, .initial_damping = 1};
  return flipq::bounded_least_squares(scores, observed, observed, 10 * observed, options, done).solution[1];
}

/// The paper's pseudocode ends when the rates change by less than a tolerance, which it does not state.
method until_change_below(std::string name, double share) {
  return {std::move(name), [share](const observation& seen) {
            rate_pair last(0, 0);
            return search(seen, false, [&](const rate_pair& at) {
              return ((at - std::exchange(last, at)).array().abs() <= share * at.array()).all();
            });
          }};
}

/// Ends once a demand within its sampling error, demand / sqrt(n), gives the observed mean GVST.
std::optional<double> until_sampling_error(const observation& seen) {
  const double observed = mean_of(seen.sample.gvsts);
  const double margin = 1 + 1 / std::sqrt(static_cast<double>(seen.sample.gvsts.size()));
  return search(seen, false, [&](const rate_pair& at) {
    const auto mean_at = [&](double mu) { return mean(flipq::gvst_distribution(at[0], mu, seen.capacity)); };
    return mean_at(at[1] * margin) <= observed && observed <= mean_at(at[1] / margin);
  });
}

}  // namespace

std::vector<method> queue_methods() {
  return {
      two_sided_with("two-sided", {}),
      {"one-sided", [](const observation& seen) { return flipq::one_sided(seen.sample).demand_per_hour; }},
      {"newton", [](const observation& seen) { return flipq::newton(seen.sample, {seen.capacity}).demand_per_hour; }},
      {"busy-time", [](const observation& seen) { return flipq::busy_time(seen.sample).demand_per_hour; }},
      two_sided_with("two-sided-converged", {.stop = flipq::ridge_stop::converged})};
}

std::vector<method> comparison_methods() {
  return {{"gaussian-process", by_process},
          {"quantile-network", by_network},
          {"raw-counts", [](const observation& seen) { return seen.sample.pick_ups_per_hour(); }},
          {"hours-with-stock", by_hours_with_stock}};
}

std::vector<method> stopping_rules() {
  constexpr auto converged = flipq::ridge_stop::converged;
  return {two_sided_with("observed-flow", {}),
          two_sided_with("converged", {.stop = converged}),
          {"scaled-by-rate",
           [](const observation& seen) { return search(seen, true, [](const rate_pair&) { return false; }); }},
          two_sided_with("five-steps", {.stop = converged, .max_iterations = 5}),
          two_sided_with("score-below-0.1", {.stop = converged, .tolerance = 0.1}),
          until_change_below("change-below-1%", 0.01),
          until_change_below("change-below-0.1%", 0.001),
          {"sampling-error", until_sampling_error}};
}

}  // namespace paper
