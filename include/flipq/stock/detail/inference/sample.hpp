// One unit's records, drawn from the fitted model.
#pragma once

#include <flipq/detail/random.hpp>
#include <flipq/stock/detail/inference/posterior.hpp>

#include <algorithm>
#include <vector>

namespace flipq::detail::stock {

/// Gillespie's method, thinned where the echo falls. Trips come in groups of geometric size, whose dispersion is the
/// fitted one. Without a capacity, drop-offs come at their observed rate for the hour.
class unit_sampler {
 public:
  by_flow<std::vector<double>> made, lost;

  unit_sampler(const shared_parameters& shared, const unit_posterior& unit, std::uint64_t seed)
      : shared_(shared),
        unit_(unit),
        random_(seed),
        hazard_(shared.moves.hazard_at(unit.range)),
        landing_(own_landing(shared.moves.landing_at(unit.range), unit.landings, shared.priors)) {
    rates_[returns] = shared.days.scaled(by_slot(shared.days.slots(), 1), unit.drop_offs_per_hour);
    for (int flow = 0; flow < unit.range.flows(); ++flow) {
      const own_flow& own = unit.flows[flow].own;
      const float dispersion = own.dispersion(shared.flows[flow]);
      followed_[flow] = (dispersion - 1) / (dispersion + 1);
      rates_[flow] = shared.days.scaled(shared.flows[flow].city, own.profile() * (1 - followed_[flow]));
      echo_[flow] = own.echo(shared.flows[flow]);
    }
    for (const time_span& span : unit.in_service) {
      const double origin = shared.days.origin(span.begin);
      land();
      now_ = span.begin;
      shared.days.for_each_slot(
          calendar::clock(span.begin, origin), calendar::clock(span.end, origin),
          [&](int slot, float) { run(slot, std::min(span.end, origin + (slot + 1) * seconds_per_slot)); });
    }
  }

 private:
  [[nodiscard]] double echo_rate(int flow) const {
    const std::vector<double>& other = made[1 - flow];
    return other.empty() ? 0 : echo_[flow] * echo_shape(static_cast<float>((now_ - other.back()) / seconds_per_hour));
  }

  void run(int slot, double end) {
    while (true) {
      const double trucks = hazard_[level_];
      const double all = trucks + rates_[riders][slot] + rates_[returns][slot] + echo_rate(riders) + echo_rate(returns);
      now_ = std::min(end, now_ + random_.exponential(all) * seconds_per_hour);
      if (now_ >= end) return;
      double left = random_.uniform(0, all) - trucks;
      if (left < 0) land();
      for (int flow = riders; flow <= returns && left >= 0; ++flow) {
        if ((left -= rates_[flow][slot]) < 0) {
          do {
            if (!make_trip(flow)) lost[flow].push_back(now_);
          } while (random_.chance(followed_[flow]));
        } else if ((left -= echo_rate(flow)) < 0) {
          make_trip(flow);
        }
      }
    }
  }

  bool make_trip(int flow) {
    if (flow == riders ? level_ == 0 : unit_.range.bounded && level_ == unit_.range.top) return false;
    made[flow].push_back(now_);
    level_ += flow == riders ? -1 : 1;
    if (random_.chance(shared_.moves.slip_up)) ++level_;
    if (random_.chance(shared_.moves.slip_down)) --level_;
    level_ = std::clamp(level_, 0, unit_.range.top);
    return true;
  }

  void land() {
    double left = random_.uniform();
    for (level_ = 0; level_ < unit_.range.top && (left -= landing_[level_]) >= 0;) ++level_;
  }

  const shared_parameters& shared_;
  const unit_posterior& unit_;
  random_stream random_;
  by_level hazard_, landing_;
  by_flow<by_slot> rates_;  // of groups
  by_flow<float> followed_{}, echo_{};
  double now_ = 0;
  int level_ = 0;
};

}  // namespace flipq::detail::stock
