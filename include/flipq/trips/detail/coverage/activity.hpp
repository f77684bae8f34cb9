// The whole city's pick-ups by day and hour. Only days with a pick-up are stored, so a stray date costs nothing.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/trips/history.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

namespace flipq::detail {

struct day_activity {
  std::int64_t day = 0;
  double count = 0;
  std::array<double, 24> hours{};
};

using activity_by_day = std::map<std::int64_t, day_activity>;

inline void add_activity(activity_by_day& days, std::span<const double> pick_ups) {
  for (auto time = pick_ups.begin(); time != pick_ups.end();) {
    const std::int64_t day = day_of(*time);
    const double midnight = midnight_of(day);
    day_activity& entry = days[day];
    do {
      ++entry.hours[std::clamp(static_cast<int>(*time - midnight) / 3600, 0, 23)];
    } while (++time != pick_ups.end() && *time < midnight + seconds_per_day);
  }
}

/// In order of day. The units' pick-ups must be sorted.
inline std::vector<day_activity> daily_activity(const city_history& city, unsigned threads) {
  const auto add_unit = [&](activity_by_day& own, std::size_t unit) { add_activity(own, city.units[unit].pick_ups); };
  activity_by_day days;
  for (const activity_by_day& some : parallel_tallies(city.units.size(), threads, activity_by_day{}, add_unit)) {
    for (const auto& [day, part] : some) {
      day_activity& sum = days[day];
      sum.day = day;
      for (std::size_t hour = 0; hour < 24; ++hour) sum.hours[hour] += part.hours[hour];
    }
  }
  std::vector<day_activity> result;
  result.reserve(days.size());
  for (auto& entry : days) {
    for (const double count : entry.second.hours) entry.second.count += count;
    result.push_back(entry.second);
  }
  return result;
}

/// The pick-ups before `time`, in seconds from midnight, if each hour's are spread evenly.
inline double count_before(const std::array<double, 24>& hours, double time) {
  double count = 0;
  for (std::size_t hour = 0; hour < 24; ++hour) {
    count += hours[hour] * std::clamp(time / seconds_per_hour - static_cast<double>(hour), 0.0, 1.0);
  }
  return count;
}

/// A clock that ticks once for each pick-up in the city, so that nights and storms take no time on it.
class activity_clock {
 public:
  explicit activity_clock(std::span<const day_activity> days) : days_(days) {
    for (const day_activity& day : days) before_.push_back(before_.back() + day.count);
  }

  [[nodiscard]] double at(double time) const {
    const auto day = std::partition_point(days_.begin(), days_.end(),
                                          [&](const day_activity& other) { return other.day < day_of(time); });
    const double earlier = before_[day - days_.begin()];
    return day == days_.end() ? earlier : earlier + count_before(day->hours, time - midnight_of(day->day));
  }

 private:
  std::span<const day_activity> days_;
  std::vector<double> before_{0.0};
};

}  // namespace flipq::detail
