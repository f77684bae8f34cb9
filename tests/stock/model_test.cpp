// The model against cities drawn from itself: its objective, its samples and its scores. And who owns what.
#include "known_city.hpp"
#include "support/catch.hpp"

namespace model_test {

namespace stock = flipq::detail::stock;
using namespace std::chrono_literals;

stock_city scarce_city(int days = 21) {
  return city_of(flipq::simulate_city({.units = 20, .days = days, .fleet = 0.15}));
}

TEST_CASE("the objective rises from the start to the end of a fit") {
  const stock_city city = city_of(flipq::simulate_city({.units = 10, .days = 14, .fleet = 0.15}));
  const stock::calendar days(city.covered, {});
  stock::half_hour_counts all;
  for (const flipq::unit_history& unit : city.units) all.add(unit, days);
  stock::city_posterior fit{stock::starting_parameters({}, days, all)};
  std::vector<stock::timeline> lines;
  for (const flipq::unit_history& unit : city.units) {
    lines.push_back(stock::timeline_builder(unit, stock::levels_of(unit), {}, fit.shared).build());
  }
  stock::panel units{lines};
  std::vector<std::pair<stock::shared_parameters, stock::panel>> path{{fit.shared, units}};
  for (const int rounds : {2, 100}) {
    stock::learn_shared(fit, units, {3e-4, rounds}, {});
    path.emplace_back(fit.shared, units);
  }
  REQUIRE(fit.converged);

  // The dispersions are the objective's weights, so every point is weighed with the last.
  std::vector<double> objectives;
  std::vector<float> memory;
  for (auto& [shared, then] : path) {
    shared.flows[0].dispersion = fit.shared.flows[0].dispersion;
    objectives.push_back(0);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      stock::unit_fit unit(shared, lines[i], then.states[i], memory);
      then.states[i].own[0].log_dispersion = units.states[i].own[0].log_dispersion;
      objectives.back() += unit.objective();
    }
  }
  CHECK(objectives[1] > objectives[0] + 100);
  CHECK(objectives[2] > objectives[1] + 10);
}

TEST_CASE("on cities drawn from the model, the shared parameters come back and the intervals cover") {
  double rows = 0, held = 0;
  for (const double followers : {0.0, 0.2}) {
    const auto town =
        flipq::simulate_city({.units = 30, .days = 28, .fleet = 0.15, .trucks = 1, .followers = followers});
    const flipq::stock_fit source = flipq::hidden_stock{}.for_city(city_of(town));
    const flipq::stock_sample drawn = source.sample(1);
    const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(drawn.city);
    CHECK(fit.dispersion() == Approx(source.dispersion()).epsilon(0.1));
    CHECK(fit.parameters().truck_visits_per_day == Approx(source.parameters().truck_visits_per_day).epsilon(0.25));

    double really_lost = 0;
    for (const auto& row : flipq::estimate(drawn.city, {}, fit)) {
      double real = 0;
      for (const flipq::time_span& span : flipq::window_spans({}, row.window, drawn.city.at(row.unit).in_service)) {
        real += static_cast<double>(flipq::detail::within(drawn.lost[row.unit], span).size());
      }
      really_lost += real;
      // Where next to nobody is lost, any interval holds the count.
      if (row.riders_lost().value() < 1) continue;
      const double demand = (static_cast<double>(row.pick_ups) + real) / row.hours;
      ++rows;
      held += row.demand_interval->low - 1e-9 <= demand && demand <= row.demand_interval->high + 1e-9 ? 1 : 0;
    }
    const flipq::lost_riders lost = fit.total_lost({}).value();
    // Tempering discounts a silence more than groups warrant, so with groups the loss reads low.
    if (followers == 0) CHECK(lost.riders == Approx(really_lost).epsilon(0.2));
    CHECK(lost.range.contains(really_lost));
    CHECK(source.sample(1).lost == drawn.lost);
    CHECK(source.sample(2).lost != drawn.lost);
  }
  CHECK(held / rows >= 0.93);
  CHECK(held / rows <= 0.99);
}

