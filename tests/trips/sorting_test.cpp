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
  std::vector<double> tagged = times;
  flipq::detail::sort_times(times);
  CHECK(times == expected);

  std::vector<std::uint32_t> tags(tagged.size());
  std::vector<std::pair<double, std::uint32_t>> pairs(tagged.size());
  for (std::size_t i = 0; i < tags.size(); ++i)
    pairs[i] = {tagged[i], tags[i] = static_cast<std::uint32_t>(random.below(9))};
  std::sort(pairs.begin(), pairs.end());
  flipq::detail::sort_times(tagged, tags);
  CHECK(tagged == expected);
  CHECK(std::equal(tags.begin(), tags.end(), pairs.begin(), [](auto tag, auto pair) { return tag == pair.second; }));
}

TEST_CASE("the piece of a time among edges is that of std::upper_bound") {
  std::vector<double> edges(GENERATE(0, 1, 40));
  for (std::size_t i = 0; i < edges.size(); ++i) edges[i] = static_cast<double>(i) / 2 + 1;
  if (GENERATE(false, true)) edges.push_back(-1e9);  // Crowds the rest into one cell.
  const flipq::detail::edge_index index(edges);
  std::sort(edges.begin(), edges.end());
  for (int quarter = -4; quarter < 100; ++quarter) {
    const auto expected = std::upper_bound(edges.begin(), edges.end(), quarter / 4.0) - edges.begin();
    REQUIRE(index.piece_of(quarter / 4.0) == static_cast<std::size_t>(expected));
  }
}

TEST_CASE("events are found in overlapping windows, only while the unit is open") {
  using std::chrono::minutes;
  const std::vector<flipq::time_span> covered{{1800, 300000}, {400000, 900000}};
  const std::vector<flipq::time_span> open{{1800, 90000}, {93600, 300000}, {500040, 900000}};
  const flipq::schedule plan{
      .windows = {{minutes(0), minutes(60)}, {minutes(30), minutes(95)}, {minutes(1320), minutes(120)}, {}}};
  flipq::detail::random_stream random(4);
  std::vector<double> times(GENERATE(0, 1, 60, 20000));
  for (double& time : times) time = 60 * static_cast<double>(random.below(16000));
  std::sort(times.begin(), times.end());

  const flipq::detail::window_set windows(plan, covered);
  const flipq::unit_history unit{.pick_ups = times, .drop_offs = {times.begin() + std::ssize(times) / 2, times.end()}};
  const auto found = windows.events_of(unit);
  for (std::size_t window = 0; window < plan.windows.size(); ++window) {
    const auto events = flipq::detail::while_open(found[window], open);
    for (const flipq::time_span& span : flipq::window_spans(plan, plan.windows[window], open)) {
      const auto are_inside = [&](std::span<const double> some, const std::vector<double>& all) {
        std::vector<double> inside;
        std::copy_if(all.begin(), all.end(), std::back_inserter(inside), [&](double t) { return span.contains(t); });
        return std::equal(some.begin(), some.end(), inside.begin(), inside.end());
      };
      const auto entry =
          std::find_if(events.begin(), events.end(), [&](const auto& some) { return some.span == span; });
      const flipq::detail::span_events here = entry == events.end() ? flipq::detail::span_events{} : *entry;
      REQUIRE(are_inside(here.pick_ups, unit.pick_ups));
      REQUIRE(are_inside(here.drop_offs, unit.drop_offs));
      REQUIRE(are_inside(flipq::detail::within(times, span), times));
    }
  }
}
