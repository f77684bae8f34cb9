// Every unit and window of a city, in parallel, with any estimator.
#pragma once

#include <flipq/city/detail/estimator_steps.hpp>
#include <flipq/city/detail/window_set.hpp>
#include <flipq/city/row.hpp>
#include <flipq/detail/parallel.hpp>
#include <flipq/detail/progress.hpp>
#include <flipq/trips/capacity.hpp>
#include <flipq/trips/city.hpp>
#include <flipq/trips/finish.hpp>

#include <algorithm>
#include <concepts>
#include <string>
#include <type_traits>
#include <vector>

namespace flipq {
namespace detail {

template <class Estimator>
bool is_reported(const unit_history& unit) {
  return !unit.pick_ups.empty() || (reads_polls<Estimator> && !unit.polls.empty());
}

/// Ordered by id where ids have an order.
template <class Estimator, class Id, class Hash>
std::vector<std::size_t> reported_units(const city<Id, Hash>& city) {
  std::vector<std::size_t> order;
  for (std::size_t index = 0; index < city.units.size(); ++index) {
    if (is_reported<Estimator>(city.units[index])) order.push_back(index);
  }
  if constexpr (std::totally_ordered<Id>) {
    std::sort(order.begin(), order.end(), [&](auto a, auto b) { return city.ids()[a] < city.ids()[b]; });
  }
  return order;
}

template <class Estimator>
void check_row_count(const city_history& city, const schedule& plan, const run_options& run) {
  check(!plan.windows.empty(), "estimate", "the number of windows", 0, "at least 1");
  const auto units =
      static_cast<std::size_t>(std::count_if(city.units.begin(), city.units.end(), is_reported<Estimator>));
  if (units <= run.max_rows / plan.windows.size()) return;
  reject("estimate", "the number of rows",
         std::to_string(units * plan.windows.size()) + " (" + std::to_string(units) + " units in " +
             std::to_string(plan.windows.size()) + " windows)",
         "within the limit max_rows of " + std::to_string(run.max_rows) + "; use fewer windows or larger units");
}

/// Fills the rows of one unit.
template <class Id, class Estimator>
void estimate_unit(const city_history& city, const window_set& windows, const Estimator& estimator,
                   std::span<row<Id>> rows) {
  const unit_history& unit = city.units[rows.front().unit_index];
  check_finished("estimate", city, unit);
  const int capacity = unit.capacity ? *unit.capacity : inferred_capacity(unit);
  const auto& estimate_window = estimator_for_unit(estimator, rows.front().unit_index);
  const bool always_open = unit.in_service == city.covered;
  std::vector<std::vector<span_events>> events = windows.events_of(unit);
  std::vector<time_span> open_spans;
  for (std::size_t window = 0; window < rows.size(); ++window) {
    if (!always_open) {
      open_spans = intersection(windows.spans(window), unit.in_service);
      events[window] = while_open(events[window], unit.in_service);
    }
    const std::span<const time_span> spans = always_open ? windows.spans(window) : open_spans;
    row<Id>& out = rows[window];
    out.capacity = capacity;
    out.capacity_inferred = !unit.capacity;
    out.hours = always_open ? windows.hours(window) : total_hours(spans);
    for (const span_events& some : events[window]) {
      out.pick_ups += some.pick_ups.size();
      out.drop_offs += some.drop_offs.size();
    }
    if (spans.empty()) {
      out.status = windows.spans(window).empty() ? estimate_status::not_covered : estimate_status::out_of_service;
    } else if (city.clock_step > coarsest_usable_clock) {
      out.status = estimate_status::coarse_times;
    } else if (!reads_polls<Estimator> && is_stray(unit)) {
      out.status = estimate_status::stray_unit;
    } else {
      const found_events found{&unit, spans, events[window]};
      static_cast<demand_estimate&>(out) =
          estimate_window(window_data{unit, spans, out.pick_ups, out.drop_offs, out.hours, capacity, found});
    }
  }
}

template <class Id, class Hash, class Estimator>
std::vector<row<Id>> estimate_rows(const city<Id, Hash>& city, const schedule& plan, const Estimator& estimator,
                                   const run_options& run) {
  std::vector<row<Id>> rows;
  if constexpr (check_estimator_shape<Estimator, flipq::city<Id, Hash>>()) {
    if constexpr (checks_city<Estimator, flipq::city<Id, Hash>>) estimator.check_city(city);
    const window_set windows(plan, city.covered);
    const std::vector<std::size_t> order = reported_units<Estimator>(city);
    rows.reserve(order.size() * windows.size());
    for (const std::size_t index : order) {
      for (const daily_window& window : plan.windows) rows.push_back({{}, city.ids()[index], index, window});
    }
    progress_counter progress(run.progress, order.size());
    parallel_for(order.size(), run.threads, [&](std::size_t i) {
      estimate_unit(city, windows, estimator, std::span(rows).subspan(i * windows.size(), windows.size()));
      progress.step();
    });
  }
  return rows;
}

}  // namespace detail

/// A row for each window of each unit that has a pick-up. The rows of a unit are together, in the schedule's order.
///
/// An estimator is a window_estimator. One that shares work has `for_city(city, schedule, run_options)` or
/// `for_city(city, run_options)`, `for_unit(index)`, or both instead; each gives the estimator to go on with. One that
/// belongs to a city has `check_city(city)`, which throws if it is given another. One that needs no trips has
/// `static constexpr bool reads_polls = true`, and is also asked about units that have only polls.
template <class Id, class Hash, class Estimator>
std::vector<row<Id>> estimate(const city<Id, Hash>& city, const schedule& plan, const Estimator& estimator,
                              const run_options& run = {}) {
  static_cast<void>(city.ids());  // Throws where units were erased behind the city's back.
  detail::check_schedule(plan);
  detail::check_row_count<Estimator>(city, plan, run);
  if constexpr (detail::fits_city<Estimator, flipq::city<Id, Hash>>) {
    constexpr double fitting = 0.5;
    const run_options first{run.threads, detail::part_of(run.progress, 0, fitting), run.max_rows};
    const run_options rest{run.threads, detail::part_of(run.progress, fitting, 1), run.max_rows};
    const auto& fitted = detail::estimator_for_city(estimator, city, plan, first);
    if constexpr (std::is_same_v<decltype(fitted), const Estimator&>) {
      return detail::estimate_rows(city, plan, fitted, rest);
    } else {
      return flipq::estimate(city, plan, fitted, rest);
    }
  } else {
    return detail::estimate_rows(city, plan, estimator, run);
  }
}

}  // namespace flipq
