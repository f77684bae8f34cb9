#include <flipq/detail/random.hpp>
#include <flipq/queue/distribution.hpp>
#include <flipq/queue/likelihood.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "support/catch.hpp"

namespace {

/// A value with its derivatives along two directions, and along both: exact automatic differentiation.
struct hyper_dual {
  long double value = 0, a = 0, b = 0, ab = 0;

  hyper_dual operator+(const hyper_dual& x) const { return {value + x.value, a + x.a, b + x.b, ab + x.ab}; }
  hyper_dual operator*(const hyper_dual& x) const {
    return {value * x.value, a * x.value + value * x.a, b * x.value + value * x.b,
            ab * x.value + a * x.b + b * x.a + value * x.ab};
  }
  hyper_dual operator*(long double factor) const { return *this * hyper_dual{factor}; }
  [[nodiscard]] hyper_dual through(long double f, long double slope, long double bend) const {
    return {f, slope * a, slope * b, slope * ab + bend * a * b};
  }
  [[nodiscard]] hyper_dual log() const { return through(std::log(value), 1 / value, -1 / (value * value)); }
  [[nodiscard]] hyper_dual inverse() const {
    return through(1 / value, -1 / (value * value), 2 / (value * value * value));
  }
};

/// The log-likelihood straight from the density's definition, differentiated in parameters `i` and `j`.
hyper_dual differentiate(const std::vector<double>& gvsts, double supply, double demand, int capacity, int i, int j) {
  const hyper_dual lambda{supply, i == 0 ? 1.L : 0.L, j == 0 ? 1.L : 0.L};
  const hyper_dual mu{demand, i == 1 ? 1.L : 0.L, j == 1 ? 1.L : 0.L};
  hyper_dual total;
  for (const double y : gvsts) {
    hyper_dual s{1};
    hyper_dual g{1};
    for (int k = capacity - 1; k > 0; --k) {
      s = hyper_dual{1} + s * lambda * (static_cast<long double>(y) / k);
      g = hyper_dual{1} + g * lambda * mu.inverse();
    }
    total = total + mu.log() + mu * -y + s.log() + g.log() * -1;
  }
  return total;
}

auto close_to(long double expected, double relative = 1e-8) {
  return Approx(static_cast<double>(expected)).epsilon(relative).margin(1e-12).scale(0);
}

std::vector<double> random_gvsts(flipq::detail::random_stream& random, std::size_t count, double mean) {
  std::vector<double> gvsts(count);
  for (double& y : gvsts) y = random.chance(0.05) ? 0 : random.exponential(1 / mean);
  return gvsts;
}

}  // namespace

TEST_CASE("density, tails, gradient and Hessian match values computed at 120 digits") {
  std::ifstream file(FLIPQ_SOURCE_DIR "/tests/queue/golden.csv");
  std::string line;
  std::getline(file, line);
  int rows = 0;
  for (; std::getline(file, line); ++rows) {
    CAPTURE(line);
    std::replace(line.begin(), line.end(), ',', ' ');
    std::istringstream fields(line);
    int capacity = 0;
    double lambda = 0;
    double mu = 0;
    std::vector<double> y(1);
    std::array<double, 8> expected{};
    fields >> capacity >> lambda >> mu >> y[0];
    for (double& value : expected) REQUIRE(fields >> value);

    const flipq::gvst_distribution queue(lambda, mu, capacity);
    const flipq::gvst_likelihood likelihood(y, capacity);
    const auto found = likelihood.derivatives(lambda, mu);
    const std::array actual{likelihood.value(lambda, mu),
                            cdf(queue, y[0]),
                            cdf(complement(queue, y[0])),
                            found.gradient[0],
                            found.gradient[1],
                            found.hessian[0][0],
                            found.hessian[0][1],
                            found.hessian[1][1]};
    for (std::size_t column = 0; column < actual.size(); ++column) {
      CAPTURE(column);
      CHECK(actual[column] == close_to(expected[column]));
    }
    CHECK(logpdf(queue, y[0]) == close_to(expected[0]));
    // Small tails keep their digits too.
    for (const int tail : {1, 2}) {
      if (expected[tail] > 0) CHECK(actual[tail] / expected[tail] == close_to(1));
    }
  }
  CHECK(rows == 210);
}

