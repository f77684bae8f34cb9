#include <flipq/city/totals.hpp>
#include <flipq/plan/plan_stock.hpp>
#include <flipq/simulate/city.hpp>
#include <flipq/simulate/replay.hpp>
#include <flipq/stock/hidden_stock.hpp>

#include "support/catch.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

namespace plan_stock_test {

constexpr double day = 86400;
const flipq::schedule weekdays{.days = flipq::day_set::weekdays};

flipq::city<std::size_t> city_from(const flipq::simulated_city& truth) {
  flipq::city<std::size_t> city;
  for (const flipq::simulated_unit& unit : truth.units) {
    flipq::unit_history& history = city.units[city.add(city.units.size())];
    history.capacity = unit.capacity;
    history.location = unit.location;
  }
  for (const flipq::simulated_trip& trip : truth.trips) {
    city.units[trip.from].pick_ups.push_back(trip.start);
    city.units[trip.to].drop_offs.push_back(trip.end);
    city.trips.push_back(
        {trip.start, static_cast<std::uint32_t>(trip.from), static_cast<std::uint32_t>(trip.to), trip.end});
  }
  flipq::finish(city);
  return city;
}

/// Four weeks of requests, of which a small fleet with trucks served some. Only those left the records that are fitted.
struct town {
  flipq::simulated_city wanted;
  flipq::city<std::size_t> city;
  flipq::stock_fit fit;

  explicit town(std::uint64_t seed)
      : wanted(flipq::simulate_city({.seed = seed, .units = 24, .days = 28, .fleet = 20, .breakdowns = 0})),
        city(served(wanted)),
        fit(flipq::hidden_stock{}.for_city(city)) {}

  static flipq::city<std::size_t> served(const flipq::simulated_city& all) {
    return city_from(flipq::replay(city_from(all), {.docks = 2.5, .shuffle_days = false}));
  }

  [[nodiscard]] std::size_t nearest_with_room(std::size_t unit, const std::vector<int>& levels) const {
    std::map<double, std::size_t> by_distance;
    for (std::size_t other = 0; other < levels.size(); ++other) {
      const double metres = flipq::detail::metres_between(wanted.units[unit].location, wanted.units[other].location);
      if (levels[other] < city.units[other].capacity) by_distance[metres] = other;
    }
    return by_distance.begin()->second;
  }

  [[nodiscard]] int failures_in(flipq::time_span span, std::vector<int> levels) const {
    std::multimap<double, std::size_t> under_way;
    int failed = 0;
    for (const flipq::simulated_trip& trip : wanted.trips) {
      if (!span.contains(trip.start)) continue;
      for (; !under_way.empty() && under_way.begin()->first <= trip.start; under_way.erase(under_way.begin())) {
        const std::size_t unit = under_way.begin()->second;
        const bool full = levels[unit] == city.units[unit].capacity;
        failed += full ? 1 : 0;
        ++levels[full ? nearest_with_room(unit, levels) : unit];
      }
      if (levels[trip.from] == 0) {
        ++failed;
      } else {
        --levels[trip.from];
        under_way.emplace(trip.end, trip.to);
      }
    }
    return failed;
  }

