// From a city and its fit to the network that is planned.
#pragma once

#include <flipq/city/estimate.hpp>
#include <flipq/plan/detail/demand.hpp>
#include <flipq/plan/detail/destinations.hpp>
#include <flipq/plan/detail/network.hpp>
#include <flipq/plan/detail/planned_days.hpp>
#include <flipq/stock/stock_fit.hpp>
#include <flipq/trips/detail/neighbours.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace flipq::detail::planning {

/// The chain of a unit without a given capacity reaches this many times its inferred one.
inline constexpr int headroom = 2;

struct fitted_network {
  network city{};
  std::vector<estimate_status> statuses{};
};

/// Among the `open` units, as the fit finds them, and with its chance of walking.
inline void add_neighbours(network& city, const city_history& history, std::span<const std::size_t> open,
                           const stock_parameters& learnt) {
  const neighbour_finder finder(history, open);
  for (const std::size_t unit : open) {
    const std::optional<position>& place = history.units[unit].location;
    if (!place) continue;
    for (const neighbour& next : finder.around(unit, *place)) {
      const double chance =
          learnt.walking_share > 0 ? learnt.walking_share * std::exp(-next.metres / learnt.walking_metres) : 0;
      city.units[unit].neighbours.push_back({static_cast<std::uint32_t>(next.unit), static_cast<float>(chance)});
    }
  }
}

/// `now` is empty, or has each unit's stock where it is known. `period` is the schedule's one window.
template <class Id, class Hash>
fitted_network network_of(const city<Id, Hash>& history, const stock_fit& fit, const schedule& period,
                          std::span<const std::optional<int>> now, const run_options& run) {
  const planned_days days(period, period.windows.front(), history.covered);
  check(days.days() > 0, "plan_stock", "the number of the schedule's days that the data covers", 0, "at least 1");
  check_trips("plan_stock", history);
  const std::size_t count = history.units.size();
  std::vector<unit_demand> demand(count);
  std::vector<std::optional<demand_estimate>> estimates(count);
  for (const row<Id>& found : estimate(history, period, fit, run)) estimates[found.unit_index] = found;

  const std::vector<double> covered = days.covered_days();
  const bool has_blind_slot = *std::min_element(covered.begin(), covered.end()) <= 0;

  fitted_network result{{days.slots(), std::vector<network_unit>(count)}, std::vector<estimate_status>(count)};
  parallel_for(count, run.threads, [&](std::size_t index) {
    const unit_history& unit = history.units[index];
    const bool has_stock = !now.empty() && now[index];
    const std::optional<demand_estimate>& found = estimates[index];
    estimate_status& status = result.statuses[index];
    status = found ? found->status : is_stray(unit) ? estimate_status::stray_unit : estimate_status::too_little_data;
    if (has_blind_slot) status = estimate_status::not_covered;
    if (!days.overlap(unit.in_service) || (!has_stock && unit.in_service.back().end <= days.last_opening())) {
      status = estimate_status::out_of_service;
    } else {
      const unit_stock stock = fit.for_unit(index);
      demand[index] = demand_of(unit, found && found->demand_per_hour ? &stock : nullptr, days);
    }

    network_unit& site = result.city.units[index];
    site.has_docks = has_docks(unit);
    site.most_placed = site.has_docks ? *unit.capacity : std::max(inferred_capacity(unit), has_stock ? *now[index] : 0);
    site.top_level = site.has_docks ? site.most_placed : headroom * site.most_placed;
    for (const slot_totals& sum : demand[index].slots)
      site.riders.push_back(static_cast<float>(sum.per_day(sum.riders)));
    site.riders.resize(days.slots());
  });

  std::vector<std::size_t> open;
  balance_variance balance;
  for (std::size_t index = 0; index < count; ++index) {
    if (!demand[index].slots.empty()) open.push_back(index);
    balance.add(demand[index].balance);
  }
  result.city.day_factors = day_factors(demand, days.days());
  result.city.dispersion = static_cast<float>(balance.dispersion());
  add_neighbours(result.city, history, open, fit.parameters());
  add_trips(result.city, history.trips, demand, days, run.threads);
  return result;
}

}  // namespace flipq::detail::planning
