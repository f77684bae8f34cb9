// What a finished fit keeps. It refers to nothing outside itself.
#pragma once

#include <flipq/stock/detail/model/parameters.hpp>
#include <flipq/trips/history.hpp>

#include <bit>
#include <cstdint>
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
  by_bin sent = by_bin::Zero(), received = by_bin::Zero();
};

/// A unit with fewer pick-ups teaches the city nothing, and its own estimate is mostly the prior's.
inline constexpr std::size_t fewest_pick_ups = 10;

struct unit_posterior {
  levels range;
  std::vector<flow_posterior> flows{};  ///< Riders, and returns where the unit has a capacity.
  by_level landings{};
  by_bin drop_offs_per_hour = by_bin::Zero();
  std::vector<time_span> in_service{};
  std::size_t pick_ups = 0;
  bool converged = false, polled = false, has_ids = false, located = false, stray = false;
};

/// The chance that a trip which was lost at a unit is made at the nearest that could serve it: share exp(-d / metres).
struct walking {
  float share = 0;
  float metres = 0;
};

/// Tells one unit's records from another's, and from what they were.
struct unit_signature {
  std::size_t trips = 0;
  std::uint64_t hash = 0;

  unit_signature() = default;
  explicit unit_signature(const unit_history& unit) : trips(unit.pick_ups.size() + unit.drop_offs.size()) {
    std::uint64_t place = 1;
    const auto mix = [&](double value) {
      const auto bits = std::bit_cast<std::uint64_t>(value);
      hash += (bits ^ (bits >> 32U)) * (place += 0x9e3779b97f4a7c16U);
    };
    for (const auto* times : {&unit.pick_ups, &unit.drop_offs}) {
      for (const double time : *times) mix(time);
      mix(-1);
    }
    for (const auto* vehicles : {&unit.pick_up_vehicles, &unit.drop_off_vehicles}) {
      for (const std::uint32_t vehicle : *vehicles) mix(vehicle);
    }
    for (const stock_poll& poll : unit.polls) mix(poll.time), mix(poll.vehicles), mix(poll.free_docks.value_or(-1));
    for (const time_span& span : unit.in_service) mix(span.begin), mix(span.end);
    mix(unit.capacity.value_or(0));
    if (unit.location) mix(unit.location->latitude), mix(unit.location->longitude);
  }
  friend bool operator==(const unit_signature&, const unit_signature&) = default;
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
