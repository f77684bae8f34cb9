// Looks over a finished city for what its user should know: strays, gaps, coarse times, and polls that do not fit.
#pragma once

#include <flipq/city/estimate.hpp>
#include <flipq/feeds/detail/words.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/trips/merge_stations.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

inline std::ptrdiff_t count_within(const std::vector<double>& times, time_span span) {
  return std::lower_bound(times.begin(), times.end(), span.end) -
         std::lower_bound(times.begin(), times.end(), span.begin);
}

/// `skipped_hours` are what clock changes leave out, which is no gap in the data.
inline void report_coverage(io::dataset& data, const std::vector<time_span>& skipped_hours) {
  std::vector<time_span> covered = data.city.covered;
  if (covered.empty()) return;
  // Days with coarse times have a warning of their own.
  covered.insert(covered.end(), data.city.too_coarse.begin(), data.city.too_coarse.end());
  covered = flipq::detail::merged(std::move(covered));
  std::size_t strays = 0;
  for (const unit_history& unit : data.city.units) {
    strays += unit.pick_ups.size();
    for (const time_span& span : covered) strays -= count_within(unit.pick_ups, span);
  }
  if (strays > 0) {
    data.summary.warnings.push_back("left out of the estimates: " + counted(strays, "stray pick-up") +
                                    " outside the time that the data covers");
  }
  std::vector<time_span> known = covered;
  known.insert(known.end(), skipped_hours.begin(), skipped_hours.end());
  const std::vector<time_span> whole{{covered.front().begin, covered.back().end}};
  const std::vector<time_span> gaps = flipq::detail::without(whole, known);
  if (gaps.empty()) return;
  const time_span longest =
      *std::max_element(gaps.begin(), gaps.end(), [](auto a, auto b) { return a.hours() < b.hours(); });
  data.summary.warnings.push_back("the data has " + counted(gaps.size(), "gap") + ", " +
                                  duration_text(flipq::detail::total_hours(gaps) * 3600) +
                                  " in all, which no estimate counts; the longest is from " +
                                  moment_text(longest.begin) + " to " + moment_text(longest.end));
}

/// A unit that is out of service has no trips at all, unless it is not renting or its pick-ups are missing.
inline void report_idle_returns(io::dataset& data) {
  std::vector<std::string> ids;
  for (std::size_t i = 0; i < data.city.units.size(); ++i) {
    const unit_history& unit = data.city.units[i];
    const std::vector<time_span> closures = flipq::detail::without(data.city.covered, unit.in_service);
    const auto has_returns = [&](time_span closure) {
      return closure.hours() >= 24 &&
             flipq::detail::within(unit.drop_offs, closure).size() >= flipq::detail::fewest_idle_returns;
    };
    if (std::any_of(closures.begin(), closures.end(), has_returns)) {
      ids.push_back(io::detail::in_quotes(data.city.ids()[i]));
    }
  }
  if (ids.empty()) return;
  data.summary.warnings.push_back(io::detail::counted(ids, data.grid_metres ? "cell" : "station") +
                                  " took returns but had no pick-up for a day or more, as if not renting or missing "
                                  "from the data; no estimate counts that time");
}

inline void report_coarse_times(io::dataset& data) {
  if (const std::vector<time_span>& days = data.city.too_coarse; !days.empty()) {
    data.summary.warnings.push_back(
        "left out of the counts and estimates: " + duration_text(flipq::detail::total_hours(days) * 3600) + " from " +
        moment_text(days.front().begin) + " to " + moment_text(days.back().end) +
        ", in which times are rounded to five minutes or more");
  }
  if (data.city.clock_step <= flipq::detail::coarsest_usable_clock) return;
  data.summary.warnings.push_back("the times are too coarse for an estimate of demand: they come in steps of " +
                                  duration_text(data.city.clock_step) + ". Only the counts are given");
}

