// The time that the data covers: the days from the first pick-up to the last, less evident gaps and strays.
//
// A silence is evident when the city's usual pace would have put many pick-ups in it. The thresholds are far above
// what chance alone needs, since weather thins a city's trips too.
#pragma once

#include <flipq/trips/detail/coverage/activity.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

namespace flipq::detail {

using hourly_counts = std::array<double, 24>;

/// Tells a city's working days from its weekend: the two days of the week, side by side, whose hours differ most from
/// the rest's. So it needs no calendar, and a city that is moved by a day has the same days of each kind.
class day_kinds {
 public:
  day_kinds() = default;

  explicit day_kinds(std::span<const day_activity> days) {
    if (days.empty()) return;
    double best = -HUGE_VAL;
    for (std::int64_t start = days.front().day; start < days.front().day + 7; ++start) {
      day_kinds trial;
      trial.weekend_start_ = start;
      for (const day_activity& day : days) {
        for (std::size_t hour = 0; hour < 24; ++hour) trial.shapes_[trial.is_working(day.day)][hour] += day.hours[hour];
      }
      const double likelihood = to_shares(trial.shapes_[0]) + to_shares(trial.shapes_[1]);
      if (likelihood > best) {
        best = likelihood;
        *this = trial;
      }
    }
  }

  [[nodiscard]] bool is_working(std::int64_t day) const { return ((day - weekend_start_) % 7 + 7) % 7 >= 2; }
  /// Each hour's share of a day of that kind.
  [[nodiscard]] const hourly_counts& shape(bool working) const { return shapes_[working]; }

 private:
  /// Gives the log-likelihood of the counts under their own shares.
  static double to_shares(hourly_counts& counts) {
    const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
    double likelihood = 0;
    for (double& count : counts) {
      if (count == 0) continue;
      likelihood += count * std::log(count / total);
      count /= total;
    }
    return likelihood;
  }

  std::int64_t weekend_start_ = 0;
  std::array<hourly_counts, 2> shapes_{};
};

class coverage_finder {
 public:
  coverage_finder(const city_history& city, std::vector<day_activity> days) : city_(city), days_(std::move(days)) {
    drop_strays();
    kinds_ = day_kinds(days_);
  }

  [[nodiscard]] std::vector<time_span> find() const {
    std::vector<time_span> covered;
    std::vector<time_span> outages;
    for (const auto& [first, last] : runs()) {
      covered.push_back({edge(first, true), edge(last, false)});
      if (knows_daily_shape()) add_outages(first, last, outages);
    }
    return without(covered, outages);
  }

 private:
  static constexpr double evident_at_an_edge = 20;  // pick-ups missing in whole days, or at either end of a run
  static constexpr double evident_in_a_day = 100;   // pick-ups missing in whole hours
  static constexpr double stray_share = 0.02;
  static constexpr std::size_t nearby_days = 7;

  struct run {
    std::size_t first, last;  // into days_
  };

  [[nodiscard]] bool knows_daily_shape() const { return days_.size() >= 3; }

  /// The given quantile of the daily counts around days_[index].
  [[nodiscard]] double nearby_count(std::size_t index, double quantile) const {
    std::vector<double> counts;
    for (std::size_t i = index - std::min(index, nearby_days); i < days_.size() && i <= index + nearby_days; ++i) {
      counts.push_back(days_[i].count);
    }
    std::sort(counts.begin(), counts.end());
    return counts[static_cast<std::size_t>(std::ceil(quantile * static_cast<double>(counts.size() - 1)))];
  }

  /// Stretches of days with no evident gap inside.
  [[nodiscard]] std::vector<run> runs() const {
    std::vector<run> result;
    for (std::size_t i = 0; i < days_.size(); ++i) {
      const auto missing = i == 0 ? HUGE_VAL : static_cast<double>(days_[i].day - days_[i - 1].day - 1);
      if (missing > 0 && missing * nearby_count(i, 0.5) >= evident_at_an_edge) result.push_back({i, i});
      result.back().last = i;
    }
    return result;
  }

  /// Whether a day ends in its small hours, at about the pace of the night before: a file ends at midnight in UTC.
  [[nodiscard]] bool is_cut_short(std::size_t index) const {
    const day_activity& day = days_[index];
    const auto last_hour = std::find_if(day.hours.rbegin(), day.hours.rend(), [](double count) { return count > 0; });
    const auto end = static_cast<double>(day.hours.rend() - last_hour) * seconds_per_hour;
    const day_activity& before = days_[index - 1];
    return before.day + 1 == day.day && end <= seconds_per_day / 4 && 4 * day.count >= count_before(before.hours, end);
  }

