// What the hidden-stock model says of one unit at any time.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/estimate/estimator.hpp>
#include <flipq/stock/detail/learning.hpp>
#include <flipq/stock/detail/loss.hpp>
#include <flipq/trips/detail/rounding.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace flipq {

class stock_fit;

/// Made by stock_fit::for_unit(). Times are seconds on the local clock. There is no value for a time that the data does
/// not cover, or at which the unit was out of service; and none at all where the city's clock is too coarse.
class unit_stock {
 public:
  [[nodiscard]] std::optional<double> probability_empty(double time) const {
    const stretch* found = find(time, "unit_stock::probability_empty");
    return found != nullptr ? std::optional<double>(found->empty) : std::nullopt;
  }

  /// The riders who come, whether or not they find a vehicle.
  [[nodiscard]] std::optional<double> rate_per_hour(double time) const {
    const stretch* found = find(time, "unit_stock::rate_per_hour");
    return found != nullptr ? std::optional<double>(found->rate) : std::nullopt;
  }

  /// Of the part of `span` in which the unit was in service.
  [[nodiscard]] std::optional<double> empty_share(time_span span) const {
    detail::check_finite("unit_stock::empty_share", "the span's length", span.end - span.begin);
    const tally sum = add_up({&span, 1});
    return sum.hours > 0 ? std::optional(sum.empty_hours / sum.hours) : std::nullopt;
  }

  /// Demand is the pick-ups, plus the riders due while the unit was empty.
  demand_estimate operator()(const window_data& window) const {
    detail::check(&window.unit == unit_, "unit_stock", "the window's unit", "another", "this one, in the fitted city");
    const tally sum = add_up(window.spans);
    if (!has_estimate(sum)) return {};
    const auto per_hour = [&](double lost) { return (static_cast<double>(window.pick_ups) + lost) / window.hours; };
    const interval range = sum.lost.range(dispersion_);
    const double share = sum.empty_hours / sum.hours;
    return {status_ == estimate_status::ok && share > mostly_empty ? estimate_status::mostly_empty : status_,
            per_hour(sum.lost.riders), interval{per_hour(range.low), per_hour(range.high)}, share};
  }

 private:
  friend class stock_fit;

  static constexpr double fewest_hours = 12;
  static constexpr double fewest_hours_to_trust = 48;  // without polls
  static constexpr double mostly_empty = 0.8;

  /// A time in which nothing changes.
  struct stretch {
    time_span span;
    float rate;
    float empty;
    float rate_deviation;  // relative
    std::uint32_t hour;    // of the day
  };

  struct tally {
    double hours = 0;
    double empty_hours = 0;
    detail::stock::loss lost{};
  };

  unit_stock(const detail::stock::fitted_city& fit, std::size_t index) : unit_(&fit.history.units[index]) {
    const unit_history& unit = *unit_;
    if (unit.pick_ups.empty() || fit.history.clock_step > detail::coarsest_usable_clock) return;
    const detail::stock::unit_fitter fitter = detail::stock::settled_unit(fit, index);
    detail::stock::profile_values deviations = fitter.parameters().variances;
    for (float& value : deviations) value = std::sqrt(std::expm1(value));
    stretches_.reserve(fitter.line().pieces.size());
    for (const detail::stock::piece& part : fitter.line().pieces) {
      if (!stretches_.empty()) stretches_.back().span.end = std::min(stretches_.back().span.end, part.begin);
      stretches_.push_back({{part.begin, HUGE_VAL},
                            fitter.rates()[part.when.bin] * fit.model.pace.at(part.when),
                            fitter.posterior()[part.step].empty,
                            deviations[part.when.bin],
                            static_cast<std::uint32_t>(part.when.slot % detail::stock::slots_per_day / 2)});
    }
    for (const time_span& span : unit.in_service) {
      const auto after = std::partition_point(stretches_.begin(), stretches_.end(),
                                              [&](const stretch& part) { return part.span.begin < span.end; });
      std::prev(after)->span.end = span.end;
    }
    dispersion_ = fitter.dispersion();
    hours_ = detail::total_hours(unit.in_service);
    if (fitter.line().pick_ups.size() >= detail::stock::fewest_pick_ups &&
        (hours_ >= fewest_hours_to_trust || !unit.polls.empty())) {
      status_ = fit.converged && fit.units[index].converged ? estimate_status::ok : estimate_status::not_converged;
    }
  }

  [[nodiscard]] bool has_estimate(const tally& sum) const { return sum.hours > 0 && hours_ >= fewest_hours; }

  [[nodiscard]] std::vector<stretch>::const_iterator first_ending_after(double time) const {
    return std::partition_point(stretches_.begin(), stretches_.end(),
                                [&](const stretch& part) { return part.span.end <= time; });
  }

  [[nodiscard]] const stretch* find(double time, std::string_view function) const {
    detail::check_finite(function, "time", time);
    const auto found = first_ending_after(time);
    return found != stretches_.end() && found->span.contains(time) ? &*found : nullptr;
  }

  [[nodiscard]] tally add_up(std::span<const time_span> spans) const {
    tally sum;
    std::array<detail::stock::hour_loss, 24> losses{};
    for (const time_span& span : spans) {
      std::size_t hour = 0;
      for (auto part = first_ending_after(span.begin); part != stretches_.end() && part->span.begin < span.end;
           ++part) {
        const double hours =
            time_span{std::max(span.begin, part->span.begin), std::min(span.end, part->span.end)}.hours();
        sum.hours += hours;
        sum.empty_hours += hours * part->empty;
        if (part->hour != hour) losses[std::exchange(hour, part->hour)].end_day();
        losses[hour].add(hours * part->rate, part->empty, part->rate_deviation);
      }
      losses[hour].end_day();
    }
    sum.lost = detail::stock::combined(losses, dispersion_);
    return sum;
  }

  const unit_history* unit_;
  std::vector<stretch> stretches_;
  double dispersion_ = 1;
  double hours_ = 0;
  estimate_status status_ = estimate_status::too_little_data;
};

}  // namespace flipq
