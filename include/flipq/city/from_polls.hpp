// Time empty, time full and demand from a history of availability alone:
//
//   flipq::infer_trips_from_polls(city);
//   auto rows = flipq::estimate(city, schedule, flipq::from_polls_method{});
//
// A fall of the count is pick-ups and a rise is drop-offs. A vehicle that is returned and taken between two polls shows
// as neither, so such pairs are added as Poisson arrivals would make them. Demand reads high where the operator moves
// a few vehicles at a time, which looks like riders, and low where riders wait at an empty station for each return.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/estimate/estimator.hpp>
#include <flipq/trips/detail/dockless/spread_over.hpp>
#include <flipq/trips/finish.hpp>
#include <flipq/trips/history.hpp>
#include <flipq/trips/time.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace flipq {

/// For a city that infer_trips_from_polls() has prepared. Each poll speaks for the time halfway to its neighbours.
/// Demand is the pick-ups per hour with stock, and has no interval.
struct from_polls_method {
  /// With rarer polls, the shares are given and no demand.
  static constexpr double rarest_polls_seconds = 30 * 60;
  /// Tells estimate() to report a unit that has polls even if it has no pick-up.
  static constexpr bool reads_polls = true;

  demand_estimate operator()(const window_data& data) const {
    constexpr double mostly_empty = 0.8;
    constexpr double fewest_stocked_seconds = 2 * detail::seconds_per_hour;
    seconds_seen seen;
    for (const time_span& span : data.spans) seen.add(data.unit.polls, span);
    if (seen.polls == 0 || seen.open <= 0) return {};
    demand_estimate result{.empty_share = seen.empty / seen.open};
    if (2 * seen.with_docks > seen.open) result.full_share = seen.full / seen.with_docks;
    const double stocked = (1 - *result.empty_share) * data.hours * detail::seconds_per_hour;
    if (2 * seen.coarse > seen.open) {
      result.status = estimate_status::coarse_times;
      return result;
    }
    if (stocked >= fewest_stocked_seconds) {
      result.status = estimate_status::from_polls;
      result.demand_per_hour = static_cast<double>(data.pick_ups) / stocked * detail::seconds_per_hour;
    }
    if (*result.empty_share > mostly_empty) result.status = estimate_status::mostly_empty;
    return result;
  }

 private:
  struct seconds_seen {
    std::size_t polls = 0;
    double open = 0;
    double empty = 0;
    double with_docks = 0;
    double full = 0;
    double coarse = 0;

    void add(const std::vector<stock_poll>& all, time_span span) {
      auto poll = std::partition_point(all.begin(), all.end(), [&](auto& one) { return one.time < span.begin; });
      for (poll -= poll == all.begin() ? 0 : 1; all.end() - poll >= 2 && poll->time < span.end; ++poll) {
        const double middle = std::midpoint(poll[0].time, poll[1].time);
        const bool too_long = poll[1].time - poll[0].time > rarest_polls_seconds;
        polls += span.contains(poll->time) ? 1 : 0;
        add(poll[0], std::min(middle, span.end) - std::max(poll[0].time, span.begin), too_long);
        add(poll[1], std::min(poll[1].time, span.end) - std::max(middle, span.begin), too_long);
      }
    }

    void add(const stock_poll& poll, double seconds, bool too_long) {
      if (seconds <= 0 || !poll.renting) return;
      open += seconds;
      empty += poll.vehicles == 0 ? seconds : 0;
      with_docks += poll.free_docks ? seconds : 0;
      full += poll.free_docks == 0 ? seconds : 0;
      coarse += too_long ? seconds : 0;
    }
  };
};

struct poll_summary {
  double poll_seconds = 0;       ///< The median time between a unit's polls.
  std::size_t truck_visits = 0;  ///< Changes too large for riders, which are not counted.
};

namespace detail {

/// The mean number of pick-ups that drop-offs cancel in an interval with this mean fall and rise. For Poisson counts P
/// and D it is h = E min(P, D) = sum over k of Pr(P >= k) Pr(D >= k), where P has the mean fall + h, and D rise + h.
/// It grows with the square of the changes, so it is held to their sum.
inline double hidden_pairs(double fall, double rise) {
  constexpr int rounds = 30;
  constexpr double negligible = 1e-9;
  double pairs = 0;
  for (int round = 0; round < rounds; ++round) {
    const std::array means{fall + pairs, rise + pairs};
    std::array terms{std::exp(-means[0]), std::exp(-means[1])};
    std::array tails{1 - terms[0], 1 - terms[1]};
    pairs = 0;
    for (int k = 1; tails[0] * tails[1] > negligible && pairs < fall + rise; ++k) {
      pairs += tails[0] * tails[1];
      for (std::size_t side = 0; side < 2; ++side) tails[side] -= terms[side] *= means[side] / k;
    }
    pairs = std::min(pairs, fall + rise);
  }
  return pairs;
}

/// Reads one unit's trips from its sorted polls.
class poll_reader {
 public:
  poll_reader(unit_history& unit, double longest_interval) : unit_(unit), longest_(longest_interval) {}

