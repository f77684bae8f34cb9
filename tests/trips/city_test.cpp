// A whole city: the time that it covers, its rows, and what must not change them.
#include "support/catch.hpp"

#include <flipq/city/estimate.hpp>
#include <flipq/city/methods.hpp>
#include <flipq/simulate/city.hpp>
#include <flipq/stock/hidden_stock.hpp>
#include <flipq/trips/collect.hpp>

#include <map>

namespace {

using flipq::estimate_status;
using trip = flipq::simulated_trip;
constexpr double one_day = 86400;

const flipq::simulated_city& town() {
  static const flipq::simulated_city made = flipq::simulate_city({.units = 8, .days = 14, .requests_per_unit_day = 80});
  return made;
}

flipq::city<std::size_t> gathered(const std::vector<trip>& trips, double seconds_per_tick = 1) {
  return flipq::collect(trips, flipq::fields{&trip::start, &trip::from, &trip::end, &trip::to},
                        std::chrono::duration<double>(seconds_per_tick));
}

flipq::demand_estimate twice_the_count(const flipq::window_data& window) {
  return {estimate_status::ok, 2 * static_cast<double>(window.pick_ups) / window.hours};
}

}  // namespace

TEMPLATE_TEST_CASE("order, a shift of the clock, the unit of time and threads change no estimate", "[threads]",
                   flipq::one_sided_method, flipq::newton_method, flipq::two_sided_method, flipq::busy_time_method,
                   flipq::hidden_stock) {
  const auto before = flipq::estimate(gathered(town().trips), {}, TestType{}, {.threads = 1});

  // Shuffled, a thousand weeks earlier, and in minutes.
  std::vector<trip> trips = town().trips;
  flipq::detail::random_stream random(3);
  for (std::size_t i = trips.size(); i > 1; --i) std::swap(trips[i - 1], trips[random.below(i)]);
  for (trip& one : trips) {
    for (double* time : {&one.start, &one.end}) *time = (*time - 7000 * one_day) / 60;
  }
  const auto after = flipq::estimate(gathered(trips, 60), {}, TestType{}, {.threads = 4});

  REQUIRE(after.size() == before.size());
  int values = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    REQUIRE(after[i].unit == before[i].unit);
    REQUIRE(after[i].status == before[i].status);
    REQUIRE(after[i].demand_per_hour.value_or(-1) == Approx(before[i].demand_per_hour.value_or(-1)).epsilon(1e-6));
    values += before[i].demand_per_hour ? 1 : 0;
  }
  CHECK(values > 50);
}

TEST_CASE("a caller's own estimator fills every row") {
  const auto rows = flipq::estimate(gathered(town().trips), {}, twice_the_count);
  REQUIRE(rows.size() == std::size_t{8} * 24);
  std::size_t pick_ups = 0;
  for (const auto& row : rows) {
    pick_ups += row.pick_ups;
    REQUIRE(row.hours == 14);
    REQUIRE(row.riders_lost().value() == Approx(row.pick_ups));
    REQUIRE(row.stockout_ratio().value() == Approx(row.pick_ups > 0 ? 0.5 : 0));
  }
  CHECK(pick_ups == town().trips.size());
}

TEST_CASE("an estimator's exception reaches the caller", "[threads]") {
  const auto failing = [](const flipq::window_data&) -> flipq::demand_estimate { throw std::runtime_error("mine"); };
  CHECK_THROWS_WITH(flipq::estimate(gathered(town().trips), {}, failing, {.threads = 3}), "mine");
}

TEST_CASE("the covered time leaves out gaps and stray dates") {
  std::vector<trip> trips = town().trips;
  const flipq::time_span all = town().period;
  const auto remove = [&](double from, double to) {
    std::erase_if(trips, [&](const trip& one) { return flipq::time_span{from, to}.contains(one.start); });
  };
  std::vector<flipq::time_span> expected{all};
  SECTION("dates in 1970 and 2099") { trips.insert(trips.end(), {{100, 0, 700, 1}, {4.08e9, 0, 4.08e9 + 600, 1}}); }
  SECTION("two days missing") {
    remove(all.begin + 5 * one_day, all.begin + 7 * one_day);
    expected = {{all.begin, all.begin + 5 * one_day}, {all.begin + 7 * one_day, all.end}};
  }
  SECTION("a file cut at noon") {
    remove(all.end - 3.5 * one_day, all.end);
    expected = {{all.begin, all.end - 3.5 * one_day}};
  }
  SECTION("an outage through an afternoon") {
    remove(all.begin + 2.5 * one_day, all.begin + 2.75 * one_day);
    expected = {{all.begin, all.begin + 2.5 * one_day}, {all.begin + 2.75 * one_day, all.end}};
  }
  CHECK(gathered(trips).covered == expected);
}

TEST_CASE("a row that cannot have an estimate keeps its counts and says why") {
  using namespace std::chrono_literals;
  std::vector<trip> trips = town().trips;
  flipq::schedule plan{.windows = {{8h, 9h}}};
  estimate_status expected{};
  SECTION("days beyond the data") {
    plan.from = 2030y / 1 / 1;
    expected = estimate_status::not_covered;
  }
  SECTION("a stray unit") {
    trips.push_back({trips[100].start, 99, trips[100].end, 0});
    expected = estimate_status::stray_unit;
  }
  SECTION("times in quarters of an hour") {
    for (trip& one : trips) {
      for (double* time : {&one.start, &one.end}) *time = 900 * std::floor(*time / 900);
    }
    expected = estimate_status::coarse_times;
  }
  const auto last = flipq::estimate(gathered(trips), plan, twice_the_count).back();
  CHECK(last.status == expected);
  CHECK_FALSE(last.demand_per_hour);
  CHECK(last.observed_per_hour().has_value() == (expected != estimate_status::not_covered));
}

TEST_CASE("the simulated city is seeded, and serves a rider only from stock") {
  const flipq::city_simulation options{.units = 5, .days = 4, .fleet = 0.1};
  const flipq::simulated_city city = flipq::simulate_city(options);
  CHECK(flipq::simulate_city(options).units[3].stock == city.units[3].stock);
  CHECK(flipq::simulate_city({.seed = 2, .units = 5, .days = 4}).units[3].requests != city.units[3].requests);
  std::size_t requests = 0;
  for (const flipq::simulated_unit& unit : city.units) requests += unit.requests.size();
  CHECK(city.trips.size() < requests);
  std::map<std::uint32_t, double> free_from;
  for (const trip& one : city.trips) {
    REQUIRE(std::binary_search(city.units[one.from].requests.begin(), city.units[one.from].requests.end(), one.start));
    REQUIRE(std::exchange(free_from[one.vehicle], one.end) <= one.start);
  }
  CHECK_THROWS_WITH(flipq::simulate_city({.units = 0}), ContainsSubstring("units is 0"));
}
