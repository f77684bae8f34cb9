// The estimator finds demand that is known, and uses what else it is given.
#include "known_city.hpp"
#include "support/catch.hpp"

#include <boost/math/distributions/negative_binomial.hpp>

namespace {

flipq::simulated_city scarce_city(std::uint64_t seed = 1) {
  return flipq::simulate_city({.seed = seed, .units = 20, .days = 21, .fleet = 0.15});
}

/// The squared error of the chance of being empty, added up over units and quarters of an hour.
double stock_miss(const stock_city& city, const flipq::simulated_city& truth) {
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);
  double miss = 0;
  for (std::size_t index = 0; index < city.units.size(); ++index) {
    const flipq::unit_stock stock = fit.for_unit(index);
    for (int quarter = 0; quarter < 4 * truth.period.hours(); ++quarter) {
      const double time = truth.period.begin + (quarter + 0.5) * an_hour / 4;
      const double is_empty = true_stock(truth.units[city.ids()[index]], time) == 0 ? 1 : 0;
      miss += std::pow(stock.probability_empty(time).value() - is_empty, 2);
    }
  }
  return miss;
}

}  // namespace

TEST_CASE("known demand is recovered, within intervals that hold it") {
  const auto truth = scarce_city(GENERATE(1, 2, 3));
  const stock_city city = city_of(truth);
  const score result(stock_rows_of(city), city, truth);
  CHECK(result.raw_error > 0.15);
  CHECK(result.error < result.raw_error / 2);
  CHECK(std::abs(result.bias) < 0.05);
  CHECK(result.covered > 0.9);
}

TEST_CASE("frequent trucks and breakdowns are learnt") {
  const auto truth = flipq::simulate_city({.units = 20, .days = 21, .fleet = 0.15, .trucks = 2, .breakdowns = 0.05});
  const stock_city city = city_of(truth);
  const score result(stock_rows_of(city), city, truth);
  CHECK(result.error < 0.6 * result.raw_error);
  CHECK(result.covered > 0.85);
}

TEST_CASE("burstiness is learnt") {
  // Groups of geometric size, with a chance q of one more, have a dispersion of (1 + q) / (1 - q).
  const double followers = GENERATE(0.0, 0.3);
  const stock_city city = city_of(flipq::simulate_city({.units = 20, .days = 21, .fleet = 2, .followers = followers}));
  CHECK(flipq::hidden_stock{}.for_city(city).dispersion() == Approx((1 + followers) / (1 - followers)).epsilon(0.1));
}

TEST_CASE("vehicle ids help") {
  // One city's error is mostly chance in how many riders came, so several are added up.
  std::array<double, 2> errors{};
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const auto truth = scarce_city(seed);
    const stock_city alone = city_of(truth);
    const stock_city with_ids = city_of(truth, true);
    CHECK(stock_miss(with_ids, truth) < stock_miss(alone, truth));
    errors[0] += score(stock_rows_of(alone), alone, truth).error;
    errors[1] += score(stock_rows_of(with_ids), with_ids, truth).error;
  }
  CHECK(errors[1] < errors[0]);
}

TEST_CASE("capacities and polls help or do no harm") {
  const auto truth = scarce_city();
  stock_city city = city_of(truth);
  const double alone = score(stock_rows_of(city), city, truth).error;
  double allowed = alone;
  SECTION("capacities") {
    for (const std::size_t id : city.ids()) city.at(id).capacity = truth.units[id].capacity;
    allowed = 1.02 * alone;
  }
  SECTION("a capacity that the trips contradict") {
    for (flipq::unit_history& unit : city.units) unit.capacity = 3;
    allowed = 1.15 * alone;
  }
  SECTION("polls every five minutes") {
    // Most of the error in demand is chance in how many riders came, which no poll shows. The stock is what they tell.
    const double miss_alone = stock_miss(city, truth);
    add_polls(city, truth, truth.period, 300);
    CHECK(stock_miss(city, truth) < 0.2 * miss_alone);
  }
  SECTION("polls every two hours, in one week only") {
    add_polls(city, truth, {truth.period.begin + 7 * a_day, truth.period.begin + 14 * a_day}, 2 * an_hour);
    allowed = 1.02 * alone;
  }
  CHECK(score(stock_rows_of(city), city, truth).error < allowed);
}

