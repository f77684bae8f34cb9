#include <flipq/detail/random.hpp>

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "gaussian_process.hpp"
#include "quantile_network.hpp"
#include "support/catch.hpp"

namespace {

double true_wave(std::size_t period) { return 20 + 6 * std::sin(static_cast<double>(period) * std::numbers::pi / 12); }

/// A daily wave with noise. In `share` of the periods, supply cuts the count by a tenth to a half.
paper::censored_series censored_wave(std::size_t size, double share, std::uint64_t seed) {
  flipq::detail::random_stream random(seed);
  paper::censored_series series;
  for (std::size_t period = 0; period < size; ++period) {
    series.censored.push_back(random.chance(share));
    series.counts.push_back((true_wave(period) + random.normal()) *
                            (series.censored.back() ? random.uniform(0.5, 0.9) : 1));
  }
  return series;
}

paper::censored_series without_flags(paper::censored_series series) {
  series.censored.assign(series.counts.size(), false);
  return series;
}

double error_from_wave(const std::vector<double>& demand, std::size_t first_period) {
  double total = 0;
  for (std::size_t i = 0; i < demand.size(); ++i) total += std::abs(demand[i] - true_wave(first_period + i));
  return total / static_cast<double>(demand.size());
}

}  // namespace

TEST_CASE("a period is censored if the unit was empty at any moment of it") {
  const flipq::unit_run run{.history = {.pick_ups = {5, 12, 19, 41}, .in_service = {{0, 45}}},
                            .empty = {{0, 2}, {19, 20}, {31, 45}}};
  const auto series = paper::count_periods(run, 10);
  CHECK(series.counts == std::vector<double>{1, 2, 0, 0});
  CHECK(series.censored == std::vector<bool>{true, true, false, true});
}

TEST_CASE("with nothing censored the Gaussian process is exact regression") {
  constexpr int size = 40;
  const auto series = censored_wave(size, 0, 1);
  const Eigen::VectorXd counts = Eigen::VectorXd::Map(series.counts.data(), size);
  for (const double length : {0.7, 4.0, 60.0}) {
    const paper::process_parameters parameters{15, length, 1.5};
    Eigen::MatrixXd kernel(size, size);
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) kernel(i, j) = 225 * std::exp(-0.5 * std::pow((i - j) / length, 2));
    }
    const Eigen::LLT<Eigen::MatrixXd> noisy(kernel + 2.25 * Eigen::MatrixXd::Identity(size, size));
    const Eigen::VectorXd weights = noisy.solve(counts);
    const auto posterior = paper::infer_process(series, parameters);
    for (int i = 0; i < size; ++i) {
      const Eigen::VectorXd column = kernel.col(i);
      CHECK(posterior.mean[i] == Approx(column.dot(weights)).epsilon(1e-8));
      CHECK(posterior.variance[i] == Approx(225 - column.dot(noisy.solve(column))).epsilon(1e-7));
    }
    CHECK(posterior.log_evidence ==
          Approx(-0.5 * counts.dot(weights) - noisy.matrixLLT().diagonal().array().log().sum() -
                 0.5 * size * std::log(2 * std::numbers::pi))
              .epsilon(1e-8));
  }
}

TEST_CASE("one censored count gives the moments of a skew-normal posterior") {
  const auto posterior = paper::infer_process({{0}, {true}}, {1, 1, 1});
  CHECK(posterior.mean[0] == Approx(std::numbers::inv_sqrtpi));
  CHECK(posterior.variance[0] == Approx(1 - std::numbers::inv_pi));
  CHECK(posterior.log_evidence == Approx(std::log(0.5)));
  CHECK(paper::infer_process({{100}, {true}}, {1, 1, 1}).mean[0] == Approx(50.01).epsilon(1e-5));
}

TEST_CASE("the gradient of the censored marginal likelihood matches finite differences") {
  const auto series = censored_wave(40, 0.5, 2);
  const paper::process_parameters at{12, 5, 1.3};
  const auto posterior = paper::infer_process(series, at);
  REQUIRE(posterior.converged);
  std::size_t index = 0;
  for (const auto parameter :
       {&paper::process_parameters::signal, &paper::process_parameters::length, &paper::process_parameters::noise}) {
    const auto evidence = [&](double step) {
      paper::process_parameters moved = at;
      moved.*parameter *= std::exp(step);
      return paper::infer_process(series, moved).log_evidence;
    };
    CHECK(posterior.gradient[index++] == Approx((evidence(1e-4) - evidence(-1e-4)) / 2e-4).epsilon(1e-4));
  }
}

TEST_CASE("the network's gradient matches finite differences") {
  flipq::detail::random_stream random(3);
  paper::lagged_examples examples{Eigen::MatrixXd(paper::network_lags, 30), Eigen::VectorXd(30), Eigen::VectorXd(30)};
  for (double& input : examples.inputs.reshaped()) input = random.normal();
  for (int i = 0; i < 30; ++i) {
    examples.targets[i] = 0.5 * random.normal();
    examples.thresholds[i] = i % 2 == 0 ? examples.targets[i] : HUGE_VAL;
  }
  const paper::quantile_network network(4);
  const Eigen::VectorXd gradient = network.gradient(examples);
  REQUIRE(gradient.norm() > 0.01);
  for (Eigen::Index i = 0; i < gradient.size(); ++i) {
    const auto loss = [&](double step) {
      paper::quantile_network moved = network;
      moved.weights[i] += step;
      return moved.loss(examples);
    };
    CHECK(gradient[i] == Approx((loss(1e-6) - loss(-1e-6)) / 2e-6).margin(1e-9));
  }
}

TEST_CASE("each model recovers a censored signal better than its uncensored twin") {
  const auto short_series = censored_wave(96, 0.5, 5);
  const auto process = paper::fit_process(short_series);
  CHECK(process.converged);
  CHECK(error_from_wave(process.demand, 0) < 0.8);
  CHECK(error_from_wave(paper::fit_process(without_flags(short_series)).demand, 0) > 2);

  const auto long_series = censored_wave(480, 0.5, 6);
  const double censored = error_from_wave(paper::fit_network(long_series, 1).demand, paper::network_lags);
  const double twin = error_from_wave(paper::fit_network(without_flags(long_series), 1).demand, paper::network_lags);
  CHECK(censored < 0.6 * twin);
}

TEST_CASE("the models cope with a series that is constant and wholly censored, and refuse a short one") {
  const paper::censored_series flat{std::vector<double>(20, 7), std::vector<bool>(20, true)};
  CHECK(paper::mean_of(paper::fit_process(flat).demand) >= 7);
  CHECK(paper::mean_of(paper::fit_network(flat, 1).demand) >= 7);
  CHECK_THROWS_WITH(paper::fit_network(censored_wave(9, 0, 1), 1), ContainsSubstring("too short"));
}
