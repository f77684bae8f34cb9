#include <flipq/queue/distribution.hpp>

#include <boost/math/quadrature/gauss.hpp>

#include <cmath>
#include <limits>
#include <vector>

#include "support/catch.hpp"

using flipq::gvst_distribution;

namespace {

std::vector<gvst_distribution<>> varied_queues() {
  return {{100, 115, 20},  {100, 100, 20},  {100, 100.000001, 80}, {100, 10, 20},
          {100, 95, 2000}, {3, 5000, 2000}, {0.01, 0.02, 1}};
}

template <class Function>
double expectation(const gvst_distribution<>& queue, const Function& function) {
  const double step = standard_deviation(queue) / 2;
  const auto weighted = [&](double y) { return function(y) * pdf(queue, y); };
  const double first = std::max(0.0, mean(queue) - 80 * step);
  double total = 0;
  for (int piece = 0; piece < 160; ++piece) {
    total += boost::math::quadrature::gauss<double, 10>::integrate(weighted, first + piece * step,
                                                                   first + (piece + 1) * step);
  }
  return total;
}

}  // namespace

TEST_CASE("the density integrates to 1 and to its moments") {
  for (const auto& queue : varied_queues()) {
    CAPTURE(queue.supply(), queue.demand(), queue.capacity());
    const auto standardised = [&, centre = mean(queue), spread = standard_deviation(queue)](int order) {
      return expectation(queue, [&](double y) { return std::pow((y - centre) / spread, order); });
    };
    CHECK(standardised(0) == Approx(1).epsilon(1e-9));
    CHECK(standardised(1) == Approx(0).margin(1e-8));
    CHECK(standardised(2) == Approx(1).epsilon(1e-8));
    CHECK(standardised(3) == Approx(skewness(queue)).margin(1e-6));
    CHECK(standardised(4) == Approx(kurtosis(queue)).margin(1e-6));
  }
}

TEST_CASE("the quantile inverts each tail, however small") {
  for (const auto& queue : varied_queues()) {
    for (const double p : {1e-30, 1e-6, 0.3, 0.5, 0.99}) {
      CAPTURE(queue.supply(), queue.demand(), queue.capacity(), p);
      CHECK(cdf(queue, quantile(queue, p)) / p == Approx(1).epsilon(1e-9));
      CHECK(cdf(complement(queue, quantile(complement(queue, p)))) / p == Approx(1).epsilon(1e-9));
    }
    CHECK(quantile(queue, 0) == 0);
    CHECK(std::isinf(quantile(queue, 1)));
  }
}

TEST_CASE("without a limit on capacity, a GVST is exponential at demand - supply") {
  const gvst_distribution queue(100, 125, std::numeric_limits<int>::max());
  CHECK(mean(queue) == Approx(0.04).epsilon(1e-12));
  CHECK(pdf(queue, 0.1) == Approx(25 * std::exp(-2.5)).epsilon(1e-12));
  CHECK(cdf(complement(queue, 2)) / std::exp(-50) == Approx(1).epsilon(1e-11));
  CHECK(skewness(queue) == Approx(2));
}

TEST_CASE("Boost.Math's generic functions take the distribution") {
  const gvst_distribution queue(100.0, 115.0, 20);
  CHECK(boost::math::pdf(queue, 0.1) == flipq::pdf(queue, 0.1));
  CHECK(boost::math::cdf(queue, 1) == flipq::cdf(queue, 1.0));
  CHECK(boost::math::cdf(boost::math::complement(queue, 0.1)) == Approx(1 - cdf(queue, 0.1)));
  CHECK(boost::math::quantile(boost::math::complement(queue, 0.25)) == Approx(boost::math::quantile(queue, 0.75)));
  CHECK(boost::math::median(queue) == quantile(queue, 0.5));
  CHECK(boost::math::hazard(queue, 0.1) == Approx(pdf(queue, 0.1) / (1 - cdf(queue, 0.1))));
}

TEST_CASE("the distribution works in other real types") {
  const double expected = cdf(gvst_distribution(100.0, 95.0, 200), 1.9);
  CHECK(cdf(gvst_distribution(100.F, 95.F, 200), 1.9F) == Approx(expected).epsilon(1e-4));
  CHECK(static_cast<double>(quantile(gvst_distribution(100.L, 95.L, 200), expected)) == Approx(1.9).epsilon(1e-12));
}

TEST_CASE("the distribution has values at the far end, and refuses bad arguments") {
  const gvst_distribution queue(100, 115, 20);
  for (const double distant : {1e9, 1e200, 1e308, HUGE_VAL}) {
    CHECK(pdf(queue, distant) == 0);
    CHECK(cdf(queue, distant) == 1);
  }
  CHECK_THROWS_WITH(gvst_distribution(100, 115, 0), "flipq::gvst_distribution: capacity is 0, but must be at least 1");
  CHECK_THROWS_WITH(gvst_distribution(-1, 115.0, 5), ContainsSubstring("supply is -1"));
  CHECK_THROWS_WITH(gvst_distribution(1.0, std::nan(""), 5), ContainsSubstring("demand is nan"));
  CHECK_THROWS_WITH(pdf(queue, -2), ContainsSubstring("time is -2"));
  CHECK_THROWS_WITH(cdf(queue, std::nan("")), ContainsSubstring("time is nan"));
  CHECK_THROWS_WITH(quantile(queue, 1.5), ContainsSubstring("probability is 1.5"));
}
