// What the fitted model, or failing that the counts, says of a unit's average day and of the spread of days.
#pragma once

#include <flipq/plan/detail/dispersion.hpp>
#include <flipq/plan/detail/network.hpp>
#include <flipq/plan/detail/planned_days.hpp>
#include <flipq/stock/unit_stock.hpp>
#include <flipq/trips/history.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace flipq::detail::planning {

/// Sums over the planned days.
struct slot_totals {
  double days = 0;  ///< In service.
  double pick_ups = 0;
  double drop_offs = 0;
  double riders = 0;  ///< Whose first choice this is.
  double refused = 0;
  double full_days = 0;  ///< The part of `days` without a free dock.

  [[nodiscard]] double per_day(double sum) const { return days > 0 ? sum / days : 0; }
};

struct unit_demand {
  std::vector<slot_totals> slots{};
  std::vector<float> riders{};  ///< On each day,
  std::vector<float> usual{};   ///< and those that the average day has in the same time.
  balance_variance balance{};
};

/// Where there is no `stock`, the riders are the pick-ups.
inline unit_demand demand_of(const unit_history& unit, const unit_stock* stock, const planned_days& days) {
  unit_demand result{std::vector<slot_totals>(days.slots()), std::vector<float>(days.days()),
                     std::vector<float>(days.days())};
  const auto count = [](const std::vector<double>& times, std::size_t& next, time_span part) {
    while (next < times.size() && times[next] < part.begin) ++next;
    const std::size_t first = next;
    while (next < times.size() && times[next] < part.end) ++next;
    return static_cast<double>(next - first);
  };
  std::vector<flow_counts> flows(days.slots() * days.days());
  std::size_t next_pick_up = 0;
  std::size_t next_drop_off = 0;
  days.for_each_slot(unit.in_service, [&](day_slot at, time_span part) {
    slot_totals& sum = result.slots[at.slot];
    flow_counts seen{count(unit.pick_ups, next_pick_up, part), count(unit.drop_offs, next_drop_off, part)};
    double riders = seen.riders;
    sum.days += days.share_of(part);
    sum.pick_ups += seen.riders;
    sum.drop_offs += seen.returns;
    if (stock != nullptr) {
      const double middle = std::midpoint(part.begin, part.end);
      riders = stock->first_choice_per_hour(middle).value_or(0) * part.hours();
      const double full = stock->probability_full(middle).value_or(0);
      const double lost = stock->probability_empty(middle).value_or(0) * riders;
      const double refused = full * stock->returns_per_hour(middle).value_or(0) * part.hours();
      sum.full_days += full * days.share_of(part);
      sum.refused += refused;
      seen.add({lost, refused, lost + refused});
    }
    flows[at.slot * days.days() + at.day].add(seen);
    sum.riders += riders;
    result.riders[at.day] += static_cast<float>(riders);
  });
  days.for_each_slot(unit.in_service, [&](day_slot at, time_span part) {
    const slot_totals& sum = result.slots[at.slot];
    result.usual[at.day] += static_cast<float>(sum.per_day(sum.riders) * days.share_of(part));
  });
  result.balance = balance_of(flows, days.days());
  return result;
}

/// The city's riders against those of the average day, in each quarter of the days from the quietest to the busiest.
/// A day counts by how much of it the data covers, so the factors' mean is 1.
inline by_day day_factors(std::span<const unit_demand> units, std::size_t days) {
  struct day {
    double riders = 0;
    double usual = 0;
  };
  std::vector<day> all(days);
  double whole = 0;
  for (const unit_demand& unit : units) {
    for (std::size_t i = 0; i < unit.riders.size(); ++i) {
      all[i].riders += unit.riders[i];
      all[i].usual += unit.usual[i];
      whole += unit.usual[i];
    }
  }
  std::erase_if(all, [](const day& one) { return one.usual <= 0; });
  if (all.empty()) return by_day::all(1);
  std::sort(all.begin(), all.end(), [](const day& a, const day& b) { return a.riders / a.usual < b.riders / b.usual; });
  by_day factors;
  const auto kinds = static_cast<float>(factors.size());
  by_day from;
  std::iota(from.begin(), from.end(), 0.0F);
  float begin = 0;
  for (const day& one : all) {
    const float end = begin + kinds * static_cast<float>(one.usual / whole);
    factors += larger(smaller(from + 1, end) - larger(from, begin), 0) * static_cast<float>(one.riders / one.usual);
    begin = end;
  }
  return factors;
}

}  // namespace flipq::detail::planning
