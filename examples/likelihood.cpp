// The likelihood's ridge, and the bounded least-squares solver on its score equations.
#include <flipq/estimate/bounded_least_squares.hpp>
#include <flipq/estimate/ks_test.hpp>
#include <flipq/estimate/two_sided.hpp>
#include <flipq/queue/likelihood.hpp>
#include <flipq/simulate/unit.hpp>

#include <cstdio>
#include <exception>
#include <utility>

int main() try {
  const int capacity = 20;
  const auto run = flipq::simulate_unit({.supply_per_hour = 100, .demand_per_hour = 125, .capacity = capacity});
  const flipq::gvst_sample sample = flipq::extract_gvst(run.history);
  const flipq::gvst_likelihood likelihood(sample.gvsts, capacity);

  // The sample fixes demand - supply well and each rate badly, so the surface is a ridge along the diagonal.
  std::printf("Log-likelihood less its value at the truth (supply 100, demand 125)\nsupply \\ demand");
  for (int demand = 105; demand <= 155; demand += 10) std::printf("%8d", demand);
  for (int supply = 80; supply <= 130; supply += 10) {
    std::printf("\n%15d", supply);
    for (int demand = 105; demand <= 155; demand += 10) {
      std::printf("%8.0f", likelihood.value(supply, demand) - likelihood.value(100, 125));
    }
  }

  // The solver takes any function from parameters to residuals and their Jacobian.
  const auto scores = [&](const Eigen::Vector2d& rates) {
    const auto [gradient, hessian] = likelihood.derivatives(rates[0], rates[1]);
    std::printf("  supply %7.2f  demand %7.2f  scores %9.4f %9.4f\n", rates[0], rates[1], gradient[0], gradient[1]);
    return std::pair(Eigen::Vector2d(gradient[0], gradient[1]),
                     Eigen::Matrix2d{{hessian[0][0], hessian[0][1]}, {hessian[1][0], hessian[1][1]}});
  };
  std::printf("\n\nFrom the observed rates, which are also the lower bounds\n");
  const Eigen::Vector2d observed(sample.drop_offs_per_hour(), sample.pick_ups_per_hour());
  const auto result = flipq::bounded_least_squares(scores, observed, observed, 10 * observed);
  std::printf("converged: %s; on a lower bound: %s\n", result.converged ? "yes" : "no",
              result.on_lower_bound ? "yes" : "no");

  // two_sided() does that, keeps from wandering up the ridge, and says whether to trust the answer.
  const flipq::queue_fit fit = flipq::two_sided(sample, {.capacity = capacity});
  const auto model = flipq::fitted_distribution(fit).value();
  std::printf("\ntwo_sided: demand %.2f per hour (%s); nine in ten vehicles leave within %.1f minutes; KS p = %.2g\n",
              model.demand(), to_string(fit.status).data(), 60 * quantile(model, 0.9),
              flipq::ks_test(sample, fit).value().p_value);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
