// The fit of a whole city. What units share is learnt on a panel of them; then each unit settles on its own when it
// is asked for, while its records are in the cache.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/detail/progress.hpp>
#include <flipq/estimate/estimator.hpp>
#include <flipq/stock/detail/unit_fitter.hpp>

#include <algorithm>
#include <memory>
#include <mutex>
#include <numeric>
#include <tuple>
#include <vector>

namespace flipq::detail::stock {

/// A unit with fewer pick-ups teaches the city nothing, and its own estimate is mostly the prior's.
inline constexpr std::size_t fewest_pick_ups = 10;

struct stopping_rule {
  double tolerance = 0;
  int max_rounds = 0;
};

struct fitted_city {
  const city_history& history;
  city_model model;
  stopping_rule rule;
  std::vector<stays> stayed{history.units.size()};
  mutable std::vector<unit_parameters> units{history.units.size()};  ///< Each is settled when it is first asked for,
  mutable std::vector<std::mutex> locks{history.units.size()};       ///< under its lock.
  int rounds = 0;
  bool converged = false;
};

/// An order that depends on the units' records alone, so that the order of a file's rows changes no sum.
inline std::vector<std::size_t> busiest_first(const city_history& city) {
  std::vector<std::size_t> order(city.units.size());
  std::iota(order.begin(), order.end(), 0);
  const auto key = [&](std::size_t index) {
    const unit_history& unit = city.units[index];
    return std::tuple<std::size_t, const std::vector<double>&, const std::vector<double>&>(
        unit.pick_ups.size() + unit.drop_offs.size(), unit.pick_ups, unit.drop_offs);
  };
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return key(a) > key(b); });
  return order;
}

/// Units of every size, evenly through `order`: all of them in a city of modest size.
inline std::vector<std::size_t> choose_panel(const city_history& city, std::vector<std::size_t> order) {
  constexpr double enough_records = 500'000;
  constexpr double enough_units = 100;
  std::erase_if(order, [&](std::size_t index) { return city.units[index].pick_ups.size() < fewest_pick_ups; });
  double records = 1;
  for (const std::size_t index : order) {
    const unit_history& unit = city.units[index];
    records += static_cast<double>(unit.pick_ups.size() + unit.drop_offs.size());
  }
  const auto units = static_cast<double>(order.size());
  const auto size = static_cast<std::size_t>(std::min(units, std::max(enough_units, units * enough_records / records)));
  std::vector<std::size_t> panel(size);
  for (std::size_t i = 0; i < size; ++i) panel[i] = order[(2 * i + 1) * order.size() / (2 * size)];
  return panel;
}

class panel_fit {
 public:
  panel_fit(fitted_city& fit, std::vector<std::size_t> panel, unsigned threads)
      : fit_(fit), panel_(std::move(panel)), fitters_(panel_.size()), threads_(threads) {
    parallel_for(panel_.size(), threads_, [&](std::size_t i) {
      fitters_[i] = std::make_unique<unit_fitter>(fit.model, fit.history.units[panel_[i]], fit.stayed[panel_[i]]);
    });
  }

  void run(stopping_rule rule, const progress_callback& progress) {
    int calm_rounds = 0;
    while (calm_rounds < 2 && fit_.rounds < rule.max_rounds) {
      ++fit_.rounds;
      learn(pass());
      double movement = 0;
      double demand = 0;
      for (const auto& fitter : fitters_) {
        movement += fitter->movement();
        demand += fitter->demand();
      }
      calm_rounds = movement <= rule.tolerance * demand ? calm_rounds + 1 : 0;
      if (progress) progress(fit_.rounds / (fit_.rounds + 15.0));
    }
    fit_.converged = calm_rounds == 2;
    for (std::size_t i = 0; i < panel_.size(); ++i) fit_.units[panel_[i]] = fitters_[i]->parameters();
  }

