// Units whose silences say little: their rows either lose few riders or say that they are doubtful.
#include "known_city.hpp"
#include "support/catch.hpp"

namespace doubt_test {

/// Unit 99 of an ample city gets `day(midnight, unit)` on each weekday. Gives its riders lost in rows that are ok, for
/// each one served.
template <class Day>
double surely_lost(const Day& day) {
  const auto truth =
      flipq::simulate_city({.units = 20, .days = 28, .requests_per_unit_day = 12, .fleet = 3, .trucks = 2});
  stock_city city = city_of(truth);
  const std::size_t index = city.add(99);
  for (int date = 0; date < 28; ++date) {
    if (date % 7 < 5) day(truth.period.begin + date * a_day, city.units[index]);
  }
  flipq::finish(city);
  const stock_rows rows = stock_rows_of(city);
  double lost = 0, ok = 0;
  for (const auto& row : rows) {
    if (row.status != flipq::estimate_status::ok) continue;
    ++ok;
    lost += row.unit == 99 ? *row.riders_lost() : 0;
  }
  CHECK(ok > 0.9 * static_cast<double>(rows.size()));
  return lost / static_cast<double>(city.at(99).pick_ups.size());
}

TEST_CASE("one regular rider is no crowd") {
  flipq::detail::random_stream random(1);
  CHECK(surely_lost([&](double midnight, flipq::unit_history& unit) {
          unit.pick_ups.push_back(midnight + random.uniform(7.1, 7.15) * an_hour);
          unit.drop_offs.push_back(midnight + random.uniform(17, 17.4) * an_hour);
        }) < 0.5);
}

TEST_CASE("a workshop's morning batch is no rush") {
  flipq::detail::random_stream random(2);
  CHECK(surely_lost([&](double midnight, flipq::unit_history& unit) {
          const double batch = midnight + random.uniform(6, 6.3) * an_hour;
          for (int i = 0; i < 8; ++i) unit.pick_ups.push_back(batch + random.uniform(0, 240));
          for (int i = 0; i < 3; ++i) unit.drop_offs.push_back(midnight + random.uniform(11, 16) * an_hour);
        }) < 0.1);
}

TEST_CASE("a near-dead unit is not taken for a starved one") {
  flipq::detail::random_stream random(3);
  CHECK(surely_lost([&](double midnight, flipq::unit_history& unit) {
          if (random.chance(0.7)) unit.pick_ups.push_back(midnight + random.uniform(7, 21) * an_hour);
          if (random.chance(0.7)) unit.drop_offs.push_back(midnight + random.uniform(7, 21) * an_hour);
        }) < 0.2);
}

TEST_CASE("a cold spell is not a run of stock-outs") {
  auto truth = flipq::simulate_city({.units = 20, .days = 28, .fleet = 3, .trucks = 2});
  flipq::detail::random_stream random(4);
  std::erase_if(truth.trips, [&](const auto& trip) {
    return !random.chance(std::exp(-std::max(0.0, trip.start - truth.period.begin - 10 * a_day) / (7 * a_day)));
  });
  CHECK(lost_share(stock_rows_of(city_of(truth))) < 0.01);
}

TEST_CASE("without ids or polls, the interval reaches higher for the trucks that trips cannot show") {
  const auto truth = flipq::simulate_city({.units = 20, .days = 14, .trucks = 2});
  const auto reach = [&](bool ids) {
    const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city_of(truth, ids));
    CHECK(fit.parameters().uses_ids == ids);
    const flipq::lost_riders lost = fit.total_lost({}).value();
    return (lost.range.high - lost.riders) / (lost.riders - lost.range.low);
  };
  CHECK(reach(false) > 1.5 * reach(true));
}

}  // namespace doubt_test
