// Silences that are not stock-outs, and data too thin to tell.
#include "known_city.hpp"
#include "support/catch.hpp"

#include <flipq/detail/random.hpp>

namespace {

using flipq::estimate_status;

flipq::simulated_city ample_city() { return flipq::simulate_city({.units = 20, .days = 21, .fleet = 3, .trucks = 2}); }

template <class Predicate>
stock_rows rows_without(flipq::simulated_city truth, const Predicate& is_removed) {
  std::erase_if(truth.trips, is_removed);
  return stock_rows_of(city_of(truth));
}

stock_city only_unit(const flipq::unit_history& unit, flipq::time_span covered) {
  stock_city city;
  const std::size_t index = city.add(0);
  city.units[index] = unit;
  flipq::finish(city, {.covered = {covered}});
  return city;
}

}  // namespace

TEST_CASE("units that were never empty get their counts") {
  const auto truth = ample_city();
  stock_city city = city_of(truth);
  const stock_rows rows = stock_rows_of(city);
  REQUIRE(score(rows, city, truth).raw_error == 0);
  CHECK(lost_share(rows) < 0.005);
  for (const auto& row : rows) REQUIRE(row.demand_interval->low == Approx(*row.observed_per_hour()));

  add_polls(city, truth, truth.period, an_hour / 2);
  CHECK(lost_share(stock_rows_of(city)) < 1e-4);
}

TEST_CASE("free docks that are only the capacity less the vehicles change nothing") {
  const auto truth = flipq::simulate_city({.units = 6, .days = 7});
  stock_city city = city_of(truth);
  add_polls(city, truth, truth.period, an_hour / 2);
  for (flipq::unit_history& unit : city.units) {
    unit.capacity = 3;  // which the polls often exceed
    for (flipq::stock_poll& poll : unit.polls) poll.free_docks.reset();
  }
  const double without = lost_share(stock_rows_of(city));
  for (flipq::unit_history& unit : city.units) {
    for (flipq::stock_poll& poll : unit.polls) poll.free_docks = std::max(0, 3 - poll.vehicles);
  }
  CHECK(lost_share(stock_rows_of(city)) == without);
}

TEST_CASE("trips missing at random are not lost riders") {
  flipq::detail::random_stream random(5);
  CHECK(lost_share(rows_without(ample_city(), [&](const auto&) { return random.chance(0.02); })) < 0.005);
}

TEST_CASE("riders who dock and ride on are not demand that an empty unit would have lost") {
  auto truth = flipq::simulate_city({.units = 20, .days = 21, .fleet = 0.15});
  const auto lost_at = [&](std::size_t unit) {
    double lost = 0;
    for (const auto& row : stock_rows_of(city_of(truth))) lost += row.unit == unit ? row.riders_lost().value() : 0;
    return lost;
  };
  const auto quieter = [](const auto& a, const auto& b) { return a.requests.size() < b.requests.size(); };
  const auto quietest = std::min_element(truth.units.begin(), truth.units.end(), quieter);
  const auto rest_stop = static_cast<std::size_t>(quietest - truth.units.begin());
  const double before = lost_at(rest_stop);

  flipq::detail::random_stream random(7);
  for (std::size_t i = 0, trips = truth.trips.size(); i < trips; i += 50) {
    const flipq::simulated_trip whole = truth.trips[i];
    const double docked = std::floor((whole.start + whole.end) / 2);
    const double rest = std::ceil(random.exponential(random.chance(0.8) ? 1.0 / 30 : 1.0 / 180));
    truth.trips[i] = {whole.start, whole.from, docked, rest_stop};
    truth.trips.push_back({docked + rest, rest_stop, whole.end + rest, whole.to});
  }
  CHECK(before > 10);
  CHECK(lost_at(rest_stop) < 1.5 * before);
}

TEST_CASE("days missing from the data are not stock-outs") {
  const auto truth = ample_city();
  const flipq::time_span gap{truth.period.begin + 8 * a_day, truth.period.begin + 11 * a_day};
  const stock_rows rows = rows_without(truth, [&](const auto& trip) { return gap.contains(trip.start); });
  CHECK(rows[8].hours == 18);
  CHECK(lost_share(rows) < 0.005);
}

