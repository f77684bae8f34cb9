// Trips that were lost at one unit and made at a neighbour: riders who walk, and returns that ride on.
//
// A lost trip is *offered* to the nearest neighbour that is not blocked. How many offers are taken up, and from how
// far, is learnt from the trips that the neighbours saw beyond their usual rates.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/stock/detail/data/counts.hpp>
#include <flipq/stock/detail/data/neighbours.hpp>
#include <flipq/stock/detail/inference/numerics.hpp>
#include <flipq/stock/detail/inference/posterior.hpp>

#include <span>
#include <vector>

namespace flipq::detail::stock {

/// The distances tried start here, and grow by this factor.
inline constexpr int distances = 12;
inline constexpr float shortest_metres = 60;
inline constexpr float distance_factor = 1.4F;
/// Walking is taken to be none unless it lowers the weighted squares by this many times their variance.
inline constexpr float least_walking_evidence = 4;
/// Added to a slot's trips due to give its variance, so that the quietest slots do not rule.
inline constexpr float quiet_slot = 0.05F;
/// Neighbours never account for more than this share of a unit's rate.
inline constexpr float most_received = 0.8F;

inline constexpr float weather_share = 1;

class walking_fit {
 public:
  walking_fit(city_posterior& fit, const city_history& city, const std::vector<std::vector<neighbour>>& neighbours,
              int flow)
      : fit_(fit), city_(city), days_(fit.shared.days), neighbours_(neighbours), flow_(flow) {}

  /// Weighted least squares of each `panel` unit's excess trips on the offers to it, for each distance in turn.
  [[nodiscard]] walking learn(std::span<const std::size_t> order, std::span<const std::size_t> panel,
                              unsigned threads) const {
    std::vector<std::vector<std::size_t>> senders(neighbours_.size());
    for (const std::size_t unit : order) {
      for (const neighbour& next : neighbours_[unit]) {
        if (has_flow(unit)) senders[next.unit].push_back(unit);
      }
    }
    const regression sums =
        sum_over(panel.size(), threads, regression(days_.slots()),
                 [&](regression& sum, std::size_t i, auto&) { regress(panel[i], senders[panel[i]], sum); });
    walking best{0, shortest_metres};
    double best_gain = least_walking_evidence;
    for (int k = 0; k < distances; ++k) {
      // The weather has taken in the part of the offers that all units had at once.
      const by_slot common = sums.common[k] / (sums.size + weather_share);
      const double score = sums.score[k] - (common * sums.excess).sum();
      const double information = 1e-9 + sums.information[k] - (common * sums.common[k]).sum();
      const double share = std::clamp(score / information, 0.0, 1.0);
      const double gain = share * (2 * score - share * information);
      if (gain > best_gain) best = {static_cast<float>(share), metres_of(k)};
      best_gain = std::max(best_gain, gain);
    }
    return best;
  }

  /// Sets each unit's shares `sent` and `received`.
  void apply(walking walk, std::span<const std::size_t> order, unsigned threads) {
    std::vector<std::vector<by_bin>> taken(order.size());
    parallel_for(order.size(), threads, [&](std::size_t i) {
      if (!has_flow(order[i]) || walk.share == 0) return;
      by_bin& sent = fit_.units[order[i]]->flows[flow_].sent;
      const by_slot lost = for_each_offer(order[i], [&](const neighbour& next, const by_slot& offer) {
        sent += taken[i].emplace_back(days_.bin_sums(offer) * (walk.share * std::exp(-next.metres / walk.metres)));
        return true;
      });
      sent /= days_.bin_sums(lost).max(1e-9F);
    });
    for (std::size_t i = 0; i < order.size(); ++i) {
      for (std::size_t k = 0; k < taken[i].size(); ++k) {
        const std::size_t next = neighbours_[order[i]][k].unit;
        if (has_flow(next)) fit_.units[next]->flows[flow_].received += taken[i][k];
      }
    }
    parallel_for(order.size(), threads, [&](std::size_t i) {
      if (!has_flow(order[i]) || walk.share == 0) return;
      by_bin& received = fit_.units[order[i]]->flows[flow_].received;
      received = (received / days_.bin_sums(open_hours(order[i]) * rate(order[i])).max(1e-9F)).min(most_received);
    });
  }

 private:
  /// Weighted sums of products of the offers for each distance, the excess trips and the trips due.
  struct regression {
    std::array<double, distances> score{}, information{};  ///< Offers by excess, and by themselves.
    by_slot excess, size;                                  ///< Due by excess, and by itself.
    std::vector<by_slot> common;                           ///< Due by offers.

