// The checks pass a sound estimator, and fail a wrong one or a feed that disagrees.
#include <flipq/check/check.hpp>
#include <flipq/simulate/city.hpp>
#include <flipq/stock/hidden_stock.hpp>

#include "support/catch.hpp"
#include "support/simulated_records.hpp"

#include <algorithm>

namespace checks_test {

using flipq::trust;
using test_city = flipq::city<std::size_t>;

const flipq::simulated_city& truth() {
  static const flipq::simulated_city made = flipq::simulate_city({.units = 12, .days = 16, .fleet = 0.2});
  return made;
}

/// Every ten minutes for the first `days`. Each unit gets the polls of the one `offset` places on.
test_city polled_city(std::size_t offset = 0, int days = 16) {
  test_city city = simulated_records(truth());
  for (std::size_t unit = 0; unit < city.units.size(); ++unit) {
    const flipq::simulated_unit& polled = truth().units[(unit + offset) % city.units.size()];
    for (int poll = 0; poll <= days * 144; ++poll) {
      const double time = truth().period.begin + 600.0 * poll;
      city.units[unit].polls.push_back({time, stock_at(polled, time)});
    }
  }
  flipq::finish(city);
  return city;
}

/// Takes demand to be `factor` times the pick-ups, give or take `margin` of it.
struct scaled_counts {
  double factor = 1;
  double margin = 0;

  flipq::demand_estimate operator()(const flipq::window_data& window) const {
    const double rate = factor * static_cast<double>(window.pick_ups) / window.hours;
    return {flipq::estimate_status::ok, rate, flipq::interval{rate * (1 - margin), rate * (1 + margin)},
            1 - 1 / factor};
  }
};

/// Notes the days that it learns from and scores, and gives each pick-up a score of `gain` over the baseline.
struct day_scorer : scaled_counts {
  double gain = 0;
  std::vector<std::vector<std::chrono::sys_days>>* days = nullptr;

  struct fit : scaled_counts {
    const day_scorer* parent;
    std::vector<std::chrono::sys_days> learnt;

    [[nodiscard]] auto log_score(const test_city& city, const flipq::schedule& plan, const flipq::run_options&) const {
      if (parent->days != nullptr) *parent->days = {learnt, flipq::reported_days(plan, city.covered)};
      struct {
        double log_score, baseline;
        std::size_t pick_ups;
      } const score{100 * (parent->gain - 2), -200, 100};
      return score;
    }
  };

