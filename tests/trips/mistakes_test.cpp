// A caller's mistakes are errors, and natural calls work. tests/misuse has those that must not compile.
#include "support/catch.hpp"

#include <flipq/city/estimate.hpp>
#include <flipq/city/methods.hpp>
#include <flipq/paper.hpp>

#include "even_town.hpp"

#include <array>

namespace mistakes_test {

using namespace std::chrono_literals;
using even_town::day;
using even_town::monday;
using even_town::ride;

flipq::demand_estimate counted(const flipq::window_data& window) {
  return {flipq::estimate_status::ok, static_cast<double>(window.pick_ups) / window.hours};
}

TEST_CASE("fields that are swapped, or in the wrong unit or type, are refused") {
  const std::vector<ride> rides = even_town::rides(4, 7);
  const auto collected = [&](auto start, auto end, std::chrono::duration<double> unit = 1s) {
    return flipq::collect(rides, flipq::fields{start, &ride::from, end, &ride::to}, unit);
  };
  CHECK(collected(&ride::start, &ride::end).bad_records == 0);
  CHECK_THROWS_WITH(collected(&ride::end, &ride::start), ContainsSubstring("end before they start"));
  CHECK_THROWS_WITH(collected(&ride::start, [](const ride& one) { return one.end - one.start; }),
                    ContainsSubstring("not a duration"));
  CHECK_THROWS_WITH(collected(&ride::start, &ride::start), ContainsSubstring("the field of start_time"));
  CHECK_THROWS_WITH(flipq::collect(rides, flipq::fields{&ride::start, &ride::end, &ride::from, &ride::to}, 1s),
                    ContainsSubstring("{start time, start unit, end time, end unit}"));
  CHECK_THROWS_WITH(collected(&ride::start, &ride::end, 1ms), ContainsSubstring("last under a second"));
  CHECK_THROWS_WITH(collected(&ride::start, &ride::end, 1000s), ContainsSubstring("milliseconds"));

  const auto floats = [](double ride::*time, double origin) {
    return [=](const ride& one) { return static_cast<float>(one.*time - origin); };
  };
  CHECK_THROWS_WITH(collected(floats(&ride::start, 0), floats(&ride::end, 0)), ContainsSubstring("float"));
  CHECK(collected(floats(&ride::start, monday), floats(&ride::end, monday)).trips.size() == rides.size());
  CHECK_THROWS_WITH(collected(floats(&ride::start, monday), floats(&ride::end, monday), 1000s),
                    ContainsSubstring("float"));
  const auto since_monday = [](double ride::*time) { return [=](const ride& one) { return one.*time - monday; }; };
  CHECK_THROWS_WITH(collected(since_monday(&ride::start), since_monday(&ride::end), 1000s),
                    ContainsSubstring("last over a day"));
}

TEST_CASE("a few bad records are counted and left out") {
  std::vector<ride> rides = even_town::rides(4, 7);
  const auto clean = even_town::city_of(rides);
  rides.insert(rides.end(), {{monday + 900, 0, monday + 100, 1}, {std::nan(""), 0, monday, 1}, {monday, 9, 1e15, 1}});
  const auto city = even_town::city_of(rides);
  CHECK(city.bad_records == 3);
  CHECK(city.ids() == clean.ids());
  CHECK(city.at(0).pick_ups == clean.at(0).pick_ups);
  CHECK(city.trips.size() == clean.trips.size());
}

TEST_CASE("events in milliseconds or in floats are refused") {
  const std::vector<flipq::event<double>> events{{1000 * monday, flipq::event_kind::drop_off},
                                                 {1000 * (monday + 60), flipq::event_kind::pick_up}};
  CHECK(flipq::extract_gvst(events, 1ms).gvsts.at(0) == Approx(1.0 / 60));
  CHECK_THROWS_WITH(flipq::extract_gvst(events, 1s), ContainsSubstring("milliseconds"));
  CHECK_THROWS_WITH(flipq::extract_gvst(flipq::unit_history{.pick_ups = {1000 * monday}}),
                    ContainsSubstring("milliseconds"));
  const std::array<flipq::event<float>, 1> floats{{{1.7e9F, flipq::event_kind::drop_off}}};
  CHECK_THROWS_WITH(flipq::extract_gvst(floats, 1s), ContainsSubstring("float"));
  const flipq::gvst_sample in_seconds{.gvsts = {300, 500}, .drop_offs = 2, .pick_ups = 2, .hours = 3};
  CHECK_THROWS_WITH(flipq::one_sided(in_seconds), ContainsSubstring("in hours"));
}

TEST_CASE("a second finish keeps what the first was told") {
  auto city = even_town::city_of(even_town::rides(4, 7));
  const flipq::time_span lost_hour{monday + day + 7200, monday + day + 10800};
  flipq::finish(city, {.covered = {{monday, monday + 5 * day}}, .gaps = {lost_hour}, .clock_step = 600});
  city.at(0).capacity = 9;
  flipq::finish(city);
  CHECK(city.covered == std::vector<flipq::time_span>{{monday, lost_hour.begin}, {lost_hour.end, monday + 5 * day}});
  CHECK(city.clock_step == 600);
  flipq::finish(city, {.gaps = {{monday + 4 * day, monday + 5 * day}}});
  CHECK(city.covered == std::vector<flipq::time_span>{{monday, lost_hour.begin}, {lost_hour.end, monday + 4 * day}});
  city.known = {};
  flipq::finish(city);
  CHECK(city.covered == std::vector<flipq::time_span>{{monday, monday + 7 * day}});
  CHECK(city.clock_step == 0);
}

TEST_CASE("finish orders polls by every member, and refuses what cannot be") {
  auto city = even_town::city_of(even_town::rides(4, 2));
  const flipq::stock_poll open{monday, 1, true, true, 5};
  const flipq::stock_poll full{monday, 1, true, true, 0};
  city.at(0).polls = {open, full, open};
  flipq::finish(city);
  CHECK(city.at(0).polls == std::vector{full, open});

  const char* named = "";
  flipq::finish_options options;
  SECTION("free docks") { city.at(0).polls[0].free_docks = -1, named = "free_docks is -1"; }
  SECTION("a place") { city.at(0).location = flipq::position{139.7, 35.7}, named = "latitude is 139.7"; }
  SECTION("a trip's unit") { city.trips[3].to = 4, named = "city.trips is 4"; }
  SECTION("a trip's time") { city.trips[3].end = HUGE_VAL, named = "inf"; }
  SECTION("a span backwards") { options.gaps = {{monday + day, monday}}, named = "length is -86400"; }
  CHECK_THROWS_WITH(flipq::finish(city, options), ContainsSubstring(named));
}

TEST_CASE("a unit is removed by its id, and not from the vector") {
  const auto whole = even_town::city_of(even_town::rides(4, 7));
  auto city = whole;
  SECTION("from the vector") {
    city.units.erase(city.units.begin());
    CHECK_THROWS_WITH(flipq::estimate(city, {}, counted), ContainsSubstring("city.erase()"));
    CHECK_THROWS_WITH(city.at(1), ContainsSubstring("city.erase()"));
    CHECK_THROWS_WITH(city.add(7), ContainsSubstring("city.erase()"));
  }
  SECTION("by its id") {
    const int gone = whole.ids()[1];
    city.erase(gone);
    flipq::finish(city);
    CHECK_FALSE(city.find(gone));
    for (const int id : city.ids()) CHECK(city.at(id).pick_ups == whole.at(id).pick_ups);
    REQUIRE_FALSE(city.trips.empty());
    CHECK(std::all_of(city.trips.begin(), city.trips.end(), [&](const flipq::city_trip& trip) {
      return std::ranges::binary_search(city.units[trip.from].pick_ups, trip.start) &&
             std::ranges::binary_search(city.units[trip.to].drop_offs, trip.end);
    }));
  }
}

struct fitted {
  std::size_t trips = 0;
  double answer = 0;
  void check_city(const flipq::city_history& city) const {
    if (city.trips.size() != trips) throw std::invalid_argument("another city");
  }
  flipq::demand_estimate operator()(const flipq::window_data& /*window*/) const { return {{}, answer}; }
};

struct fitter {
  [[nodiscard]] static fitted for_city(const flipq::city_history& city, const flipq::run_options& /*run*/) {
    return {city.trips.size(), -1};
  }
  [[nodiscard]] static fitted for_city(const flipq::city_history& city, const flipq::schedule& plan,
                                       const flipq::run_options& /*run*/) {
    return {city.trips.size(), static_cast<double>(plan.windows.size())};
  }
};

TEST_CASE("an estimator is given the schedule, and asked whether the city is its own") {
  const auto city = even_town::city_of(even_town::rides(4, 2));
  CHECK(flipq::estimate(city, {}, fitter{}).at(0).demand_per_hour == 24);
  CHECK_THROWS_WITH(flipq::estimate(city, {}, fitted{}), "another city");
}

TEST_CASE("too many rows, or dates the wrong way round, are refused") {
  const auto city = even_town::city_of(even_town::rides(4, 2));
  CHECK(flipq::estimate(city, {}, counted, {.max_rows = 96}).size() == 96);
  CHECK_THROWS_WITH(flipq::estimate(city, {}, fitter{}, {.max_rows = 95}), ContainsSubstring("max_rows of 95"));
  CHECK_THROWS_WITH(flipq::estimate(city, {.from = 2024y / 5 / 7, .to = 2024y / 5 / 6}, counted),
                    ContainsSubstring("after to"));
}

TEST_CASE("GVSTs come straight from trips, or from the window of an estimator") {
  const std::vector<ride> rides = even_town::rides(4, 7);
  const flipq::fields where{&ride::start, &ride::from, &ride::end, &ride::to};
  const auto city = even_town::city_of(rides);
  const flipq::schedule evenings{.windows = {{16h, 19h}}};
  CHECK(flipq::extract_gvst(rides, where, 2, 1s).gvsts == flipq::extract_gvst(city.at(2)).gvsts);
  const flipq::gvst_sample sample = flipq::extract_gvst(rides, where, 2, evenings, 1s);
  CHECK(sample.hours == 21);
  CHECK_THROWS_AS(flipq::extract_gvst(rides, where, 99, 1s), std::out_of_range);

  // An estimator may narrow its window, and must then not be given the whole window's events.
  const auto matched_after = [&](std::size_t days) {
    const auto count = [&](flipq::window_data window) {
      window.spans = window.spans.subspan(days);
      return flipq::demand_estimate{{}, static_cast<double>(flipq::extract_gvst(window).gvsts.size())};
    };
    return flipq::estimate(city, evenings, count).at(2).demand_per_hour.value();
  };
  CHECK(matched_after(0) == static_cast<double>(sample.gvsts.size()));
  CHECK(matched_after(3) < matched_after(0));
}

TEST_CASE("rates may be of mixed real types, and a likelihood outlives its sample") {
  static_assert(std::is_same_v<decltype(flipq::gvst_distribution(1.0F, 2.0, 3))::value_type, double>);
  static_assert(std::is_same_v<decltype(flipq::gvst_distribution(1.0, 2.0L, 3))::value_type, long double>);
  static_assert(std::is_same_v<decltype(flipq::gvst_distribution(1.0F, 2.0F, 3))::value_type, float>);
  std::array gvsts{0.5, 1.5};
  const flipq::gvst_likelihood likelihood(gvsts, 3);
  const double before = likelihood.value(1.0F, 2);
  gvsts = {7, 9};
  CHECK(likelihood.value(1, 2.0) == before);
}

}  // namespace mistakes_test
