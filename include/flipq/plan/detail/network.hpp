// A city's day as the plan sees it: who comes where and when, where they ride, and where they turn if they are failed.
#pragma once

#include <flipq/detail/floats.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace flipq::detail::planning {

/// A value for each of four equally likely kinds of day, from the quietest to the busiest.
using by_day = floats<4>;

/// Rates hold for a slot of about half an hour, through which the chains move in this many steps.
inline constexpr std::size_t steps_per_slot = 3;
/// Destinations hold for this many slots.
inline constexpr std::size_t slots_per_period = 2;

struct link {
  std::uint32_t unit = 0;
  float share = 0;
};

struct network_unit {
  int most_placed = 0;
  int top_level = 0;       ///< Of its chain; at least `most_placed`.
  bool has_docks = false;  ///< Whether a return at the top level is a failure.
  /// For each slot, those due on the average day: riders whose first choice this is, and returns from no unit.
  std::vector<float> riders{};
  std::vector<float> outside_returns{};
  /// For each period. The shares fall short of 1 by the riders who end at no unit.
  std::vector<std::vector<link>> destinations{};
  /// Nearest first, each with the chance that a rider would walk that far.
  std::vector<link> neighbours{};
};

struct network {
  std::size_t slots = 0;
  std::vector<network_unit> units{};
  by_day day_factors = by_day::all(1);
  /// How much the stock varies against Poisson flows. Above 1, riders come in groups, and so do returns. Below 1, some
  /// riders and returns come as pairs, which leave the level as it was.
  float dispersion = 1;
  float rides_ending = 1;  ///< The share of the rides under way that end in a step.
};

}  // namespace flipq::detail::planning
