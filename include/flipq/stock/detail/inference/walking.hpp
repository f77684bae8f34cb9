// Trips that were lost at one unit and made at a neighbour: riders who walk, and returns that ride on.
//
// A lost trip is *offered* to each neighbour in turn, the nearest first, until one is not blocked. How many offers are
// taken up, and from how far, is learnt from the trips that the neighbours saw beyond their usual rates.
#pragma once

#include <flipq/detail/numerics.hpp>
#include <flipq/stock/detail/data/counts.hpp>
#include <flipq/stock/detail/inference/posterior.hpp>
#include <flipq/trips/detail/neighbours.hpp>

namespace flipq::detail::stock {

/// The distances tried start here, and grow by this factor.
inline constexpr int distances = 12;
inline constexpr float shortest_metres = 60;
inline constexpr float distance_factor = 1.4F;
/// Walking is shrunk towards none, and is none unless it lowers the weighted squares by this many variances.
inline constexpr float least_walking_evidence = 4;
/// Added to a slot's trips due to give its variance, so that the quietest slots do not rule.
inline constexpr float quiet_slot = 0.05F;
/// Neighbours never account for more than this share of a unit's rate.
inline constexpr float most_received = 0.8F;

class walking_fit {
 public:
  walking_fit(city_posterior& fit, const std::vector<std::vector<neighbour>>& neighbours, int flow)
      : fit_(fit), days_(fit.shared.days), neighbours_(neighbours), flow_(flow) {}

  /// Weighted least squares of each `panel` unit's excess trips on the offers to it, for each distance in turn.
  /// Neighbours also share their busy moments, so all that they lost, whoever it was offered to, is a second regressor.
  [[nodiscard]] walking learn(const city_history& city, std::span<const std::size_t> panel, unsigned threads) const {
    std::vector<std::vector<std::size_t>> senders(neighbours_.size());
    for (const std::size_t unit : fit_.order) {
      for (const neighbour& next : neighbours_[unit]) {
        if (flow_of(unit) != nullptr) senders[next.unit].push_back(unit);
      }
    }
    const regression sums = sum_over(panel.size(), threads, regression(), [&](regression& sum, std::size_t i, auto&) {
      const std::size_t unit = panel[i];
      if (flow_of(unit) != nullptr && !senders[unit].empty()) regress(unit, city.units[unit], senders[unit], sum);
    });
    walking best{0, shortest_metres};
    double best_gain = least_walking_evidence;
    for (int k = 0; k < distances; ++k) {
      const double overlap = sums.by_loss[k] / (1e-9 + sums.squares[distances]);
      const double score = sums.by_excess[k] - overlap * sums.by_excess[distances];
      const double information = std::max(1e-9, sums.squares[k] - overlap * sums.by_loss[k]);
      const double share = std::clamp(score / information, 0.0, 1.0);
      const double gain = share * (2 * score - share * information);
      if (gain > best_gain) best = {static_cast<float>(share * (1 - least_walking_evidence / gain)), metres_of(k)};
      best_gain = std::max(best_gain, gain);
    }
    return best;
  }

  /// Sets each unit's shares `sent` and `received`.
  void apply(walking walk, unsigned threads) {
    std::vector<std::vector<by_bin>> taken(neighbours_.size());
    const auto for_each_unit = [&](unsigned workers, const auto& visit) {
      parallel_for(fit_.order.size(), workers, [&](std::size_t i) {
        if (flow_posterior* flow = flow_of(fit_.order[i])) visit(fit_.order[i], *flow);
      });
    };
    for_each_unit(threads, [&](std::size_t unit, flow_posterior& flow) {
      const by_slot lost = for_each_offer(unit, [&](const neighbour& next, const by_slot& offers, const by_slot& open) {
        const float chance = walk.share * std::exp(-next.metres / walk.metres);
        flow.sent += taken[unit].emplace_back(chance * days_.bin_sums(offers * open));
        return true;
      });
      flow.sent = flow.sent / larger(days_.bin_sums(lost), 1e-9F);
    });
    for_each_unit(1, [&](std::size_t unit, const flow_posterior&) {
      for (std::size_t k = 0; k < taken[unit].size(); ++k) {
        if (flow_posterior* next = flow_of(neighbours_[unit][k].unit)) next->received += taken[unit][k];
      }
    });
    for_each_unit(threads, [&](std::size_t unit, flow_posterior& flow) {
      flow.received =
          smaller(flow.received / larger(days_.bin_sums(open_share(unit) * due(unit)), 1e-9F), most_received);
      flow.sent = smaller(flow.sent / (1 - flow.received), 1);  // only the unit's own trips are lost there
    });
  }

 private:
  /// Weighted sums of products of each regressor: the offers for each distance, and last the neighbours' loss.
  struct regression {
    floats<distances + 1> by_excess, by_loss, squares;

