// What a unit's counts say before any fit: how busy it is, when its trips come, and how far its stock swings.
#pragma once

#include <flipq/stock/detail/model/moves.hpp>
#include <flipq/trips/capacity.hpp>

#include <algorithm>
#include <vector>

namespace flipq::detail::stock {

inline const std::vector<double>& trips_of(const unit_history& unit, int flow) {
  return flow == riders ? unit.pick_ups : unit.drop_offs;
}

/// Within the time that is both in service and fitted.
struct half_hour_counts {
  by_flow<by_half_hour> trips;
  by_half_hour hours;

  void add(const half_hour_counts& other) {
    for (const int flow : {riders, returns}) trips[flow] += other.trips[flow];
    hours += other.hours;
  }
  void add(const unit_history& unit, const calendar& days) {
    const std::vector<time_span> open = intersection(unit.in_service, days.spans());
    for (const int flow : {riders, returns})
      trips[flow] += days.half_hour_sums(days.counts_in(trips_of(unit, flow), open));
    hours += days.half_hour_sums(days.hours_in(open));
  }
};

/// The log of the mean rate of a unit's two flows, against the city's shape for one of them.
inline float log_size(const half_hour_counts& unit, const shared_flow& flow) {
  const float trips = (unit.trips[riders].sum() + unit.trips[returns].sum()) / 2;
  return std::log((trips + 1) / ((unit.hours * flow.shape).sum() + 1));
}

/// Stock beyond the reach of a day's trips cannot run out, so without a capacity the chain looks no further than this
/// many of the widest daily swing, and a margin.
inline constexpr float swings_followed = 1.5F;
inline constexpr int level_margin = 8;
inline constexpr int most_levels_unpolled = 96;
inline constexpr int most_levels = 256;
/// A capacity gives way to the swing that the trips reach on this share of the days, unless a poll has shown
/// where the top is. Rarer ones are left to trucks.
inline constexpr float contradicting_share = 0.5F;

inline levels levels_of(const unit_history& unit) {
  std::vector<int> swings;
  for_each_daily_swing(unit, [&](std::size_t swing) { swings.push_back(static_cast<int>(swing)); });
  if (swings.empty()) swings.push_back(0);
  std::sort(swings.rbegin(), swings.rend());
  const auto days = static_cast<float>(swings.size());
  const float scale = 1 + std::accumulate(swings.begin(), swings.end(), 0.0F) / days;
  int polled = 0;
  for (const stock_poll& poll : unit.polls) polled = std::max(polled, std::min(poll.vehicles, most_levels));
  if (has_docks(unit)) {
    const int swing = swings[static_cast<std::size_t>(contradicting_share * days)];
    const int top = polled >= *unit.capacity ? polled : std::max(*unit.capacity, swing);
    if (top < most_levels) return {top, true, scale};
  }
  const int reach = static_cast<int>(swings_followed * static_cast<float>(swings.front())) + level_margin;
  const int count = std::min(most_levels, std::max(std::min(reach, most_levels_unpolled), polled + 2));
  return {static_cast<int>(levels{count - 1}.zeros().size()) - 1, false, scale};
}

}  // namespace flipq::detail::stock