 private:
  /// Units are added up in fixed groups, so that the number of threads changes no rounding.
  city_totals pass() {
    const std::size_t groups = std::clamp<std::size_t>(panel_.size() / 4, 1, 32);
    std::vector<city_totals> totals(groups, city_totals(fit_.model.days.slots()));
    parallel_for(groups, threads_, [&](std::size_t group) {
      chain_memory memory;
      for (std::size_t i = group; i < panel_.size(); i += groups) {
        if (fit_.rounds > 1) {
          fitters_[i]->follow_city();
          fitters_[i]->advance();
        }
        fitters_[i]->expect(memory, true);
        fitters_[i]->maximise(&totals[group]);
      }
    });
    for (std::size_t group = 1; group < groups; ++group) totals[0].add(totals[group]);
    return std::move(totals[0]);
  }

  void learn(const city_totals& totals) {
    city_model& model = fit_.model;
    const auto for_each_slow = [&](auto visit) {
      model.moves.for_each(visit);
      model.pace.for_each(visit);
    };
    std::vector<float> point;
    std::vector<float> image;
    for_each_slow([&](float value) { point.push_back(std::log(value)); });
    model.pace.learn(totals.pace);
    model.prior.learn(totals.profiles);
    model.moves.learn(totals.moves);
    for_each_slow([&](float value) { image.push_back(std::log(value)); });
    momentum_.advance(point, image);
    for_each_slow([next = point.data()](float& value) mutable { value = std::exp(*next++); });
    model.moves.normalise();
  }

  fitted_city& fit_;
  std::vector<std::size_t> panel_;
  std::vector<std::unique_ptr<unit_fitter>> fitters_;
  unsigned threads_;
  momentum momentum_;
};

/// The unit with the posterior of its stock. The first call fits it and keeps its parameters; later calls take one pass
/// at those, and give the same.
inline unit_fitter settled_unit(const fitted_city& fit, std::size_t index) {
  const std::lock_guard lock(fit.locks[index]);
  unit_parameters& known = fit.units[index];
  chain_memory memory;
  unit_fitter fitter(fit.model, fit.history.units[index], fit.stayed[index], known);
  fitter.expect(memory);
  if (known.settled) return fitter;
  bool converged = false;
  for (int round = 1; round < fit.rule.max_rounds && !converged; ++round) {
    fitter.maximise();
    fitter.advance();
    fitter.expect(memory);
    converged = fitter.movement() <= fit.rule.tolerance * fitter.demand();
  }
  known = fitter.parameters();
  known.settled = true;
  known.converged = converged;
  return fitter;
}

inline std::shared_ptr<const fitted_city> fit_city(const city_history& city, stopping_rule rule,
                                                   const run_options& run) {
  const std::vector<std::size_t> order = busiest_first(city);
  const calendar days(city.covered);
  std::vector<half_hour_counts> counts(order.size());
  parallel_for(order.size(), run.threads, [&](std::size_t i) { counts[i] = {city.units[order[i]], days}; });
  half_hour_counts all;
  for (const half_hour_counts& unit : counts) {
    if (sum_of(unit.pick_ups) > 0) all.add(unit);
  }

  const auto fit = std::make_shared<fitted_city>(fitted_city{city, {days, city_pace(days, all)}, rule});
  {
    const vehicle_log vehicles(city);
    parallel_for(order.size(), run.threads,
                 [&](std::size_t i) { fit->stayed[i] = vehicles.stays_at(city.units[i], days); });
  }

  // The power would be 1 if every choice were a fair draw; half of that is safe where it is only roughly so. Where
  // choice is far from even, a long stay says nothing of a breakdown, and the ids mislead more than they tell.
  fit->model.choice_power = evenness_of_choice(fit->stayed) / 2;
  if (fit->model.choice_power == 0) fit->stayed.assign(order.size(), {});

  panel_fit(*fit, choose_panel(city, order), run.threads).run(rule, run.progress);
  return fit;
}

}  // namespace flipq::detail::stock
