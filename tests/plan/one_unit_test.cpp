#include <flipq/detail/random.hpp>
#include <flipq/plan/failures_by_level.hpp>

#include "support/catch.hpp"

#include <cmath>
#include <vector>

namespace one_unit_test {

const std::vector<flipq::rate_period> commuters{{2, 1, 0.5}, {1.5, 9, 2}, {0.25, 0, 0}, {5, 2, 2.5}, {2, 1, 8}};

flipq::expected_failures simulated_day(int level, int capacity, flipq::detail::random_stream& random) {
  flipq::expected_failures failed;
  for (const flipq::rate_period& period : commuters) {
    const double rate = period.riders_per_hour + period.returns_per_hour;
    for (double events = random.exponential(1); events < rate * period.hours;) {
      if (random.chance(period.riders_per_hour / rate)) {
        level > 0 ? --level : ++failed.riders_lost;
      } else {
        level < capacity ? ++level : ++failed.returns_refused;
      }
      events += random.exponential(1);
    }
  }
  return failed;
}

TEST_CASE("a unit's expected failures are those of simulated days") {
  constexpr int capacity = 12;
  constexpr int days = 20'000;
  const auto expected = flipq::failures_by_level(commuters, capacity);
  REQUIRE(expected.size() == capacity + 1);
  flipq::detail::random_stream random(1);
  for (const int level : {0, 5, capacity}) {
    flipq::expected_failures mean;
    for (int day = 0; day < days; ++day) {
      const flipq::expected_failures failed = simulated_day(level, capacity, random);
      mean.riders_lost += failed.riders_lost / days;
      mean.returns_refused += failed.returns_refused / days;
    }
    // A day's deviation is about 5, so this is three standard errors.
    CHECK(expected[level].riders_lost == Approx(mean.riders_lost).margin(0.11));
    CHECK(expected[level].returns_refused == Approx(mean.returns_refused).margin(0.11));
  }
  for (int level = 1; level < capacity; ++level) {
    CHECK(expected[level - 1].total() + expected[level + 1].total() > 2 * expected[level].total());
  }
}

TEST_CASE("a unit of one dock fails as its closed form says") {
  constexpr double riders = 3;
  constexpr double returns = 1;
  constexpr double hours = 0.7;
  const auto failed = flipq::failures_by_level(std::vector<flipq::rate_period>{{hours, riders, returns}}, 1);
  const double settling = -std::expm1(-(riders + returns) * hours) / (riders + returns);
  const double empty_if_stocked = riders / (riders + returns) * (hours - settling);
  CHECK(failed[1].riders_lost == Approx(riders * empty_if_stocked).epsilon(1e-4));
  CHECK(failed[0].returns_refused == Approx(returns * (hours - empty_if_stocked - settling)).epsilon(1e-4));
}

TEST_CASE("a unit's rates and capacity are checked") {
  using periods = std::vector<flipq::rate_period>;
  CHECK(flipq::failures_by_level({}, 2).back().total() == 0);
  CHECK_THROWS_WITH(flipq::failures_by_level(commuters, 0), ContainsSubstring("capacity is 0"));
  CHECK_THROWS_WITH(flipq::failures_by_level(periods{{-1, 1, 1}}, 2), ContainsSubstring("hours is -1"));
  CHECK_THROWS_WITH(flipq::failures_by_level(periods{{1, NAN, 1}}, 2), ContainsSubstring("riders_per_hour"));
  CHECK_THROWS_WITH(flipq::failures_by_level(periods{{1, 1, -2}}, 2), ContainsSubstring("returns_per_hour is -2"));
  CHECK_THROWS_WITH(flipq::failures_by_level(periods{{1, 1e12, 1}}, 2), ContainsSubstring("at most a million"));
}

}  // namespace one_unit_test
