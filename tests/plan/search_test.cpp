#include <flipq/detail/random.hpp>
#include <flipq/plan/detail/outcome.hpp>

#include "support/catch.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace search_test {

namespace planning = flipq::detail::planning;
using flipq::detail::random_stream;

constexpr std::size_t slots = 6;

/// Three units with a few docks. If `coupled`, their riders go to each other, and otherwise to nowhere.
planning::network tiny_city(random_stream& random, bool coupled) {
  planning::network city{.slots = slots};
  for (std::uint32_t index = 0; index < 3; ++index) {
    const int docks = 2 + static_cast<int>(random.below(5));
    planning::network_unit unit{docks, docks, true};
    const double riders = random.uniform(0.1, 2);
    const double returns = coupled ? 0 : random.uniform(0.1, 2);
    for (std::size_t slot = 0; slot < slots; ++slot) {
      unit.riders.push_back(static_cast<float>(riders * random.uniform()));
      unit.outside_returns.push_back(static_cast<float>(returns * random.uniform()));
    }
    unit.destinations.resize(slots / planning::slots_per_period);
    if (coupled) {
      for (auto& shares : unit.destinations) shares = {{(index + 1) % 3, 0.7F}, {(index + 2) % 3, 0.3F}};
      unit.neighbours = {{(index + 1) % 3, 0.5F}};
    }
    city.units.push_back(unit);
  }
  return city;
}

std::vector<flipq::expected_failures> curve_of(const planning::network_unit& unit) {
  std::vector<flipq::rate_period> periods;
  for (std::size_t slot = 0; slot < slots; ++slot)
    periods.push_back({1, unit.riders[slot], unit.outside_returns[slot]});
  return flipq::failures_by_level(periods, unit.most_placed);
}

double total_of(const std::vector<flipq::expected_failures>& units) {
  double sum = 0;
  for (const flipq::expected_failures& unit : units) sum += unit.total();
  return sum;
}

bool allowed(const std::vector<int>& levels, const planning::network& city, const planning::limits& within) {
  int placed = 0;
  int brought = 0;
  int taken = 0;
  for (std::size_t unit = 0; unit < levels.size(); ++unit) {
    if (levels[unit] < 0 || levels[unit] > city.units[unit].most_placed) return false;
    placed += levels[unit];
    brought += std::max(0, levels[unit] - within.standing[unit]);
    taken += std::max(0, within.standing[unit] - levels[unit]);
  }
  return placed <= within.fleet && std::max(brought, taken) <= within.moves;
}

template <class Cost>
double exhaustive(const planning::network& city, const planning::limits& within, const Cost& cost_of) {
  double least = HUGE_VAL;
  for (int code = 0; code < 7 * 7 * 7; ++code) {
    const std::vector<int> levels{code % 7, code / 7 % 7, code / 49};
    if (allowed(levels, city, within)) least = std::min(least, cost_of(levels));
  }
  return least;
}

/// Every other trial starts from a stock, with few moves.
flipq::plan_options random_options(random_stream& random, const planning::network& city, int trial) {
  flipq::plan_options options{.fleet = static_cast<int>(random.below(14))};
  if (trial % 2 == 0) return options;
  int standing = 0;
  for (const auto& unit : city.units) standing += *options.now.emplace_back(random.below(unit.most_placed + 1));
  options.moves = std::max(0, standing - *options.fleet) + static_cast<int>(random.below(4));
  return options;
}

std::vector<int> levels_of(const flipq::stock_plan& plan) {
  std::vector<int> levels;
  levels.reserve(plan.units.size());
  for (const flipq::unit_plan& unit : plan.units) levels.push_back(unit.vehicles.value_or(-1));
  return levels;
}

