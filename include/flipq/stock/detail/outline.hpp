// What a unit's counts say before any fit: how busy it is, when vehicles reach it, and how far its stock swings.
#pragma once

#include <flipq/detail/lanes.hpp>
#include <flipq/stock/detail/calendar.hpp>
#include <flipq/trips/capacity.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace flipq::detail::stock {

/// Counts while in service, by half hour of a weekday and then of a weekend day.
struct half_hour_counts {
  std::array<float, 2 * slots_per_day> pick_ups{};
  std::array<float, 2 * slots_per_day> drop_offs{};
  std::array<float, 2 * slots_per_day> hours{};

  half_hour_counts() = default;
  half_hour_counts(const unit_history& unit, const calendar& days) {
    days.for_each_slot(unit.pick_ups, unit.in_service, [&](std::size_t slot) { ++pick_ups[days.half_hour(slot)]; });
    days.for_each_slot(unit.drop_offs, unit.in_service, [&](std::size_t slot) { ++drop_offs[days.half_hour(slot)]; });
    for (const time_span& span : unit.in_service) {
      const double offset = days.offset(span.begin);
      double time = span.begin;
      for (std::size_t slot = days.slot(time, offset); time < span.end; ++slot) {
        const double end = std::min(span.end, calendar::end_of(slot, offset));
        hours[days.half_hour(slot)] += static_cast<float>((end - time) / seconds_per_hour);
        time = end;
      }
    }
  }

  void add(const half_hour_counts& other) {
    for (std::size_t i = 0; i < hours.size(); ++i) {
      pick_ups[i] += other.pick_ups[i];
      drop_offs[i] += other.drop_offs[i];
      hours[i] += other.hours[i];
    }
  }
};

/// The stock levels that a unit's chain has.
struct level_range {
  std::size_t count = 0;    ///< A multiple of widest_pack.
  std::size_t fitting = 0;  ///< The levels that its capacity allows.
  float scale = 1;          ///< One more than the mean swing of stock within a day.

  level_range() = default;
  explicit level_range(const unit_history& unit) {
    std::size_t days = 0;
    std::size_t widest = 0;
    std::size_t total = 0;
    for_each_daily_swing(unit, [&](std::size_t swing) {
      ++days;
      total += swing;
      widest = std::max(widest, swing);
    });
    scale = 1 + static_cast<float>(total) / static_cast<float>(std::max<std::size_t>(days, 1));
    // Stock beyond the reach of a day's trips cannot run out, so higher levels would all behave alike.
    count = std::clamp<std::size_t>(2 * widest + 8, 16, 96);
    std::size_t polled = 0;
    for (const stock_poll& poll : unit.polls) polled = std::max(polled, static_cast<std::size_t>(poll.vehicles));
    // A capacity that the records contradict gives way to them.
    const std::size_t allowed = unit.capacity ? std::max(static_cast<std::size_t>(*unit.capacity), polled) + 1 : most;
    count = std::min(count, std::max(allowed, widest + 1));
    if (!unit.polls.empty()) count = std::max(count, polled + 2);
    count = (std::min(count, most) + widest_pack - 1) / widest_pack * widest_pack;
    fitting = std::min(count, allowed);
  }

 private:
  static constexpr std::size_t most = 256;
};

}  // namespace flipq::detail::stock
