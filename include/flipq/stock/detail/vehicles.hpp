// What vehicle ids prove: a vehicle whose next trip starts where its last one ended stood there in between.
#pragma once

#include <flipq/trips/history.hpp>

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

namespace flipq::detail::stock {

/// For each drop-off of a unit, whether it began a stay; for each pick-up, whether it ended one. Empty without ids.
struct stays {
  std::vector<bool> begins;
  std::vector<bool> ends;
};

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

  [[nodiscard]] stays stays_at(const unit_history& unit) const {
    if (unit.pick_up_vehicles.empty() || unit.drop_off_vehicles.empty()) return {};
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
    const std::vector<double> odds = chances_to_be_taken(found, unit.pick_ups.size());
    stays result{std::vector<bool>(unit.drop_offs.size()), std::vector<bool>(unit.pick_ups.size())};
    for (const stay& one : found) {
      if (odds[one.last_pick] - odds[one.first_pick] > static_cast<float>(5)) continue;
      result.begins[one.drop] = result.ends[one.last_pick] = true;
    }
    return result;
  }

 private:
  struct stay {
    std::size_t drop, first_pick, last_pick;
  };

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

  /// The running sum, over pick-ups, of one over the vehicles known to be there.
  static std::vector<double> chances_to_be_taken(const std::vector<stay>& found, std::size_t pick_ups) {
    std::vector<int> arrivals(pick_ups + 1);
    for (const stay& one : found) {
      ++arrivals[one.first_pick];
      --arrivals[one.last_pick + 1];
    }
    std::vector<double> sums(pick_ups + 1);
    int present = 0;
    for (std::size_t pick = 0; pick < pick_ups; ++pick) {
      present += arrivals[pick];
      sums[pick + 1] = sums[pick] + 1.0 / std::max(1, present);
    }
    return sums;
  }

  std::vector<std::pair<std::uint32_t, double>> starts_;  // of every trip, by vehicle and time
};

}  // namespace flipq::detail::stock
