// The hidden-stock estimator: a unit's stock is a hidden Markov state, and its demand varies through the day.
// docs/stock.md has the model, its assumptions and its measured errors.
#pragma once

#include <flipq/stock/unit_stock.hpp>
#include <flipq/trips/finish.hpp>
#include <flipq/trips/schedule.hpp>

#include <algorithm>
#include <memory>
#include <optional>
#include <vector>

namespace flipq {

struct lost_riders {
  double riders = 0;
  interval range{};
};

/// A fitted city. It refers to the city, which must outlive it unchanged. Copies are cheap, and any number of threads
/// may use one. It is itself an estimator for estimate(), with that same city and any schedule.
class stock_fit {
 public:
  /// Whether what the units share met the tolerance. A unit that did not has the status not_converged.
  [[nodiscard]] bool converged() const { return fit_->converged; }
  [[nodiscard]] int rounds() const { return fit_->rounds; }
  /// The variance of the pick-ups in three hours over their mean: 1 where riders come one by one.
  [[nodiscard]] double dispersion() const { return fit_->model.pace.dispersion(); }

  /// `index` is into the city's `units`. The first call fits the unit, and later ones take a pass over its records, so
  /// keep the result.
  [[nodiscard]] unit_stock for_unit(std::size_t index) const {
    detail::check(index < fit_->units.size(), "stock_fit::for_unit", "index", index, "below the number of units");
    return {*fit_, index};
  }

  /// The riders lost in all the rows to which estimate() gives a value; none where there is no such row. Time in
  /// several of the schedule's windows counts once.
  [[nodiscard]] std::optional<lost_riders> total_lost(const schedule& plan, const run_options& run = {}) const {
    const city_history& city = fit_->history;
    std::vector<time_span> reported;
    for (const daily_window& window : plan.windows) {
      for (const time_span& span : window_spans(plan, window, city.covered)) reported.push_back(span);
    }
    reported = detail::merged(std::move(reported));
    const std::vector<std::size_t> order = detail::stock::busiest_first(city);
    std::vector<std::optional<detail::stock::loss>> losses(order.size());
    detail::progress_counter progress(run.progress, order.size());
    detail::parallel_for(order.size(), run.threads, [&](std::size_t i) {
      if (!detail::is_stray(city.units[order[i]])) {
        const unit_stock unit = for_unit(order[i]);
        if (const auto sum = unit.add_up(reported); unit.has_estimate(sum)) losses[i] = sum.lost;
      }
      progress.step();
    });
    std::erase(losses, std::nullopt);
    if (losses.empty()) return std::nullopt;
    detail::stock::loss sum;
    for (const auto& unit : losses) sum.add(*unit);
    return lost_riders{sum.riders, sum.range(dispersion())};
  }

 private:
  friend struct hidden_stock;
  explicit stock_fit(std::shared_ptr<const detail::stock::fitted_city> fit) : fit_(std::move(fit)) {}

  std::shared_ptr<const detail::stock::fitted_city> fit_;
};

struct hidden_stock {
  /// The fit has converged when a round moves the riders lost, summed in size over units and half hours of the day, by
  /// at most this share of the demand.
  double tolerance = 3e-4;
  int max_rounds = 300;

  /// Learns from every day that the finished `city` covers.
  [[nodiscard]] stock_fit for_city(const city_history& city, const run_options& run = {}) const {
    detail::check_positive("hidden_stock", "tolerance", tolerance);
    detail::check(max_rounds >= 1, "hidden_stock", "max_rounds", max_rounds, "at least 1");
    for (const unit_history& unit : city.units) detail::check_finished("hidden_stock", city, unit);
    return stock_fit(detail::stock::fit_city(city, {tolerance, max_rounds}, run));
  }

  /// The fit would outlive the city.
  void for_city(const city_history&& city, const run_options& run = {}) const = delete;
};

}  // namespace flipq
