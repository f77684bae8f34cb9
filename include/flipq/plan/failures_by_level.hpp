// The riders whom one unit fails, for each level at which it may open.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/plan/detail/birth_death.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace flipq {

/// A stretch of the day with steady rates. Both count everyone who comes, served or not.
struct rate_period {
  double hours = 1;
  double riders_per_hour = 0;
  double returns_per_hour = 0;
};

struct expected_failures {
  double riders_lost = 0;      ///< Found no vehicle.
  double returns_refused = 0;  ///< Found no free dock.

  [[nodiscard]] double total() const { return riders_lost + returns_refused; }
};

/// The failures over `periods`, which follow one another, for each opening level from 0 to `capacity`. Riders and
/// returns are Poisson, and no truck comes. The total is convex in the level (Raviv and Kolka, 2013).
inline std::vector<expected_failures> failures_by_level(std::span<const rate_period> periods, int capacity) {
  constexpr double events_per_step = 0.02;  // The error falls as its square.
  constexpr double most_events = 1e6;
  detail::check_capacity("failures_by_level", capacity);
  std::vector<double> lost(static_cast<std::size_t>(capacity) + 1);
  std::vector<double> refused(lost.size());
  detail::planning::birth_death<double, double> chain;
  for (auto period = periods.rbegin(); period != periods.rend(); ++period) {
    detail::check_non_negative("failures_by_level", "hours", period->hours);
    detail::check_non_negative("failures_by_level", "riders_per_hour", period->riders_per_hour);
    detail::check_non_negative("failures_by_level", "returns_per_hour", period->returns_per_hour);
    const double events = period->hours * (period->riders_per_hour + period->returns_per_hour);
    detail::check(events <= most_events, "failures_by_level", "a period's riders and returns", events,
                  "at most a million");
    const int steps = static_cast<int>(std::ceil(events / events_per_step));
    const double hours = period->hours / std::max(steps, 1);
    const double riders = period->riders_per_hour * hours;
    const double returns = period->returns_per_hour * hours;
    chain.set_step(riders, returns, riders + returns);
    for (int step = 0; step < steps; ++step) {
      chain.backward(lost, {riders, 0});
      chain.backward(refused, {0, returns});
    }
  }
  std::vector<expected_failures> result(lost.size());
  for (std::size_t level = 0; level < result.size(); ++level) result[level] = {lost[level], refused[level]};
  return result;
}

}  // namespace flipq
