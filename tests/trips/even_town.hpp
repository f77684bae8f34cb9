// Rides between stations that never run out, with rush hours on five days of the week.
#pragma once

#include <flipq/detail/random.hpp>
#include <flipq/trips/collect.hpp>

#include <array>
#include <vector>

namespace even_town {

inline constexpr double day = 86400;
inline constexpr double monday = 19849 * day;

struct ride {
  double start = 0;
  int from = 0;
  double end = 0;
  int to = 0;
};

/// `busy` scales the rides; at 1, a station has about 30 a day.
inline std::vector<ride> rides(int stations, int days, double busy = 1, std::uint64_t seed = 1) {
  flipq::detail::random_stream random(seed);
  std::vector<ride> result;
  for (int hour = 0; hour < 24 * days; ++hour) {
    const int time = hour % 24;
    const bool working = hour / 24 % 7 < 5;
    const bool rush = time == 6 || time == 7 || time == 17;
    const double each = working ? (rush ? 6 : (time > 5 ? 1 : 0.1)) : (time > 9 ? 2 : 0);
    if (each == 0) continue;
    const double rate = each * busy * stations;
    double at = random.exponential(rate);
    while (at < 1) {
      const double start = monday + (hour + at) * 3600;
      const auto any = [&] { return static_cast<int>(random.below(stations)); };
      result.push_back({start, any(), start + random.uniform(240, 1200), any()});
      at += random.exponential(rate);
    }
  }
  return result;
}

inline flipq::city<int> city_of(const std::vector<ride>& rides) {
  return flipq::collect(rides, flipq::fields{&ride::start, &ride::from, &ride::end, &ride::to},
                        std::chrono::seconds(1));
}

}  // namespace even_town
