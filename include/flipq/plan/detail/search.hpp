// Looks for the opening stock of a coupled city: place the fleet on the costs as they stand, run the day, and repeat.
#pragma once

#include <flipq/detail/progress.hpp>
#include <flipq/plan/detail/city_day.hpp>
#include <flipq/plan/detail/placement.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace flipq::detail::planning {

inline constexpr int search_rounds = 8;
/// The search ends once this many rounds in a row have each changed the failures by under this share.
inline constexpr int most_idle_rounds = 2;
inline constexpr double least_gain = 2e-3;
/// The costs hold only close to the levels at which they were found, since every unit answers to the others' old levels
/// at once. So a round adds the stiffness times the square of each unit's change of level. It eases after a gain.
inline constexpr double first_stiffness = 0.1;
inline constexpr double least_stiffness = 1e-5;
inline constexpr double easing = 0.5;
inline constexpr double stiffening = 4;

struct limits {
  std::vector<int> standing{};  ///< The levels from which moves count.
  std::vector<bool> planned{};  ///< The other units stay as they stand, and are no part of the fleet.
  std::int64_t fleet = 0;
  std::int64_t moves = any_number;
};

struct search_result {
  std::vector<int> levels{};
  std::vector<cost_curve> costs{};     ///< At those levels, and of every unit, planned or not.
  double stiffness = first_stiffness;  ///< Of the round that found them.
};

/// The levels within the limits that are best by the costs of `from`, and not too far from its levels.
inline placement step_from(const search_result& from, double stiffness, const limits& within) {
  std::vector<cost_curve> costs(from.costs.size());
  for (std::size_t unit = 0; unit < costs.size(); ++unit) {
    if (!within.planned[unit]) continue;
    costs[unit] = from.costs[unit];
    double change = -from.levels[unit];
    for (double& cost : costs[unit]) {
      cost += stiffness * change * change;
      ++change;
    }
    costs[unit] = convex_hull(std::move(costs[unit]));
  }
  return place(costs, within.standing, within.fleet, within.moves);
}

inline expected_failures sum_of_planned(const std::vector<expected_failures>& units, const limits& within) {
  expected_failures sum;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!within.planned[unit]) continue;
    sum.riders_lost += units[unit].riders_lost;
    sum.returns_refused += units[unit].returns_refused;
  }
  return sum;
}

/// Starts from `guess`, which `day` has just run. It need not be within the limits; if it is, only a gain replaces it.
inline search_result search(city_day& day, const limits& within, const std::vector<int>& guess, double guess_failures,
                            const progress_callback& progress = {}) {
  constexpr double unbending = 1e6;
  progress_counter counter(progress, search_rounds);
  search_result best{guess, day.city_costs()};
  double fewest = step_from(best, unbending, within).levels == guess ? guess_failures : HUGE_VAL;
  double stiffness = first_stiffness;
  std::vector<int> rejected;
  for (int round = 0, idle = 0; round < search_rounds && idle < most_idle_rounds && stiffness > least_stiffness;) {
    std::vector<int> levels = step_from(best, stiffness, within).levels;
    if (levels == best.levels) {
      stiffness *= easing * easing;
      continue;
    }
    const double failed = levels == rejected ? HUGE_VAL : sum_of_planned(day.forward(levels), within).total();
    // A much worse day is not idle: it asks for more stiffness.
    idle = std::abs(failed - fewest) < least_gain * failed ? idle + 1 : 0;
    if (failed < fewest) {
      fewest = failed;
      best = {std::move(levels), day.city_costs(), stiffness};
      stiffness *= easing;
    } else {
      rejected = std::move(levels);
      stiffness *= stiffening;
    }
    ++round;
    counter.step();
  }
  if (progress) progress(1);
  return best;
}

}  // namespace flipq::detail::planning
