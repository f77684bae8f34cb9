#include <flipq/detail/random.hpp>
#include <flipq/estimate/busy_time.hpp>
#include <flipq/estimate/ks_test.hpp>
#include <flipq/estimate/newton.hpp>
#include <flipq/estimate/one_sided.hpp>
#include <flipq/estimate/two_sided.hpp>
#include <flipq/queue/distribution.hpp>

#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "estimators/samples.hpp"
#include "support/catch.hpp"

using flipq::estimate_status;

namespace {

constexpr auto converged = flipq::ridge_stop::converged;

std::array<flipq::queue_fit, 3> steady_state_fits(const flipq::gvst_sample& sample, int capacity) {
  return {flipq::one_sided(sample, {.capacity = capacity}), flipq::newton(sample, {.capacity = capacity}),
          flipq::two_sided(sample, {.capacity = capacity})};
}

flipq::gvst_sample filled_in(std::size_t count, double gvst, std::size_t drop_offs, std::size_t pick_ups) {
  return {.gvsts = std::vector<double>(count, gvst), .drop_offs = drop_offs, .pick_ups = pick_ups, .hours = 100};
}

/// Thin samples, like those of real stations.
template <class Check>
void for_thin_samples(const Check& check) {
  flipq::detail::random_stream random(21);
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const double supply = std::exp(random.uniform(0, 3));
    const auto capacity = static_cast<int>(std::exp(random.uniform(0, 4.5)));
    const auto sample = hourly_windows_of({supply, supply * std::exp(random.normal()), capacity, 0, {}, seed}, 22);
    CAPTURE(seed, supply, capacity);
    if (sample.gvsts.size() >= 10) check(sample, capacity);
  }
}

}  // namespace

TEST_CASE("the paper's experiment gives its known means, and busy-time's interval covers the truth") {
  // Demand, and the means that an independent implementation in SciPy gives: one-sided, Newton, converged two-sided.
  constexpr std::array<std::array<double, 4>, 7> table{{{95, 100.3, 89.7, 95.5},
                                                        {105, 109.4, 103.2, 107.4},
                                                        {115, 117.4, 114.3, 120.4},
                                                        {125, 126.4, 125.2, 131.4},
                                                        {135, 135.3, 134.8, 138.4},
                                                        {155, 155.5, 155.5, 155.9},
                                                        {195, 194.9, 194.9, 195.0}}};
  constexpr int replications = 200;
  std::uint64_t seed = 0;
  double covered = 0;
  double ks_rejected = 0;
  double calibrated_rejected = 0;
  for (const auto& [demand, one_sided, newton, two_sided] : table) {
    std::array<double, 5> means{};
    for (int replication = 0; replication < replications; ++replication) {
      const auto sample = long_run(demand, ++seed);
      const auto fits = steady_state_fits(sample, 20);
      const auto busy = flipq::busy_time(sample);
      for (std::size_t i = 0; i < fits.size(); ++i) {
        // Below a demand of 115 the unit is often full, which only two-sided allows for.
        if (demand >= 115 || i == 2) REQUIRE(fits[i].status == estimate_status::ok);
        means[i] += *fits[i].demand_per_hour / replications;
      }
      means[3] += *busy.demand_per_hour / replications;
      means[4] += *flipq::two_sided(sample, {.capacity = 20, .stop = converged}).demand_per_hour / replications;
      covered += busy.demand_interval->contains(demand) ? 1 : 0;
      ks_rejected += flipq::ks_test(sample, fits[2])->rejects() ? 1 : 0;
      calibrated_rejected += flipq::calibrated_test(sample)->rejects() ? 1 : 0;
    }
    CHECK(means[0] == Approx(one_sided).margin(1.5));
    CHECK(means[1] == Approx(newton).margin(1.5));
    CHECK(means[2] == Approx(demand).margin(1.5));
    CHECK(means[3] == Approx(demand).margin(0.5));
    CHECK(means[4] == Approx(two_sided).margin(4));
  }
  CHECK(covered / static_cast<double>(seed) == Approx(0.95).margin(0.015));
  CHECK(calibrated_rejected / static_cast<double>(seed) == Approx(0.05).margin(0.02));
  CHECK(ks_rejected / static_cast<double>(seed) > 0.15);  // The paper's test is far from its nominal 5%.
}

TEST_CASE("one-sided is the observed supply plus the inverse of the mean GVST") {
  const auto sample = filled_in(300, 0.25, 400, 360);
  const auto fit = flipq::one_sided(sample);
  CHECK(fit.demand_per_hour == 8);
  CHECK(flipq::stockout_ratio(sample, fit).value() == Approx(0.55));
  CHECK(fit.status == estimate_status::ok);
}

