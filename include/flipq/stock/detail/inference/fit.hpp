// The fit of a whole city. What units share is learnt on a panel of them; then each unit settles on its own.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/detail/progress.hpp>
#include <flipq/estimate/estimator.hpp>
#include <flipq/stock/detail/data/timeline_builder.hpp>
#include <flipq/stock/detail/inference/posterior.hpp>
#include <flipq/stock/detail/inference/shared_update.hpp>
#include <flipq/stock/detail/inference/unit_fit.hpp>
#include <flipq/stock/detail/inference/walking.hpp>
#include <flipq/trips/finish.hpp>

#include <algorithm>
#include <numeric>
#include <tuple>
#include <vector>

namespace flipq::detail::stock {

/// The panel has at least this many units, and more until it holds this many pick-ups and drop-offs. A quiet unit
/// takes time too, so each counts as at least one trip for each block of the calendar.
inline constexpr float panel_units = 100;
inline constexpr float panel_trips = 500000;
/// A unit counts as polled if it has a poll for each this many hours.
inline constexpr double polled_hours = 6;
/// A silence that is blocked with a lower chance is not kept.
inline constexpr float least_chance = 1e-4F;

struct stopping_rule {
  double tolerance = 0;
  int max_rounds = 0;

  [[nodiscard]] bool is_met(const seen_and_due<double>& movement) const {
    return movement.seen <= tolerance * movement.due;
  }
};

/// The units with a pick-up, in an order that depends on their records alone, so that a file's order changes no sum.
inline std::vector<std::size_t> busiest_first(const city_history& city) {
  std::vector<std::size_t> order;
  for (std::size_t index = 0; index < city.units.size(); ++index) {
    if (!city.units[index].pick_ups.empty()) order.push_back(index);
  }
  const auto key = [&](std::size_t index) {
    const unit_history& unit = city.units[index];
    return std::tuple<std::size_t, const std::vector<double>&, const std::vector<double>&>(
        unit.pick_ups.size() + unit.drop_offs.size(), unit.pick_ups, unit.drop_offs);
  };
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return key(a) > key(b); });
  return order;
}

/// Units of every size, evenly through `order`: all of them in a city of modest size.
inline std::vector<std::size_t> choose_panel(const city_history& city, std::vector<std::size_t> order,
                                             std::size_t blocks) {
  std::erase_if(order, [&](std::size_t index) { return city.units[index].pick_ups.size() < fewest_pick_ups; });
  double trips = 1;
  for (const std::size_t index : order) {
    trips +=
        static_cast<double>(std::max(blocks, city.units[index].pick_ups.size() + city.units[index].drop_offs.size()));
  }
  const auto units = static_cast<double>(order.size());
  std::vector<std::size_t> panel(
      static_cast<std::size_t>(std::min(units, std::max<double>(panel_units, units * panel_trips / trips))));
  for (std::size_t i = 0; i < panel.size(); ++i) panel[i] = order[(2 * i + 1) * order.size() / (2 * panel.size())];
  return panel;
}

struct panel {
  std::vector<timeline> lines;
  std::vector<unit_state> states{lines.size()};
};

/// Each unit's posterior, and with it the unit's own update.
inline statistics expect(const shared_parameters& shared, panel& units, unsigned threads) {
  return sum_over(units.lines.size(), threads, statistics(shared.days.slots()),
                  [&](statistics& sums, std::size_t i, std::vector<float>& memory) {
                    unit_fit unit(shared, units.lines[i], units.states[i], memory);
                    sums.movement.add(unit.expect(true));
                    unit.maximise(&sums);
                  });
}

/// The shared parameters that EM is slow to settle. All are positive.
template <class Visit>
void for_each_slow(shared_parameters& shared, Visit visit) {
  for (float& value : shared.moves.hazard) visit(value);
  for (float* value :
       {&shared.moves.slip_up, &shared.moves.slip_down, &shared.flows[riders].echo, &shared.flows[returns].echo})
    visit(*value);
}

inline void learn_shared(city_posterior& fit, panel& units, stopping_rule rule, const run_options& run) {
  constexpr double usual_rounds = 15;
  momentum speed;
  for (int calm_rounds = 0; !fit.converged && fit.rounds < rule.max_rounds;) {
    const statistics sums = expect(fit.shared, units, run.threads);

    std::vector<float> point, image;
    for_each_slow(fit.shared, [&](float value) { point.push_back(std::log(value)); });
    maximise(fit.shared, sums);
    for_each_slow(fit.shared, [&](float value) { image.push_back(std::log(value)); });
    speed.advance(point, image);
    for_each_slow(fit.shared, [next = point.data()](float& value) mutable { value = std::exp(*next++); });

    calm_rounds = rule.is_met(sums.movement) ? calm_rounds + 1 : 0;
    fit.converged = calm_rounds == 2;
    fit.truck_visits_per_day = 24 * sums.visits.seen.sum() / std::max(sums.hours, 1.0);
    ++fit.rounds;
    if (run.progress) run.progress(fit.rounds / (fit.rounds + usual_rounds));
  }
}