TEST_CASE("a vehicle is called broken only when riders passed it over, and never for a silence") {
  // Vehicle 1 stands for a week. The others each come just before their riders.
  const int riders = GENERATE(0, 6, 10);
  flipq::city_history city{.units = {{}}};
  flipq::unit_history& unit = city.units[0];
  const auto visit = [&](int vehicle, double from, double until) {
    unit.drop_offs.push_back(from);
    unit.pick_ups.push_back(until);
    unit.drop_off_vehicles.push_back(static_cast<std::uint32_t>(vehicle));
    unit.pick_up_vehicles.push_back(static_cast<std::uint32_t>(vehicle));
  };
  visit(1, 0, 7 * a_day);
  for (int rider = 1; rider <= riders; ++rider) visit(1 + rider, rider * an_hour - 1, rider * an_hour);
  flipq::finish(city, {.covered = {{0, 8 * a_day}}});
  CHECK(flipq::detail::stock::vehicle_log(city).stays_at(unit).begins[0] == (riders < 8));
}

TEST_CASE("riders who take the newest vehicle on purpose are found, and their choice says less of the level") {
  namespace stock = flipq::detail::stock;
  const double loyal = GENERATE(0.0, 0.4);
  flipq::detail::random_stream random(1);
  flipq::city_history city{.units = {{}}};
  flipq::unit_history& unit = city.units[0];
  std::vector<std::uint32_t> here;
  for (std::uint32_t vehicle = 1; vehicle < 3000; ++vehicle) {
    unit.drop_offs.push_back(60.0 * vehicle);
    unit.drop_off_vehicles.push_back(here.emplace_back(vehicle));
    if (here.size() < 4) continue;
    const auto taken = here.begin() + (random.chance(loyal) ? 3 : static_cast<int>(random.below(4)));
    unit.pick_ups.push_back(60.0 * vehicle + 30);
    unit.pick_up_vehicles.push_back(*taken);
    here.erase(taken);
  }
  const float found = stock::loyal_share(std::array{stock::vehicle_log(city).stays_at(unit)});
  CHECK(found == Approx(loyal).margin(0.04));
  CHECK(stock::choice_weight(10, 10, stock::choice::newest, found) == Approx(loyal + (1 - loyal) / 10).margin(0.04));
}

TEST_CASE("the chance of being empty, and the rate, are there at any time") {
  const auto truth = scarce_city();
  const stock_city city = city_of(truth);
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);
  double empty = 0;
  double looks = 0;
  double riders = 0;
  double requests = 0;
  for (std::size_t index = 0; index < city.units.size(); ++index) {
    const flipq::unit_stock stock = fit.for_unit(index);
    const flipq::simulated_unit& real = truth.units[city.ids()[index]];
    for (int quarter = 0; quarter < 21 * 96; ++quarter, ++looks) {
      const double time = truth.period.begin + (quarter + 0.5) * an_hour / 4;
      empty += true_stock(real, time) == 0 ? 1 : 0;
      riders += stock.rate_per_hour(time).value() / 4;
    }
    requests += static_cast<double>(real.requests.size());
    CHECK_FALSE(stock.probability_empty(truth.period.begin - 1));
    CHECK_FALSE(stock.rate_per_hour(truth.period.end));
    CHECK_FALSE(stock.empty_share({truth.period.end, truth.period.end + an_hour}));
  }
  CHECK(stock_miss(city, truth) < 0.4 * empty * (1 - empty / looks));  // what a constant guess would score, times 0.4
  CHECK(riders == Approx(requests).epsilon(0.06));

  const flipq::lost_riders lost = fit.total_lost({}).value();
  CHECK(lost.range.contains(requests - static_cast<double>(truth.trips.size())));
  CHECK(lost.range.high < 2.5 * lost.range.low);
  CHECK(lost.riders == Approx(lost_share(flipq::estimate(city, {}, fit)) * static_cast<double>(truth.trips.size())));
}

TEST_CASE("a whole day's interval holds the truth, and is narrower than the sum of its hours'") {
  const auto truth = scarce_city();
  const stock_city city = city_of(truth);
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);
  const auto width = [](const stock_rows& rows) {
    double riders = 0;
    for (const auto& row : rows) riders += (row.demand_interval->high - row.demand_interval->low) * row.hours;
    return riders;
  };
  const stock_rows days = flipq::estimate(city, {.windows = {flipq::daily_window{}}}, fit);
  CHECK(score(days, city, truth).covered >= 0.9);
  CHECK(width(days) < 0.7 * width(flipq::estimate(city, {}, fit)));
}

