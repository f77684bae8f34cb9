// The tuned sort and counts, against their plain versions.
#include "support/catch.hpp"

#include <flipq/city/detail/window_set.hpp>
#include <flipq/detail/random.hpp>
#include <flipq/detail/sort_times.hpp>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <span>
#include <vector>

TEST_CASE("times are sorted as std::sort does it, whatever their spread") {
  const int size = GENERATE(0, 1, 33, 5000);
  const double spread = GENERATE(0.5, 100.0, 3e6);
  const bool rounded = GENERATE(false, true);
  const bool with_stray = GENERATE(false, true);
  flipq::detail::random_stream random(3);
  std::vector<double> times(with_stray ? 1 : 0, -1e9);
  for (int i = 0; i < size; ++i) {
    const double time = 1.7e9 + random.exponential(1 / spread);
    times.push_back(rounded ? std::round(time) : time);
  }
  std::vector<double> expected = times;
  std::sort(expected.begin(), expected.end());
  flipq::detail::sort_times(times);
  CHECK(times == expected);
}

TEST_CASE("the ranks of edges among times are those of std::lower_bound") {
  std::vector<double> edges(GENERATE(0, 1, 40));
  for (std::size_t i = 0; i < edges.size(); ++i) edges[i] = static_cast<double>(i) / 2 + 1;
  if (GENERATE(false, true)) edges.push_back(-1e9);  // Crowds the rest into one cell.
  const flipq::detail::edge_index index(edges);
  std::vector<double> times;
  for (int size = 0; size < 80; ++size) {
    const std::vector<std::size_t> ranks = index.ranks(times);
    REQUIRE(ranks.size() == edges.size());
    for (const double edge : edges) {
      const auto expected = std::lower_bound(times.begin(), times.end(), edge) - times.begin();
      REQUIRE(ranks[index.place_of(edge)] == static_cast<std::size_t>(expected));
    }
    times.push_back(std::floor(size / 3.0));
  }
}

TEST_CASE("events are found in overlapping windows, only while the unit is open") {
  using std::chrono::minutes;
  const std::vector<flipq::time_span> covered{{1800, 300000}, {400000, 900000}};
  const std::vector<flipq::time_span> open{{1800, 90000}, {93600, 300000}, {500040, 900000}};
  const flipq::schedule plan{
      .windows = {{minutes(0), minutes(60)}, {minutes(30), minutes(95)}, {minutes(1320), minutes(120)}, {}}};
  flipq::detail::random_stream random(4);
  std::vector<double> times(GENERATE(0, 1, 20000));
  for (double& time : times) time = 60 * static_cast<double>(random.below(16000));
  std::sort(times.begin(), times.end());

  const flipq::detail::window_set windows(plan, covered);
  const flipq::unit_history unit{.pick_ups = times, .drop_offs = {times.begin() + std::ssize(times) / 2, times.end()}};
  const auto placed = windows.place(unit);
  std::vector<flipq::detail::span_events> events;
  for (std::size_t window = 0; window < plan.windows.size(); ++window) {
    const std::vector<flipq::time_span> spans = flipq::window_spans(plan, plan.windows[window], open);
    windows.find(placed, window, spans, events);
    REQUIRE(events.size() == spans.size());
    for (std::size_t i = 0; i < spans.size(); ++i) {
      const auto are_inside = [&](std::span<const double> found, const std::vector<double>& all) {
        std::vector<double> inside;
        std::copy_if(all.begin(), all.end(), std::back_inserter(inside),
                     [&](double t) { return spans[i].contains(t); });
        return std::equal(found.begin(), found.end(), inside.begin(), inside.end());
      };
      REQUIRE(are_inside(events[i].pick_ups, unit.pick_ups));
      REQUIRE(are_inside(events[i].drop_offs, unit.drop_offs));
      REQUIRE(are_inside(flipq::detail::within(times, spans[i]), times));
    }
  }
}