/// Fits one unit, from `state` if it was in the panel.
inline unit_posterior settle(const shared_parameters& shared, const timeline& line, unit_state state,
                             stopping_rule rule, std::vector<float>& memory) {
  unit_posterior result{line.range};
  unit_fit unit(shared, line, state, memory);
  unit.expect();
  for (int round = 1; round < rule.max_rounds && !result.converged; ++round) {
    unit.maximise();
    result.converged = rule.is_met(unit.expect());
  }
  for (int flow = 0; flow < line.range.flows(); ++flow) {
    std::vector<spell> spells;
    for (const silence& quiet : line.flows[flow].silences) {
      const float chance = unit.chance_blocked(quiet, flow);
      if (chance >= least_chance) spells.push_back({quiet.begin, quiet.hours, chance});
    }
    result.flows.push_back({state.own[flow], spells});
  }
  result.landings = state.landings;
  result.pick_ups = line.flows[riders].trips.size();
  result.drop_offs_per_hour = line.drop_offs_per_hour;
  result.in_service = line.in_service;
  result.polled = polled_hours * line.polls > total_hours(line.in_service);
  return result;
}

inline std::vector<stays> stays_of(const city_history& city, unsigned threads) {
  const vehicle_log vehicles(city);
  std::vector<stays> found(city.units.size());
  parallel_for(found.size(), threads, [&](std::size_t i) { found[i] = vehicles.stays_at(city.units[i]); });
  return loyal_share(found) >= least_loyal ? std::move(found) : std::vector<stays>(found.size());
}

inline city_posterior fit_city(const city_history& city, const schedule& plan, const stock_priors& priors,
                               stopping_rule rule, const run_options& run) {
  const std::vector<time_span> excluded = excluded_spans(plan);
  calendar days(without(city.covered, excluded), plan);
  const std::vector<std::size_t> order =
      city.clock_step > coarsest_usable_clock ? std::vector<std::size_t>() : busiest_first(city);
  const half_hour_counts all =
      sum_over(order.size(), run.threads, half_hour_counts(),
               [&](half_hour_counts& sum, std::size_t i, auto&) { sum.add(city.units[order[i]], days); });
  city_posterior fit{starting_parameters(priors, std::move(days), all), plan.weekend, city.covered, excluded, order};
  const std::vector<stays> ids = stays_of(city, run.threads);
  fit.shared.loyal = std::max(0.0F, loyal_share(ids));
  const auto line_of = [&](std::size_t index) {
    return timeline_builder(city.units[index], levels_of(city.units[index]), ids[index], fit.shared).build();
  };

  const std::vector<std::size_t> chosen = choose_panel(city, order, fit.shared.days.slots() / slots_per_block);
  panel units{std::vector<timeline>(chosen.size())};
  parallel_for(chosen.size(), run.threads, [&](std::size_t i) { units.lines[i] = line_of(chosen[i]); });
  constexpr double learning = 0.5;
  learn_shared(fit, units, rule, {run.threads, part_of(run.progress, 0, learning)});

  std::vector<std::size_t> place(city.units.size(), chosen.size());
  for (std::size_t i = 0; i < chosen.size(); ++i) place[chosen[i]] = i;
  fit.units.resize(city.units.size());
  progress_counter progress(part_of(run.progress, learning, 1), order.size());
  parallel_for(order.size(), run.threads, [&](std::size_t i) {
    const std::size_t index = order[i];
    const unit_history& unit = city.units[index];
    std::vector<float> memory;
    unit_posterior result = place[index] < chosen.size()
                                ? settle(fit.shared, timeline(std::move(units.lines[place[index]])),
                                         units.states[place[index]], rule, memory)
                                : settle(fit.shared, line_of(index), {}, rule, memory);
    result.stray = is_stray(unit);
    result.has_ids = std::count(ids[index].ends.begin(), ids[index].ends.end(), true) > 0;
    result.located = unit.location.has_value();
    fit.units[index] = std::make_unique<unit_posterior>(std::move(result));
    progress.step();
  });
  add_walking(fit, city, chosen, run.threads);
  fit.signatures.resize(city.units.size());
  parallel_for(city.units.size(), run.threads,
               [&](std::size_t i) { fit.signatures[i] = unit_signature(city.units[i]); });
  return fit;
}

}  // namespace flipq::detail::stock
