// Where each unit's riders go through the day, from the city's trips. Time and memory follow the number of trips.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/plan/detail/demand.hpp>
#include <flipq/plan/detail/network.hpp>
#include <flipq/plan/detail/planned_days.hpp>

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

namespace flipq::detail::planning {

/// A period with fewer trips from a unit borrows those of the periods around it.
inline constexpr std::size_t fewest_trips = 16;
/// A trip to a unit that was often full or closed stands for others that could not end there, but for no more than
/// this.
inline constexpr double heaviest_trip = 4;
/// A longer hire, such as one for the working day, is no ride of the usual length: its return stays as it was observed.
inline constexpr double longest_ride = 2 * seconds_per_hour;

/// `trips` has a unit's trips in each period, with their weights. The shares of a period add up to `linked`.
inline std::vector<link> shares_in(std::size_t period, const std::vector<std::vector<link>>& trips, double linked) {
  std::vector<link> ends = trips[period];
  for (std::size_t reach = 1; ends.size() < fewest_trips && reach < trips.size(); ++reach) {
    for (const std::size_t other : {period - reach, period + reach}) {
      if (other < trips.size()) ends.insert(ends.end(), trips[other].begin(), trips[other].end());
    }
  }
  std::sort(ends.begin(), ends.end(), [](const link& a, const link& b) { return a.unit < b.unit; });
  std::vector<link> shares;
  double sum = 0;
  for (const link& end : ends) {
    if (shares.empty() || shares.back().unit != end.unit) shares.push_back({end.unit, 0});
    shares.back().share += end.share;
    sum += end.share;
  }
  for (link& to : shares) to.share *= static_cast<float>(linked / sum);
  return shares;
}

/// For each unit and slot, the riders bound for it for each trip that ended there. Those whom it refused were bound for
/// it, and not for the neighbour at which they are recorded; and a unit would have had more while it was closed.
inline std::vector<std::vector<double>> trip_weights(const network& city, std::span<const unit_demand> demand,
                                                     const planned_days& days) {
  const std::vector<double> covered_days = days.covered_days();
  std::vector<std::vector<double>> bound(demand.size(), std::vector<double>(days.slots()));
  for (std::size_t unit = 0; unit < demand.size(); ++unit) {
    for (std::size_t slot = 0; slot < demand[unit].slots.size(); ++slot) {
      double undocked = demand[unit].slots[slot].refused;
      bound[unit][slot] += demand[unit].slots[slot].drop_offs + undocked;
      for (const link& next : city.units[unit].neighbours) {
        const slot_totals& there = demand[next.unit].slots[slot];
        const double docked = undocked * (1 - there.per_day(there.full_days));
        bound[next.unit][slot] -= docked;
        undocked -= docked;
      }
    }
  }
  for (std::size_t unit = 0; unit < demand.size(); ++unit) {
    for (std::size_t slot = 0; slot < demand[unit].slots.size(); ++slot) {
      const slot_totals& sum = demand[unit].slots[slot];
      const double weight = sum.drop_offs > 0 ? sum.per_day(bound[unit][slot]) * covered_days[slot] / sum.drop_offs : 1;
      bound[unit][slot] = std::clamp(weight, 1 / heaviest_trip, heaviest_trip);
    }
  }
  return bound;
}

/// Sets the units' destinations and outside returns, and the length of a ride. Their neighbours must be set. A unit
/// without `slots` is closed.
inline void add_trips(network& city, std::span<const city_trip> trips, std::span<const unit_demand> demand,
                      const planned_days& days, unsigned threads) {
  const std::size_t periods = (days.slots() + slots_per_period - 1) / slots_per_period;
  const std::vector<std::vector<double>> weights = trip_weights(city, demand, days);
  struct unit_trips {
    std::vector<std::vector<link>> leaving;  // by period
    std::vector<float> arriving;             // by slot, of those that left on the same day
    double count = 0;
  };
  std::vector<unit_trips> units(demand.size(),
                                {std::vector<std::vector<link>>(periods), std::vector<float>(days.slots())});
  double rides = 0;
  double ride_seconds = 0;
  for (const city_trip& trip : trips) {
    const auto start = days.find(trip.start);
    if (!start || trip.end - trip.start > longest_ride) continue;
    ++units[trip.from].count;
    if (demand[trip.to].slots.empty()) continue;
    const auto end = days.find(trip.end);
    const bool same_day = end && end->day == start->day;
    const std::size_t slot = same_day ? end->slot : start->slot;
    units[trip.from].leaving[start->slot / slots_per_period].push_back(
        {trip.to, static_cast<float>(weights[trip.to][slot])});
    if (same_day) ++units[trip.to].arriving[slot];
    ++rides;
    ride_seconds += std::max(0.0, trip.end - trip.start);
  }
  const double step_seconds = days.slot_seconds() / steps_per_slot;
  if (ride_seconds > rides * step_seconds) city.rides_ending = static_cast<float>(rides * step_seconds / ride_seconds);

  parallel_for(units.size(), threads, [&](std::size_t index) {
    network_unit& unit = city.units[index];
    unit.outside_returns.resize(days.slots());
    double pick_ups = 0;
    for (std::size_t slot = 0; slot < demand[index].slots.size(); ++slot) {
      const slot_totals& sum = demand[index].slots[slot];
      pick_ups += sum.pick_ups;
      const double outside = std::max(0.0, sum.drop_offs - units[index].arriving[slot]);
      unit.outside_returns[slot] = static_cast<float>(sum.per_day(outside));
    }
    const double linked = units[index].count / std::max({units[index].count, pick_ups, 1.0});
    for (std::size_t period = 0; period < periods; ++period) {
      unit.destinations.push_back(shares_in(period, units[index].leaving, linked));
    }
  });
}

}  // namespace flipq::detail::planning
