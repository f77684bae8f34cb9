// A short stand-in for a unit's records.
#pragma once

#include <flipq/trips/history.hpp>

#include <bit>
#include <cstdint>

namespace flipq::detail {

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
    mix(unit.capacity.value_or(0)), mix(unit.dockless ? 1 : 0);
    if (unit.location) mix(unit.location->latitude), mix(unit.location->longitude);
  }
  friend bool operator==(const unit_signature&, const unit_signature&) = default;
};

}  // namespace flipq::detail