    void add(const regression& other) {
      by_excess += other.by_excess;
      by_loss += other.by_loss;
      squares += other.squares;
    }
  };

  static float metres_of(int k) { return shortest_metres * std::pow(distance_factor, static_cast<float>(k)); }
  [[nodiscard]] flow_posterior* flow_of(std::size_t unit) const {
    return flow_ < fit_.units[unit]->range.flows() ? &fit_.units[unit]->flows[flow_] : nullptr;
  }
  [[nodiscard]] by_slot due(std::size_t unit) const {
    return days_.scaled(fit_.shared.flows[flow_].city, hours_per_slot * flow_of(unit)->own.profile());
  }
  [[nodiscard]] by_slot blocked_share(std::size_t unit) const {
    by_slot hours(days_.slots());
    for (const spell& each : flow_of(unit) != nullptr ? flow_of(unit)->spells : std::span<const spell>()) {
      days_.for_each_slot(each.begin, each.end(), [&](int slot, float some) { hours[slot] += some * each.chance; });
    }
    return hours / hours_per_slot;
  }
  [[nodiscard]] by_slot open_share(std::size_t unit) const {
    return larger(days_.hours_in(fit_.units[unit]->in_service) / hours_per_slot - blocked_share(unit), 0);
  }

  /// Calls `visit(neighbour, offers, its open share)`, the nearest first, until it gives false. Gives the trips lost.
  template <class Visit>
  by_slot for_each_offer(std::size_t unit, const Visit& visit) const {
    by_slot lost = blocked_share(unit) * due(unit);
    by_slot offers = lost;
    for (const neighbour& next : neighbours_[unit]) {
      const by_slot open = open_share(next.unit);
      if (!visit(next, offers, open)) break;
      offers *= 1 - open;
    }
    return lost;
  }

  void regress(std::size_t unit, const unit_history& records, std::span<const std::size_t> senders,
               regression& sums) const {
    std::vector<by_slot> regressors(distances + 1, by_slot(days_.slots()));
    for (const std::size_t sender : senders) {
      regressors[distances] +=
          for_each_offer(sender, [&](const neighbour& next, const by_slot& offers, const by_slot&) {
            for (int k = 0; k < distances && next.unit == unit; ++k) {
              regressors[k] += std::exp(-next.metres / metres_of(k)) * offers;
            }
            return next.unit != unit;
          });
    }
    const by_slot usual = due(unit), open = open_share(unit);
    const by_slot precision = 1 / (flow_of(unit)->own.dispersion(fit_.shared.flows[flow_]) * (usual + quiet_slot));
    const by_slot seen = days_.counts_in(trips_of(records, flow_), fit_.units[unit]->in_service);
    const by_slot excess = precision * (seen - open * usual);
    // Where the stock is in doubt, the posterior has explained part of the excess away. The cube allows for that.
    const by_slot weight = precision * open * open * open;
    const by_slot pull = weight * usual, size = pull * usual + 1e-9F;
    for (int k = distances; k >= 0; --k) {
      // The profile has taken in the offers of an average day, and each block may have a level of its own.
      by_slot& unusual = regressors[k];
      unusual -= days_.scaled(usual, days_.bin_sums(pull * unusual) / larger(days_.bin_sums(size), 1e-9F));
      const by_slot pulled = pull * unusual;
      for (int first = 0; first < days_.slots(); first += slots_per_block) {
        const float level = block_sum(pulled, first) / block_sum(size, first);
        for (int slot = first; slot < first + slots_per_block; ++slot) unusual[slot] -= level * usual[slot];
      }
      sums.by_excess[k] += (unusual * excess).sum();
      sums.by_loss[k] += (weight * unusual * regressors[distances]).sum();
      sums.squares[k] += (weight * unusual * unusual).sum();
    }
  }

  city_posterior& fit_;
  const calendar& days_;
  const std::vector<std::vector<neighbour>>& neighbours_;
  int flow_;
};

inline void add_walking(city_posterior& fit, const city_history& city, std::span<const std::size_t> panel,
                        unsigned threads) {
  const neighbour_finder finder(city, fit.order);
  std::vector<std::vector<neighbour>> neighbours(city.units.size());
  parallel_for(fit.order.size(), threads, [&](std::size_t i) {
    const std::size_t unit = fit.order[i];
    if (const auto& place = city.units[unit].location) neighbours[unit] = finder.around(unit, *place);
  });
  for (const int flow : {riders, returns}) {
    walking_fit walks(fit, neighbours, flow);
    fit.walks[flow] = walks.learn(city, panel, threads);
    if (fit.walks[flow].share > 0) walks.apply(fit.walks[flow], threads);
  }
}

}  // namespace flipq::detail::stock
