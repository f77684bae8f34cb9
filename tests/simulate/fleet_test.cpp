// Dock limits and walking in the simulated city, and the replay.
#include <flipq/simulate/city.hpp>
#include <flipq/simulate/replay.hpp>

#include "support/catch.hpp"
#include "support/simulated_records.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace fleet_test {

using unit_truth = flipq::simulated_unit;

std::size_t count_of(const flipq::simulated_city& city, std::vector<double> unit_truth::*list) {
  std::size_t count = 0;
  for (const unit_truth& unit : city.units) count += (unit.*list).size();
  return count;
}

std::vector<double> times_of_day(std::vector<double> times) {
  for (double& time : times) time = std::fmod(time, 86400);
  std::sort(times.begin(), times.end());
  return times;
}

const flipq::city<std::size_t>& source() {
  static const auto city = simulated_records(flipq::simulate_city({.units = 12, .days = 14, .fleet = 1}));
  return city;
}

TEST_CASE("the default simulated city is the released one") {
  const flipq::simulated_city city = flipq::simulate_city();
  CHECK(city.trips.size() == 40063);
  CHECK(count_of(city, &unit_truth::lost) == 8017);
  CHECK(count_of(city, &unit_truth::walked) + count_of(city, &unit_truth::refused) == 0);
  CHECK_FALSE(city.units[0].stock.front().free_docks);
}

TEST_CASE("every rider is accounted for, with docks and walking too") {
  const flipq::simulated_city city =
      flipq::simulate_city({.units = 15, .days = 7, .docks = 1.5, .walking_metres = 300});
  CHECK(count_of(city, &unit_truth::refused) > 50);
  CHECK(count_of(city, &unit_truth::walked) > 50);
  CHECK(count_of(city, &unit_truth::walked) == count_of(city, &unit_truth::walk_ins));
  std::vector<std::size_t> pick_ups(city.units.size());
  std::map<std::uint32_t, double> free_from;
  for (const flipq::simulated_trip& trip : city.trips) {
    ++pick_ups[trip.from];
    REQUIRE(trip.start >= std::exchange(free_from[trip.vehicle], trip.end));
  }
  for (std::size_t index = 0; index < city.units.size(); ++index) {
    const unit_truth& unit = city.units[index];
    CHECK(unit.requests.size() == pick_ups[index] + unit.lost.size());
    CHECK(std::includes(unit.lost.begin(), unit.lost.end(), unit.walked.begin(), unit.walked.end()));
    CHECK(std::includes(unit.requests.begin(), unit.requests.end(), unit.walk_ins.begin(), unit.walk_ins.end()));
    for (const flipq::stock_poll& level : unit.stock) {
      REQUIRE(level.free_docks >= 0);
      REQUIRE(level.free_docks == unit.capacity - level.vehicles);
    }
  }
}

TEST_CASE("a refused return ends later, at the nearest free dock, and a rider walks to the nearest vehicle") {
  flipq::detail::random_stream random(1);
  flipq::detail::fleet_engine engine({.fleet = 1, .docks = 2, .walking_metres = 1e9}, {0, 1e5}, random);
  using point = flipq::detail::site_point;
  for (const double requests : {0.0, 100.0, 0.0, 0.0}) engine.add_site({}, requests);  // One vehicle, or plenty.
  engine.place_sites({point{0, 0}, point{-2000, 0}, point{10, 500}, point{130, 0}});
  for (int rider = 0; rider < 2; ++rider) engine.add_request(rider, 0, 1, 600);
  for (int rider = 0; rider < 9; ++rider) engine.add_request(1000 + rider, 1, 0, 600);
  const flipq::simulated_city city = std::move(engine).finish();
  REQUIRE(city.trips.size() == 11);
  CHECK(city.trips[1].from == 3);
  CHECK(city.trips[1].start == 101);
  CHECK(city.units[0].walked == std::vector<double>{1});
  CHECK(city.units[0].refused == std::vector<double>{1608});
  CHECK(city.trips.back().to == 3);
  CHECK(city.trips.back().end > 1608);
}

