// What vehicle ids tell. A vehicle whose next trip starts where its last one ended stood there in between, which puts
// a floor under the stock. And where riders choose evenly, each one's choice was likelier among few vehicles than
// among many, which tells against stock that nobody ever takes.
#pragma once

#include <flipq/stock/detail/outline.hpp>
#include <flipq/trips/history.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace flipq::detail::stock {

/// A unit's stays. The lists are empty without ids.
struct stays {
  std::vector<bool> begins;  ///< For each drop-off, whether it began a stay.
  std::vector<bool> ends;    ///< For each pick-up, whether it ended one,
  std::vector<bool> chosen;  ///< and whether its vehicle is known while none was being shunned.
  std::size_t older = 0;     ///< Vehicles that riders passed over and that had come before the one they took,
  std::size_t newer = 0;     ///< and those that had come after it.
};

/// 1 where riders take old and new arrivals alike, falling to 0 where they favour either by three to one, as they
/// may where some vehicles are better or easier to reach.
inline float evenness_of_choice(std::span<const stays> units) {
  double older = 0;
  double newer = 0;
  for (const stays& unit : units) {
    older += static_cast<double>(unit.older);
    newer += static_cast<double>(unit.newer);
  }
  return static_cast<float>(std::max(0.0, 1 - 2 * std::abs(older - newer) / (older + newer + 1)));
}

class vehicle_log {
 public:
  explicit vehicle_log(const city_history& city) {
    for (const unit_history& unit : city.units) {
      for (std::size_t i = 0; i < unit.pick_up_vehicles.size(); ++i) {
        if (unit.pick_up_vehicles[i] != 0) starts_.emplace_back(unit.pick_up_vehicles[i], unit.pick_ups[i]);
      }
    }
    std::sort(starts_.begin(), starts_.end());
  }

  [[nodiscard]] stays stays_at(const unit_history& given, const calendar& days) const {
    if (given.pick_up_vehicles.empty() || given.drop_off_vehicles.empty() || given.in_service.empty()) return {};
    const unit_history unit{given.pick_ups, given.drop_offs, with_ties_ordered(given.pick_ups, given.pick_up_vehicles),
                            with_ties_ordered(given.drop_offs, given.drop_off_vehicles)};
    const std::size_t picks = unit.pick_ups.size();
    const std::vector<stay> found = find_stays(unit);
    stays result{std::vector<bool>(unit.drop_offs.size()), std::vector<bool>(picks), std::vector<bool>(picks)};
    const std::vector<chances> missed = follow_choices(found, usual_riders(given, days), result);
    std::vector<int> shunned(picks + 1);  // changes in their number
    for (const stay& one : found) {
      if (missed[one.last_pick].seen - missed[one.first_pick].seen <= most_missed.seen &&
          missed[one.last_pick].usual - missed[one.first_pick].usual <= most_missed.usual) {
        result.begins[one.drop] = result.ends[one.last_pick] = true;
      } else {
        ++shunned[one.first_pick];
        --shunned[one.last_pick + 1];
      }
    }
    for (std::size_t pick = 0; pick < picks; ++pick) {
      result.chosen[pick] = unit.pick_up_vehicles[pick] != 0 && shunned[pick] == 0;
      shunned[pick + 1] += shunned[pick];
    }
    return result;
  }

 private:
  /// How often a standing vehicle was due to be taken: by the riders who were seen, and by those who usually come.
  struct chances {
    double seen = 0;
    double usual = 0;
  };
  /// A vehicle that missed more may have been broken, or away and brought back.
  static constexpr chances most_missed{5, 3};

  struct stay {
    std::size_t drop, first_pick, last_pick;
  };

  /// Orders vehicles that move at the same time by when their trips start, since their numbers follow a file's order.
  [[nodiscard]] std::vector<std::uint32_t> with_ties_ordered(const std::vector<double>& times,
                                                             std::vector<std::uint32_t> vehicles) const {
    const auto earlier = [&](std::uint32_t a, std::uint32_t b) {
      const auto at = [&](std::uint32_t vehicle, double time) {
        return std::lower_bound(starts_.begin(), starts_.end(), std::pair(vehicle, time));
      };
      return std::lexicographical_compare(at(a, -HUGE_VAL), at(a, HUGE_VAL), at(b, -HUGE_VAL), at(b, HUGE_VAL),
                                          [](const auto& x, const auto& y) { return x.second < y.second; });
    };
    for (std::size_t first = 0, last = 0; first < times.size(); first = last) {
      while (last < times.size() && times[last] == times[first]) ++last;
      std::sort(vehicles.data() + first, vehicles.data() + last, earlier);
    }
    return vehicles;
  }

