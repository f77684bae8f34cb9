// From sightings to idle periods: the times that a vehicle stood in one spot, whatever its GPS said meanwhile.
#pragma once

#include <flipq/trips/detail/dockless/idle_repair.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

namespace flipq::detail {

/// A vehicle that is away for longer was not with a rider.
inline constexpr double longest_ride = 2 * seconds_per_hour;
/// A vehicle that is back in its spot this soon was more likely reserved, or out of signal, than ridden.
inline constexpr double longest_lapse = 15 * 60;

/// The times of the polls. "Interval i" runs from poll i to poll i + 1.
class poll_timeline {
 public:
  explicit poll_timeline(std::vector<double> times) : times_(std::move(times)) {
    std::vector<double> lengths;
    for (std::size_t i = 0; i + 1 < times_.size(); ++i) lengths.push_back(length(i));
    std::sort(lengths.begin(), lengths.end());
    if (!lengths.empty()) usual_ = lengths[(lengths.size() - 1) / 2];
  }

  [[nodiscard]] double operator[](std::size_t poll) const { return times_[poll]; }
  [[nodiscard]] std::size_t size() const { return times_.size(); }
  [[nodiscard]] double length(std::size_t interval) const { return times_[interval + 1] - times_[interval]; }
  [[nodiscard]] double usual_length() const { return usual_; }

  /// Whether too many polls are missing to say when anything happened.
  [[nodiscard]] bool is_gap(std::size_t interval) const {
    return length(interval) > std::clamp(3 * usual_, 600.0, 2 * seconds_per_day);
  }

  /// The time that a vehicle was certainly away, if it is in none of the polls between these two.
  [[nodiscard]] double surely_away(std::uint32_t seen, std::uint32_t seen_again) const {
    return seen_again > seen + 1 ? times_[seen_again - 1] - times_[seen + 1] : 0;
  }

 private:
  std::vector<double> times_;
  double usual_ = 0;
};

struct idle_period {
  struct stretch {
    std::uint32_t first = 0;
    std::uint32_t last = 0;
  };

  std::uint32_t vehicle = 0;
  std::uint32_t first = 0;
  std::uint32_t last = 0;
  vehicle_state first_state = vehicle_state::available;
  vehicle_state last_state = vehicle_state::available;
  parking_spot spot{};
  std::vector<stretch> available{};  ///< The polls in which it was stock.
  bool rider_left_it = false;
  bool rider_took_it = false;

  /// Some feeds list a vehicle as reserved for as long as a rider has it. So it comes with the first poll in which
  /// it is not reserved, and goes after the last.
  [[nodiscard]] std::uint32_t arrival() const {
    return first_state == vehicle_state::reserved && !available.empty() ? available.front().first : first;
  }
  [[nodiscard]] std::uint32_t departure() const {
    return last_state == vehicle_state::reserved && !available.empty() ? available.back().last : last;
  }

  void extend(const idle_period& next) {
    for (const stretch& more : next.available) {
      if (more.first == next.first && last_state == vehicle_state::available) {
        available.back().last = more.last;
      } else {
        available.push_back(more);
      }
    }
    last = next.last;
    last_state = next.last_state;
    spot.absorb(next.spot);
  }
};

class period_finder {
 public:
  period_finder(const fleet_record& record, const poll_timeline& polls) : record_(record), polls_(polls) {
    const sighting_run* before = nullptr;
    for (const sighting_run& run : record.runs) {
      full_charge_ = full_charge_.higher(run.spot.most_charge);
      if (before != nullptr && before->vehicle == run.vehicle && before->last + 1 < run.first &&
          same_spot(before->spot, run.spot)) {
        ++lapses_[{before->last, run.first}];
      }
      before = &run;
    }
  }

  [[nodiscard]] battery full_charge() const { return full_charge_; }

  /// By vehicle, then by time.
  [[nodiscard]] std::vector<idle_period> find() const {
    std::vector<idle_period> rough;
    for (const sighting_run& run : record_.runs) {
      idle_period period{run.vehicle, run.first, run.last, run.state, run.state, run.spot};
      if (run.state == vehicle_state::available) period.available.push_back({run.first, run.last});
      append(rough, std::move(period));
    }
    std::vector<bool> passing(rough.size());
    for (std::size_t i = 0; i < rough.size(); ++i) passing[i] = is_passing(rough, i);
    std::vector<idle_period> periods;
    for (std::size_t i = 0; i < rough.size(); ++i) {
      if (!passing[i]) append(periods, std::move(rough[i]));
    }
    return periods;
  }

 private:
  void append(std::vector<idle_period>& periods, idle_period next) const {
    if (!periods.empty() && stood_still(periods.back(), next)) {
      periods.back().extend(next);
    } else {
      periods.push_back(std::move(next));
    }
  }

  [[nodiscard]] bool stood_still(const idle_period& before, const idle_period& after) const {
    if (before.vehicle != after.vehicle || !same_spot(before.spot, after.spot)) return false;
    if (after.first == before.last + 1) return true;
    const double away = polls_.surely_away(before.last, after.first);
    if (away > longest_ride) return false;
    // Round trips do not begin and end together, as the vehicles that a feed overlooks do.
    const auto alike = lapses_.find({before.last, after.first});
    if (alike != lapses_.end() && alike->second >= 3) return true;
    const bool drained = before.spot.least_charge.exceeds(after.spot.most_charge, 0.05F, full_charge_);
    const bool same_fix = metres_between(before.spot.mean, after.spot.mean) < 1;
    return !drained && (away <= longest_lapse || same_fix);
  }

  /// Whether this is no stop at all, but a wrong fix or a glimpse of a ride under way.
  [[nodiscard]] bool is_passing(const std::vector<idle_period>& periods, std::size_t i) const {
    const auto follows = [](const idle_period& a, const idle_period& b) {
      return a.vehicle == b.vehicle && a.last + 1 == b.first;
    };
    const idle_period& period = periods[i];
    const bool from_before = i > 0 && follows(periods[i - 1], period);
    const bool to_after = i + 1 < periods.size() && follows(period, periods[i + 1]);
    if (period.available.empty() && period.last_state == vehicle_state::reserved) return from_before || to_after;
    if (!from_before || !to_after || polls_[period.last + 1] - polls_[period.first - 1] > longest_lapse) return false;
    return period.first == period.last || same_spot(periods[i - 1].spot, periods[i + 1].spot);
  }

  const fleet_record& record_;
  const poll_timeline& polls_;
  battery full_charge_;
  /// How many vehicles vanish after one poll and are back in their spots at another.
  std::map<std::pair<std::uint32_t, std::uint32_t>, int> lapses_;
};

}  // namespace flipq::detail
