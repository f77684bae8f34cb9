// The units' chains through one day, coupled: one unit's returns are the riders whom the others served.
//
// Each chain sees the others only through their expected flows. The forward pass gives the failures of an opening
// stock, and the backward pass what every other level at each unit would cost, to first order in what it does
// elsewhere.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/plan/detail/birth_death.hpp>
#include <flipq/plan/detail/network.hpp>
#include <flipq/plan/detail/placement.hpp>
#include <flipq/plan/failures_by_level.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>
#include <vector>

namespace flipq::detail::planning {

/// A step with fewer riders and returns than this is one jump, which misses at most this share of its variance.
inline constexpr float quiet_step = 0.05F;

class city_day {
 public:
  /// `city` must outlive this.
  city_day(const network& city, unsigned threads)
      : city_(city), threads_(threads), count_(city.units.size()), first_level_{0} {
    for (const network_unit& unit : city.units) first_level_.push_back(first_level_.back() + unit.top_level + 1);
    flows_.resize(steps() * count_);
    chances_.resize(city.slots * first_level_.back());
  }

  /// Each unit's failures when the day opens at `levels`.
  std::vector<expected_failures> forward(const std::vector<int>& levels) {
    std::vector<by_day> chances(first_level_.back());
    for (std::size_t unit = 0; unit < count_; ++unit) {
      levels_of(chances, unit)[std::min(levels[unit], city_.units[unit].top_level)] = by_day::all(1);
    }
    std::vector<expected_failures> failed(count_);
    std::vector<on_the_way> coming(count_);
    for (std::size_t step = 0; step < steps(); ++step) {
      const std::span<flow> now = flows_at(step);
      for_each_unit([&](std::size_t unit, unit_chain& chain) {
        const std::span<by_day> chance = levels_of(chances, unit);
        now[unit] = arrivals(step, unit, coming[unit]);
        set_step(chain, now[unit]);
        now[unit].failing = chain.forward(chance);
        if (step % steps_per_slot != steps_per_slot / 2) return;
        std::copy(chance.begin(), chance.end(), levels_of(chances_at(step), unit).begin());
      });
      for (std::size_t unit = 0; unit < count_; ++unit) {
        const flow& here = now[unit];
        const by_day served = here.pairs + here.riders * (1 - here.failing.empty);
        const by_day lost = here.first_riders * here.failing.empty;
        const by_day refused = here.first_returns * here.failing.full;
        for (const link& to : destinations(step, unit)) coming[to.unit].riding += served * to.share;
        walk(now, unit, [&](std::size_t to, const by_day& share) { coming[to].walking += lost * share; });
        ride_on(now, unit, [&](std::size_t to, const by_day& share) { coming[to].riding_on += refused * share; });
        failed[unit].riders_lost += lost.mean();
        if (city_.units[unit].has_docks) failed[unit].returns_refused += refused.mean();
      }
    }
    for (expected_failures& unit : failed) unit = without_traces(unit.riders_lost, unit.returns_refused);
    return failed;
  }

  /// After forward(): the whole city's failures by each unit's opening level, but for a constant.
  std::vector<cost_curve> city_costs() {
    std::vector<by_day> costs(first_level_.back());
    std::vector<on_the_way> later(count_);  // What one more of each costs from the next step on.
    std::vector<on_the_way> prices(count_);
    std::vector<by_day> rides(count_);  // What a ride from each unit costs where it ends; found once a slot.
    for (std::size_t step = steps(); step-- > 0; std::swap(later, prices)) {
      const std::span<const flow> now = flows_at(step);
      for_each_unit([&](std::size_t unit, unit_chain& chain) {
        by_day& of_served = rides[unit];
        if (step % steps_per_slot == steps_per_slot - 1) {
          of_served = {};
          for (const link& to : destinations(step, unit)) of_served += later[to.unit].riding * to.share;
        }
        by_day of_lost = by_day::all(1);
        by_day of_refused = by_day::all(city_.units[unit].has_docks ? 1 : 0);
        walk(now, unit, [&](std::size_t to, const by_day& share) { of_lost += later[to].walking * share; });
        ride_on(now, unit, [&](std::size_t to, const by_day& share) { of_refused += later[to].riding_on * share; });

        const flow& here = now[unit];
        const std::span<by_day> cost = levels_of(costs, unit);
        const std::span<const by_day> chance = levels_of(chances_at(step), unit);
        on_the_way price{.walking = of_served * (1 - chance.front())};
        for (std::size_t level = 0; level + 1 < cost.size(); ++level) {
          const by_day rise = cost[level + 1] - cost[level];
          price.riding_on += chance[level] * rise;
          price.walking -= chance[level + 1] * rise;
        }
        price.riding = (price.riding_on + chance.back() * of_refused) * city_.rides_ending +
                       later[unit].riding * (1 - city_.rides_ending);
        prices[unit] = price;
        set_step(chain, here);
        chain.backward(cost, {here.first_riders * of_lost - here.riders * of_served, here.first_returns * of_refused});
      });
    }
    std::vector<cost_curve> curves(count_);
    for (std::size_t unit = 0; unit < count_; ++unit) {
      for (const by_day& cost : levels_of(costs, unit).first(city_.units[unit].most_placed + 1)) {
        curves[unit].push_back(cost.mean());
      }
    }
    return curves;
  }

