// What is known of one unit, and of a whole city, in the form that every estimator reads.
#pragma once

#include <flipq/trips/position.hpp>
#include <flipq/trips/time.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace flipq {

/// One look at a unit's availability.
struct stock_poll {
  double time = 0;
  int vehicles = 0;       ///< Vehicles that a rider could take.
  bool renting = true;    ///< False while the unit is out of service.
  bool returning = true;  ///< False while it takes no returns.
  std::optional<int> free_docks{};

  friend bool operator==(const stock_poll&, const stock_poll&) = default;
};

/// A station or a grid cell. Times are in seconds on the local clock, and sorted once the city is finished.
struct unit_history {
  std::vector<double> pick_ups{};
  std::vector<double> drop_offs{};
  /// Empty, or the vehicle of each pick-up. Vehicles are numbered from 1 across the city; 0 is an unknown one.
  std::vector<std::uint32_t> pick_up_vehicles{};
  std::vector<std::uint32_t> drop_off_vehicles{};
  std::vector<stock_poll> polls{};
  std::optional<int> capacity{};
  /// When the data covers this unit and it was open. Sorted and disjoint; set by finish().
  std::vector<time_span> in_service{};
  std::optional<position> location{};
  bool dockless = false;  ///< It refuses no return, whatever its capacity.
};

/// A trip with both ends at units of the city.
struct city_trip {
  double start = 0;
  std::uint32_t from = 0;  ///< Into the city's `units`.
  std::uint32_t to = 0;
  double end = 0;
};

/// What the records' source knows and their events cannot show. finish() notes it here, so that it holds for each later
/// call too; assign `{}` to forget it.
struct record_facts {
  std::vector<time_span> covered{};
  std::vector<time_span> gaps{};
  std::optional<double> clock_step{};
};

/// A city without its unit ids.
struct city_history {
  std::vector<unit_history> units{};
  /// The time that the data covers. Sorted and disjoint; set by finish().
  std::vector<time_span> covered{};
  /// The step of the records' clock in seconds: 60 where times are whole minutes, 0 below a second. Set by finish().
  double clock_step = 0;
  /// The days that are left out of `covered` because their times are rounded far more than the rest. Set by finish().
  std::vector<time_span> too_coarse{};
  /// Where trips go, in any order. A replay and a plan need them; an estimate does not.
  std::vector<city_trip> trips{};
  record_facts known{};
  /// The records that collect() left out, because they end before they start or have a time that cannot be.
  std::size_t bad_records = 0;
};

}  // namespace flipq
