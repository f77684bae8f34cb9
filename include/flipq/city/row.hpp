// One line of the result: a unit in a daily window.
#pragma once

#include <flipq/estimate/estimator.hpp>
#include <flipq/trips/schedule.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>

namespace flipq {

template <class Id>
struct row : demand_estimate {
  Id unit;
  std::size_t unit_index = 0;  ///< Into the city's `units`.
  daily_window window{};
  int capacity = 1;
  bool capacity_inferred = false;
  std::size_t pick_ups = 0;
  std::size_t drop_offs = 0;
  double hours = 0;  ///< The window on the reported days, less the time not covered or out of service.

  [[nodiscard]] std::optional<double> observed_per_hour() const {
    if (hours <= 0) return std::nullopt;
    return static_cast<double>(pick_ups) / hours;
  }

  /// (demand - observed) x hours, at least 0.
  [[nodiscard]] std::optional<double> riders_lost() const {
    if (!demand_per_hour || hours <= 0) return std::nullopt;
    return std::max(0.0, *demand_per_hour - *observed_per_hour()) * hours;
  }

  /// 1 - observed / demand, at least 0.
  [[nodiscard]] std::optional<double> stockout_ratio() const {
    if (!demand_per_hour || hours <= 0) return std::nullopt;
    return *demand_per_hour > 0 ? std::max(0.0, 1 - *observed_per_hour() / *demand_per_hour) : 0.0;
  }
};

}  // namespace flipq
