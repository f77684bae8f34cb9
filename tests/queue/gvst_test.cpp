#include <flipq/detail/random.hpp>
#include <flipq/queue/events.hpp>
#include <flipq/simulate/unit.hpp>

#include <algorithm>
#include <chrono>
#include <deque>
#include <forward_list>
#include <utility>
#include <vector>

#include "support/catch.hpp"

using flipq::event_kind;
using flipq::extract_gvst;
using namespace std::chrono_literals;

namespace {

std::vector<double> in_minutes(std::vector<double> hours) {
  for (double& time : hours) time = std::round(time * 60e6) / 1e6;
  return hours;
}

}  // namespace

TEST_CASE("each drop-off takes the earliest unused pick-up after it") {
  const flipq::unit_history unit{.pick_ups = {60, 300, 420, 900}, .drop_offs = {120, 180, 600, 1200, 1500}};
  const auto sample = extract_gvst(unit, std::vector<flipq::time_span>{{0, 1800}});
  CHECK(in_minutes(sample.gvsts) == std::vector<double>{3, 4, 5});
  CHECK(in_minutes(sample.busy_clock) == std::vector<double>{3, 5, 10});
  CHECK(sample.busy_hours == Approx(20.0 / 60));  // The last two vehicles wait until the end.
  CHECK(sample.drop_offs_per_hour() == 10);
  CHECK(sample.pick_ups_per_hour() == 8);
}

TEST_CASE("a tie is matched unless the paper's rule is asked for") {
  const flipq::unit_history unit{.pick_ups = {60, 300}, .drop_offs = {60}, .in_service = {{0, 600}}};
  CHECK(in_minutes(extract_gvst(unit).gvsts) == std::vector<double>{0});
  CHECK(in_minutes(extract_gvst(unit, unit.in_service, {flipq::tie_rule::strictly_after}).gvsts) ==
        std::vector<double>{4});
}

TEST_CASE("a schedule matches within each day's half-open window") {
  const auto at = [](int day, double hour) { return (day * 24 + hour) * 3600; };  // Day 0 is a Thursday.
  const flipq::unit_history unit{.pick_ups = {at(0, 8.25), at(0, 9), at(1, 8.1), at(1, 8.7), at(2, 8.5)},
                                 .drop_offs = {at(0, 8), at(0, 8.5), at(1, 8.2), at(2, 8.25)},
                                 .in_service = {{at(0, 0), at(4, 0)}}};
  const auto sample = extract_gvst(unit, {.days = flipq::day_set::weekdays, .windows = {{8h, 9h}}});
  CHECK(in_minutes(sample.gvsts) == std::vector<double>{15, 30});
  CHECK(sample.hours == 2);
  CHECK(sample.periods == 2);
  CHECK(sample.pick_ups == 3);
  CHECK(sample.busy_hours == Approx(1.25));
}

TEST_CASE("events may have chrono or numeric times, in any order") {
  using point = std::chrono::sys_seconds;
  const point noon = std::chrono::sys_days(2024y / 4 / 1) + 12h;
  const std::forward_list<flipq::event<point>> points{{noon + 30min, event_kind::pick_up},
                                                      {noon, event_kind::drop_off},
                                                      {noon + 6min, event_kind::pick_up},
                                                      {noon + 15min, event_kind::drop_off}};
  const std::vector<std::pair<double, event_kind>> hours{
      {0.1, event_kind::pick_up}, {0.5, event_kind::pick_up}, {0.25, event_kind::drop_off}, {0, event_kind::drop_off}};
  for (const auto& sample : {extract_gvst(points), extract_gvst(hours, 1h)}) {
    CHECK(in_minutes(sample.gvsts) == std::vector<double>{6, 15});
    CHECK(sample.hours == Approx(0.5));
  }
  CHECK(extract_gvst(flipq::collect_events(points), {.windows = {{12h, 12h + 20min}}}).gvsts.size() == 1);
  CHECK(extract_gvst(std::vector<flipq::event<point>>{}).pick_ups_per_hour() == 0);
}

TEST_CASE("from an empty start the swap scheme is a first-come-first-served queue") {
  flipq::detail::random_stream random(7);
  for (int trial = 0; trial < 100; ++trial) {
    const std::size_t capacity = 1 + random.below(12);
    const double share_of_drop_offs = random.uniform(0.2, 0.8);
    std::vector<flipq::event<double>> events;
    std::deque<double> queue;
    std::vector<double> waits;
    double time = 0;
    for (int step = 0; step < 300; ++step) {
      time += static_cast<double>(1 + random.below(9));
      if (random.chance(share_of_drop_offs)) {
        if (queue.size() == capacity) continue;
        queue.push_back(time);
        events.push_back({time, event_kind::drop_off});
      } else if (!queue.empty()) {
        waits.push_back(time - queue.front());
        queue.pop_front();
        events.push_back({time, event_kind::pick_up});
      }
    }
    std::reverse(events.begin(), events.end());
    REQUIRE(in_minutes(extract_gvst(events, 1min).gvsts) == waits);
  }
}

TEST_CASE("the simulated unit is seeded, and its busy time is its time with stock") {
  const auto run = flipq::simulate_unit({.demand_per_hour = 200, .gvsts = 20000, .seed = 3});
  const auto sample = extract_gvst(run.history);
  CHECK(sample.gvsts.size() == 20000);
  CHECK(sample.busy_hours + flipq::detail::total_hours(run.empty) == Approx(sample.hours));
  CHECK(static_cast<double>(run.riders_lost) / sample.hours == Approx(100).epsilon(0.05));
  CHECK(sample.drop_offs_per_hour() == Approx(100).epsilon(0.03));
  CHECK(flipq::simulate_unit({.seed = 3}).history.pick_ups == flipq::simulate_unit({.seed = 3}).history.pick_ups);
  CHECK(flipq::simulate_unit({.seed = 3}).history.pick_ups != flipq::simulate_unit({.seed = 4}).history.pick_ups);
  CHECK(extract_gvst(flipq::simulate_unit({.hours = 2.5}).history).hours == 2.5);
  CHECK_THROWS_WITH(flipq::simulate_unit({.demand_per_hour = 0}), ContainsSubstring("demand_per_hour is 0"));
}

TEST_CASE("events and spans that would miscount are refused") {
  using spans = std::vector<flipq::time_span>;
  CHECK_THROWS_WITH(extract_gvst(flipq::unit_history{.pick_ups = {2, 1}}), ContainsSubstring("in order"));
  CHECK_THROWS_WITH(extract_gvst(flipq::unit_history{.drop_offs = {NAN}}), ContainsSubstring("finite"));
  CHECK_THROWS_WITH(extract_gvst(flipq::unit_history{}, spans{{5, 20}, {0, 10}}), ContainsSubstring("every other"));
  CHECK_THROWS_WITH(extract_gvst(flipq::unit_history{}, spans{{5, 1}}), ContainsSubstring("length is -4"));
  CHECK_THROWS_WITH(extract_gvst(std::vector<flipq::event<double>>{{NAN}}, 1s), ContainsSubstring("event's time"));
  CHECK_THROWS_WITH(extract_gvst(std::vector<flipq::event<double>>{}, 0s), ContainsSubstring("time_unit is 0"));
}
