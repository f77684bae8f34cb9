// Every unit and window of a city, in parallel, with any estimator.
#pragma once

#include <flipq/city/detail/window_set.hpp>
#include <flipq/city/row.hpp>
#include <flipq/detail/parallel.hpp>
#include <flipq/detail/progress.hpp>
#include <flipq/trips/capacity.hpp>
#include <flipq/trips/city.hpp>
#include <flipq/trips/finish.hpp>

#include <algorithm>
#include <concepts>
#include <vector>

namespace flipq {
namespace detail {

/// The units with a pick-up, ordered by id where ids have an order.
template <class Id, class Hash>
std::vector<std::size_t> reported_units(const city<Id, Hash>& city) {
  std::vector<std::size_t> order;
  for (std::size_t index = 0; index < city.units.size(); ++index) {
    if (!city.units[index].pick_ups.empty()) order.push_back(index);
  }
  if constexpr (std::totally_ordered<Id>) {
    std::sort(order.begin(), order.end(), [&](auto a, auto b) { return city.ids()[a] < city.ids()[b]; });
  }
  return order;
}

template <class Estimator>
decltype(auto) estimator_for_unit(const Estimator& estimator, std::size_t index) {
  if constexpr (requires { estimator.for_unit(index); }) {
    return estimator.for_unit(index);
  } else {
    return (estimator);
  }
}

/// Fills the rows of one unit.
template <class Id, class Estimator>
void estimate_unit(const city_history& city, const window_set& windows, const Estimator& estimator,
                   std::span<row<Id>> rows) {
  const unit_history& unit = city.units[rows.front().unit_index];
  check_finished("estimate", city, unit);
  const int capacity = unit.capacity ? *unit.capacity : inferred_capacity(unit);
  const auto& estimate_window = estimator_for_unit(estimator, rows.front().unit_index);
  const window_set::placed_unit placed = windows.place(unit);
  std::vector<span_events> events;
  for (std::size_t window = 0; window < rows.size(); ++window) {
    row<Id>& out = rows[window];
    const std::vector<time_span> spans = intersection(windows.spans(window), unit.in_service);
    out.capacity = capacity;
    out.capacity_inferred = !unit.capacity;
    out.hours = total_hours(spans);
    windows.find(placed, window, spans, events);
    for (const span_events& some : events) {
      out.pick_ups += some.pick_ups.size();
      out.drop_offs += some.drop_offs.size();
    }
    if (spans.empty()) {
      out.status = windows.spans(window).empty() ? estimate_status::not_covered : estimate_status::out_of_service;
    } else if (city.clock_step > coarsest_usable_clock) {
      out.status = estimate_status::coarse_times;
    } else if (is_stray(unit)) {
      out.status = estimate_status::stray_unit;
    } else {
      static_cast<demand_estimate&>(out) =
          estimate_window(window_data{unit, spans, out.pick_ups, out.drop_offs, out.hours, capacity, events});
    }
  }
}

}  // namespace detail

/// A row for each window of each unit that has a pick-up. The rows of a unit are together, in the schedule's order.
///
/// An estimator is anything that can be called, from several threads at once, with a window_data and gives a
/// demand_estimate. One that shares work has `for_city(city, run_options)`, `for_unit(index)` or both instead; each
/// gives the estimator to go on with.
template <class Id, class Hash, class Estimator>
std::vector<row<Id>> estimate(const city<Id, Hash>& city, const schedule& plan, const Estimator& estimator,
                              const run_options& run = {}) {
  if constexpr (requires { estimator.for_city(city, run); }) {
    constexpr double fitting = 0.5;
    return estimate(city, plan, estimator.for_city(city, {run.threads, detail::part_of(run.progress, 0, fitting)}),
                    {run.threads, detail::part_of(run.progress, fitting, 1)});
  } else {
    detail::check(!plan.windows.empty(), "estimate", "the number of windows", 0, "at least 1");
    const detail::window_set windows(plan, city.covered);

    const std::vector<std::size_t> order = detail::reported_units(city);
    std::vector<row<Id>> rows;
    rows.reserve(order.size() * windows.size());
    for (const std::size_t index : order) {
      for (const daily_window& window : plan.windows) rows.push_back({{}, city.ids()[index], index, window});
    }
    detail::progress_counter progress(run.progress, order.size());
    detail::parallel_for(order.size(), run.threads, [&](std::size_t i) {
      detail::estimate_unit(city, windows, estimator, std::span(rows).subspan(i * windows.size(), windows.size()));
      progress.step();
    });
    return rows;
  }
}

}  // namespace flipq