  /// Gives the number of truck visits.
  std::size_t infer_trips() {
    for_each_interval([](time_span, int change, bool, hour_record& hour) {
      ++hour.intervals;
      hour.moves += std::abs(change);
    });
    std::size_t trucks = 0;
    for_each_interval([&](time_span, int change, bool stocked, hour_record& hour) {
      trucks += hour.is_truck(change) ? 1 : 0;
      if (hour.is_truck(change) || !stocked) return;
      ++hour.stocked;
      (change < 0 ? hour.falls : hour.rises) += std::abs(change);
    });
    for (hour_record& hour : hours_) {
      if (hour.stocked > 0) hour.pairs = hidden_pairs(hour.falls / hour.stocked, hour.rises / hour.stocked);
    }
    unit_.pick_ups = unit_.drop_offs = {};
    unit_.pick_up_vehicles = unit_.drop_off_vehicles = {};
    for_each_interval([&](time_span span, int change, bool stocked, hour_record& hour) {
      const bool is_fine = span.end - span.begin <= from_polls_method::rarest_polls_seconds;
      if (hour.is_truck(change)) change = 0;
      if (stocked && is_fine) hour.owed += hour.pairs;
      const auto pairs = static_cast<int>(hour.owed);
      hour.owed -= pairs;
      spread_over(span, std::max(0, -change) + pairs, unit_.pick_ups);
      spread_over(span, std::max(0, change) + pairs, unit_.drop_offs);
    });
    return trucks;
  }

 private:
  /// One hour of the day, on weekdays or at weekends.
  struct hour_record {
    double intervals = 0;
    double moves = 0;
    double stocked = 0;  ///< The intervals with a vehicle at either end.
    double falls = 0;
    double rises = 0;
    double pairs = 0;
    double owed = 0.5;  ///< The part of a pair that is carried to the next interval.

    /// Friends take a few vehicles at once, and a rush hour takes several times its mean.
    [[nodiscard]] bool is_truck(int change) const {
      constexpr double largest_group = 5;
      constexpr double rush = 4;
      constexpr double more_than_any_rush = 100;
      const double usual = (moves - std::abs(change)) / std::max(1.0, intervals - 1);
      return std::abs(change) > std::min(largest_group + rush * usual, more_than_any_rush);
    }
  };

  template <class Visit>
  void for_each_interval(const Visit& visit) {
    for (std::size_t i = 1; i < unit_.polls.size(); ++i) {
      const stock_poll& a = unit_.polls[i - 1];
      const stock_poll& b = unit_.polls[i];
      if (!a.renting || !b.renting || b.time <= a.time || b.time - a.time > longest_) continue;
      const auto hour = static_cast<std::size_t>((a.time - midnight_of(day_of(a.time))) / seconds_per_hour) % 24;
      visit(time_span{a.time, b.time}, b.vehicles - a.vehicles, a.vehicles > 0 || b.vehicles > 0,
            hours_[is_weekday(day_of(a.time)) ? hour : 24 + hour]);
    }
  }

  unit_history& unit_;
  double longest_;
  std::array<hour_record, 48> hours_{};
};

inline double median_poll_interval(const city_history& city) {
  std::vector<double> lengths;
  for (const unit_history& unit : city.units) {
    for (std::size_t i = 1; i < unit.polls.size(); ++i) lengths.push_back(unit.polls[i].time - unit.polls[i - 1].time);
  }
  if (lengths.empty()) return 0;
  const auto middle = lengths.begin() + static_cast<std::ptrdiff_t>((lengths.size() - 1) / 2);
  std::nth_element(lengths.begin(), middle, lengths.end());
  return *middle;
}

inline std::vector<time_span> polled_time(const unit_history& unit, double longest_interval) {
  std::vector<time_span> spans;
  for (std::size_t i = 1; i < unit.polls.size(); ++i) {
    const time_span between{unit.polls[i - 1].time, unit.polls[i].time};
    if (between.end - between.begin <= longest_interval) spans.push_back(between);
  }
  return merged(std::move(spans));
}

}  // namespace detail

/// Replaces each unit's pick-ups and drop-offs by those that its polls imply, and finishes the city. A unit is in
/// service while its polls come without a gap, and show it renting; a later finish() would forget the gaps.
inline poll_summary infer_trips_from_polls(city_history& city, unsigned threads = 0) {
  for (unit_history& unit : city.units) detail::sort_polls(unit.polls);
  poll_summary summary{detail::median_poll_interval(city)};
  constexpr double missed_polls = 3;
  const double longest =
      std::clamp(missed_polls * summary.poll_seconds, detail::seconds_per_hour, 2 * detail::seconds_per_day);

  std::vector<std::size_t> trucks(city.units.size());
  std::vector<std::vector<time_span>> polled(city.units.size());
  detail::parallel_for(city.units.size(), threads, [&](std::size_t index) {
    trucks[index] = detail::poll_reader(city.units[index], longest).infer_trips();
    polled[index] = detail::polled_time(city.units[index], longest);
  });
  summary.truck_visits = std::accumulate(trucks.begin(), trucks.end(), std::size_t{0});

  finish_options options{.threads = threads, .clock_step = 0};
  for (const std::vector<time_span>& spans : polled)
    options.covered.insert(options.covered.end(), spans.begin(), spans.end());
  options.covered = detail::merged(std::move(options.covered));
  city.trips.clear();
  finish(city, options);
  for (std::size_t index = 0; index < city.units.size(); ++index) {
    city.units[index].in_service = detail::intersection(city.units[index].in_service, polled[index]);
  }
  return summary;
}

}  // namespace flipq