TEST_CASE("a capacity gives way to the trips, unless a poll has reached it") {
  flipq::unit_history unit{.capacity = 5};
  for (int trip = 0; trip < 12; ++trip) unit.pick_ups.push_back(30000 + 60 * trip);
  unit.polls = {{20000, 4}};
  CHECK(stock::levels_of(unit).top == 12);
  unit.polls = {{20000, 5}};
  CHECK(stock::levels_of(unit).top == 5);
}

TEST_CASE("a sample is closed when its unit was") {
  stock_city city = scarce_city(7);
  city.at(0).in_service[0].begin += an_hour;
  const flipq::stock_sample drawn = flipq::hidden_stock{}.for_city(city).sample(1);
  CHECK(drawn.city.units[city.find(0).value()].in_service == city.at(0).in_service);
}

TEST_CASE("ids that never recur, and polls of days that are not fitted, do not count as evidence") {
  const auto truth = flipq::simulate_city({.units = 4, .days = 7});
  stock_city city = city_of(truth, true);
  std::uint32_t next = 0;
  for (flipq::unit_history& unit : city.units) {
    std::generate(unit.pick_up_vehicles.begin(), unit.pick_up_vehicles.end(), [&] { return ++next; });
    std::generate(unit.drop_off_vehicles.begin(), unit.drop_off_vehicles.end(), [&] { return ++next; });
  }
  add_polls(city, truth, {truth.period.begin, truth.period.begin + a_day}, 600);
  CHECK(flipq::hidden_stock{}.for_city(city).parameters().uses_polls);
  const auto learnt = flipq::hidden_stock{}.for_city(city, flipq::schedule{.excluded = {2024y / 4 / 1}}).parameters();
  CHECK_FALSE(learnt.uses_ids);
  CHECK_FALSE(learnt.uses_polls);
}

TEST_CASE("unseen days score above the baseline only where riders are lost") {
  const double fleet = GENERATE(0.15, 3.0);
  const stock_city city =
      city_of(flipq::simulate_city({.units = 20, .days = 21, .fleet = fleet, .trucks = 2, .followers = 0}));
  const flipq::schedule last_week{.from = 2024y / 4 / 15};
  flipq::schedule others;
  for (int day = 15; day <= 21; ++day) others.excluded.push_back(2024y / 4 / day);
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city, others);
  const flipq::predictive_score score = fit.log_score(city, last_week);
  const double gain = (score.log_score - score.baseline) / static_cast<double>(score.pick_ups);
  CHECK(score.pick_ups > 3000);
  CHECK(score.units_omitted == 0);
  CHECK((fleet < 1 ? gain > 0.05 : std::abs(gain) < 0.02));
  CHECK_THROWS_WITH(flipq::estimate(city, last_week, fit), ContainsSubstring("excluded"));
}

TEST_CASE("a score matches units by id, and counts those that the fit does not know") {
  const stock_city city = scarce_city(7);
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);
  const auto renamed = [&](const auto& name) {
    flipq::city<decltype(name(0))> other;
    for (std::size_t id = 20; id-- > 0;) {
      const std::size_t index = other.add(name(id));
      other.units[index] = city.at(id);
    }
    flipq::finish(other);
    return other;
  };
  CHECK(fit.log_score(renamed([](std::size_t id) { return id; })).log_score == fit.log_score(city).log_score);
  CHECK(fit.log_score(renamed([](std::size_t id) { return id < 3 ? id + 100 : id; })).units_omitted == 3);
  CHECK_THROWS_WITH(fit.log_score(renamed([](std::size_t id) { return id + 100; })),
                    ContainsSubstring("that the fit knows"));
  CHECK_THROWS_WITH(fit.log_score(renamed([](std::size_t id) { return std::to_string(id); })),
                    ContainsSubstring("type of id"));
}