TEST_CASE("for given rates the placement is that of exhaustive search") {
  random_stream random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const planning::network city = tiny_city(random, false);
    const flipq::plan_options options = random_options(random, city, trial);
    const planning::limits within = planning::limits_of(options, 3);
    std::vector<planning::cost_curve> costs(3);
    for (std::size_t unit = 0; unit < 3; ++unit) {
      for (const auto& failed : curve_of(city.units[unit])) costs[unit].push_back(failed.total());
    }
    const auto cost_of = [&](const std::vector<int>& at) {
      return costs[0][at[0]] + costs[1][at[1]] + costs[2][at[2]];
    };
    const double least = exhaustive(city, within, cost_of);

    const std::vector<int> placed = planning::place(costs, within.standing, within.fleet, within.moves).levels;
    REQUIRE(allowed(placed, city, within));
    CHECK(cost_of(placed) == Approx(least).margin(3 * planning::least_saving));

    const flipq::stock_plan plan = planning::plan_network(city, within, !options.now.empty());
    REQUIRE(allowed(levels_of(plan), city, within));
    CHECK(cost_of(levels_of(plan)) == Approx(least).margin(0.01));
    CHECK(plan.failures.total() == Approx(least).epsilon(0.01).margin(0.01));
  }
}

TEST_CASE("a coupled city's plan is close to that of exhaustive search") {
  random_stream random(2);
  for (int trial = 0; trial < 60; ++trial) {
    const planning::network city = tiny_city(random, true);
    const flipq::plan_options options = random_options(random, city, trial);
    const planning::limits within = planning::limits_of(options, 3);
    planning::city_day day(city, 1);
    const flipq::stock_plan plan = planning::plan_network(city, within, !options.now.empty());
    REQUIRE(allowed(levels_of(plan), city, within));
    const double least = exhaustive(city, within, [&](const auto& levels) { return total_of(day.forward(levels)); });
    CHECK(plan.failures.total() == Approx(least).epsilon(0.03).margin(0.02));
    for (const flipq::unit_plan& unit : plan.units) {
      CHECK(unit.by_level[*unit.vehicles].total() == Approx(unit.failures->total()).margin(1e-3));
      CHECK((unit.vehicles_low <= unit.vehicles && unit.vehicles <= unit.vehicles_high));
    }
  }
}

/// A morning rush at each of units 0 and 1, and one at unit 2 in the evening. Only unit 1's riders go there.
planning::network relay() {
  planning::network city{.slots = slots};
  for (const std::vector<float>& riders :
       {std::vector<float>{11, 0, 0, 0, 0, 0}, {10, 0, 0, 0, 0, 0}, {0, 0, 0, 0, 0, 12}}) {
    city.units.push_back({20, 20, true, riders, std::vector<float>(slots), {{}, {}, {}}});
  }
  city.units[1].destinations[0] = {{2, 1}};
  return city;
}

TEST_CASE("a vehicle goes where it will serve a second rider") {
  const flipq::stock_plan plan = planning::plan_network(relay(), planning::limits_of({.fleet = 2}, 3), false);
  CHECK(levels_of(plan) == std::vector{0, 2, 0});
  CHECK(plan.failures.total() == Approx(33 - 2 * 2).margin(0.1));
  CHECK(plan.units[1].saving == Approx(2 * 2).margin(0.1));
  CHECK(plan.failures_with_fewer.total() - plan.failures.total() == Approx(2).margin(0.1));
  CHECK(plan.failures.total() - plan.failures_with_more.total() == Approx(2).margin(0.1));
}

TEST_CASE("a smaller fleet does not gain from the moves that would take it away") {
  planning::network city = relay();
  city.units.push_back({20, 20, true, std::vector<float>(slots), {9, 0, 0, 0, 0, 0}, {{}, {}, {}}});
  const auto plan_with = [&](std::optional<int> moves) {
    return planning::plan_network(city, planning::limits_of({.now = {0, 0, 0, 20}, .moves = moves}, 4), true);
  };
  const flipq::stock_plan limited = plan_with(1);
  const flipq::stock_plan free = plan_with({});
  CHECK(limited.failures.total() > free.failures.total() + 10);
  CHECK(limited.failures_with_any_moves.total() == Approx(free.failures.total()).margin(0.1));
  CHECK(limited.failures_with_fewer.total() > limited.failures_with_any_moves.total() + 1);
  CHECK(limited.failures_with_more.total() < limited.failures_with_any_moves.total() - 1);
}

TEST_CASE("a refused return and a lost rider turn up next door") {
  planning::network city = relay();
  city.units[0].neighbours = {{1, 0.5F}};
  city.units[1].riders[0] = 0;
  // Half of unit 0's 11 riders take one of unit 1's vehicles to unit 2.
  CHECK(planning::city_day(city, 1).forward({0, 20, 0})[2].riders_lost == Approx(12 - 5.5).margin(0.2));
  city.units[0].riders[0] = 0;
  city.units[0].outside_returns[0] = 3;
  city.units[0].neighbours = {{2, 0}};
  CHECK(planning::city_day(city, 1).forward({20, 0, 0})[2].riders_lost == Approx(12 - 3).margin(0.1));
}

