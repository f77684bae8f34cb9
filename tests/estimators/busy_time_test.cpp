#include <flipq/detail/random.hpp>
#include <flipq/estimate/busy_time.hpp>
#include <flipq/estimate/ks_test.hpp>
#include <flipq/estimate/one_sided.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "estimators/samples.hpp"
#include "support/catch.hpp"

using flipq::estimate_status;

namespace {

double mean_busy_time(double supply, double demand, double tick, flipq::tie_rule ties) {
  constexpr int replications = 50;
  double total = 0;
  for (std::uint64_t seed = 0; seed < replications; ++seed) {
    const auto sample = hourly_windows_of({supply, demand, 20, 0, {}, seed}, 43, tick, ties);
    total += flipq::busy_time(sample).demand_per_hour.value();
  }
  return total / replications;
}

/// Twenty pick-ups, evenly spread over the first `spread` of the busy time.
flipq::gvst_sample busy_sample(double busy_hours, double spread, std::size_t pick_ups) {
  flipq::gvst_sample sample{std::vector<double>(20, 0.1), 20, pick_ups, 5, 5, busy_hours};
  for (int i = 0; i < 20; ++i) sample.busy_clock.push_back(busy_hours * spread * (i + 0.5) / 20);
  return sample;
}

}  // namespace

TEST_CASE("a rounded clock leaves busy-time near the truth, unless ties are skipped") {
  CHECK(mean_busy_time(10, 20, 60, flipq::tie_rule::drop_off_first) == Approx(20).epsilon(0.03));
  CHECK(mean_busy_time(100, 155, 1, flipq::tie_rule::drop_off_first) == Approx(155).epsilon(0.03));
  CHECK(mean_busy_time(10, 20, 60, flipq::tie_rule::strictly_after) < 16);
  CHECK(mean_busy_time(100, 155, 1, flipq::tie_rule::strictly_after) < 145);
}

TEST_CASE("in short windows the interval covers, and the calibrated test rejects about one true sample in twenty") {
  constexpr int replications = 1000;
  double covered = 0;
  double rejected = 0;
  for (std::uint64_t seed = 0; seed < replications; ++seed) {
    const auto sample = hourly_windows_of({6, 9, 20, 0, {}, seed}, 22);
    covered += flipq::busy_time(sample).demand_interval->contains(9) ? 1 : 0;
    rejected += flipq::calibrated_test(sample)->rejects() ? 1 : 0;
  }
  CHECK(covered / replications == Approx(0.955).margin(0.02));
  CHECK(rejected / replications == Approx(0.05).margin(0.025));
}

TEST_CASE("busy-time's interval is the exact Poisson one") {
  // Halves of the chi-squared quantiles: 2.5% at 40 degrees of freedom, and 97.5% at 42.
  const auto fit = flipq::busy_time(busy_sample(2, 1, 20));
  CHECK(fit.demand_per_hour == 10);
  CHECK(fit.demand_interval->low == Approx(24.433 / 2 / 2).epsilon(1e-3));
  CHECK(fit.demand_interval->high == Approx(61.777 / 2 / 2).epsilon(1e-3));
  CHECK(fit.status == estimate_status::ok);
}

TEST_CASE("busy-time doubts bunched riders, more riders than it allows, and a sliver of busy time") {
  CHECK(flipq::busy_time(busy_sample(2, 0.5, 20)).status == estimate_status::poor_fit);
  CHECK(flipq::busy_time(busy_sample(2, 0.5, 20)).demand_per_hour == 10);
  CHECK(flipq::busy_time(busy_sample(2, 0.5, 20), {.significance = 0}).status == estimate_status::ok);
  CHECK(flipq::busy_time(busy_sample(2, 1, 80)).status == estimate_status::poor_fit);
  CHECK(flipq::busy_time(busy_sample(1.5, 1, 20)).status == estimate_status::extrapolated);
  CHECK_FALSE(flipq::calibrated_test({}));
}

TEST_CASE("the KS statistic equals its definition on sorted values") {
  flipq::detail::random_stream random(31);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> values(1 + random.below(40));
    const double bend = random.uniform(0.3, 3);
    for (double& value : values) value = std::round(std::pow(random.uniform(), bend) * 20) / 20;
    const double found = flipq::detail::uniformity_test(values).statistic;
    std::sort(values.begin(), values.end());
    const auto n = static_cast<double>(values.size());
    double expected = 0;
    double rank = 0;
    for (const double value : values) {
      expected = std::max({expected, value - rank / n, (rank + 1) / n - value});
      ++rank;
    }
    REQUIRE(found == Approx(expected).margin(1e-12));
  }
  CHECK(flipq::detail::kolmogorov_survival(0.82757) == Approx(0.5).epsilon(1e-4));
  CHECK(flipq::detail::kolmogorov_survival(1.35810) == Approx(0.05).epsilon(1e-4));
}

TEST_CASE("the KS test's quick distribution function equals the exact one") {
  flipq::detail::random_stream random(32);
  for (const int capacity : {1, 2, 25, 400, 5000, std::numeric_limits<int>::max()}) {
    for (const double demand : {10.0, 99.0, 100.0, 140.0, 3000.0}) {
      for (const double longest : {0.01, 1.0, 5.0}) {
        const flipq::gvst_distribution queue(100.0, demand, capacity);
        std::vector<double> times(11);
        for (double& time : times) time = longest * std::pow(random.uniform(), 2);
        const auto values = flipq::detail::cdf_of_each(queue, times);
        CAPTURE(capacity, demand, longest);
        for (std::size_t i = 0; i < times.size(); ++i)
          REQUIRE(values[i] == Approx(cdf(queue, times[i])).margin(1e-12).epsilon(0));
      }
    }
  }
}

TEST_CASE("the KS test keeps its level on independent GVSTs, and rejects a wrong model") {
  flipq::detail::random_stream random(33);
  const flipq::gvst_distribution queue(10, 14, 1000);
  constexpr int replications = 2000;
  double rejected = 0;
  flipq::gvst_sample sample{std::vector<double>(12)};
  for (int replication = 0; replication < replications; ++replication) {
    for (double& y : sample.gvsts) y = random.exponential(4);
    rejected += flipq::ks_test(sample, queue)->rejects() ? 1 : 0;
  }
  CHECK(rejected / replications == Approx(0.05).margin(0.015));
  const auto often_full = long_run(80, 1);
  CHECK(flipq::ks_test(often_full, flipq::one_sided(often_full))->p_value < 1e-9);
  CHECK_FALSE(flipq::ks_test(sample, flipq::queue_fit{}));
}