  /// Drops runs that hold a few rows from another time, and the thin days at a run's ends: a file cut by end time
  /// holds only the long trips of the days before it.
  void drop_strays() {
    double total = 0;
    double busiest = 0;
    for (const day_activity& day : days_) {
      total += day.count;
      busiest = std::max(busiest, day.count);
    }
    const auto thin = [&](std::size_t i) { return days_[i].count < stray_share * nearby_count(i, 1); };
    std::vector<day_activity> kept;
    for (run days : runs()) {
      double count = 0;
      for (std::size_t i = days.first; i <= days.last; ++i) count += days_[i].count;
      const double per_day = count / static_cast<double>(days_[days.last].day - days_[days.first].day + 1);
      const bool few = count <= 2 ? total >= 10 * count : count < 2.5 * stray_share * total;
      if (few && per_day <= std::max(2.0, 2.5 * stray_share * busiest) && (count <= 2 || busiest > 10 * per_day))
        continue;
      while (days.last > days.first + 1 && thin(days.first)) ++days.first;
      while (days.last > days.first + 1 && thin(days.last) && !is_cut_short(days.last)) --days.last;
      for (std::size_t i = days.first; i <= days.last; ++i) kept.push_back(days_[i]);
    }
    if (!kept.empty()) days_ = std::move(kept);
  }

  /// From the whole minute of the first pick-up in `span` to the end of that of the last.
  [[nodiscard]] time_span extent(time_span span) const {
    time_span found{span.end, span.begin};
    for (const unit_history& unit : city_.units) {
      const auto times = within(unit.pick_ups, span);
      if (!times.empty()) found = {std::min(found.begin, times.front()), std::max(found.end, times.back())};
    }
    return {60 * std::floor(found.begin / 60), 60 * std::floor(found.end / 60) + 60};
  }

  /// Where a run begins or ends: at midnight, unless that day is evidently cut short.
  [[nodiscard]] double edge(std::size_t index, bool is_start) const {
    const day_activity& day = days_[index];
    const double midnight = midnight_of(day.day);
    const time_span seen = extent({midnight, midnight + seconds_per_day});
    const double time = is_start ? seen.begin : seen.end;
    if (knows_daily_shape()) {
      // The day's own kind may have no other day to tell its shape, so the emptier side of either kind counts.
      const auto silent_share = [&](bool working) {
        const auto& shape = kinds_.shape(working);
        const double before = count_before(shape, time - midnight);
        return is_start ? before : count_before(shape, seconds_per_day) - before;
      };
      const auto alike = std::count_if(days_.begin(), days_.end(), [&](const day_activity& other) {
        return kinds_.is_working(other.day) == kinds_.is_working(day.day);
      });
      const double silent = silent_share(kinds_.is_working(day.day) == (alike > 1));
      const double level = std::min(nearby_count(index, 0.5), day.count / std::max(1e-9, 1 - silent));
      if (silent * level < evident_at_an_edge) return is_start ? midnight : midnight + seconds_per_day;
    }
    // Otherwise at the whole hour, if the pace within that hour leaves it believable.
    const double hour = std::floor(((is_start ? time : time - 1) - midnight) / seconds_per_hour);
    const double whole = midnight + (is_start ? hour : hour + 1) * seconds_per_hour;
    const double silence = std::abs(time - whole);
    const double missing = day.hours[static_cast<std::size_t>(hour)] * silence / (seconds_per_hour - silence);
    return missing < 5 ? whole : time;
  }

  /// Adds the silences of two or more whole hours that are evident at the pace of the quieter days nearby.
  void add_outages(std::size_t first, std::size_t last, std::vector<time_span>& outages) const {
    time_span silence{HUGE_VAL, HUGE_VAL};
    double missing = 0;
    for (std::size_t i = first; i <= last; ++i) {
      const double level = nearby_count(i, 0.25);
      for (std::size_t hour = 0; hour < 24; ++hour) {
        const double time = midnight_of(days_[i].day) + static_cast<double>(hour) * seconds_per_hour;
        if (days_[i].hours[hour] == 0) {
          missing += level * kinds_.shape(kinds_.is_working(days_[i].day))[hour];
          continue;
        }
        silence.end = time;
        if (missing >= evident_in_a_day && silence.hours() >= 2) outages.push_back(silence);
        silence.begin = time + seconds_per_hour;
        missing = 0;
      }
    }
  }

  const city_history& city_;
  std::vector<day_activity> days_;
  day_kinds kinds_;
};

}  // namespace flipq::detail