  /// In order of drop-off.
  [[nodiscard]] std::vector<stay> find_stays(const unit_history& unit) const {
    std::vector<stay> found;
    std::vector<bool> taken(unit.pick_ups.size());
    // Latest first: where one record of a pick-up is missing, the later drop-off has the better claim to the next.
    for (std::size_t drop = unit.drop_offs.size(); drop-- > 0;) {
      const std::size_t pick = next_pick_up(unit, drop);
      if (pick == taken.size() || taken[pick]) continue;
      taken[pick] = true;
      const auto first = std::lower_bound(unit.pick_ups.begin(), unit.pick_ups.end(), unit.drop_offs[drop]);
      found.push_back({drop, static_cast<std::size_t>(first - unit.pick_ups.begin()), pick});
    }
    std::reverse(found.begin(), found.end());
    return found;
  }

  /// The index of the pick-up that starts the dropped vehicle's next trip, or their number if that is not here.
  [[nodiscard]] std::size_t next_pick_up(const unit_history& unit, std::size_t drop) const {
    const std::uint32_t vehicle = unit.drop_off_vehicles[drop];
    const auto next = std::lower_bound(starts_.begin(), starts_.end(), std::pair(vehicle, unit.drop_offs[drop]));
    if (next == starts_.end() || next->first != vehicle) return unit.pick_ups.size();
    const auto [first, last] = std::equal_range(unit.pick_ups.begin(), unit.pick_ups.end(), next->second);
    for (auto pick = first - unit.pick_ups.begin(); pick < last - unit.pick_ups.begin(); ++pick) {
      if (unit.pick_up_vehicles[pick] == vehicle) return pick;
    }
    return unit.pick_ups.size();
  }

  /// For each pick-up, those that the unit has had by then if every day is its average one.
  static std::vector<double> usual_riders(const unit_history& unit, const calendar& days) {
    const half_hour_counts counts(unit, days);
    std::vector<double> by_slot(days.slots() + 1);
    for (std::size_t slot = 0; slot < days.slots(); ++slot) {
      const std::size_t half_hour = days.half_hour(slot);
      by_slot[slot + 1] = by_slot[slot] + counts.pick_ups[half_hour] / (2 * counts.hours[half_hour] + 1);
    }
    std::vector<double> riders;
    riders.reserve(unit.pick_ups.size());
    for (const double time : unit.pick_ups) {
      const double offset = days.offset(time);
      const std::size_t slot = days.slot(time, offset);
      const double left = std::clamp((calendar::end_of(slot, offset) - time) / seconds_per_slot, 0.0, 1.0);
      riders.push_back(std::lerp(by_slot[slot + 1], by_slot[slot], left));
    }
    return riders;
  }

  /// Counts the vehicles passed over. Gives, at each pick-up, the running sums of riders over the vehicles known to be
  /// there.
  static std::vector<chances> follow_choices(const std::vector<stay>& found, const std::vector<double>& usual,
                                             stays& counts) {
    std::vector<chances> missed(usual.size() + 1);
    std::vector<std::size_t> present;  // the pick-up that takes each, in order of arrival
    auto next = found.begin();
    for (std::size_t pick = 0; pick < usual.size(); ++pick) {
      for (; next != found.end() && next->first_pick == pick; ++next) present.push_back(next->last_pick);
      const double share = 1 / static_cast<double>(std::max<std::size_t>(1, present.size()));
      missed[pick + 1].seen = missed[pick].seen + share;
      if (pick > 0) missed[pick].usual = missed[pick - 1].usual + share * (usual[pick] - usual[pick - 1]);
      const auto taken = std::find(present.begin(), present.end(), pick);
      if (taken == present.end()) continue;
      counts.older += taken - present.begin();
      counts.newer += present.end() - taken - 1;
      present.erase(taken);
    }
    return missed;
  }

  std::vector<std::pair<std::uint32_t, double>> starts_;  // of every trip, by vehicle and time
};

}  // namespace flipq::detail::stock
