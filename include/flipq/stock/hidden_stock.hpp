// The hidden-stock estimator: a unit's stock is a hidden Markov state, and its demand varies through the day.
// docs/model.md has the model, and docs/accuracy.md its measured errors.
#pragma once

#include <flipq/stock/priors.hpp>
#include <flipq/stock/stock_fit.hpp>
#include <flipq/trips/finish.hpp>
#include <flipq/trips/schedule.hpp>

namespace flipq {

struct hidden_stock {
  /// The fit has converged when a round moves the trips lost, summed in size over units and hours of the day, by at
  /// most this share of the trips wanted.
  double tolerance = 3e-4;
  int max_rounds = 300;
  stock_priors priors{};

  /// Learns from every day that the finished `city` covers, but those that `plan` excludes, and takes its weekend.
  [[nodiscard]] stock_fit for_city(const city_history& city, const schedule& plan, const run_options& run) const {
    detail::check_positive("hidden_stock", "tolerance", tolerance);
    detail::check(max_rounds >= 1, "hidden_stock", "max_rounds", max_rounds, "at least 1");
    detail::check_priors(priors);
    detail::parallel_for(city.units.size(), run.threads,
                         [&](std::size_t index) { detail::check_finished("hidden_stock", city, city.units[index]); });
    return stock_fit(detail::stock::fit_city(city, plan, priors, {tolerance, max_rounds}, run));
  }
  [[nodiscard]] stock_fit for_city(const city_history& city, const run_options& run = {}) const {
    return for_city(city, {}, run);
  }

  /// These also keep the units' ids, for stock_fit::log_score().
  template <class Id, class Hash>
  [[nodiscard]] stock_fit for_city(const city<Id, Hash>& city, const schedule& plan, const run_options& run) const {
    stock_fit fit = for_city(static_cast<const city_history&>(city), plan, run);
    fit.ids_ = std::make_shared<const std::any>(city.ids());
    return fit;
  }
  template <class Id, class Hash>
  [[nodiscard]] stock_fit for_city(const city<Id, Hash>& city, const run_options& run = {}) const {
    return for_city(city, {}, run);
  }
  /// A template, so that `for_city(city, {})` still means run options.
  template <class City, std::same_as<schedule> Schedule>
  [[nodiscard]] stock_fit for_city(const City& city, const Schedule& plan) const {
    return for_city(city, plan, run_options{});
  }
};

}  // namespace flipq