TEST_CASE("the range of riders lost is the negative binomial's") {
  const double mean = GENERATE(0.3, 4.0, 60.0, 399.0, 401.0, 5000.0);
  const double excess = mean * GENERATE(0.1, 2.0, 30.0);
  const boost::math::negative_binomial count(mean * mean / excess, mean / (mean + excess));
  for (const bool upper : {false, true}) {
    CHECK(flipq::detail::count_quantile(mean, excess, upper) ==
          Approx(quantile(count, upper ? 0.975 : 0.025)).margin(1).epsilon(0.01));
  }
}

TEST_CASE("a unit is the same whoever asks for it first", "[threads]") {
  const stock_city city = city_of(flipq::simulate_city({.units = 6, .days = 8, .fleet = 0.15}));
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);
  std::vector<double> shares(4);
  flipq::detail::parallel_for(
      shares.size(), 4, [&](std::size_t i) { shares[i] = fit.for_unit(1).empty_share(city.covered.front()).value(); });
  CHECK(shares[0] > 0);
  CHECK(shares == std::vector(4, shares[0]));
}

TEST_CASE("more rounds do not move the answer, and too few are reported") {
  const stock_city city = city_of(scarce_city());
  const stock_rows usual = stock_rows_of(city);
  const stock_rows tight = flipq::estimate(city, {}, flipq::hidden_stock{.tolerance = 1e-5});
  double moved = 0;
  double demand = 0;
  for (std::size_t i = 0; i < usual.size(); ++i) {
    REQUIRE(tight[i].status != flipq::estimate_status::not_converged);
    moved += std::abs(*usual[i].demand_per_hour - *tight[i].demand_per_hour);
    demand += *tight[i].demand_per_hour;
  }
  CHECK(moved < 0.005 * demand);

  const flipq::stock_fit hasty = flipq::hidden_stock{.max_rounds = 2}.for_city(city);
  CHECK_FALSE(hasty.converged());
  CHECK(flipq::estimate(city, {}, hasty)[8].status == flipq::estimate_status::not_converged);
}

TEST_CASE("neither threads nor the order of trips change a digit", "[threads]") {
  auto truth = flipq::simulate_city({.units = 12, .days = 8, .fleet = 0.15});
  const stock_rows one = flipq::estimate(city_of(truth, true), {}, flipq::hidden_stock{}, {.threads = 1});
  std::reverse(truth.trips.begin(), truth.trips.end());
  std::vector<double> shares;
  const stock_rows many = flipq::estimate(city_of(truth, true), {}, flipq::hidden_stock{},
                                          {.threads = 3, .progress = [&](double share) { shares.push_back(share); }});
  REQUIRE(many.size() == one.size());
  for (std::size_t i = 0; i < one.size(); ++i) {
    REQUIRE(many[i].demand_per_hour == one[i].demand_per_hour);
    REQUIRE(many[i].demand_interval == one[i].demand_interval);
  }
  CHECK(std::is_sorted(shares.begin(), shares.end()));
  CHECK(shares.back() == Approx(1));
}

TEST_CASE("a broken precondition of the stock model names itself") {
  const stock_city city = city_of(flipq::simulate_city({.units = 2, .days = 3}));
  CHECK_THROWS_WITH(flipq::hidden_stock{.tolerance = 0}.for_city(city),
                    ContainsSubstring("hidden_stock: tolerance is 0"));
  CHECK_THROWS_WITH(flipq::hidden_stock{.max_rounds = 0}.for_city(city), ContainsSubstring("max_rounds is 0"));
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);
  CHECK_THROWS_WITH(fit.for_unit(2), ContainsSubstring("index is 2"));
  CHECK_THROWS_WITH(fit.for_unit(0).probability_empty(std::nan("")), ContainsSubstring("time is nan"));

  stock_city changed = city;
  SECTION("events out of order") {
    std::reverse(changed.units[0].pick_ups.begin(), changed.units[0].pick_ups.end());
    CHECK_THROWS_WITH(stock_rows_of(changed), ContainsSubstring("finish()"));
  }
  SECTION("service outside the covered time") {
    changed.units[0].in_service.back().end += 3 * a_day;
    CHECK_THROWS_WITH(stock_rows_of(changed), ContainsSubstring("finish()"));
  }
  SECTION("a capacity below 1") {
    changed.units[0].capacity = -4;
    CHECK_THROWS_WITH(flipq::hidden_stock{}.for_city(changed), ContainsSubstring("capacity is -4"));
  }
  SECTION("a fit used on another city") {
    changed.units[0].pick_ups.back() += 1;
    CHECK_THROWS_WITH(flipq::estimate(changed, {}, fit), ContainsSubstring("the fitted city"));
  }
}