  /// Of all the requests of each weekday, without trucks.
  [[nodiscard]] double failures_a_day(const std::vector<int>& levels, const flipq::daily_window& period) const {
    const std::vector<flipq::time_span> spans = flipq::window_spans(weekdays, period, city.covered);
    double sum = 0;
    for (const flipq::time_span& span : spans) sum += failures_in(span, levels);
    return sum / static_cast<double>(spans.size());
  }
};

const town& usual_town() {
  static const town made(1);
  return made;
}

std::vector<int> levels_of(const flipq::stock_plan& plan) {
  std::vector<int> levels;
  levels.reserve(plan.units.size());
  for (const flipq::unit_plan& unit : plan.units) levels.push_back(unit.vehicles.value_or(-1));
  return levels;
}

TEST_CASE("the failures that a plan expects are those that happen under it") {
  for (const std::uint64_t seed : {1, 2, 3}) {
    const town known(seed);
    for (const int fleet : {120, 240}) {
      const flipq::plan_options options{.fleet = fleet};
      const flipq::stock_plan plan = flipq::plan_stock(known.city, known.fit, weekdays, options);
      const double happen = known.failures_a_day(levels_of(plan), options.period);
      CAPTURE(seed, fleet, plan.failures.total() / happen);
      CHECK(plan.placed <= fleet);
      CHECK(plan.failures.total() == Approx(happen).epsilon(0.15));
    }
  }
}

TEST_CASE("more moves save more, and never exceed their limit") {
  const town& known = usual_town();
  flipq::plan_options options;
  std::vector<int> standing;
  for (const flipq::unit_history& unit : known.city.units)
    options.now.emplace_back(standing.emplace_back(*unit.capacity / 3));
  const double as_it_stands = known.failures_a_day(standing, options.period);
  double before = as_it_stands + 1;
  for (const int moves : {0, 10, 30}) {
    options.moves = moves;
    const flipq::stock_plan plan = flipq::plan_stock(known.city, known.fit, weekdays, options);
    CHECK(plan.moves.value() == moves);
    CHECK(plan.placed <= plan.fleet);
    CHECK(plan.failures_now->total() == Approx(as_it_stands).epsilon(0.15));
    const double happen = known.failures_a_day(levels_of(plan), options.period);
    CHECK(happen < before);
    before = happen;
  }
}

TEST_CASE("a plan's period may cross midnight, and be of any length") {
  const town& known = usual_town();
  const auto riders_in = [&](int from, int to) {
    const flipq::daily_window period{std::chrono::minutes(from), std::chrono::minutes(to)};
    return flipq::plan_stock(known.city, known.fit, {}, {.fleet = 200, .period = period}).riders;
  };
  CHECK(riders_in(1007, 487) + riders_in(487, 1007) == Approx(riders_in(300, 300)).epsilon(0.02));
  CHECK(riders_in(480, 481) == Approx(riders_in(480, 510) / 30).epsilon(0.1));
}

TEST_CASE("busy and quiet days each have their share of the plan") {
  namespace planning = flipq::detail::planning;
  // The last day is half covered.
  const std::vector<planning::unit_demand> units{{{}, {30, 5, 15}, {20, 20, 10}}};
  const planning::by_day factors = planning::day_factors(units, 3);
  const std::array expected{0.25F, 0.75F, 1.5F, 1.5F};
  for (std::size_t kind = 0; kind < expected.size(); ++kind) CHECK(std::abs(factors[kind] - expected[kind]) < 1e-5);
}

TEST_CASE("round trips lower the dispersion of the stock, and groups raise it") {
  const auto dispersion = [](double followers, bool comes_back) {
    flipq::simulated_city truth = flipq::simulate_city({.units = 16, .fleet = 20, .followers = followers});
    for (std::size_t i = 0; comes_back && i < truth.trips.size(); i += 3) truth.trips[i].to = truth.trips[i].from;
    const auto city = city_from(truth);
    const flipq::schedule days{.days = weekdays.days, .windows = {flipq::plan_options{}.period}};
    return flipq::detail::planning::network_of(city, flipq::hidden_stock{}.for_city(city), days, {}, {})
        .city.dispersion;
  };
  // One trip in 16 ends where it began by chance.
  constexpr double usual = 15.0 / 16;
  CHECK(dispersion(0, false) == Approx(usual).epsilon(0.15));
  CHECK(dispersion(0, true) == Approx(usual * 2 / 3).epsilon(0.15));
  CHECK(dispersion(0.3, false) == Approx(usual * 1.3 / 0.7).epsilon(0.15));
}

TEST_CASE("a closed unit gets no vehicle, and a stray is marked") {
  flipq::city<std::size_t> city = usual_town().city;
  const double closing = city.covered.front().begin + 14 * day;
  std::erase_if(city.trips, [&](const auto& trip) { return trip.end > closing && (trip.from == 0 || trip.to == 0); });
  for (auto* times : {&city.units[0].pick_ups, &city.units[0].drop_offs}) {
    std::erase_if(*times, [&](double time) { return time > closing; });
  }
  city.units[city.add(99)].drop_offs = {closing + day / 2};
  flipq::finish(city);
  const flipq::stock_plan plan = flipq::plan_stock(city, flipq::hidden_stock{}.for_city(city), {}, {.fleet = 5000});
  CHECK(plan.units[0].status == flipq::estimate_status::out_of_service);
  CHECK(plan.units[0].vehicles == 0);
  CHECK(plan.units[1].status == flipq::estimate_status::ok);
  CHECK(plan.units.back().status == flipq::estimate_status::stray_unit);
  CHECK(plan.units.back().capacity_inferred);
  CHECK(plan.units.back().failures->total() == 0);
  for (const flipq::unit_plan& unit : plan.units) CHECK(unit.vehicles <= unit.capacity);
}

TEST_CASE("a unit that opened after the chosen days keeps its stock") {
  flipq::city<std::size_t> city = usual_town().city;
  const double opening = city.covered.front().begin + 21 * day;
  std::erase_if(city.trips, [&](const auto& trip) { return trip.start < opening && (trip.from == 0 || trip.to == 0); });
  for (auto* times : {&city.units[0].pick_ups, &city.units[0].drop_offs}) {
    std::erase_if(*times, [&](double time) { return time < opening; });
  }
  flipq::finish(city);
  flipq::schedule earlier;
  for (const auto date : flipq::reported_days({}, city.covered)) {
    if (flipq::to_seconds(date) >= opening - day) earlier.excluded.emplace_back(date);
  }
  const flipq::stock_plan plan = flipq::plan_stock(city, flipq::hidden_stock{}.for_city(city), earlier,
                                                   {.now = std::vector<std::optional<int>>(24, 3)});
  CHECK(plan.units[0].status == flipq::estimate_status::out_of_service);
  CHECK_FALSE(plan.units[0].move);
  CHECK(plan.fleet == 23 * 3);
}

TEST_CASE("a dockless unit refuses no return, in the estimate or in the plan") {
  flipq::city<std::size_t> city = usual_town().city;
  city.units[0].dockless = true;
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);
  const double noon = city.covered.front().begin + 1.5 * day;
  CHECK_FALSE(fit.for_unit(0).probability_full(noon));
  CHECK(fit.for_unit(1).probability_full(noon));
  CHECK(flipq::plan_stock(city, fit, {}, {.fleet = 5000}).units[0].failures->returns_refused == 0);
}

