// Full docks mirror empty ones, and riders who walk are found where there are some.
#include "known_city.hpp"
#include "support/catch.hpp"

namespace docks_and_walking_test {

stock_city with_stations(const flipq::simulated_city& truth) {
  stock_city city = city_of(truth);
  for (const std::size_t id : city.ids()) {
    city.at(id).capacity = truth.units[id].capacity;
    city.at(id).location = truth.units[id].location;
  }
  return city;
}

double count(const flipq::simulated_city& truth, std::vector<double> flipq::simulated_unit::*times) {
  double sum = 0;
  for (const flipq::simulated_unit& unit : truth.units) sum += static_cast<double>((unit.*times).size());
  return sum;
}

flipq::failures failures_of(const stock_city& city) {
  return flipq::hidden_stock{}.for_city(city).total_failures({}).value();
}

TEST_CASE("returns refused are recovered, within their interval") {
  const auto truth = flipq::simulate_city({.units = 20, .days = 21, .docks = 1.5});
  const double refused = count(truth, &flipq::simulated_unit::refused);
  const flipq::lost_riders found = failures_of(with_stations(truth)).refused.value();
  REQUIRE(refused > 500);
  CHECK(found.riders == Approx(refused).epsilon(0.25));
  CHECK(found.range.contains(refused));
}

TEST_CASE("swapping pick-ups with drop-offs swaps empty with full") {
  stock_city city = with_stations(flipq::simulate_city({.units = 20, .days = 21, .docks = 1.5}));
  const stock_rows rows = stock_rows_of(city);
  for (flipq::unit_history& unit : city.units) std::swap(unit.pick_ups, unit.drop_offs);
  city.trips.clear();
  const stock_rows swapped = stock_rows_of(city);
  double shares = 0, miss = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    shares += *rows[i].empty_share + *rows[i].full_share;
    miss += std::abs(*rows[i].empty_share - *swapped[i].full_share) +
            std::abs(*rows[i].full_share - *swapped[i].empty_share);
  }
  CHECK(miss < 0.05 * shares);
}

TEST_CASE("a city that is never full has next to no returns refused") {
  const auto truth = flipq::simulate_city({.units = 20, .days = 21, .fleet = 1, .trucks = 2, .docks = 4});
  REQUIRE(count(truth, &flipq::simulated_unit::refused) == 0);
  CHECK(failures_of(with_stations(truth)).refused->riders < 0.005 * static_cast<double>(truth.trips.size()));
}

TEST_CASE("polls of free docks tell the time full, though broken vehicles take some docks") {
  const auto truth = flipq::simulate_city({.units = 10, .days = 7, .docks = 1.5});
  stock_city city = with_stations(truth);
  add_polls(city, truth, truth.period, 600);
  const bool by_count = GENERATE(true, false);
  double full = 0, polls = 0;
  for (flipq::unit_history& unit : city.units) {
    for (flipq::stock_poll& poll : unit.polls) {
      if (by_count) poll.free_docks = *unit.capacity - poll.vehicles;
      poll.returning = by_count || poll.vehicles < *unit.capacity;
      full += poll.vehicles == *unit.capacity ? 1 : 0;
      ++polls;
    }
    *unit.capacity += 3;
  }
  double share = 0;
  for (const auto& row : stock_rows_of(city)) share += row.full_share.value() / 240;
  CHECK(share == Approx(full / polls).epsilon(0.15));
}

TEST_CASE("the number of riders who walk is learnt, also where nobody does") {
  const double metres = GENERATE(0.0, 600.0);
  const auto truth = flipq::simulate_city({.units = 40, .days = 28, .fleet = 0.15, .walking_metres = metres});
  const stock_city city = with_stations(truth);
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);
  const flipq::failures found = fit.total_failures({}).value();
  CHECK(found.walked.value() ==
        Approx(count(truth, &flipq::simulated_unit::walked)).margin(0.08 * count(truth, &flipq::simulated_unit::lost)));
  double walked_in = 0;
  for (const auto& row : flipq::estimate(city, {}, fit)) {
    REQUIRE(row.riders_walked.value() <= *row.riders_lost() + 1e-6);
    walked_in += (*row.demand_per_hour - row.first_choice_per_hour.value()) * row.hours;
  }
  CHECK(walked_in == Approx(*found.walked).epsilon(0.1).margin(1e-6));
}

TEST_CASE("without capacities or locations the new values are empty") {
  const auto truth = flipq::simulate_city({.units = 4, .days = 5, .fleet = 0.15});
  stock_city city = with_stations(truth);
  city.at(0).capacity.reset();
  city.at(1).location.reset();
  city.at(2).location = flipq::position{-30, 100};
  for (const auto& row : stock_rows_of(city)) {
    REQUIRE(row.full_share.has_value() == (row.unit != 0));
    REQUIRE(row.returns_refused.has_value() == (row.unit != 0));
    REQUIRE(row.first_choice_per_hour.has_value() == (row.unit != 1));
    if (row.unit == 2) REQUIRE(row.riders_walked == 0);
  }
  const flipq::failures plain = failures_of(city_of(truth));
  CHECK_FALSE((plain.refused || plain.walked));
}

TEST_CASE("the nearest neighbours are those of a full search, also among units at one place") {
  flipq::detail::random_stream random(1);
  flipq::city_history city;
  std::vector<std::size_t> all;
  for (std::size_t i = 0; i < 300; ++i) {
    const flipq::position place{48 + random.uniform(0, 0.01), 8 + random.uniform(0, 0.01)};
    city.units.push_back({.location = i < 20 ? flipq::position{48, 8} : place});
    all.push_back(i);
  }
  const flipq::detail::neighbour_finder finder(city, all);
  for (const std::size_t from : all) {
    const flipq::position here = *city.units[from].location;
    std::vector<double> metres;
    for (const flipq::unit_history& unit : city.units) {
      metres.push_back(111195 * std::hypot(unit.location->latitude - here.latitude,
                                           0.669 * (unit.location->longitude - here.longitude)));
    }
    std::sort(metres.begin(), metres.end());
    const auto found = finder.around(from, here);
    REQUIRE(found.size() == flipq::detail::most_neighbours);
    for (std::size_t k = 0; k < found.size(); ++k) REQUIRE(found[k].metres == Approx(metres[k + 1]).epsilon(1e-3));
  }
}

}  // namespace docks_and_walking_test