  /// After forward(): a unit's own failures by its opening level, were the same riders and returns to come.
  [[nodiscard]] std::vector<expected_failures> own_failures(std::size_t unit) const {
    const network_unit& site = city_.units[unit];
    std::vector<by_day> lost(static_cast<std::size_t>(site.top_level) + 1);
    std::vector<by_day> refused = lost;
    unit_chain chain = new_chain();
    for (std::size_t step = steps(); step-- > 0;) {
      const flow& here = flows_[step * count_ + unit];
      set_step(chain, here);
      chain.backward(lost, {here.first_riders, {}});
      if (site.has_docks) chain.backward(refused, {{}, here.first_returns});
    }
    std::vector<expected_failures> result;
    for (int level = 0; level <= site.most_placed; ++level)
      result.push_back(without_traces(lost[level].mean(), refused[level].mean()));
    return result;
  }

 private:
  using unit_chain = birth_death<by_day, float>;

  /// Those due at a unit in a step. The first came here first, and the rest after another unit had failed them.
  struct flow {
    by_day pairs;  ///< Of a rider and a return. They never fail, and are no part of the others.
    by_day first_riders, riders;
    by_day first_returns, returns;
    both_ends<by_day> failing;  ///< As shares.
  };

  /// Towards a unit: rides, riders from an empty neighbour, and returns from a full one.
  struct on_the_way {
    by_day riding{};
    by_day walking{};
    by_day riding_on{};
  };

  /// The chains keep a trace of every level, which is no failure.
  static expected_failures without_traces(double lost, double refused) {
    constexpr double least = 1e-9;
    return {lost < least ? 0 : lost, refused < least ? 0 : refused};
  }

  [[nodiscard]] std::size_t steps() const { return city_.slots * steps_per_slot; }
  std::span<flow> flows_at(std::size_t step) { return std::span(flows_).subspan(step * count_, count_); }

  /// Kept once a slot, which is enough for prices.
  std::span<by_day> chances_at(std::size_t step) {
    return std::span(chances_).subspan(step / steps_per_slot * first_level_.back(), first_level_.back());
  }

  [[nodiscard]] std::span<by_day> levels_of(std::span<by_day> all, std::size_t unit) const {
    return all.subspan(first_level_[unit], first_level_[unit + 1] - first_level_[unit]);
  }

  [[nodiscard]] const std::vector<link>& destinations(std::size_t step, std::size_t unit) const {
    return city_.units[unit].destinations[step / (steps_per_slot * slots_per_period)];
  }

  [[nodiscard]] unit_chain new_chain() const {
    return unit_chain(std::max(0.0F, (city_.dispersion - 1) / (city_.dispersion + 1)), quiet_step);
  }

  static void set_step(unit_chain& chain, const flow& due) {
    chain.set_step(due.riders, due.returns, (due.riders + due.returns).largest());
  }

  /// Calls `visit(unit, chain)` from several threads, each with a chain of its own.
  template <class Visit>
  void for_each_unit(const Visit& visit) const {
    constexpr std::size_t block = 512;  // Fewer units do not pay for starting a thread.
    parallel_for((count_ + block - 1) / block, threads_, [&](std::size_t index) {
      unit_chain chain = new_chain();
      for (std::size_t unit = index * block; unit < std::min(count_, (index + 1) * block); ++unit) visit(unit, chain);
    });
  }

  flow arrivals(std::size_t step, std::size_t unit, on_the_way& coming) const {
    const network_unit& site = city_.units[unit];
    const by_day scale = city_.day_factors / static_cast<float>(steps_per_slot);
    by_day riders = scale * site.riders[step / steps_per_slot];
    const by_day ending = coming.riding * city_.rides_ending;
    by_day returns = ending + scale * site.outside_returns[step / steps_per_slot];
    // This many pairs give the riders' share of the two flows the variance that was measured.
    const by_day harmonic_mean = 2 * riders * returns / larger(riders + returns, std::numeric_limits<float>::min());
    const by_day pairs = smaller(std::max(0.0F, 1 - city_.dispersion) * harmonic_mean, smaller(riders, returns));
    riders -= pairs;
    returns -= pairs;
    flow due{pairs, riders, riders + coming.walking, returns, returns + coming.riding_on, {}};
    coming = {.riding = coming.riding - ending};
    return due;
  }

  /// Calls `visit(neighbour, share)` with the share of a unit's lost riders who try it, the nearer ones being empty.
  template <class Visit>
  void walk(std::span<const flow> now, std::size_t unit, const Visit& visit) const {
    by_day unserved = by_day::all(1);
    for (const link& next : city_.units[unit].neighbours) {
      visit(next.unit, unserved * next.share);
      unserved *= now[next.unit].failing.empty;
    }
  }

  /// The same for refused returns, all of which must go somewhere.
  template <class Visit>
  void ride_on(std::span<const flow> now, std::size_t unit, const Visit& visit) const {
    if (!city_.units[unit].has_docks) return;
    by_day undocked = by_day::all(1);
    for (const link& next : city_.units[unit].neighbours) {
      visit(next.unit, undocked);
      undocked *= now[next.unit].failing.full;
    }
  }

  const network& city_;
  unsigned threads_;
  std::size_t count_;
  std::vector<std::size_t> first_level_;
  std::vector<flow> flows_;      // by step and unit
  std::vector<by_day> chances_;  // by slot, unit and level
};

}  // namespace flipq::detail::planning
