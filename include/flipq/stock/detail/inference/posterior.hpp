// What a finished fit keeps. It refers to nothing outside itself.
#pragma once

#include <flipq/stock/detail/model/parameters.hpp>
#include <flipq/trips/detail/unit_signature.hpp>

#include <memory>
#include <vector>

namespace flipq::detail::stock {

/// A silence with the chance that the unit was blocked in it.
struct spell {
  double begin = 0;  ///< On the calendar's clock.
  float hours = 0;
  float chance = 0;

  [[nodiscard]] double end() const { return begin + hours / hours_per_slot; }
};

struct flow_posterior {
  own_flow own{};
  std::vector<spell> spells{};
  /// By bin. Of the trips lost here, the share made at a neighbour; of the unit's rate, the share that neighbours sent.
  by_bin sent{}, received{};
};

/// A unit with fewer pick-ups teaches the city nothing, and its own estimate is mostly the prior's.
inline constexpr std::size_t fewest_pick_ups = 10;

struct unit_posterior {
  levels range;
  std::vector<flow_posterior> flows{};  ///< Riders, and returns where the unit has a capacity.
  by_level landings{};
  by_bin drop_offs_per_hour{};
  std::vector<time_span> in_service{};
  std::size_t pick_ups = 0;
  bool converged = false, polled = false, has_ids = false, located = false, stray = false;
};

/// The chance that a trip which was lost at a unit is made at the nearest that could serve it: share exp(-d / metres).
struct walking {
  float share = 0;
  float metres = 0;
};

struct city_posterior {
  shared_parameters shared;
  std::vector<std::chrono::weekday> weekend{};
  std::vector<time_span> covered{};  ///< By the city, with any days that were left out of the fit.
  std::vector<time_span> left_out{};
  std::vector<std::size_t> order{};  ///< The fitted units, in an order that depends on their records alone.
  std::vector<unit_signature> signatures{};
  std::vector<std::unique_ptr<unit_posterior>> units{};  ///< None for a unit that cannot be fitted.
  by_flow<walking> walks{};
  double truck_visits_per_day = 0;
  int rounds = 0;
  bool converged = false;
};

}  // namespace flipq::detail::stock
