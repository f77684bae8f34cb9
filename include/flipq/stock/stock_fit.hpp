// A city as the hidden-stock model has fitted it: its losses, its parameters, the score of other days, and samples.
#pragma once

#include <flipq/stock/detail/inference/sample.hpp>
#include <flipq/stock/detail/inference/score.hpp>
#include <flipq/stock/unit_stock.hpp>
#include <flipq/trips/city.hpp>

#include <any>
#include <memory>
#include <optional>
#include <vector>

namespace flipq {

/// What a city's units share, as learnt.
struct stock_parameters {
  double dispersion = 1;
  double truck_visits_per_day = 0;  ///< At the average unit.
  /// A lost rider walks to the nearest vehicle, d metres away, with the chance walking_share exp(-d / walking_metres).
  /// The share is 0 where no walking shows, or no unit has a location.
  double walking_share = 0;
  double walking_metres = 0;
  bool uses_ids = false;
  bool uses_polls = false;  ///< Whether some unit has a poll every few hours, on average.
};

/// Sums of log densities, with times in hours: of the pick-ups, and of the drop-offs at units with a capacity.
struct predictive_score {
  double log_score = 0;
  double baseline = 0;  ///< With the same rates, at units that are never empty or full.
  std::size_t pick_ups = 0;
  std::size_t units_omitted = 0;  ///< Those with a pick-up that the fit does not know.
};

/// Trips drawn from a fit. The ids are the fitted city's indices. Each unit is drawn alone, so `city.trips` is empty.
struct stock_sample {
  flipq::city<std::size_t> city{};
  std::vector<std::vector<double>> lost{};     ///< For each unit, when each rider found it empty,
  std::vector<std::vector<double>> refused{};  ///< and when each found it full.
};

/// A fitted city. It owns all that it needs, so the city may be changed or destroyed. Copies are cheap, and any number
/// of threads may use one. It is itself an estimator for estimate(), with a city equal to the fitted one.
class stock_fit {
 public:
  // Not movable, so that no fit is ever left empty.
  stock_fit(const stock_fit&) = default;
  stock_fit& operator=(const stock_fit&) = default;

  /// Whether what the units share met the tolerance. A unit that did not has the status not_converged.
  [[nodiscard]] bool converged() const { return fit_->converged; }
  [[nodiscard]] int rounds() const { return fit_->rounds; }
  /// The variance of the pick-ups in three hours over their mean: 1 where riders come one by one.
  [[nodiscard]] double dispersion() const { return fit_->shared.flows[detail::stock::riders].dispersion; }

  [[nodiscard]] stock_parameters parameters() const {
    const detail::stock::walking walk = fit_->walks[detail::stock::riders];
    stock_parameters result{dispersion(), fit_->truck_visits_per_day, walk.share, walk.metres};
    for (const auto& unit : fit_->units) {
      result.uses_ids = result.uses_ids || (unit && unit->has_ids);
      result.uses_polls = result.uses_polls || (unit && unit->polled);
    }
    return result;
  }

  /// `index` is into the fitted city's `units`.
  [[nodiscard]] unit_stock for_unit(std::size_t index) const {
    detail::check(index < fit_->units.size(), "stock_fit::for_unit", "index", index, "below the number of units");
    return {fit_, index};
  }

  /// Throws unless `city` has the records that were fitted, in the same order of units.
  void check_city(const city_history& city) const {
    const auto same = [](const unit_history& unit, const auto& known) { return detail::unit_signature(unit) == known; };
    detail::check(city.covered == fit_->covered && std::equal(city.units.begin(), city.units.end(),
                                                              fit_->signatures.begin(), fit_->signatures.end(), same),
                  "stock_fit", "the city", "another, or changed", "the fitted city; fit it again");
  }