TEST_CASE("groups fail as they do on simulated days") {
  constexpr int docks = 6;
  constexpr int days = 20'000;
  constexpr double followers = 0.25;
  const std::vector<float> riders{3, 4, 1, 0, 1, 1};
  const std::vector<float> returns{1, 0, 2, 4, 4, 1};
  planning::network city{.slots = slots, .dispersion = static_cast<float>((1 + followers) / (1 - followers))};
  city.units.push_back({docks, docks, true, riders, returns, {{}, {}, {}}});
  random_stream random(3);
  flipq::expected_failures mean;
  for (int day = 0; day < days; ++day) {
    int level = 4;
    for (std::size_t slot = 0; slot < slots; ++slot) {
      const double due = riders[slot] + returns[slot];
      for (double groups = random.exponential(1); groups < due * (1 - followers);) {
        const int step = random.chance(riders[slot] / due) ? -1 : 1;
        for (level += step; random.chance(followers);) level += step;
        mean.riders_lost += std::max(0.0, -1.0 * level) / days;
        mean.returns_refused += std::max(0.0, 1.0 * level - docks) / days;
        level = std::clamp(level, 0, docks);
        groups += random.exponential(1);
      }
    }
  }
  planning::city_day day(city, 1);
  // A day's deviation is about 3.5, so the margin is three standard errors.
  for (const flipq::expected_failures& failed : {day.forward({4})[0], day.own_failures(0)[4]}) {
    CHECK(failed.riders_lost == Approx(mean.riders_lost).margin(0.075));
    CHECK(failed.returns_refused == Approx(mean.returns_refused).margin(0.075));
  }
}

TEST_CASE("pairs of a rider and a return are served, and leave the level alone") {
  const auto failures = [](float rate, float dispersion) {
    planning::network city = relay();
    city.dispersion = dispersion;
    city.units[1].riders[0] = city.units[1].outside_returns[0] = rate;
    return planning::city_day(city, 1).forward({0, 1, 0});
  };
  const std::vector<flipq::expected_failures> paired = failures(4, 0.5);
  CHECK(paired[1].riders_lost == Approx(failures(2, 1)[1].riders_lost));
  CHECK(paired[2].riders_lost == Approx(12 - (4 - paired[1].riders_lost)).margin(0.05));
}

TEST_CASE("the range holds the levels that cost under one more failure") {
  planning::network city{.slots = slots};
  city.units.push_back({30, 30, true, {8, 0, 0, 0, 0, 0}, {0, 0, 0, 0, 0, 14}, {{}, {}, {}}});
  const flipq::unit_plan unit = planning::plan_network(city, planning::limits_of({.fleet = 50}, 1), false).units[0];
  for (int level = 0; level <= 30; ++level) {
    const bool cheap = unit.by_level[level].total() < unit.failures->total() + 1;
    CHECK(cheap == (unit.vehicles_low <= level && level <= unit.vehicles_high));
  }
  CHECK((unit.vehicles_low > 0 && unit.vehicles_high < 30));
}

TEST_CASE("vehicles beyond the docks are the first to be moved") {
  const auto plan_with = [](int moves) {
    return levels_of(
        planning::plan_network(relay(), planning::limits_of({.now = {23, 0, 19}, .moves = moves}, 3), true));
  };
  CHECK(plan_with(0) == std::vector{23, 0, 19});
  CHECK(plan_with(3) == std::vector{20, 3, 19});
}

TEST_CASE("a unit whose stock is unknown gets no move, and is not taken for empty") {
  const flipq::stock_plan plan = planning::plan_network(relay(), planning::limits_of({.now = {8, {}, 8}}, 3), true);
  CHECK(plan.fleet == 16);
  CHECK_FALSE((plan.units[1].vehicles || plan.units[1].move || plan.units[1].failures));
  CHECK(plan.units[2].by_level[0].riders_lost < 6);  // With unit 1 empty, all 12 would be lost.
}

}  // namespace search_test