TEST_CASE("the nearest site is the one that a search of all finds") {
  flipq::detail::random_stream random(2);
  std::vector<std::optional<flipq::detail::site_point>> points(200);
  for (std::size_t i = 1; i < points.size(); ++i) points[i] = {random.uniform(0, 3000), random.uniform(0, 3000)};
  points[6] = points[3];
  const flipq::detail::site_map map(points);
  const auto fits = [](std::size_t site) { return site % 3 == 0; };
  CHECK_FALSE(map.nearest(0, HUGE_VAL, fits));
  for (std::size_t from = 1; from < points.size(); ++from) {
    double best = 250;
    for (std::size_t to = 3; to < points.size(); to += 3)
      best = to == from ? best : std::min(best, map.metres(from, to));
    const auto found = map.nearest(from, 250, fits);
    REQUIRE((found ? map.metres(from, *found) : 250) == best);
  }
}

TEST_CASE("a replay's requests are the trips, and a smaller fleet loses more of them") {
  const flipq::simulated_city ample = flipq::replay(source(), {.fleet = 30, .shuffle_days = false});
  for (std::size_t unit = 0; unit < ample.units.size(); ++unit) {
    REQUIRE(ample.units[unit].requests == source().units[unit].pick_ups);
  }
  CHECK(ample.trips.size() == source().trips.size());
  const auto lost = [](double fleet) { return count_of(flipq::replay(source(), {.fleet = fleet}), &unit_truth::lost); };
  CHECK(lost(0.1) > 2 * lost(0.5));
  CHECK(lost(0.5) > 0);
}

TEST_CASE("shuffling keeps a request's unit, time of day and kind of day") {
  const flipq::schedule plan{.excluded = {std::chrono::year(2024) / 4 / 3}, .weekend = {std::chrono::Friday}};
  const flipq::simulated_city shuffled = flipq::replay(source(), {}, plan);
  const std::vector<double>& before = source().units[0].pick_ups;
  const std::vector<double>& after = shuffled.units[0].requests;
  const auto on_days = [&](std::vector<double> times, int first, int step) {
    std::erase_if(
        times, [&](double time) { return static_cast<int>((time - shuffled.period.begin) / 86400) % step != first; });
    return times_of_day(times);
  };
  CHECK(after != before);
  CHECK(times_of_day(after) == times_of_day(before));
  CHECK(on_days(after, 4, 7) == on_days(before, 4, 7));
  CHECK(on_days(after, 2, 14) == on_days(before, 2, 14));
  CHECK(on_days(after, 5, 7) != on_days(before, 5, 7));
}

TEST_CASE("a replay depends on its seed, and not on the order of the trips") {
  auto reversed = source();
  std::reverse(reversed.trips.begin(), reversed.trips.end());
  const auto stock = [](const flipq::city_history& city, std::uint64_t seed) {
    return flipq::replay(city, {.seed = seed}).units[2].stock;
  };
  CHECK(stock(reversed, 1) == stock(source(), 1));
  CHECK(stock(source(), 2) != stock(source(), 1));
}

TEST_CASE("a replay has docks only with capacities, and walking only with locations") {
  const flipq::replay_options both{.docks = 1.5, .walking_metres = 500};
  const auto counts = [&](const flipq::city_history& city) {
    const flipq::simulated_city truth = flipq::replay(city, both);
    return std::pair(count_of(truth, &unit_truth::refused) > 0, count_of(truth, &unit_truth::walked) > 0);
  };
  auto city = source();
  CHECK(counts(city) == std::pair(false, false));
  for (flipq::unit_history& unit : city.units) unit.capacity = 20;
  CHECK(counts(city) == std::pair(true, false));
  // Neighbours across the antimeridian.
  city.units[0].location = flipq::position{-16.8, 179.9995};
  city.units[1].location = flipq::position{-16.8, -179.9995};
  CHECK(counts(city) == std::pair(true, true));
}

TEST_CASE("a simulation names the option that is out of range") {
  CHECK_THROWS_WITH(flipq::simulate_city({.docks = 1}), ContainsSubstring("simulate_city: docks is 1"));
  CHECK_THROWS_WITH(flipq::replay(source(), {.walking_metres = -1}), ContainsSubstring("replay: walking_metres is -1"));
  CHECK_THROWS_WITH(flipq::replay({}), ContainsSubstring("the time that the city covers"));
  auto no_trips = source();
  no_trips.trips.clear();
  CHECK_THROWS_WITH(flipq::replay(no_trips), ContainsSubstring("the number of the city's trips"));
}

}  // namespace fleet_test