    explicit regression(int slots) : excess(by_slot::Zero(slots)), size(excess), common(distances, excess) {}
    void add(const regression& other) {
      excess += other.excess;
      size += other.size;
      for (int k = 0; k < distances; ++k) {
        score[k] += other.score[k];
        information[k] += other.information[k];
        common[k] += other.common[k];
      }
    }
  };

  static float metres_of(int k) { return shortest_metres * std::pow(distance_factor, static_cast<float>(k)); }
  [[nodiscard]] bool has_flow(std::size_t unit) const { return flow_ < fit_.units[unit]->range.flows(); }

  [[nodiscard]] by_slot rate(std::size_t unit) const {
    return days_.scaled(fit_.shared.flows[flow_].city, fit_.units[unit]->flows[flow_].own.profile());
  }
  [[nodiscard]] by_slot blocked_hours(std::size_t unit) const {
    by_slot hours = by_slot::Zero(days_.slots());
    if (!has_flow(unit)) return hours;
    for (const spell& each : fit_.units[unit]->flows[flow_].spells) {
      days_.for_each_slot(each.begin, each.end(), [&](int slot, float some) { hours[slot] += some * each.chance; });
    }
    return hours;
  }
  [[nodiscard]] by_slot open_hours(std::size_t unit) const {
    return (days_.hours_in(fit_.units[unit]->in_service) - blocked_hours(unit)).max(0);
  }

  /// Calls `visit(neighbour, offers by slot)`, the nearest first, until it gives false. Gives the trips lost.
  template <class Visit>
  by_slot for_each_offer(std::size_t unit, const Visit& visit) const {
    by_slot lost = blocked_hours(unit) * rate(unit);
    by_slot left = lost;
    for (const neighbour& next : neighbours_[unit]) {
      const by_slot offer = left * open_hours(next.unit) / hours_per_slot;
      if (!visit(next, offer)) break;
      left -= offer;
    }
    return lost;
  }

  void regress(std::size_t unit, std::span<const std::size_t> senders, regression& sums) const {
    if (!has_flow(unit)) return;
    std::vector<by_slot> offers(distances, by_slot::Zero(days_.slots()));
    for (const std::size_t sender : senders) {
      for_each_offer(sender, [&](const neighbour& next, const by_slot& offer) {
        for (int k = 0; k < distances && next.unit == unit; ++k)
          offers[k] += std::exp(-next.metres / metres_of(k)) * offer;
        return next.unit != unit;
      });
    }
    const unit_posterior& known = *fit_.units[unit];
    const by_slot due = open_hours(unit) * rate(unit);
    const by_slot excess = days_.counts_in(trips_of(city_.units[unit], flow_), known.in_service) - due;
    const by_slot weight = 1 / (known.flows[flow_].own.dispersion(fit_.shared.flows[flow_]) * (due + quiet_slot));
    const by_bin size = days_.bin_sums(weight * due * due).max(1e-9F);
    sums.excess += weight * due * excess;
    sums.size += weight * due * due;
    for (int k = 0; k < distances; ++k) {
      // The unit's profile has already taken in the offers of an average day.
      const by_slot unusual = offers[k] - days_.scaled(due, days_.bin_sums(weight * due * offers[k]) / size);
      sums.score[k] += (weight * unusual * excess).sum();
      sums.information[k] += (weight * unusual * unusual).sum();
      sums.common[k] += weight * due * unusual;
    }
  }

  city_posterior& fit_;
  const city_history& city_;
  const calendar& days_;
  const std::vector<std::vector<neighbour>>& neighbours_;
  int flow_;
};

/// `order` lists the fitted units, and `panel` those from which to learn.
inline void add_walking(city_posterior& fit, const city_history& city, std::span<const std::size_t> order,
                        std::span<const std::size_t> panel, unsigned threads) {
  if (std::none_of(order.begin(), order.end(), [&](std::size_t unit) { return fit.units[unit]->located; })) return;
  const neighbour_finder finder(city, order);
  std::vector<std::vector<neighbour>> neighbours(city.units.size());
  parallel_for(order.size(), threads, [&](std::size_t i) {
    if (const auto& place = city.units[order[i]].location) neighbours[order[i]] = finder.around(order[i], *place);
  });
  for (const int flow : {riders, returns}) {
    walking_fit walks(fit, city, neighbours, flow);
    fit.walks[flow] = walks.learn(order, panel, threads);
    walks.apply(fit.walks[flow], order, threads);
  }
}

}  // namespace flipq::detail::stock
