// Makes a city ready to estimate: sorts its events, and finds the time that the data covers.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/detail/parallel.hpp>
#include <flipq/detail/sort_times.hpp>
#include <flipq/trips/detail/coverage/covered_time.hpp>
#include <flipq/trips/detail/coverage/rounding.hpp>
#include <flipq/trips/detail/coverage/service.hpp>
#include <flipq/trips/history.hpp>

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

namespace flipq {

/// `covered`, `gaps` and `clock_step` stay in the city's `known`, so a later finish() need not repeat them.
struct finish_options {
  /// The time that the data covers, where the caller knows it. Otherwise it is read from the pick-ups.
  std::vector<time_span> covered{};
  /// Time known to be missing, such as failed polls or the hour that a clock change skips. Adds to earlier gaps.
  std::vector<time_span> gaps{};
  unsigned threads = 0;  ///< 0 is all cores.
  /// The step of the records' clock in seconds, where the times do not show it, as when they are read from polls.
  std::optional<double> clock_step{};
};

namespace detail {

inline void sort_events(std::vector<double>& times, std::vector<std::uint32_t>& vehicles) {
  for (const double time : times) check_time("finish", time);
  if (vehicles.empty()) return sort_times(times);
  check(vehicles.size() == times.size(), "finish", "the length of a list of vehicles", vehicles.size(),
        "0 or that of its times");
  sort_times(times, vehicles);
}

inline void sort_polls(std::vector<stock_poll>& polls) {
  for (const stock_poll& poll : polls) {
    check_time("finish", poll.time);
    check(poll.vehicles >= 0, "finish", "a poll's vehicles", poll.vehicles, "at least 0");
    check(poll.free_docks.value_or(0) >= 0, "finish", "a poll's free_docks", poll.free_docks.value_or(0), "at least 0");
  }
  const auto earlier = [](const stock_poll& a, const stock_poll& b) {
    return std::tie(a.time, a.vehicles, a.renting, a.returning, a.free_docks) <
           std::tie(b.time, b.vehicles, b.renting, b.returning, b.free_docks);
  };
  if (!std::is_sorted(polls.begin(), polls.end(), earlier)) std::sort(polls.begin(), polls.end(), earlier);
  polls.erase(std::unique(polls.begin(), polls.end()), polls.end());
}

inline void check_location(std::string_view function, const std::optional<position>& location) {
  if (!location) return;
  check(std::abs(location->latitude) <= 90, function, "a unit's latitude", location->latitude, "-90 to 90");
  check(std::abs(location->longitude) <= 180, function, "a unit's longitude", location->longitude, "-180 to 180");
}

/// A trip may end before it starts, as in the hour that a clock change repeats.
inline void check_trips(std::string_view function, const city_history& city) {
  for (const city_trip& trip : city.trips) {
    check_time(function, trip.start);
    check_time(function, trip.end);
    const std::uint32_t last = std::max(trip.from, trip.to);
    check(last < city.units.size(), function, "a unit's index in city.trips", last, "below the number of units");
  }
}

inline void remember(record_facts& known, const finish_options& options) {
  for (const time_span& span : options.covered) check_span("finish", span);
  for (const time_span& span : options.gaps) check_span("finish", span);
  if (options.clock_step) {
    check_non_negative("finish", "clock_step", *options.clock_step);
    known.clock_step = options.clock_step;
  }
  if (!options.covered.empty()) known.covered = options.covered;
  known.gaps.insert(known.gaps.end(), options.gaps.begin(), options.gaps.end());
  known.gaps = merged(std::move(known.gaps));
}

/// With so few pick-ups and drop-offs in all the data, a unit gets no estimate.
inline bool is_stray(const unit_history& unit) { return unit.pick_ups.size() + unit.drop_offs.size() <= 4; }

/// Guards against a unit that was changed after finish().
inline void check_finished(std::string_view function, const city_history& city, const unit_history& unit) {
  const auto in_order = [](const std::vector<double>& times, const std::vector<std::uint32_t>& vehicles) {
    const auto disordered = [](double a, double b) { return !(a <= b); };
    return std::adjacent_find(times.begin(), times.end(), disordered) == times.end() &&
           (times.empty() || (is_time(times.front()) && is_time(times.back()))) &&
           (vehicles.empty() || vehicles.size() == times.size());
  };
  const auto earlier = [](const stock_poll& a, const stock_poll& b) { return a.time < b.time; };
  check(in_order(unit.pick_ups, unit.pick_up_vehicles) && in_order(unit.drop_offs, unit.drop_off_vehicles) &&
            std::is_sorted(unit.polls.begin(), unit.polls.end(), earlier) &&
            intersection(unit.in_service, city.covered) == unit.in_service,
        function, "the city", "out of order", "as finish() left it");
  if (unit.capacity) check_capacity(function, *unit.capacity);
  check_location(function, unit.location);
}

}  // namespace detail

/// Sorts each unit's events and polls, and sets `covered`, `clock_step` and each unit's `in_service`. Events outside
/// the covered time stay in their units, but no estimate reads them. Call it again after any change to the city.
inline void finish(city_history& city, const finish_options& options = {}) {
  detail::remember(city.known, options);
  detail::check_trips("finish", city);
  detail::parallel_for(city.units.size(), options.threads, [&](std::size_t index) {
    unit_history& unit = city.units[index];
    detail::sort_events(unit.pick_ups, unit.pick_up_vehicles);
    detail::sort_events(unit.drop_offs, unit.drop_off_vehicles);
    detail::sort_polls(unit.polls);
    detail::check_location("finish", unit.location);
  });
  const record_facts& known = city.known;
  city.clock_step = known.clock_step ? *known.clock_step : detail::find_clock_step(city);

  const std::vector<detail::day_activity> days = detail::daily_activity(city, options.threads);
  city.covered = detail::without(
      known.covered.empty() ? detail::coverage_finder(city, days).find() : detail::merged(known.covered), known.gaps);
  city.too_coarse.clear();
  if (known.covered.empty() && !known.clock_step) detail::leave_out_coarse_days(city);
  const detail::activity_clock clock(days);
  detail::parallel_for(city.units.size(), options.threads, [&](std::size_t index) {
    city.units[index].in_service = detail::service_spans(city.units[index], city.covered, clock);
  });
}

}  // namespace flipq