  [[nodiscard]] fit for_city(const flipq::city_history& city, const flipq::schedule& plan,
                             const flipq::run_options&) const {
    return {{factor, margin}, this, flipq::reported_days({.excluded = plan.excluded}, city.covered)};
  }
};

TEST_CASE("the stock model passes every check on a city like its model") {
  const flipq::estimate_checks checks = flipq::check_estimates(polled_city(), {}, flipq::hidden_stock{});
  const flipq::replay_scores& replay = checks.replay.scores.value();
  CHECK(replay.lost_share == Approx(*checks.estimate.lost / checks.estimate.demand()).epsilon(0.15));
  CHECK(replay.error < 0.5 * replay.error_of_counts);
  CHECK(replay.coverage >= 0.9);
  CHECK(checks.feed.scores.value().correlation > 0.9);
  CHECK(checks.feed.scores->units == 12);
  CHECK(checks.grade() == trust::good);
  CHECK(checks.held_out.scores.value().log_score > checks.held_out.scores->log_score_of_baseline);
}

TEST_CASE("a feed of other stations fails the check") {
  const flipq::estimate_checks checks = flipq::check_estimates(polled_city(5), {}, flipq::hidden_stock{});
  CHECK(checks.feed.scores.value().grade() == trust::poor);
  CHECK(checks.grade() == trust::poor);
}

TEST_CASE("an estimator that is wrong on purpose fails the replay and the feed") {
  const test_city city = polled_city();
  const flipq::estimate_checks counts = flipq::check_estimates(city, {}, scaled_counts{});
  const flipq::replay_scores& replay = counts.replay.scores.value();
  CHECK(replay.error == Approx(replay.error_of_counts));
  CHECK(replay.bias == Approx(-replay.lost_share));
  CHECK(replay.coverage_of_losses == 0);
  CHECK(replay.grade() == trust::poor);
  CHECK(counts.feed.scores.value().grade() == trust::poor);
  CHECK_THAT(counts.held_out.why_not, ContainsSubstring("does not predict"));

  const flipq::estimate_checks inflated = flipq::check_estimates(city, {}, scaled_counts{2, 1});
  CHECK(inflated.replay.scores.value().lost_share == Approx(0.5).epsilon(0.15));
  CHECK(inflated.feed.scores.value().empty_share == Approx(0.5));
  CHECK(inflated.grade() == trust::poor);
}

TEST_CASE("held-out days are some of the chosen ones, and the fit sees none of them") {
  const test_city city = simulated_records(truth());
  const flipq::schedule plan{.days = flipq::day_set::weekdays, .excluded = {std::chrono::year(2024) / 4 / 2}};
  std::vector<std::vector<std::chrono::sys_days>> days;
  const auto held_out = flipq::check_estimates(city, plan, day_scorer{{}, 0.5, &days}).held_out.scores.value();
  const auto april = [](int day) { return std::chrono::sys_days(std::chrono::year(2024) / 4 / day); };
  CHECK(days.at(1) == std::vector{april(4), april(10), april(16)});
  CHECK(days[0].size() == 12);
  for (const int day : {2, 4, 10, 16}) CHECK(std::count(days[0].begin(), days[0].end(), april(day)) == 0);
  CHECK(held_out.days == 3);
  CHECK(held_out.log_score == -1.5);
  CHECK(held_out.grade() == trust::good);
  CHECK(flipq::check_estimates(city, plan, day_scorer{{1.1}, -0.1}).held_out.scores.value().grade() == trust::poor);
  CHECK(flipq::check_estimates(city, plan, day_scorer{{1.01}, -0.1}).held_out.scores.value().grade() == trust::fair);
}

TEST_CASE("a window past midnight shows the fit nothing of a held-out day") {
  const test_city city = simulated_records(truth());
  const auto score = [&](const flipq::schedule& plan) {
    return flipq::detail::check_held_out(city, plan, flipq::hidden_stock{}, {.lost = 1}, {}).scores.value().log_score;
  };
  CHECK(score({.windows = {{std::chrono::hours(22), std::chrono::hours(12)}}}) == score({}));
}

TEST_CASE("the feed is compared only while it was polled, and at units that stay open") {
  test_city city = polled_city(0, 3);
  for (std::size_t poll = 0; poll < 10; ++poll) city.units[0].polls[poll].renting = false;
  flipq::finish(city);
  const auto always_empty_later = [](const flipq::window_data& window) {
    const bool later = window.spans.back().end > truth().period.begin + 3 * 86400.0;
    return flipq::demand_estimate{flipq::estimate_status::ok, 1, {}, later ? 1 : 0};
  };
  const flipq::feed_scores feed = flipq::check_estimates(city, {}, always_empty_later).feed.scores.value();
  CHECK(feed.units == 11);
  CHECK(feed.empty_share == 0);
  double empty = 0;
  for (std::size_t unit = 1; unit < city.units.size(); ++unit) {
    for (std::size_t poll = 0; poll < 432; ++poll) empty += city.units[unit].polls[poll].vehicles == 0 ? 1 : 0;
  }
  CHECK(feed.empty_share_of_feed == Approx(empty / (11 * 432)));
}

TEST_CASE("a check that cannot run says why, and the others run") {
  const auto check = [](const flipq::city_simulation& simulation) {
    return flipq::check_estimates(simulated_records(flipq::simulate_city(simulation)), {}, day_scorer{{}, 1});
  };
  const flipq::estimate_checks three_days = check({.units = 12, .days = 3});
  CHECK(three_days.replay.scores);
  CHECK_THAT(three_days.held_out.why_not, ContainsSubstring("four of the chosen days, and has 3"));
  CHECK_THAT(three_days.feed.why_not, ContainsSubstring("no usable polls"));
  const flipq::estimate_checks one_unit = check({.units = 1});
  CHECK_THAT(one_unit.replay.why_not, ContainsSubstring("two units"));
  CHECK(one_unit.held_out.scores.value().grade() == trust::good);
  CHECK(one_unit.grade() == trust::fair);  // No feed.
  CHECK_THAT(check({.units = 2, .days = 4}).replay.why_not, ContainsSubstring("500 trips"));
  CHECK_FALSE(check({.days = 2}).grade());
  CHECK_FALSE(flipq::check_estimates(test_city{}, {}, flipq::hidden_stock{}).grade());
}

TEST_CASE("a replay is published as the city's own records are") {
  test_city city = polled_city(0, 2);
  city.clock_step = 60;
  city.units[1].capacity = 30;
  city.units[2].polls.clear();
  const flipq::simulated_city replayed = flipq::replay(city, {.docks = 2});
  const test_city records = flipq::detail::records_of(replayed, city, 1);
  CHECK_FALSE(records.units[0].capacity);
  CHECK(records.units[1].capacity == replayed.units[1].capacity);
  CHECK(records.units[1].polls.size() == city.units[1].polls.size());
  CHECK(records.units[2].polls.empty());
  CHECK(records.units[0].pick_up_vehicles.empty());
  for (const double time : records.units[0].pick_ups) REQUIRE(std::fmod(time, 60) == 0);
  city.units[0].pick_up_vehicles.resize(city.units[0].pick_ups.size());
  CHECK_FALSE(flipq::detail::records_of(replayed, city, 1).units[3].pick_up_vehicles.empty());
}

TEST_CASE("the seed changes a check, and the threads do not", "[threads]") {
  const test_city city = polled_city(0, 2);
  const auto error = [&](std::uint64_t seed, unsigned threads) {
    return flipq::check_estimates(city, {}, scaled_counts{1.1}, {seed}, {threads}).replay.scores.value().error;
  };
  CHECK(error(1, 1) == error(1, 3));
  CHECK(error(1, 1) != error(2, 1));
}

}  // namespace checks_test