TEST_CASE("a fit and its units outlive the city") {
  auto city = std::make_unique<stock_city>(scarce_city(7));
  const stock_city copy = *city;
  std::optional fit = flipq::hidden_stock{}.for_city(*city);
  const double lost = fit->total_lost({}).value().riders;
  city.reset();
  CHECK(fit->total_lost({}).value().riders == lost);
  CHECK(flipq::estimate(copy, {}, *fit)[8].demand_per_hour == stock_rows_of(copy)[8].demand_per_hour);
  const flipq::unit_stock unit = fit->for_unit(0);
  const std::optional<double> share = unit.empty_share(copy.covered[0]);
  fit.reset();
  CHECK(unit.empty_share(copy.covered[0]).value() == share);
}

TEST_CASE("each prior moves the fit, and one out of range is named") {
  using priors = flipq::stock_priors;
  const auto truth = flipq::simulate_city({.units = 4, .days = 5, .fleet = 0.15, .followers = 0.3});
  stock_city city = city_of(truth);
  add_polls(city, truth, {truth.period.begin, truth.period.begin + a_day}, 3 * an_hour);
  const auto lost = [&](const priors& given) {
    return flipq::hidden_stock{.priors = given}.for_city(city).total_lost({})->riders;
  };
  const double usual = lost({});
#define FLIPQ_PRIOR(name) std::pair(#name, &priors::name)
  for (const auto& [name, member] :
       {FLIPQ_PRIOR(truck_visits_per_day), FLIPQ_PRIOR(truck_weight), FLIPQ_PRIOR(response_hours),
        FLIPQ_PRIOR(size_weight), FLIPQ_PRIOR(landing_weight), FLIPQ_PRIOR(slips_per_trip), FLIPQ_PRIOR(dispersion),
        FLIPQ_PRIOR(dispersion_weight), FLIPQ_PRIOR(loss_penalty), FLIPQ_PRIOR(weather_weight),
        FLIPQ_PRIOR(profile_weight), FLIPQ_PRIOR(poll_error)}) {
    priors changed;
    changed.*member *= 2;
    CHECK(lost(changed) != usual);
    changed.*member = GENERATE(-1.0, std::nan(""));
    CHECK_THROWS_WITH(lost(changed), ContainsSubstring(std::string("priors.") + name + " is"));
  }
#undef FLIPQ_PRIOR
}

TEST_CASE("excluded days teach nothing") {
  auto truth = flipq::simulate_city({.units = 10, .days = 14, .fleet = 0.15});
  const flipq::time_span holiday{truth.period.begin + 2 * a_day, truth.period.begin + 3 * a_day};
  const flipq::schedule plan{.excluded = {2024y / 4 / 3}};
  const auto lost = [&] { return lost_share(flipq::estimate(city_of(truth), plan, flipq::hidden_stock{})); };
  const double ordinary = lost();
  std::erase_if(truth.trips, [&](const auto& trip) { return holiday.contains(trip.start) && trip.from < 4; });
  CHECK(lost() == Approx(ordinary).epsilon(0.02));
}

TEST_CASE("a weekend on other days gives the same rows") {
  auto truth = flipq::simulate_city({.units = 10, .days = 14, .fleet = 0.15});
  const stock_rows usual = flipq::estimate(city_of(truth), {.days = flipq::day_set::weekdays}, flipq::hidden_stock{});
  for (flipq::simulated_trip& trip : truth.trips) {
    trip.start -= a_day;
    trip.end -= a_day;
  }
  const flipq::schedule plan{.days = flipq::day_set::weekdays, .weekend = {std::chrono::Friday, std::chrono::Saturday}};
  const stock_rows shifted = flipq::estimate(city_of(truth), plan, flipq::hidden_stock{});
  for (std::size_t i = 0; i < usual.size(); ++i)
    REQUIRE(*shifted[i].demand_per_hour == Approx(*usual[i].demand_per_hour));
}

}  // namespace model_test
