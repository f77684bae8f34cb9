// What vehicle ids tell of a unit. A vehicle whose next trip starts where its last one ended *stayed* there, which puts
// a floor under the stock. And each rider's choice was likelier among few vehicles than among many.
#pragma once

#include <flipq/stock/detail/model/evidence.hpp>
#include <flipq/trips/history.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace flipq::detail::stock {

/// A vehicle that was due to be taken more often than this, by the riders who took others, may have been broken.
inline constexpr float most_passed_over = 4;

/// The lists are empty without ids.
struct stays {
  std::vector<bool> begins{};    ///< For each drop-off, whether it began a stay.
  std::vector<bool> ends{};      ///< For each pick-up, whether it ended one,
  std::vector<choice> chosen{};  ///< and its vehicle; unknown while another was being shunned.
  /// Over the choices among vehicles that stayed: those of the newest, and of any other, against an even choice.
  double newest_excess = 0, others_due = 0;
};

/// Where riders shun the newest vehicle more than this, they do not choose as the model has it, and ids would mislead.
inline constexpr float least_loyal = -0.25F;

/// The share of riders who take the newest vehicle on purpose.
inline float loyal_share(std::span<const stays> units) {
  double excess = 0;
  double due = 1;
  for (const stays& unit : units) {
    excess += unit.newest_excess;
    due += unit.others_due;
  }
  return static_cast<float>(excess / due);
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

  [[nodiscard]] stays stays_at(const unit_history& unit) const {
    if (unit.pick_up_vehicles.empty() || unit.drop_off_vehicles.empty() || starts_.empty()) return {};
    const std::vector<std::uint32_t> taken = with_ties_ordered(unit.pick_ups, unit.pick_up_vehicles);
    const std::vector<std::uint32_t> left = with_ties_ordered(unit.drop_offs, unit.drop_off_vehicles);
    stays result{std::vector<bool>(left.size()), std::vector<bool>(taken.size())};
    const auto first_pick_from = [&](double time) {
      return static_cast<std::size_t>(std::lower_bound(unit.pick_ups.begin(), unit.pick_ups.end(), time) -
                                      unit.pick_ups.begin());
    };
    std::vector<stay> found;
    // Latest first: where one record of a pick-up is missing, the later drop-off has the better claim to the next.
    for (std::size_t drop = left.size(); drop-- > 0;) {
      const auto next = first_from(left[drop], unit.drop_offs[drop]);
      if (next == starts_.end() || next->first != left[drop]) continue;
      std::size_t pick = first_pick_from(next->second);
      while (pick < taken.size() && unit.pick_ups[pick] == next->second && taken[pick] != left[drop]) ++pick;
      if (pick == taken.size() || unit.pick_ups[pick] != next->second || result.ends[pick]) continue;
      result.ends[pick] = true;
      found.push_back({drop, first_pick_from(unit.drop_offs[drop]), pick});
    }
    for (std::size_t pick = 0; pick < taken.size(); ++pick) {
      result.chosen.push_back(taken[pick] == 0    ? choice::unknown
                              : result.ends[pick] ? choice::stayed
                                                  : choice::trucked);
    }
    std::reverse(found.begin(), found.end());
    keep_working_vehicles(found, result);
    return result;
  }

 private:
  using sightings = std::vector<std::pair<std::uint32_t, double>>;
  struct stay {
    std::size_t drop, first_pick, last_pick;
  };

  [[nodiscard]] sightings::const_iterator first_from(std::uint32_t vehicle, double time) const {
    return std::lower_bound(starts_.begin(), starts_.end(), std::pair(vehicle, time));
  }

  /// Orders vehicles that move at the same time by when their trips start, since their numbers follow a file's order.
  [[nodiscard]] std::vector<std::uint32_t> with_ties_ordered(const std::vector<double>& times,
                                                             std::vector<std::uint32_t> vehicles) const {
    const auto earlier = [&](std::uint32_t a, std::uint32_t b) {
      return std::lexicographical_compare(first_from(a, -HUGE_VAL), first_from(a, HUGE_VAL), first_from(b, -HUGE_VAL),
                                          first_from(b, HUGE_VAL),
                                          [](const auto& x, const auto& y) { return x.second < y.second; });
    };
    for (std::size_t first = 0, last = 0; first < times.size(); first = last) {
      while (last < times.size() && times[last] == times[first]) ++last;
      std::sort(vehicles.data() + first, vehicles.data() + last, earlier);
    }
    return vehicles;
  }

  /// Follows the riders' choices among the vehicles that stayed, which are in order of arrival, and drops the stays of
  /// those that were shunned. A silence drops none.
  static void keep_working_vehicles(const std::vector<stay>& found, stays& result) {
    const std::size_t picks = result.ends.size();
    std::vector<double> due(picks + 1);  // how often a vehicle that was always there was due to be taken
    std::vector<std::size_t> present;    // the pick-up that takes each
    auto next = found.begin();
    for (std::size_t pick = 0; pick < picks; ++pick) {
      for (; next != found.end() && next->first_pick == pick; ++next) present.push_back(next->last_pick);
      due[pick + 1] = due[pick] + 1 / static_cast<double>(std::max<std::size_t>(1, present.size()));
      const auto taken = std::find(present.begin(), present.end(), pick);
      if (taken == present.end()) continue;
      const double even = 1 / static_cast<double>(present.size());
      if (taken + 1 == present.end()) result.chosen[pick] = choice::newest;
      result.newest_excess += (taken + 1 == present.end() ? 1 : 0) - even;
      result.others_due += 1 - even;
      present.erase(taken);
    }
    for (const stay& one : found) {
      const bool working = due[one.last_pick] - due[one.first_pick] <= most_passed_over;
      result.begins[one.drop] = result.ends[one.last_pick] = working;
      for (std::size_t pick = one.first_pick; !working && pick <= one.last_pick; ++pick)
        result.chosen[pick] = choice::unknown;
    }
  }

  sightings starts_;  // of every trip, by vehicle and time
};

}  // namespace flipq::detail::stock
