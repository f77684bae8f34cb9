// What the hidden-stock model says of one unit at any time.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/estimate/estimator.hpp>
#include <flipq/stock/detail/inference/interval.hpp>

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace flipq {

struct lost_riders {
  double riders = 0;
  interval range{};
};

/// The riders whom one unit or a city failed.
struct failures {
  lost_riders lost{};                    ///< Found no vehicle.
  std::optional<lost_riders> refused{};  ///< Found no dock; of the units with a capacity.
  std::optional<double> walked{};  ///< Those of `lost` who took a vehicle elsewhere; of the units with a location.
};

namespace detail::stock {

/// A unit has no estimate from fewer hours in service, and a doubtful one from fewer than the second, unless polled.
inline constexpr double fewest_hours = 12;
inline constexpr double fewest_hours_to_trust = 48;
inline constexpr double mostly_empty_share = 0.8;
/// A row that loses a rider or more is doubted if its interval is wider than its demand; or if it loses more than this
/// for each rider served, and was clear on fewer days than these or than this share, so that its rate was seldom seen.
inline constexpr double heavy_loss = 0.5;
inline constexpr double fewest_clear_days = 3;
inline constexpr double least_clear_share = 0.33;

struct unit_losses {
  double hours = 0;
  by_flow<std::optional<loss>> flows{};
  bool located = false;

  void add(const unit_losses& other) {
    for (const int flow : {riders, returns}) {
      if (other.flows[flow]) (flows[flow] ? *flows[flow] : flows[flow].emplace()).add(*other.flows[flow]);
    }
    located = located || other.located;
  }
  [[nodiscard]] std::optional<failures> summary() const {
    if (!flows[riders]) return std::nullopt;
    failures result{{flows[riders]->trips, flows[riders]->range()}};
    if (flows[returns]) result.refused = {flows[returns]->trips, flows[returns]->range()};
    if (located) result.walked = flows[riders]->sent;
    return result;
  }
};

}  // namespace detail::stock

class stock_fit;

/// Made by stock_fit::for_unit(), and safe to keep without the fit or the city. Times are seconds on the local clock.
/// There is no value for a time that was not fitted, or at which the unit was out of service; and none at all for a
/// unit without a pick-up, or where the city's clock is too coarse.
class unit_stock {
 public:
  [[nodiscard]] std::optional<double> probability_empty(double time) const {
    return at("probability_empty", time, riders, &flow_view::chance_blocked);
  }
  /// Needs a capacity.
  [[nodiscard]] std::optional<double> probability_full(double time) const {
    return at("probability_full", time, returns, &flow_view::chance_blocked);
  }

  /// The riders who come, whether or not they find a vehicle.
  [[nodiscard]] std::optional<double> rate_per_hour(double time) const {
    return at("rate_per_hour", time, riders, &flow_view::rate);
  }
  /// Less those who walk here from an empty neighbour, who are known only where the units have locations.
  [[nodiscard]] std::optional<double> first_choice_per_hour(double time) const {
    return at("first_choice_per_hour", time, riders, &flow_view::own_rate);
  }
  /// The riders who come to end a trip, whether or not they find a dock. Needs a capacity.
  [[nodiscard]] std::optional<double> returns_per_hour(double time) const {
    return at("returns_per_hour", time, returns, &flow_view::rate);
  }

  /// Of the part of `span` in which the unit was in service.
  [[nodiscard]] std::optional<double> empty_share(time_span span) const { return share("empty_share", span, riders); }
  [[nodiscard]] std::optional<double> full_share(time_span span) const { return share("full_share", span, returns); }

  /// Over `spans`, in any order; time in several counts once.
  [[nodiscard]] std::optional<failures> total_failures(std::span<const time_span> spans) const {
    for (const time_span& span : spans)
      detail::check_finite("unit_stock::total_failures", "a span's length", span.hours());
    return add_up(detail::merged({spans.begin(), spans.end()})).summary();
  }

  /// Demand is the pick-ups, plus the riders due while the unit was empty.
  demand_estimate operator()(const window_data& window) const {
    namespace stock = detail::stock;
    detail::check(window.unit.pick_ups.size() + window.unit.drop_offs.size() == fit_->signatures[index_].trips,
                  "unit_stock", "the window's unit", "another", "this one, as it was in the fitted city");
    const stock::unit_losses sum = add_up(window.spans);
    if (!sum.flows[riders]) return {};
    const stock::loss& lost = *sum.flows[riders];
    const auto served = static_cast<double>(window.pick_ups);
    const auto per_hour = [&](double more) { return (served + more) / window.hours; };
    const interval range = lost.range();
    demand_estimate result{status_, per_hour(lost.trips), interval{per_hour(range.low), per_hour(range.high)},
                           std::min(1.0, lost.blocked_hours / sum.hours)};
    const bool never_seen_whole =
        lost.trips > stock::heavy_loss * served &&
        lost.clear_spans <
            std::max(stock::fewest_clear_days, stock::least_clear_share * static_cast<double>(window.spans.size()));
    const bool weak = lost.trips >= 1 && (never_seen_whole || range.high - range.low > served + lost.trips);
    if (status_ == estimate_status::ok && weak) result.status = estimate_status::weak_evidence;
    if (status_ == estimate_status::ok && result.empty_share > stock::mostly_empty_share) {
      result.status = estimate_status::mostly_empty;
    }
    if (const std::optional<stock::loss>& refused = sum.flows[returns]) {
      result.full_share = std::min(1.0, refused->blocked_hours / sum.hours);
      result.returns_refused = refused->trips;
      result.refused_interval = refused->range();
    }
    if (sum.located) {
      result.riders_walked = lost.sent;
      result.first_choice_per_hour = per_hour(lost.trips - std::min(served, lost.received));
    }
    return result;
  }

 private:
  friend class stock_fit;
  using flow_view = detail::stock::flow_view;
  static constexpr int riders = detail::stock::riders, returns = detail::stock::returns;

  unit_stock(std::shared_ptr<const detail::stock::city_posterior> fit, std::size_t index)
      : fit_(std::move(fit)), index_(index), unit_(fit_->units[index].get()) {
    if (unit_ == nullptr) return;
    for (int flow = 0; flow < unit_->range.flows(); ++flow) flows_.emplace_back(fit_->shared, *unit_, flow);
    hours_ = detail::total_hours(unit_->in_service);
    if (unit_->pick_ups >= detail::stock::fewest_pick_ups &&
        (hours_ >= detail::stock::fewest_hours_to_trust || unit_->polled)) {
      status_ = fit_->converged && unit_->converged ? estimate_status::ok : estimate_status::not_converged;
    }
  }

  [[nodiscard]] std::optional<double> at(const char* name, double time, int flow,
                                         double (flow_view::*value)(double) const) const {
    if (!std::isfinite(time)) detail::reject(std::string("unit_stock::") + name, "time", time, "finite");
    if (flow >= std::ssize(flows_)) return std::nullopt;
    const auto span = std::partition_point(unit_->in_service.begin(), unit_->in_service.end(),
                                           [&](const time_span& each) { return each.end <= time; });
    return span != unit_->in_service.end() && span->contains(time) ? std::optional((flows_[flow].*value)(time))
                                                                   : std::nullopt;
  }

  [[nodiscard]] std::optional<double> share(const char* name, time_span span, int flow) const {
    if (!std::isfinite(span.hours()))
      detail::reject(std::string("unit_stock::") + name, "the span's length", span.hours(), "finite");
    if (flow >= std::ssize(flows_)) return std::nullopt;
    const std::vector<time_span> open = detail::intersection({&span, 1}, unit_->in_service);
    if (open.empty()) return std::nullopt;
    return std::min(1.0, flows_[flow].lost_in(open).blocked_hours / detail::total_hours(open));
  }

  [[nodiscard]] detail::stock::unit_losses add_up(std::span<const time_span> spans) const {
    if (hours_ < detail::stock::fewest_hours) return {};
    if (!fit_->left_out.empty() && !detail::intersection(spans, fit_->left_out).empty()) {
      detail::reject("unit_stock", "a day asked for", "one that the fit's schedule excluded", "one that was fitted");
    }
    const std::vector<time_span> open = detail::intersection(spans, unit_->in_service);
    detail::stock::unit_losses sum{detail::total_hours(open), {}, unit_->located};
    for (std::size_t flow = 0; flow < flows_.size() && !open.empty(); ++flow)
      sum.flows[flow] = flows_[flow].lost_in(open);
    return sum;
  }

  std::shared_ptr<const detail::stock::city_posterior> fit_;
  std::size_t index_;
  const detail::stock::unit_posterior* unit_;
  std::vector<flow_view> flows_;
  double hours_ = 0;
  estimate_status status_ = estimate_status::too_little_data;
};

}  // namespace flipq
