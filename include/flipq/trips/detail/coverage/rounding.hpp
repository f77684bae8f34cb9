// How coarsely the records' times are rounded: in the whole city, and day by day where files of two kinds are mixed.
#pragma once

#include <flipq/trips/history.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

namespace flipq::detail {

/// With a coarser clock, too many drop-offs and pick-ups tie for their order to tell anything.
inline constexpr double coarsest_usable_clock = 120;
inline constexpr double finest_coarse_clock = 300;

using event_list = std::vector<double> unit_history::*;
inline constexpr std::array<event_list, 2> event_lists{&unit_history::pick_ups, &unit_history::drop_offs};

inline bool is_multiple(double time, double step) { return std::abs(time - step * std::round(time / step)) <= 1e-4; }

/// The coarsest usual step of which most times are multiples. Looks at a sample from every unit.
inline double clock_step_of(const city_history& city, event_list events) {
  constexpr std::array<std::int64_t, 7> steps{3600, 1800, 900, 600, 300, 60, 1};
  std::array<std::size_t, steps.size()> multiples{};
  std::size_t seen = 0;
  const std::size_t per_unit = std::max<std::size_t>(4, 20'000 / (city.units.size() + 1));
  for (const unit_history& unit : city.units) {
    const std::vector<double>& times = unit.*events;
    for (std::size_t i = 0; i < times.size(); i += 1 + times.size() / per_unit, ++seen) {
      if (!is_multiple(times[i], 1)) continue;
      const std::int64_t whole = std::llround(times[i]);
      for (std::size_t s = 0; s < steps.size(); ++s) multiples[s] += whole % steps[s] == 0;
    }
  }
  constexpr std::size_t enough_to_tell = 20;
  for (std::size_t s = 0; s < steps.size() && seen >= enough_to_tell; ++s) {
    if (4 * multiples[s] >= 3 * seen) return static_cast<double>(steps[s]);
  }
  return 0;
}

inline double find_clock_step(const city_history& city) {
  return std::max(clock_step_of(city, event_lists[0]), clock_step_of(city, event_lists[1]));
}

/// The days on which a fifth or more of the pick-ups, or of the drop-offs, are rounded to five minutes or more.
/// A sample of each day is enough to tell.
inline std::vector<time_span> coarse_days(const city_history& city) {
  struct day_sample {
    std::size_t times = 0;
    std::size_t on_minutes = 0;
    std::size_t coarse = 0;
  };
  constexpr double times_per_day = 1000;
  std::vector<time_span> days;
  for (const event_list events : event_lists) {
    double count = 0;
    for (const unit_history& unit : city.units) count += static_cast<double>((unit.*events).size());
    const auto stride = 1 + static_cast<std::size_t>(count / times_per_day / (1 + total_hours(city.covered) / 24));
    std::map<std::int64_t, day_sample> samples;
    for (const unit_history& unit : city.units) {
      const std::vector<double>& times = unit.*events;
      for (std::size_t i = times.size() % stride; i < times.size(); i += stride) {
        if (i > 0 && times[i] == times[i - 1]) continue;  // A group that rides together is one piece of evidence.
        day_sample& day = samples[day_of(times[i])];
        ++day.times;
        day.on_minutes += is_multiple(times[i], 60) ? 1 : 0;
        day.coarse += is_multiple(times[i], finest_coarse_clock) ? 1 : 0;
      }
    }
    for (const auto& [day, sample] : samples) {
      // By chance, a fifth of the whole minutes are multiples of five. Chance meets this on about one day in 100,000.
      const bool evident = 2 * sample.coarse >= sample.on_minutes + 8;
      if (evident && 5 * sample.coarse >= sample.times) days.push_back({midnight_of(day), midnight_of(day + 1)});
    }
  }
  return merged(std::move(days));
}

/// Coarse days would spoil what is learnt from the others. Where they are most of the time, the whole clock is coarse.
inline void leave_out_coarse_days(city_history& city) {
  if (city.clock_step > coarsest_usable_clock) return;
  std::vector<time_span> coarse = intersection(city.covered, coarse_days(city));
  if (4 * total_hours(coarse) > 3 * total_hours(city.covered)) {
    city.clock_step = finest_coarse_clock;
  } else {
    city.covered = without(city.covered, coarse);
    city.too_coarse = std::move(coarse);
  }
}

}  // namespace flipq::detail
