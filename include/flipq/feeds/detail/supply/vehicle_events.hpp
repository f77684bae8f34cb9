// The changes of state that an operator reports for each vehicle.
#pragma once

#include <flipq/trips/position.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

namespace flipq::feeds::detail {

struct vehicle_event {
  enum class state : std::uint8_t { available, reserved, other };

  std::uint32_t vehicle = 0;
  double order = 0;  ///< Its time in UTC, where known: this runs on through a change of the clocks.
  double time = 0;   ///< On the local clock.
  std::optional<position> location{};
  state after = state::other;
  bool starts_ride = false;
  bool ends_ride = false;
  bool cancels_ride = false;
  bool was_available = false;  ///< Whether only a vehicle that was on offer has such an event.
};

struct vehicle_events {
  std::vector<vehicle_event> all{};
  std::unordered_map<std::string, std::uint32_t> numbers{};  ///< Of the vehicles, from 1.

  void add(const std::string& vehicle, const vehicle_event& event) {
    all.emplace_back(event).vehicle =
        numbers.try_emplace(vehicle, static_cast<std::uint32_t>(numbers.size() + 1)).first->second;
  }
};

}  // namespace flipq::feeds::detail