  /// In all the rows to which estimate() gives a value; none where there is no such row. Time in several of the
  /// schedule's windows counts once.
  [[nodiscard]] std::optional<failures> total_failures(const schedule& plan, const run_options& run = {}) const {
    std::vector<time_span> reported;
    for (const daily_window& window : plan.windows) {
      for (const time_span& span : window_spans(plan, window, fit_->covered)) reported.push_back(span);
    }
    reported = detail::merged(std::move(reported));
    detail::progress_counter progress(run.progress, fit_->order.size());
    const auto add = [&](detail::stock::unit_losses& sum, std::size_t i, auto&) {
      if (!fit_->units[fit_->order[i]]->stray) sum.add(for_unit(fit_->order[i]).add_up(reported));
      progress.step();
    };
    return detail::sum_over(fit_->order.size(), run.threads, detail::stock::unit_losses(), add).summary();
  }

  [[nodiscard]] std::optional<lost_riders> total_lost(const schedule& plan, const run_options& run = {}) const {
    const std::optional<failures> all = total_failures(plan, run);
    return all ? std::optional(all->lost) : std::nullopt;
  }

  /// How well the fit predicts the trips of `other` on the whole of the schedule's days, given the weather that all its
  /// units show. Units are matched by id. To hold days out, fit with them in a schedule's `excluded`.
  template <class Id, class Hash>
  [[nodiscard]] predictive_score log_score(const city<Id, Hash>& other, const schedule& days = {},
                                           const run_options& run = {}) const {
    constexpr std::string_view name = "stock_fit::log_score";
    const auto* ids = std::any_cast<std::vector<Id>>(ids_.get());
    detail::check(ids != nullptr, name, "the fitted city", "without ids of this type",
                  "a flipq::city with the same type of id");
    detail::check(other.clock_step <= detail::coarsest_usable_clock, name, "the clock's step", other.clock_step,
                  "fine enough to order trips");
    std::vector<detail::stock::scored_unit> units;
    for (const std::size_t index : fit_->order) {
      const std::optional<std::size_t> found = other.find((*ids)[index]);
      if (!found || other.units.at(*found).pick_ups.empty()) continue;
      detail::check_finished(name, other, other.units[*found]);
      units.push_back({fit_->units[index].get(), &other.units[*found]});
    }
    detail::check(!units.empty(), name, "the number of units that the fit knows", 0, "at least 1");
    const detail::stock::scores sums = detail::stock::score(
        *fit_, units, {detail::merged(window_spans(days, {}, other.covered)), {.weekend = fit_->weekend}}, run.threads);
    const auto active = std::count_if(other.units.begin(), other.units.end(),
                                      [](const unit_history& unit) { return !unit.pick_ups.empty(); });
    return {sums.model, sums.never_blocked, sums.pick_ups, static_cast<std::size_t>(active) - units.size()};
  }

  /// A finished city over the fitted days, with their weather. Nobody in it walks.
  [[nodiscard]] stock_sample sample(std::uint64_t seed) const {
    stock_sample drawn{{}, decltype(drawn.lost)(fit_->units.size()), decltype(drawn.lost)(fit_->units.size())};
    for (std::size_t index = 0; index < fit_->units.size(); ++index) drawn.city.add(index);
    detail::random_stream seeds(seed);
    for (const std::size_t index : fit_->order) {
      const detail::stock::unit_posterior& fitted = *fit_->units[index];
      detail::stock::unit_sampler sampler(fit_->shared, fitted, seeds.bits());
      unit_history& unit = drawn.city.units[index];
      unit = {std::move(sampler.made[detail::stock::riders]), std::move(sampler.made[detail::stock::returns])};
      if (fitted.range.bounded) unit.capacity = fitted.range.top;
      drawn.lost[index] = std::move(sampler.lost[detail::stock::riders]);
      drawn.refused[index] = std::move(sampler.lost[detail::stock::returns]);
    }
    finish(drawn.city, {.covered = fit_->shared.days.spans()});
    for (const std::size_t index : fit_->order) {
      drawn.city.units[index].in_service = detail::intersection(fit_->units[index]->in_service, drawn.city.covered);
    }
    return drawn;
  }

 private:
  friend struct hidden_stock;
  explicit stock_fit(detail::stock::city_posterior fit)
      : fit_(std::make_shared<const detail::stock::city_posterior>(std::move(fit))) {}

  std::shared_ptr<const detail::stock::city_posterior> fit_;
  std::shared_ptr<const std::any> ids_;  // a std::vector of the city's
};

}  // namespace flipq