TEST_CASE("Newton's method reaches the root of the score at any capacity") {
  for_thin_samples([](const flipq::gvst_sample& sample, int capacity) {
    const auto fit = flipq::newton(sample, {.capacity = capacity});
    REQUIRE(fit.converged);
    const auto scores =
        flipq::gvst_likelihood(sample.gvsts, capacity).derivatives(sample.drop_offs_per_hour(), *fit.demand_per_hour);
    REQUIRE(std::abs(scores.gradient[1] * *fit.demand_per_hour) < 1e-7 * static_cast<double>(sample.gvsts.size()));
    REQUIRE(flipq::newton(sample, {.capacity = std::numeric_limits<int>::max()}).demand_per_hour.value() ==
            Approx(flipq::one_sided(sample).demand_per_hour.value()));
  });
}

TEST_CASE("a converged two-sided fit solves its equations, rests on a lower bound, or says why not") {
  int roots = 0;
  int on_bounds = 0;
  int unidentified = 0;
  for_thin_samples([&](const flipq::gvst_sample& sample, int capacity) {
    const auto fit = flipq::two_sided(sample, {.capacity = capacity, .stop = converged});
    const double supply = *fit.supply_per_hour;
    const double demand = *fit.demand_per_hour;
    REQUIRE((supply >= sample.drop_offs_per_hour() && supply <= 10 * sample.drop_offs_per_hour()));
    REQUIRE((demand >= sample.pick_ups_per_hour() && demand <= 10 * sample.pick_ups_per_hour()));
    REQUIRE(fit.converged == (fit.status != estimate_status::not_converged));
    if (fit.status == estimate_status::not_identified || !fit.converged) {
      ++unidentified;
    } else if (fit.on_bound) {
      ++on_bounds;
      REQUIRE((supply == sample.drop_offs_per_hour() || demand == sample.pick_ups_per_hour()));
    } else {
      ++roots;
      const auto scores = flipq::gvst_likelihood(sample.gvsts, capacity).derivatives(supply, demand).gradient;
      const double limit = 1.001e-6 * static_cast<double>(sample.gvsts.size());
      REQUIRE(std::max(std::abs(supply * scores[0]), std::abs(demand * scores[1])) <= limit);
    }
  });
  CHECK(std::min({roots, on_bounds, unidentified}) > 5);
}

TEST_CASE("the search stops at the supply that explains the observed flow") {
  for (const int capacity : {1, 2, 20, 300}) {
    for (const double demand : {60.0, 99.0, 100.0, 101.0, 900.0}) {
      double weights = 0;
      for (int level = 0; level <= capacity; ++level) weights += std::pow(100 / demand, level);
      const double accepted = 100 * (1 - std::pow(100 / demand, capacity) / weights);
      const double mean_gvst = mean(flipq::gvst_distribution(100.0, demand, capacity));
      const auto flow = flipq::detail::rates_at_observed_flow(accepted, mean_gvst, capacity).value();
      CHECK(flow.supply == Approx(100).epsilon(1e-9));
      CHECK(flow.demand == Approx(demand).epsilon(1e-9));
    }
  }
  for_thin_samples([](const flipq::gvst_sample& sample, int capacity) {
    const auto fit = flipq::two_sided(sample, {.capacity = capacity});
    const double mean_gvst = flipq::detail::checked_mean("", sample);
    REQUIRE(fit.converged);
    REQUIRE(*fit.supply_per_hour >= sample.drop_offs_per_hour());
    REQUIRE(*fit.supply_per_hour <=
            flipq::detail::rates_at_observed_flow(sample.drop_offs_per_hour(), mean_gvst, capacity).value().supply);
  });
}

TEST_CASE("an estimate that contradicts the observed flow is doubted") {
  const auto often_full = flipq::extract_gvst(flipq::simulate_unit({10, 10, 3, 50000}).history);
  const auto [high, low, right] = steady_state_fits(often_full, 3);
  CHECK((*high.demand_per_hour > 12 && high.status == estimate_status::poor_fit));
  CHECK((*low.demand_per_hour < 9.5 && low.status == estimate_status::poor_fit));
  CHECK((*right.demand_per_hour == Approx(10).epsilon(0.02) && right.status == estimate_status::ok));

  const auto up_the_ridge = flipq::two_sided(long_run(115, 4), {.capacity = 20, .stop = converged});
  CHECK((*up_the_ridge.demand_per_hour > 130 && up_the_ridge.status == estimate_status::poor_fit));
  // On average more vehicles wait here than the unit is said to hold.
  for (const auto& fit : steady_state_fits(long_run(95, 1), 5)) CHECK(fit.status != estimate_status::ok);
}