/// Everywhere, the fewest rides start in the small hours. A sample of the pick-ups is enough to tell.
inline void report_busy_nights(io::dataset& data) {
  constexpr std::size_t sample_size = 50'000;
  const std::size_t step = 1 + data.summary.trips / sample_size;
  std::array<std::size_t, 24> hours{};
  for (const unit_history& unit : data.city.units) {
    for (std::size_t i = step / 2; i < unit.pick_ups.size(); i += step) {
      const double since_midnight =
          unit.pick_ups[i] - flipq::detail::midnight_of(flipq::detail::day_of(unit.pick_ups[i]));
      ++hours[static_cast<std::size_t>(since_midnight / flipq::detail::seconds_per_hour) % 24];
    }
  }
  const auto three_from = [&](std::size_t hour) { return hours[hour] + hours[hour + 1] + hours[hour + 2]; };
  std::size_t quietest = 5;
  for (std::size_t hour = quietest; hour <= 21; ++hour) {
    if (three_from(hour) < three_from(quietest)) quietest = hour;
  }
  const bool whole_days = flipq::detail::total_hours(data.city.covered) >= 72;
  if (!whole_days || three_from(quietest) == 0 || three_from(2) < 3 * three_from(quietest) + 50) return;
  data.summary.warnings.push_back(
      "far more trips start from 2:00 to 5:00 than from " + std::to_string(quietest) + ":00 to " +
      std::to_string(quietest + 3) +
      ":00, so the hours may not be local. Check --time-zone, and add --utc if the times are in UTC but do not say so");
}

/// The seconds to add to the polls' times to make them fit the trips, if that fits far better than adding nothing.
/// The test is how often a change of stock between two polls equals the drop-offs less the pick-ups between them.
inline std::optional<double> poll_clock_error(const city_history& city) {
  struct change {
    const unit_history* unit;
    time_span span;
    int vehicles;
  };
  constexpr std::size_t sample_size = 4000;
  std::vector<change> changes;
  for (const unit_history& unit : city.units) {
    for (std::size_t i = 1; i < unit.polls.size(); ++i) {
      const stock_poll& a = unit.polls[i - 1];
      const stock_poll& b = unit.polls[i];
      if (a.renting && b.renting && a.vehicles != b.vehicles && b.time - a.time <= 3600) {
        changes.push_back({&unit, {a.time, b.time}, b.vehicles - a.vehicles});
      }
    }
  }
  const auto fits = [&](double shift) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < changes.size(); i += 1 + changes.size() / sample_size) {
      const time_span span{changes[i].span.begin + shift, changes[i].span.end + shift};
      const unit_history& unit = *changes[i].unit;
      count += count_within(unit.drop_offs, span) - count_within(unit.pick_ups, span) == changes[i].vehicles;
    }
    return count;
  };
  std::optional<double> error;
  std::size_t best = std::max(2 * fits(0) + 20, std::min(changes.size(), sample_size) / 8);
  for (int half_hours = -28; half_hours <= 28; ++half_hours) {
    const std::size_t count = fits(half_hours * 1800.0);
    if (count <= best) continue;
    best = count;
    error = half_hours * 1800.0;
  }
  return error;
}

/// Drops polls that are far from the trips in time, and says how much of the period the rest reach.
inline void report_polls(io::dataset& data) {
  const std::vector<time_span>& covered = data.city.covered;
  if (covered.empty()) return;
  constexpr double day = flipq::detail::seconds_per_day;
  const time_span useful{covered.front().begin - day, covered.back().end + day};
  std::set<std::int64_t> polled_days;
  std::size_t polls = 0;
  for (unit_history& unit : data.city.units) {
    std::erase_if(unit.polls, [&](const stock_poll& poll) { return !useful.contains(poll.time); });
    polls += unit.polls.size();
    double day_end = -HUGE_VAL;
    for (const stock_poll& poll : unit.polls) {
      if (poll.time < day_end) continue;
      polled_days.insert(flipq::detail::day_of(poll.time));
      day_end = flipq::detail::midnight_of(flipq::detail::day_of(poll.time) + 1);
    }
  }
  std::set<std::int64_t> days;
  for (const time_span& span : covered) {
    for (auto i = flipq::detail::day_of(span.begin); flipq::detail::midnight_of(i) < span.end; ++i) days.insert(i);
  }
  const std::size_t reached = std::erase_if(polled_days, [&](std::int64_t i) { return days.contains(i); });
  if (reached == 0) return data.summary.warnings.push_back("no poll of availability falls on a day of the trips");
  data.summary.notes.push_back("availability: " + counted(polls, "poll") + " of single units, on " +
                               std::to_string(reached) + " of " + counted(days.size(), "day") +
                               (reached < days.size() ? "; the other days rest on the trips alone" : ""));
}

}  // namespace flipq::feeds::detail
