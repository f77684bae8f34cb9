// Decides who moved each vehicle between its idle periods: a rider or the operator.
#pragma once

#include <flipq/trips/detail/dockless/idle_crowds.hpp>
#include <flipq/trips/detail/dockless/idle_periods.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace flipq::detail {

class ride_finder {
 public:
  /// `id_changes` are the intervals in which ids changed in place, and `listed` counts each poll's vehicles.
  ride_finder(std::vector<idle_period>& periods, const poll_timeline& polls, std::vector<std::int64_t> listed,
              const std::vector<std::uint32_t>& id_changes, battery full_charge)
      : periods_(periods),
        polls_(polls),
        listed_(std::move(listed)),
        full_charge_(full_charge),
        arrivals_(polls),
        departures_(polls) {
    for (const idle_period& period : periods) {
      if (period.first > 0) arrivals_.add(period.first - 1, period.spot.mean);
      if (period.last + 1 < polls.size()) departures_.add(period.last, period.spot.mean);
    }
    arrivals_.sort();
    departures_.sort();
    breaks_.push_back(polls[0]);
    for (const std::uint32_t interval : id_changes) breaks_.push_back(polls[interval]);
    breaks_.push_back(polls[polls.size() - 1]);
    count_links();
  }

  /// Whether vehicles keep their ids through a ride. A feed's version does not say.
  [[nodiscard]] bool ids_are_stable() const { return links_ > 2 * loose_ends_; }

  /// Sets `rider_left_it` and `rider_took_it`.
  void mark() {
    for (std::size_t i = 0; i < periods_.size(); ++i) {
      idle_period& period = periods_[i];
      if (i == 0 || !is_linked(i - 1)) period.rider_left_it = period.first > 0 && came_with_rider(period);
      if (is_linked(i)) {
        period.rider_took_it = periods_[i + 1].rider_left_it = is_ride(period, periods_[i + 1]);
      } else {
        period.rider_took_it = period.last + 1 < polls_.size() && went_with_rider(period);
      }
    }
  }

 private:
  /// Few rides last longer.
  static constexpr double usual_ride = 30 * 60;

  [[nodiscard]] bool is_linked(std::size_t i) const {
    return i + 1 < periods_.size() && periods_[i + 1].vehicle == periods_[i].vehicle;
  }

  /// Whether the other end of a ride would be out of sight, since the polls begin or end, or the ids change.
  [[nodiscard]] bool trail_breaks(double begin, double end) const {
    const auto next = std::lower_bound(breaks_.begin(), breaks_.end(), begin);
    return next != breaks_.end() && *next <= end;
  }
  [[nodiscard]] bool start_is_hidden(const idle_period& period) const {
    return trail_breaks(polls_[period.first] - std::max(usual_ride, polls_.length(period.first - 1)),
                        polls_[period.first - 1]);
  }
  [[nodiscard]] bool end_is_hidden(const idle_period& period) const {
    return trail_breaks(polls_[period.last], polls_[period.last] + std::max(usual_ride, polls_.length(period.last)));
  }

  /// Where ids change with each ride, old ones end and new ones begin all day.
  void count_links() {
    std::size_t begun = 0;
    std::size_t ended = 0;
    for (std::size_t i = 0; i < periods_.size(); ++i) {
      const idle_period& period = periods_[i];
      links_ += is_linked(i);
      begun += (i == 0 || !is_linked(i - 1)) && period.first > 0 && !appeared_in_crowd(period);
      ended += !is_linked(i) && period.last + 1 < polls_.size() && !vanished_in_crowd(period);
    }
    loose_ends_ = std::min(begun, ended);
  }

  [[nodiscard]] bool appeared_in_crowd(const idle_period& period) const {
    return arrivals_.surge_at(period.first - 1, listed_[period.first]) ||
           arrivals_.crowd_at(period.first - 1, period.spot.mean);
  }
  [[nodiscard]] bool vanished_in_crowd(const idle_period& period) const {
    return departures_.surge_at(period.last, listed_[period.last]) ||
           departures_.crowd_at(period.last, period.spot.mean);
  }

  [[nodiscard]] bool came_with_rider(const idle_period& period) const {
    return (!ids_are_stable() || start_is_hidden(period)) && !appeared_in_crowd(period);
  }
  [[nodiscard]] bool went_with_rider(const idle_period& period) const {
    return period.last_state != vehicle_state::disabled && (!ids_are_stable() || end_is_hidden(period)) &&
           !vanished_in_crowd(period);
  }

  [[nodiscard]] bool is_ride(const idle_period& from, const idle_period& to) const {
    constexpr double fastest_metres_per_second = 50 / 3.6;
    const bool a_ride_changes_the_id = loose_ends_ > 5 * links_;
    const bool recharged = to.spot.least_charge.exceeds(from.spot.most_charge, 0.1F, full_charge_);
    if (a_ride_changes_the_id || recharged || from.last_state == vehicle_state::disabled) return false;

    const double away = polls_.surely_away(from.departure(), to.arrival());
    const double reach = fastest_metres_per_second * (polls_[to.arrival()] - polls_[from.departure()]);
    if (away > longest_ride || metres_between(from.spot.mean, to.spot.mean) > reach) return false;
    // A linked move looks like a ride in itself, so even in a small fleet it takes a dozen at once to doubt it.
    const auto listed = [&](std::uint32_t poll) { return std::max<std::size_t>(listed_[poll], 24); };
    if (departures_.surge_at(from.last, listed(from.last)) && arrivals_.surge_at(to.first - 1, listed(to.first))) {
      return false;
    }
    // Riders too leave a station together, or reach a school together; but not both, and not after so long.
    return !arrivals_.crowd_at(to.first - 1, to.spot.mean) || (away <= usual_ride && !vanished_in_crowd(from));
  }

  std::vector<idle_period>& periods_;
  const poll_timeline& polls_;
  std::vector<std::int64_t> listed_;
  battery full_charge_;
  crowd_finder arrivals_;
  crowd_finder departures_;
  std::vector<double> breaks_;
  std::size_t links_ = 0;
  std::size_t loose_ends_ = 0;
};

}  // namespace flipq::detail
