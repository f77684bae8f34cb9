// Looks over a finished city for strays, gaps, a wrong clock, and polls that do not fit. messages.hpp words them.
#pragma once

#include <flipq/trips/finish.hpp>
#include <flipq/trips/history.hpp>
#include <flipq/trips/time.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

inline std::ptrdiff_t count_within(const std::vector<double>& times, time_span span) {
  return std::lower_bound(times.begin(), times.end(), span.end) -
         std::lower_bound(times.begin(), times.end(), span.begin);
}

struct coverage_faults {
  std::size_t strays = 0;  ///< Pick-ups outside the time that the data covers.
  std::vector<time_span> gaps{};
};

/// `clock_changes` are the hours that the clock skips or repeats, which are no gap in the data.
inline coverage_faults find_coverage_faults(const city_history& city, const std::vector<time_span>& clock_changes) {
  if (city.covered.empty()) return {};
  // Days with coarse times have a warning of their own.
  std::vector<time_span> known = city.covered;
  known.insert(known.end(), city.too_coarse.begin(), city.too_coarse.end());
  known = flipq::detail::merged(std::move(known));
  const std::vector<time_span> whole{{known.front().begin, known.back().end}};
  known.insert(known.end(), clock_changes.begin(), clock_changes.end());
  known = flipq::detail::merged(std::move(known));
  coverage_faults found{.gaps = flipq::detail::without(whole, known)};
  for (const unit_history& unit : city.units) {
    found.strays += unit.pick_ups.size();
    for (const time_span& span : known) found.strays -= count_within(unit.pick_ups, span);
  }
  return found;
}

/// A unit that is out of service has no trips at all, unless it is not renting or its pick-ups are missing.
inline std::vector<std::size_t> units_with_idle_returns(const city_history& city) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < city.units.size(); ++i) {
    const unit_history& unit = city.units[i];
    const std::vector<time_span> closures = flipq::detail::without(city.covered, unit.in_service);
    const auto has_returns = [&](time_span closure) {
      return closure.hours() >= 24 &&
             flipq::detail::within(unit.drop_offs, closure).size() >= flipq::detail::fewest_idle_returns;
    };
    if (std::any_of(closures.begin(), closures.end(), has_returns)) found.push_back(i);
  }
  return found;
}

/// Gives the units whose trips go on while their polls show them not renting, or not returning. finish() sees past the
/// first flag, and this clears the second.
inline std::vector<std::size_t> overrule_flags(city_history& city) {
  using flipq::detail::for_each_barred_run;
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < city.units.size(); ++i) {
    unit_history& unit = city.units[i];
    bool any = false;
    for_each_barred_run(unit.polls, unit.pick_ups, flipq::detail::bars_riders,
                        [&](std::size_t, std::size_t, bool refuted) { any = any || refuted; });
    const auto bars_returns = [](const stock_poll& poll) { return poll.renting && !poll.returning; };
    for_each_barred_run(unit.polls, unit.drop_offs, bars_returns,
                        [&](std::size_t first, std::size_t end, bool refuted) {
                          any = any || refuted;
                          for (std::size_t poll = first; refuted && poll < end; ++poll)
                            unit.polls[poll].returning = true;
                        });
    if (any) found.push_back(i);
  }
  return found;
}

/// Everywhere, the fewest rides start in the small hours. Gives the first of three hours that are far quieter than
/// those, if there are any. A sample of the pick-ups is enough to tell.
inline std::optional<std::size_t> hours_quieter_than_night(const city_history& city) {
  constexpr std::size_t sample_size = 50'000;
  std::size_t pick_ups = 0;
  for (const unit_history& unit : city.units) pick_ups += unit.pick_ups.size();
  const std::size_t step = 1 + pick_ups / sample_size;
  std::array<std::size_t, 24> hours{};
  for (const unit_history& unit : city.units) {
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
  const bool whole_days = flipq::detail::total_hours(city.covered) >= 72;
  if (!whole_days || three_from(quietest) == 0 || three_from(2) < 3 * three_from(quietest) + 50) return std::nullopt;
  return quietest;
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

struct poll_reach {
  std::size_t polls = 0;
  std::size_t days = 0;         ///< That the data covers.
  std::size_t polled_days = 0;  ///< Of those.
};

/// Drops polls that are far from the trips in time, and finds how much of the period the rest reach.
inline poll_reach keep_useful_polls(city_history& city) {
  const std::vector<time_span>& covered = city.covered;
  if (covered.empty()) return {};
  constexpr double day = flipq::detail::seconds_per_day;
  const time_span useful{covered.front().begin - day, covered.back().end + day};
  std::set<std::int64_t> polled_days;
  std::size_t polls = 0;
  for (unit_history& unit : city.units) {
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
  return {polls, days.size(), reached};
}

}  // namespace flipq::feeds::detail
