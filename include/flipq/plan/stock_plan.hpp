// What a plan is asked for, and what it answers.
#pragma once

#include <flipq/estimate/status.hpp>
#include <flipq/plan/failures_by_level.hpp>
#include <flipq/trips/schedule.hpp>

#include <chrono>
#include <optional>
#include <vector>

namespace flipq {

struct plan_options {
  std::optional<int> fleet{};  ///< The most vehicles to place. Needed without `now`, whose sum it is by default.
  /// From when the vehicles stand in place until the next truck round.
  daily_window period{std::chrono::hours(5), std::chrono::hours(24)};
  /// Empty, or the stock at each of the city's units. A unit whose stock is unknown is left as it stands, and is no
  /// part of the fleet or of the plan's totals.
  std::vector<std::optional<int>> now{};
  /// The most vehicles that trucks may carry: between units, from a depot or to it. Needs `now`.
  std::optional<int> moves{};
};

/// Failures are those expected on one day.
struct unit_plan {
  estimate_status status = estimate_status::too_little_data;  ///< Of the demand that the plan rests on.
  int capacity = 1;
  /// The most that are placed is then inferred_capacity(), or the stock now if that is more, and no return is refused.
  bool capacity_inferred = false;
  /// Empty where the stock now is unknown. Above the capacity only if the stock now is, and the moves run out.
  std::optional<int> vehicles{};
  /// The levels that cost the city under one failure more than the best, counting what a vehicle would save elsewhere.
  /// Widened to hold `vehicles`.
  int vehicles_low = 0;
  int vehicles_high = 0;
  std::optional<int> move{};  ///< `vehicles` less the stock now.
  /// The failures in the whole city that `vehicles` saves against the stock now, or against none without `now`.
  double saving = 0;
  double riders = 0;  ///< Whose first choice this is.
  std::optional<expected_failures> failures{};
  /// At this unit, for each opening level from 0 to `capacity`, with the riders and returns that come under the plan.
  std::vector<expected_failures> by_level{};
};

struct stock_plan {
  std::vector<unit_plan> units{};  ///< One for each of the city's units.
  int fleet = 0;
  int placed = 0;              ///< Less than the fleet where the docks are full, or one more would not help.
  std::optional<int> moves{};  ///< The vehicles carried, with `now`.
  double riders = 0;
  expected_failures failures{};
  std::optional<expected_failures> failures_now{};  ///< Were the stock left as it stands.
  expected_failures failures_with_any_moves{};      ///< The same as `failures`, unless the moves run out.
  /// The failures with any moves, and this many more and fewer vehicles: a tenth of the fleet, rounded up.
  int fleet_step = 0;
  expected_failures failures_with_more{};
  expected_failures failures_with_fewer{};
};

}  // namespace flipq
