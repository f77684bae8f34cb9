// Makes a city ready to estimate: sorts its events, and finds the time that the data covers.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/detail/parallel.hpp>
#include <flipq/detail/sort_times.hpp>
#include <flipq/trips/detail/coverage.hpp>
#include <flipq/trips/detail/rounding.hpp>
#include <flipq/trips/detail/service.hpp>
#include <flipq/trips/history.hpp>

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

namespace flipq {

struct finish_options {
  /// The time that the data covers, where the caller knows it. Otherwise it is read from the pick-ups.
  std::vector<time_span> covered{};
  /// Time known to be missing, such as failed polls or the hour that a clock change skips.
  std::vector<time_span> gaps{};
  unsigned threads = 0;  ///< 0 is all cores.
};

namespace detail {

inline void check_time(std::string_view function, double time) {
  check(std::abs(time) < 1e12, function, "a time in seconds", time, "finite and within 30,000 years of 1970");
}

inline void sort_events(std::vector<double>& times, std::vector<std::uint32_t>& vehicles) {
  for (const double time : times) check_time("finish", time);
  if (vehicles.empty()) return sort_times(times);
  check(vehicles.size() == times.size(), "finish", "the length of a list of vehicles", vehicles.size(),
        "0 or that of its times");
  std::vector<std::pair<double, std::uint32_t>> events(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) events[i] = {times[i], vehicles[i]};
  std::sort(events.begin(), events.end());
  for (std::size_t i = 0; i < times.size(); ++i) std::tie(times[i], vehicles[i]) = events[i];
}

inline void sort_polls(std::vector<stock_poll>& polls) {
  for (const stock_poll& poll : polls) {
    check_time("finish", poll.time);
    check(poll.vehicles >= 0, "finish", "a poll's vehicles", poll.vehicles, "at least 0");
  }
  const auto earlier = [](const stock_poll& a, const stock_poll& b) {
    return std::tie(a.time, a.vehicles, a.renting) < std::tie(b.time, b.vehicles, b.renting);
  };
  if (!std::is_sorted(polls.begin(), polls.end(), earlier)) std::sort(polls.begin(), polls.end(), earlier);
  polls.erase(std::unique(polls.begin(), polls.end()), polls.end());
}

/// With so few pick-ups and drop-offs in all the data, a unit gets no estimate.
inline bool is_stray(const unit_history& unit) { return unit.pick_ups.size() + unit.drop_offs.size() <= 4; }

/// Guards against a unit that was changed after finish().
inline void check_finished(std::string_view function, const city_history& city, const unit_history& unit) {
  const auto in_order = [](const std::vector<double>& times, const std::vector<std::uint32_t>& vehicles) {
    const auto disordered = [](double a, double b) { return !(a <= b); };
    return std::adjacent_find(times.begin(), times.end(), disordered) == times.end() &&
           (vehicles.empty() || vehicles.size() == times.size());
  };
  const auto earlier = [](const stock_poll& a, const stock_poll& b) { return a.time < b.time; };
  check(in_order(unit.pick_ups, unit.pick_up_vehicles) && in_order(unit.drop_offs, unit.drop_off_vehicles) &&
            std::is_sorted(unit.polls.begin(), unit.polls.end(), earlier) &&
            intersection(unit.in_service, city.covered) == unit.in_service,
        function, "the city", "out of order", "as finish() left it");
  if (unit.capacity) check_capacity(function, *unit.capacity);
}

}  // namespace detail

/// Sorts each unit's events and polls, and sets `covered`, `clock_step` and each unit's `in_service`. Events outside
/// the covered time stay in their units, but no estimate reads them. Call it again after any change to the city.
inline void finish(city_history& city, const finish_options& options = {}) {
  for (const auto* spans : {&options.covered, &options.gaps}) {
    for (const time_span& span : *spans) {
      detail::check_time("finish", span.begin);
      detail::check_time("finish", span.end);
    }
  }
  detail::parallel_for(city.units.size(), options.threads, [&](std::size_t index) {
    unit_history& unit = city.units[index];
    detail::sort_events(unit.pick_ups, unit.pick_up_vehicles);
    detail::sort_events(unit.drop_offs, unit.drop_off_vehicles);
    detail::sort_polls(unit.polls);
  });
  city.clock_step = detail::find_clock_step(city);

  const std::vector<detail::day_activity> days = detail::daily_activity(city, options.threads);
  city.covered = detail::without(
      options.covered.empty() ? detail::coverage_finder(city, days).find() : detail::merged(options.covered),
      options.gaps);
  city.too_coarse.clear();
  if (options.covered.empty()) detail::leave_out_coarse_days(city);
  const detail::activity_clock clock(days);
  detail::parallel_for(city.units.size(), options.threads, [&](std::size_t index) {
    city.units[index].in_service = detail::service_spans(city.units[index], city.covered, clock);
  });
}

}  // namespace flipq
