// Shares a fleet among units whose costs are given: one vehicle at a time, which is optimal for convex costs.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <queue>
#include <utility>
#include <vector>

namespace flipq::detail::planning {

/// A unit's failures at each level that it may be given, from 0.
using cost_curve = std::vector<double>;

/// No vehicle is carried to save fewer failures than this.
inline constexpr double least_saving = 1e-3;
inline constexpr std::int64_t any_number = std::numeric_limits<std::int64_t>::max();

/// The greatest convex curve that is nowhere above `costs`.
inline cost_curve convex_hull(cost_curve costs) {
  const auto slope = [&](std::size_t from, std::size_t to) {
    return (costs[to] - costs[from]) / static_cast<double>(to - from);
  };
  std::vector<std::size_t> corners;
  for (std::size_t level = 0; level < costs.size(); ++level) {
    while (corners.size() >= 2 && slope(corners[corners.size() - 2], corners.back()) > slope(corners.back(), level)) {
      corners.pop_back();
    }
    corners.push_back(level);
  }
  for (std::size_t i = 1; i < corners.size(); ++i) {
    const double rise = slope(corners[i - 1], corners[i]);
    for (std::size_t level = corners[i - 1] + 1; level < corners[i]; ++level) costs[level] = costs[level - 1] + rise;
  }
  return costs;
}

struct placement {
  std::vector<int> levels{};
  double next_saving = 0;  ///< Of one more vehicle, where it would save most.
};

/// The units at which a vehicle could be added (`direction` 1) or taken away (-1), the greatest saving first.
class candidates {
 public:
  candidates(const std::vector<cost_curve>& costs, std::vector<int>& levels, int direction)
      : costs_(costs), levels_(levels), direction_(direction) {
    for (std::size_t unit = 0; unit < costs.size(); ++unit) offer(unit);
  }

  [[nodiscard]] double best_saving() const { return queue_.empty() ? -HUGE_VAL : queue_.top().first; }
  [[nodiscard]] std::int64_t carried() const { return carried_; }

  void carry() {
    const std::size_t unit = queue_.top().second;
    queue_.pop();
    levels_[unit] += direction_;
    ++carried_;
    offer(unit);
  }

 private:
  void offer(std::size_t unit) {
    const cost_curve& cost = costs_[unit];
    const int level = levels_[unit];
    const int next = level + direction_;
    if (cost.empty() || next < 0) return;
    if (std::max(level, next) < std::ssize(cost)) {
      queue_.emplace(cost[level] - cost[next], unit);
    } else if (direction_ < 0) {
      queue_.emplace(std::numeric_limits<double>::max(), unit);  // It holds more than its docks.
    }
  }

  const std::vector<cost_curve>& costs_;
  std::vector<int>& levels_;
  int direction_;
  std::int64_t carried_ = 0;
  std::priority_queue<std::pair<double, std::size_t>> queue_;
};

/// The vehicles at the units that have a curve. The others are no part of the plan.
inline std::int64_t vehicles_in(const std::vector<cost_curve>& costs, const std::vector<int>& levels) {
  std::int64_t sum = 0;
  for (std::size_t unit = 0; unit < costs.size(); ++unit) sum += costs[unit].empty() ? 0 : levels[unit];
  return sum;
}

/// The cheapest levels with at most `fleet` vehicles that bringing at most `moves` vehicles, and taking as many, can
/// reach from `levels`. `costs` are convex, and `moves` are enough to come down to `fleet`.
inline placement place(const std::vector<cost_curve>& costs, std::vector<int> levels, std::int64_t fleet,
                       std::int64_t moves = any_number) {
  const std::int64_t in_depot = fleet - vehicles_in(costs, levels);
  candidates bring(costs, levels, 1);
  candidates take(costs, levels, -1);
  const auto spare = [&] { return in_depot + take.carried() - bring.carried(); };
  while (spare() < 0 || (take.carried() < moves && take.best_saving() > least_saving)) take.carry();
  while (bring.carried() < moves && bring.best_saving() > least_saving) {
    if (spare() == 0) {
      if (take.carried() == moves || bring.best_saving() + take.best_saving() <= least_saving) break;
      take.carry();
    }
    bring.carry();
  }
  const double next_saving = std::max(0.0, bring.best_saving());
  return {std::move(levels), next_saving};
}

}  // namespace flipq::detail::planning
