// The slot that every estimator fills, a caller's own included: from one unit and window to a demand.
#pragma once

#include <flipq/estimate/status.hpp>
#include <flipq/trips/detail/span_events.hpp>
#include <flipq/trips/history.hpp>

#include <concepts>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>

namespace flipq {

/// One unit in one daily window, over the reported days. Valid for the length of the call.
struct window_data {
  const unit_history& unit;
  std::span<const time_span> spans;  ///< The window on each day, less the time out of service. Never empty.
  std::size_t pick_ups = 0;
  std::size_t drop_offs = 0;
  double hours = 0;
  int capacity = 1;               ///< Given or inferred.
  detail::found_events cache_{};  ///< Not for callers: the events in `spans`, where already found.
};

struct demand_estimate {
  estimate_status status = estimate_status::too_little_data;
  std::optional<double> demand_per_hour{};
  std::optional<interval> demand_interval{};  ///< Per hour; only where the method has an honest one.
  std::optional<double> empty_share{};        ///< The share of the time without a vehicle.
  // These need the unit's capacity.
  std::optional<double> full_share{};       ///< The share of the time without a free dock.
  std::optional<double> returns_refused{};  ///< A count over the window's days.
  std::optional<interval> refused_interval{};
  // These need the unit's location.
  std::optional<double> riders_walked{};          ///< Of the riders lost, those who took a vehicle at another unit.
  std::optional<double> first_choice_per_hour{};  ///< The demand, less the riders who walked here.
};

/// What estimate() calls for each row, from several threads at once.
template <class Estimator>
concept window_estimator = requires(const Estimator& estimator, const window_data& data) {
  { estimator(data) } -> std::convertible_to<demand_estimate>;
};

struct run_options {
  unsigned threads = 0;  ///< 0 is all cores. Never changes a result.
  /// Told the share of the work that is done, from 0 to 1. Called from any thread, but from one at a time.
  std::function<void(double)> progress{};
  /// estimate() refuses to make more rows than this, at about 270 bytes each. The default is 100,000 units by the hour.
  std::size_t max_rows = 2'400'000;
};

}  // namespace flipq
