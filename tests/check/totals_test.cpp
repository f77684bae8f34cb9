#include <flipq/city/totals.hpp>

#include "support/catch.hpp"

#include <string>

namespace totals_test {

using flipq::estimate_status;
using std::chrono::hours;

/// Ten pick-ups in ten hours. The unit's index is its letter.
flipq::row<std::string> row_of(char unit, int hour, std::optional<double> lost,
                               estimate_status status = estimate_status::ok) {
  flipq::row<std::string> row{{status}, {unit}, static_cast<std::size_t>(unit), {hours(hour), hours(hour + 1)}};
  row.pick_ups = 10;
  row.hours = 10;
  if (lost) row.demand_per_hour = 1 + *lost / 10;
  return row;
}

std::vector<flipq::row<std::string>> three_units() {
  return {
      row_of('A', 0, 5), row_of('A', 1, 2.5), row_of('A', 23, 7.5), row_of('B', 0, 20, estimate_status::weak_evidence),
      row_of('B', 1, 5), row_of('B', 23, {}), row_of('C', 0, 0),    row_of('C', 1, 0.25),
      row_of('C', 23, 0)};
}

TEST_CASE("a total keeps apart what is estimated, doubtful and unknown") {
  auto rows = three_units();
  rows[0].riders_walked = 2;
  rows[1].full_share = 0.5;
  const flipq::row_total sum = flipq::total_of(rows);
  CHECK(sum.lost.value() == Approx(40.25));
  CHECK(sum.doubtful_lost == 20);
  CHECK_FALSE(sum.doubtful());
  CHECK(sum.estimated_share() == Approx(8.0 / 9));
  CHECK(sum.walked == 2);
  CHECK(sum.full_hours == 5);
  CHECK_FALSE(sum.refused);
  CHECK_FALSE(flipq::total_of<int>({}).lost);
}

TEST_CASE("the ranking is by riders lost, shows doubt, and leaves out units that lost nobody") {
  const auto worst = flipq::worst_units(three_units(), 10);
  REQUIRE(worst.size() == 2);
  CHECK(worst[0].unit == "B");
  CHECK(worst[0].doubtful());
  CHECK_FALSE(worst[1].doubtful());
  CHECK(worst[1].worst_hours.value().label() == "23:00-01:00");
  CHECK(flipq::worst_units(three_units(), 1).size() == 1);
  CHECK(flipq::unit_totals(three_units()).size() == 3);
}

TEST_CASE("a unit's day is its rows") {
  CHECK(flipq::unit_day(three_units(), "B").at(1).riders_lost() == 5);
  CHECK(flipq::unit_day(three_units(), "D").empty());
}

TEST_CASE("totals refuse windows that overlap, which without_overlaps joins") {
  auto rows = three_units();
  rows[1].window = {hours(22), hours(2)};
  CHECK_THROWS_WITH(flipq::total_of(rows), ContainsSubstring("without_overlaps"));
  CHECK_THROWS_WITH(flipq::worst_units(rows, 1), ContainsSubstring("without_overlaps"));
  const flipq::schedule plan{.windows = {{hours(22), hours(2)}, {hours(1), hours(3)}, {hours(3), hours(4)}}};
  CHECK(flipq::without_overlaps(plan).windows ==
        std::vector<flipq::daily_window>{{hours(22), hours(3)}, {hours(3), hours(4)}});
  const std::vector<flipq::time_span> day{{0, 86400}};
  CHECK(flipq::reported_spans(plan, day) == std::vector<flipq::time_span>{{0, 14400}, {79200, 86400}});
}

}  // namespace totals_test