TEST_CASE("converged, on a bound and trusted are separate answers") {
  const auto sample = long_run(155, 1);
  const auto valid = flipq::two_sided(sample, {.capacity = 20, .stop = converged});
  CHECK((valid.converged && valid.on_bound && valid.status == estimate_status::ok));

  // This sample's scores vanish only far up the ridge.
  const auto stopped = flipq::two_sided(long_run(115, 4), {.capacity = 20});
  CHECK((stopped.converged && stopped.on_bound && stopped.status == estimate_status::ok));
  CHECK(*stopped.supply_per_hour > long_run(115, 4).drop_offs_per_hour());
  CHECK_FALSE(flipq::two_sided(long_run(115, 4), {.capacity = 20, .stop = converged}).on_bound);

  const auto capped = flipq::two_sided(sample, {.capacity = 20, .max_demand_per_hour = 120});
  CHECK((capped.converged && capped.on_bound && capped.status == estimate_status::not_identified));
  CHECK(capped.demand_per_hour == 120);

  for (const auto& cut : {flipq::two_sided(sample, {.capacity = 20, .max_iterations = 1}),
                          flipq::newton(long_run(95, 1), {.capacity = 20, .max_iterations = 1})}) {
    CHECK((!cut.converged && cut.status == estimate_status::not_converged));
  }
}

TEST_CASE("the screen and a short window set the status and keep the value") {
  CHECK(flipq::passes_screen(filled_in(10, 0.1, 100, 80)));
  CHECK_FALSE(flipq::passes_screen(filled_in(10, 0.1, 100, 79)));
  CHECK(flipq::one_sided(filled_in(10, 0.1, 100, 79)).status == estimate_status::oversupplied);
  CHECK(flipq::one_sided(filled_in(10, 0.1, 100, 79)).demand_per_hour.value() == Approx(11));

  const auto sample = hourly_windows_of({.supply_per_hour = 10, .demand_per_hour = 10}, 400);
  for (const auto& fit : {flipq::one_sided(sample, {.capacity = 20}), flipq::newton(sample, {.capacity = 20})}) {
    CHECK(fit.status == estimate_status::short_window);
    CHECK(fit.demand_per_hour.value() > 14);
  }
  // A few vehicles taken again at once: 120 riders an hour would make one hour a steady state.
  const flipq::gvst_sample redocked{std::vector<double>(12, 1.0 / 120), 13, 15, 43, 43};
  CHECK(flipq::one_sided(redocked).status == estimate_status::extrapolated);
  CHECK(flipq::detail::steady_state_hours(4, 6, 1) == Approx(2));  // Two states relax at the sum of their rates.
}

TEST_CASE("a sample that cannot support an estimate gives a status and no number") {
  const std::array<std::pair<flipq::gvst_sample, estimate_status>, 3> cases{
      {{{}, estimate_status::too_little_data},
       {filled_in(9, 0.1, 9, 9), estimate_status::too_little_data},
       {filled_in(50, 0, 50, 50), estimate_status::coarse_times}}};
  for (const auto& each : cases) {
    for (const auto& fit : steady_state_fits(each.first, 20)) {
      CHECK((fit.status == each.second && !fit.demand_per_hour && !fit.converged));
      CHECK_FALSE(flipq::stockout_ratio(each.first, fit));
    }
    const auto busy = flipq::busy_time(each.first);
    CHECK((busy.status == each.second && !busy.demand_per_hour && !busy.demand_interval));
  }
}

TEST_CASE("extreme samples give finite numbers") {
  for (const double gvst : {1e-12, 1e-3, 50.0}) {
    for (const int capacity : {1, 2, 3000, std::numeric_limits<int>::max()}) {
      CAPTURE(gvst, capacity);
      for (const auto& fit : steady_state_fits(filled_in(10, gvst, 1000, 1000), capacity)) {
        CHECK(std::isnormal(fit.demand_per_hour.value()));
      }
    }
  }
}

TEST_CASE("a broken precondition names the function, the argument, the value and the rule") {
  const auto sample = filled_in(20, 0.1, 20, 20);
  CHECK_THROWS_WITH(flipq::two_sided(sample, {}), "flipq::two_sided: capacity is 0, but must be at least 1");
  CHECK_THROWS_WITH(flipq::newton(sample, {.capacity = 5, .tolerance = -1}), ContainsSubstring("tolerance is -1"));
  CHECK_THROWS_WITH(flipq::two_sided(sample, {.capacity = 5, .max_supply_per_hour = 0.1}),
                    ContainsSubstring("max_supply_per_hour is 0.1"));
  CHECK_THROWS_WITH(flipq::one_sided(filled_in(20, std::nan(""), 20, 20)), ContainsSubstring("a GVST is nan"));
  CHECK_THROWS_WITH(flipq::one_sided(filled_in(20, 0.1, 0, 20)), ContainsSubstring("drop_offs is 0"));
  CHECK_THROWS_WITH(flipq::busy_time(sample, {.significance = 5}), ContainsSubstring("significance is 5"));
}