TEST_CASE("a system closed at night loses nobody then, even at its empty units") {
  const double fleet = GENERATE(0.15, 3.0);
  const auto truth = flipq::simulate_city({.units = 20, .days = 21, .fleet = fleet, .trucks = 2});
  const auto closed = [](double time) {
    return std::fmod(time + 3 * an_hour, a_day) < 10 * an_hour;
  };  // 21:00 to 07:00
  const stock_rows rows = rows_without(truth, [&](const auto& trip) { return closed(trip.start); });
  double lost_at_night = 0;
  for (const auto& row : rows) {
    if (closed(flipq::to_seconds(row.window.start()))) lost_at_night += row.riders_lost().value();
  }
  CHECK(lost_at_night < 1e-3 * static_cast<double>(truth.trips.size()));
}

TEST_CASE("a unit out of service is not a stock-out") {
  auto truth = ample_city();
  const bool polled = GENERATE(false, true);
  const flipq::time_span shut{truth.period.begin + 9 * a_day + 6 * an_hour,
                              truth.period.begin + 9 * a_day + (polled ? 20 * an_hour : 4 * a_day)};
  std::erase_if(truth.trips, [&](const auto& trip) {
    return (trip.from == 3 && shut.contains(trip.start)) || (trip.to == 3 && shut.contains(trip.end));
  });
  stock_city city = city_of(truth);
  for (int poll = 0; polled && poll < shut.hours() * 4; ++poll) {
    city.at(3).polls.push_back({shut.begin + poll * an_hour / 4, 0, false});
  }
  flipq::finish(city);
  stock_rows rows = stock_rows_of(city);
  std::erase_if(rows, [](const auto& row) { return row.unit != 3; });
  CHECK(rows[12].hours == (polled ? 20 : 17));
  CHECK(lost_share(rows) < 0.01);
}

TEST_CASE("a unit that is nearly always empty says so, with a wide interval") {
  // Ten riders an hour, and a vehicle every two hours that the next of them takes.
  flipq::detail::random_stream random(2);
  const auto truth = ample_city();
  flipq::unit_history starved;
  for (double time = truth.period.begin; time < truth.period.end - a_day;) {
    starved.drop_offs.push_back(time += random.exponential(0.5 / an_hour));
    starved.pick_ups.push_back(time += random.exponential(10 / an_hour));
  }
  const stock_rows rows = stock_rows_of(only_unit(starved, {truth.period.begin, truth.period.end - a_day}));
  int held = 0;
  for (const auto& row : rows) {
    CHECK(row.status == estimate_status::mostly_empty);
    CHECK(row.demand_interval->high > 2 * row.demand_interval->low);
    held += row.demand_interval->contains(10) ? 1 : 0;
  }
  CHECK(held >= 20);
}

TEST_CASE("a single unit is estimated from its own trips") {
  const auto truth = flipq::simulate_city({.units = 8, .days = 28, .fleet = 0.15});
  const stock_city whole = city_of(truth);
  double error = 0;
  double raw_error = 0;
  for (const std::size_t id : whole.ids()) {
    const stock_city city = only_unit(whole.at(id), truth.period);
    const score result(stock_rows_of(city), city, {.units = {truth.units[id]}});
    error += result.error;
    raw_error += result.raw_error;
  }
  CHECK(error < 0.6 * raw_error);
}

TEST_CASE("very few days give an estimate, or say why not") {
  const auto truth = flipq::simulate_city({.units = 20, .days = 3, .fleet = 0.15});
  stock_city city = city_of(truth);
  const auto row_after = [&](double hours) {
    flipq::finish(city, {.covered = {{truth.period.begin, truth.period.begin + hours * an_hour}}});
    return stock_rows_of(city)[8];
  };
  const auto morning = row_after(10);
  CHECK(morning.status == estimate_status::too_little_data);
  CHECK_FALSE(morning.demand_per_hour);
  const auto first_day = row_after(24);
  CHECK(first_day.status == estimate_status::too_little_data);
  CHECK(first_day.demand_per_hour);
  CHECK(row_after(72).status == estimate_status::ok);
  const score result(stock_rows_of(city), city, truth);
  CHECK(result.error < result.raw_error);
}