TEST_CASE("gradient and Hessian match automatic differentiation at random points") {
  flipq::detail::random_stream random(11);
  for (int trial = 0; trial < 200; ++trial) {
    const auto capacity = static_cast<int>(std::exp(random.uniform(0, 5)));
    const double supply = std::exp(random.uniform(-2, 6));
    const double demand = supply * std::exp(random.normal() * (trial % 3 == 0 ? 1e-7 : 1));
    const auto gvsts = random_gvsts(random, 1 + random.below(40), capacity / demand * random.uniform(0.05, 1));
    CAPTURE(trial, capacity, supply, demand);
    const flipq::gvst_likelihood likelihood(gvsts, capacity);
    const auto found = likelihood.derivatives(supply, demand);
    for (const int i : {0, 1}) {
      for (const int j : {0, 1}) {
        const hyper_dual expected = differentiate(gvsts, supply, demand, capacity, i, j);
        REQUIRE(likelihood.value(supply, demand) == close_to(expected.value));
        REQUIRE(found.gradient[i] == close_to(expected.a));
        REQUIRE(found.hessian[i][j] == close_to(expected.ab));
      }
    }
  }
}

TEST_CASE("the blocked pass equals the plain one at each vector width and length") {
  flipq::detail::random_stream random(12);
  for (const int capacity : {2, 3, 4, 17, 20, 33, 200, 1500}) {
    for (const std::size_t count : {0, 1, 11, 12, 13, 24, 25, 100}) {
      const auto gvsts = random_gvsts(random, count, std::min(capacity, 60) / 100.0);
      const auto plain = flipq::detail::plain_pass<double>(gvsts, 100, capacity);
      for (const bool wide : {false, flipq::detail::has_avx2()}) {
        CAPTURE(capacity, count, wide);
        const auto blocked = flipq::detail::blocked_pass(capacity).run<true>(gvsts, 100, wide);
        CHECK(blocked.mean == close_to(plain.mean, 1e-12));
        CHECK(blocked.excess == close_to(plain.excess, 1e-11));
        CHECK(blocked.log_sum == close_to(plain.log_sum, 1e-12));
      }
    }
  }
}

TEST_CASE("the likelihood survives a series that overflows, in any real type") {
  const std::vector<double> gvsts{0.5, 9, 12};
  const std::vector<long double> wide(gvsts.begin(), gvsts.end());
  const std::vector<float> narrow{0.5F, 9, 12};
  const auto expected = flipq::gvst_likelihood(wide, 1000).derivatives(100, 99);
  CHECK(flipq::gvst_likelihood(gvsts, 1000).derivatives(100, 99).hessian[0][0] == close_to(expected.hessian[0][0]));
  CHECK(flipq::gvst_likelihood(gvsts, 1000).value(100, 99) ==
        close_to(flipq::gvst_likelihood(wide, 1000).value(100, 99)));
  CHECK(flipq::gvst_likelihood(narrow, 1000).derivatives(100, 99).gradient[0] == close_to(expected.gradient[0], 1e-3));
}

TEST_CASE("the likelihood refuses bad arguments") {
  const std::vector<double> good{0.1};
  const std::vector<double> negative{0.1, -0.05};
  const std::vector<double> missing{std::nan("")};
  CHECK_THROWS_WITH(flipq::gvst_likelihood(negative, 5), ContainsSubstring("a GVST is -0.05"));
  CHECK_THROWS_WITH(flipq::gvst_likelihood(missing, 5), ContainsSubstring("a GVST is nan"));
  CHECK_THROWS_WITH(flipq::gvst_likelihood(good, -3), ContainsSubstring("capacity is -3"));
  CHECK_THROWS_WITH(flipq::gvst_likelihood(good, 5).value(1, 0), ContainsSubstring("demand is 0"));
}