TEST_CASE("vehicles hired for the working day do not come back in the morning") {
  flipq::detail::random_stream random(1);
  flipq::city<std::size_t> city;
  flipq::unit_history& unit = city.units[city.add(0)];
  unit.capacity = 60;
  for (int hire = 0; hire < 28 * 20; ++hire) {
    const double start = usual_town().city.covered.front().begin + day * static_cast<double>(random.below(28)) +
                         7 * 3600 + static_cast<double>(random.below(7200));
    city.trips.push_back({start, 0, 0, start + 9 * 3600});
    unit.pick_ups.push_back(start);
    unit.drop_offs.push_back(start + 9 * 3600);
  }
  flipq::finish(city);
  const flipq::stock_plan plan = flipq::plan_stock(city, flipq::hidden_stock{}.for_city(city), {}, {.fleet = 10});
  CHECK(plan.failures.riders_lost == Approx(plan.riders - 10).margin(0.5));
}

TEST_CASE("threads change nothing in a plan", "[threads]") {
  const auto city = city_from(flipq::simulate_city({.units = 600, .days = 3, .requests_per_unit_day = 4}));
  const flipq::stock_fit fit = flipq::hidden_stock{.max_rounds = 2}.for_city(city);
  const flipq::plan_options options{.fleet = 400, .period = {std::chrono::hours(7), std::chrono::hours(9)}};
  const flipq::stock_plan alone = flipq::plan_stock(city, fit, {}, options, {.threads = 1});
  const flipq::stock_plan shared = flipq::plan_stock(city, fit, {}, options, {.threads = 3});
  CHECK(levels_of(alone) == levels_of(shared));
  CHECK(alone.failures.total() == shared.failures.total());
}

TEST_CASE("a plan's options are checked") {
  const town& known = usual_town();
  const auto plan = [&](const flipq::plan_options& options, const flipq::schedule& days = {}) {
    return flipq::plan_stock(known.city, known.fit, days, options);
  };
  const std::vector<std::optional<int>> ones(known.city.units.size(), 1);
  CHECK_THROWS_WITH(plan({}), ContainsSubstring("fleet is empty"));
  CHECK_THROWS_WITH(plan({.fleet = -1}), ContainsSubstring("fleet is -1"));
  CHECK_THROWS_WITH(plan({.fleet = 5, .moves = 1}), ContainsSubstring("now is empty"));
  CHECK_THROWS_WITH(plan({.now = {1, 2}}), ContainsSubstring("the length of now is 2"));
  CHECK_THROWS_WITH(plan({.now = std::vector<std::optional<int>>(ones.size(), -1)}),
                    ContainsSubstring("stock now is -1"));
  CHECK_THROWS_WITH(plan({.fleet = 20, .now = ones, .moves = 3}), ContainsSubstring("moves is 3"));
  CHECK_THROWS_WITH(plan({.fleet = 5}, {.from = std::chrono::year(2030) / 1 / 1}),
                    ContainsSubstring("days that the data covers"));
  CHECK(plan({.fleet = 0}).placed == 0);
}

}  // namespace plan_stock_test