TEST_CASE("odd records give finite numbers") {
  const auto truth = flipq::simulate_city({.units = 4, .days = 5});
  stock_city city = city_of(truth);
  flipq::unit_history& odd = city.units[0];
  const double noon = truth.period.begin + 36 * an_hour;
  SECTION("no drop-offs") { odd.drop_offs.clear(); }
  SECTION("a thousand pick-ups in one second") { odd.pick_ups.insert(odd.pick_ups.end(), 1000, noon); }
  SECTION("a thousand drop-offs in one second") { odd.drop_offs.insert(odd.drop_offs.end(), 1000, noon); }
  SECTION("polls that contradict the trips and each other") {
    for (int poll = 0; poll < 400; ++poll)
      odd.polls.push_back({noon + 60 * poll, poll % 3 == 0 ? 100000 : poll % 2 * 40});
  }
  SECTION("trips only outside the covered time") { odd.pick_ups.assign(9, 0); }
  flipq::finish(city);
  for (const auto& row : stock_rows_of(city)) {
    if (!row.demand_per_hour) continue;
    REQUIRE(std::isfinite(row.demand_interval->high));
    REQUIRE(row.demand_interval->contains(*row.demand_per_hour));
    REQUIRE((*row.empty_share >= 0 && *row.empty_share <= 1));
  }
  CHECK(stock_rows_of({}).empty());
}

TEST_CASE("faulty records at one unit barely move the others") {
  auto truth = flipq::simulate_city({.units = 50, .days = 14, .fleet = 0.3});
  const auto quieter = [](const auto& a, const auto& b) { return a.requests.size() < b.requests.size(); };
  const auto busiest =
      static_cast<std::size_t>(std::max_element(truth.units.begin(), truth.units.end(), quieter) - truth.units.begin());
  const auto lost_elsewhere = [&](const stock_city& city) {
    stock_rows rows = stock_rows_of(city);
    std::erase_if(rows, [&](const auto& row) { return row.unit == busiest; });
    return lost_share(rows);
  };
  stock_city city = city_of(truth);
  const double before = lost_elsewhere(city);

  // A crowd at noon on two days, written to the busiest unit.
  flipq::unit_history& unit = city.at(busiest);
  for (int rider = 0; rider < 300; ++rider) {
    const double time = truth.period.begin + (2 + rider % 2) * a_day + 12 * an_hour + 11 * rider;
    unit.drop_offs.push_back(time);
    unit.pick_ups.push_back(time + an_hour);
  }
  flipq::finish(city);
  CHECK(lost_elsewhere(city) == Approx(before).epsilon(0.1));
}

TEST_CASE("rounded times give no estimate, whichever end has them, and even in a part of each day's trips") {
  auto truth = flipq::simulate_city({.units = 10, .days = 7});
  const auto end = GENERATE(&flipq::simulated_trip::start, &flipq::simulated_trip::end);
  const std::size_t one_in = GENERATE(1, 2);
  for (std::size_t i = 0; i < truth.trips.size(); i += one_in) {
    flipq::simulated_trip& trip = truth.trips[i];
    const double steps = trip.*end / 900;
    trip.*end = 900 * (end == &flipq::simulated_trip::start ? std::floor(steps) : std::ceil(steps));
  }
  const stock_city city = city_of(truth);
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);
  for (const auto& row : flipq::estimate(city, {}, fit)) REQUIRE(row.status == estimate_status::coarse_times);
  CHECK_FALSE(fit.total_lost({}));
  CHECK_FALSE(fit.for_unit(0).probability_empty(truth.period.begin + 3 * a_day));
}

TEST_CASE("the city's total leaves out the units that get no estimate") {
  const auto truth = flipq::simulate_city({.units = 10, .days = 7, .fleet = 0.3});
  stock_city city = city_of(truth);
  const std::size_t stray = city.add(99);
  city.units[stray] = {.pick_ups = {truth.period.begin + a_day + 61}, .drop_offs = {truth.period.begin + a_day + 1}};
  flipq::finish(city);
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);
  double in_rows = 0;
  for (const auto& row : flipq::estimate(city, {}, fit)) in_rows += row.riders_lost().value_or(0);
  CHECK(fit.total_lost({}).value().riders == Approx(in_rows).epsilon(1e-6));
}
