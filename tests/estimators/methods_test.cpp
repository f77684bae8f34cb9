#include <flipq/city/estimate.hpp>
#include <flipq/city/methods.hpp>
#include <flipq/detail/random.hpp>
#include <flipq/simulate/city.hpp>
#include <flipq/trips/collect.hpp>

#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

#include "support/catch.hpp"

using flipq::estimate_status;
using namespace std::chrono_literals;

namespace {

using trip_list = std::vector<flipq::simulated_trip>;
using any_method = std::function<flipq::demand_estimate(const flipq::window_data&)>;

const trip_list& small_city() {
  static const trip_list trips = flipq::simulate_city({.units = 12, .days = 21, .requests_per_unit_day = 80}).trips;
  return trips;
}

auto estimate_trips(const trip_list& trips, const any_method& method, std::chrono::seconds unit = 1s,
                    unsigned threads = 1, const flipq::schedule& plan = {}) {
  using trip = flipq::simulated_trip;
  const auto city = flipq::collect(trips, flipq::fields{&trip::start, &trip::from, &trip::end, &trip::to}, unit);
  return flipq::estimate(city, plan, method, {.threads = threads});
}

trip_list retimed(double shift, double unit) {
  trip_list trips = small_city();
  for (auto& trip : trips) {
    trip.start = (trip.start + shift) / unit;
    trip.end = (trip.end + shift) / unit;
  }
  return trips;
}

template <class Rows>
std::size_t count_status(const Rows& rows, estimate_status status) {
  return std::count_if(rows.begin(), rows.end(), [&](const auto& row) { return row.status == status; });
}

}  // namespace

TEST_CASE("the order of records, the clock, the unit of time and the threads change no estimate", "[threads]") {
  trip_list shuffled = small_city();
  flipq::detail::random_stream random(41);
  for (std::size_t i = shuffled.size(); i > 1; --i) std::swap(shuffled[i - 1], shuffled[random.below(i)]);

  for (const any_method& method : std::vector<any_method>{flipq::one_sided_method{}, flipq::newton_method{},
                                                          flipq::two_sided_method{}, flipq::busy_time_method{}}) {
    const auto expected = estimate_trips(small_city(), method);
    REQUIRE(expected.size() - count_status(expected, estimate_status::too_little_data) > 100);
    for (const auto& rows :
         {estimate_trips(shuffled, method), estimate_trips(retimed(-7000 * 86400.0, 1), method),
          estimate_trips(retimed(0, 3600), method, 1h), estimate_trips(small_city(), method, 1s, 3)}) {
      REQUIRE(rows.size() == expected.size());
      for (std::size_t i = 0; i < rows.size(); ++i) {
        REQUIRE(rows[i].status == expected[i].status);
        REQUIRE(rows[i].demand_per_hour == expected[i].demand_per_hour);
      }
    }
  }
}

TEST_CASE("a method gives what its estimator gives on the extracted sample") {
  using trip = flipq::simulated_trip;
  const auto city = flipq::collect(small_city(), flipq::fields{&trip::start, &trip::from, &trip::end, &trip::to}, 1s);
  const flipq::schedule evenings{.days = flipq::day_set::weekdays, .windows = {{17h, 19h}}};
  const auto rows = flipq::estimate(city, evenings, any_method(flipq::two_sided_method{}));
  REQUIRE(rows.size() == 12);
  for (const auto& row : rows) {
    const auto fit = flipq::two_sided(flipq::extract_gvst(city.at(row.unit), evenings), {.capacity = row.capacity});
    CHECK(row.demand_per_hour.value() == fit.demand_per_hour.value());
  }
}

TEST_CASE("a doubt never hides a value, and a short window is known under any status") {
  const auto rows = estimate_trips(small_city(), flipq::one_sided_method{});
  for (const auto status : {estimate_status::oversupplied, estimate_status::poor_fit, estimate_status::short_window}) {
    CAPTURE(to_string(status));
    CHECK(std::any_of(rows.begin(), rows.end(),
                      [&](const auto& row) { return row.status == status && flipq::window_too_short(row); }));
  }
  for (const auto& row : rows) {
    CHECK(row.demand_per_hour.has_value() == (row.status != estimate_status::too_little_data));
    if (row.status == estimate_status::ok || !row.demand_per_hour) CHECK_FALSE(flipq::window_too_short(row));
  }
}

TEST_CASE("a method's options reach its estimator") {
  const auto count = [](const any_method& method, estimate_status status) {
    return count_status(estimate_trips(small_city(), method), status);
  };
  CHECK(count(flipq::newton_method{{.significance = 0}}, estimate_status::poor_fit) == 0);
  CHECK(count(flipq::busy_time_method{{.min_gvsts = 2}}, estimate_status::too_little_data) <
        count(flipq::busy_time_method{}, estimate_status::too_little_data));
  CHECK_THROWS_WITH(count(flipq::one_sided_method{{.significance = -1}}, estimate_status::ok),
                    ContainsSubstring("significance is -1"));
}
