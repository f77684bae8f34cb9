// A city of grid cells from snapshots of idle vehicles: the end of one idle period is a pick-up, and the start of the
// next is a drop-off.
#pragma once

#include <flipq/trips/city.hpp>
#include <flipq/trips/detail/dockless/idle_rides.hpp>
#include <flipq/trips/detail/dockless/spread_over.hpp>
#include <flipq/trips/finish.hpp>
#include <flipq/trips/grid.hpp>
#include <flipq/trips/idle_log.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

namespace flipq {

struct dockless_summary {
  std::size_t polls = 0;           ///< Those that were used.
  std::size_t failed_polls = 0;    ///< Left out as empty, as partial, or as showing the system shut.
  double poll_seconds = 0;         ///< The median time between polls.
  std::size_t rides = 0;           ///< The pick-ups.
  std::size_t open_rides = 0;      ///< Of those, the ones whose vehicle no later poll shows under the same id.
  std::size_t operator_moves = 0;  ///< Vehicles that left their spot, but evidently not with a rider.
  std::size_t moves_in_gaps = 0;   ///< Vehicles that left their spot while polls were missing.
  std::size_t id_changes = 0;      ///< The times that ids changed while vehicles stood still.
  bool stable_ids = false;         ///< Whether vehicles keep their ids through a ride.
  double steady_share = 0;         ///< The share of a poll's vehicles that the next poll shows in the same spot.
};

struct dockless_city {
  flipq::city<grid::cell> city{};
  dockless_summary summary{};
};

namespace detail {

/// With rarer polls, so many vehicles come and go unseen that only the counts are given.
inline constexpr double rarest_usable_polls = 6 * 60;

/// What the polls show of one cell.
class cell_ledger {
 public:
  void add(const idle_period& period, const poll_timeline& polls) {
    for (const idle_period::stretch& stock : period.available) {
      ++before_poll_[stock.first].stock;
      if (stock.last + 1 < polls.size()) --before_poll_[stock.last + 1].stock;
    }
    if (period.rider_left_it) ++before_poll_[period.arrival()].drop_offs;
    if (period.rider_took_it) ++before_poll_[period.departure() + 1].pick_ups;
  }

  /// A poll that repeats its neighbours tells nothing new, so only the `regular` ones of those are kept.
  [[nodiscard]] unit_history history(const poll_timeline& polls, const std::vector<std::uint32_t>& regular) const {
    unit_history unit;
    int stock = 0;
    int most = 1;
    auto next = regular.begin();
    const auto note = [&](std::uint32_t poll) {
      if (unit.polls.empty() || unit.polls.back().time < polls[poll]) unit.polls.push_back({polls[poll], stock});
    };
    for (const auto& [poll, change] : before_poll_) {
      for (; next != regular.end() && *next < poll; ++next) note(*next);
      if (poll > 0) note(poll - 1);
      stock += change.stock;
      most = std::max(most, stock);
      note(poll);
      if (poll > 0 && !polls.is_gap(poll - 1)) place_events(change, {polls[poll - 1], polls[poll]}, unit);
    }
    for (; next != regular.end(); ++next) note(*next);
    unit.capacity = most;
    unit.dockless = true;
    return unit;
  }

 private:
  struct changes {
    int stock = 0;
    int pick_ups = 0;
    int drop_offs = 0;
  };

  /// The true times are unknown. Pick-ups are spread over the interval, and drop-offs come at its very end: a vehicle
  /// that is taken before any poll shows it leaves no pick-up, so the time before that poll must not count as stocked
  /// either, or demand would read low. This order also never takes the stock below zero or above what was seen.
  static void place_events(const changes& change, time_span interval, unit_history& unit) {
    const double late = interval.end - (interval.end - interval.begin) / 100;
    spread_over({interval.begin, late}, change.pick_ups, unit.pick_ups);
    spread_over({late, interval.end}, change.drop_offs, unit.drop_offs);
  }

  std::map<std::uint32_t, changes> before_poll_;
};

/// One poll in each quarter of an hour, and those at the ends of the data and of its gaps.
inline std::vector<std::uint32_t> regular_polls(const poll_timeline& polls) {
  std::vector<std::uint32_t> regular{0};
  for (std::uint32_t poll = 1; poll < polls.size(); ++poll) {
    if (poll + 1 == polls.size() || polls.is_gap(poll - 1) || polls.is_gap(poll) ||
        polls[poll + 1] - polls[regular.back()] > 900) {
      regular.push_back(poll);
    }
  }
  return regular;
}

inline void count_moves(const std::vector<idle_period>& periods, const poll_timeline& polls,
                        dockless_summary& summary) {
  double steady = 0;
  double all = 0;
  for (std::size_t i = 0; i < periods.size(); ++i) {
    const idle_period& period = periods[i];
    steady += period.last - period.first;
    all += period.last - period.first;
    if (period.last + 1 == polls.size()) continue;
    ++all;
    if (polls.is_gap(period.departure())) {
      ++summary.moves_in_gaps;
    } else {
      ++(period.rider_took_it ? summary.rides : summary.operator_moves);
      const bool seen_again = i + 1 < periods.size() && periods[i + 1].vehicle == period.vehicle;
      summary.open_rides += period.rider_took_it && !seen_again ? 1 : 0;
    }
  }
  summary.steady_share = all > 0 ? steady / all : 0;
}

/// The rides whose two ends the polls show under one id. Each starts midway through the interval in which it left.
inline void add_linked_trips(const std::vector<idle_period>& periods, const poll_timeline& polls, const grid& cells,
                             flipq::city<grid::cell>& city) {
  const auto unit_of = [&](const idle_period& period) {
    return static_cast<std::uint32_t>(city.add(cells.cell_of(period.spot.mean)));
  };
  for (std::size_t i = 0; i + 1 < periods.size(); ++i) {
    const idle_period& from = periods[i];
    const idle_period& to = periods[i + 1];
    if (from.vehicle != to.vehicle || !from.rider_took_it || polls.is_gap(from.departure())) continue;
    const double start = polls[from.departure()] + polls.length(from.departure()) / 2;
    city.trips.push_back({start, unit_of(from), unit_of(to), polls[to.arrival()]});
  }
}

}  // namespace detail

/// A finished city, which covers the time from the first poll to the last, less the gaps. Each cell has the snapshots
/// as its polls, and the most vehicles that one of them showed as its capacity. A vehicle belongs to one cell for the
/// whole of an idle period. Fewer than two usable polls give a city without units.
inline dockless_city link_idle_periods(const idle_log& log, const grid& cells, unsigned threads = 0) {
  dockless_city result;
  dockless_summary& summary = result.summary;
  detail::fleet_record record = in_time_order(log);
  summary.failed_polls = detail::drop_failed_polls(record);
  summary.polls = record.times.size();
  if (summary.polls < 2) return result;
  const std::vector<std::uint32_t> id_changes = detail::undo_id_changes(record);
  const detail::poll_timeline polls(record.times);
  const detail::period_finder finder(record, polls);
  std::vector<detail::idle_period> periods = finder.find();
  detail::ride_finder rides(periods, polls, detail::listed_per_poll(record), id_changes, finder.full_charge());
  rides.mark();
  summary.poll_seconds = polls.usual_length();
  summary.id_changes = id_changes.size();
  summary.stable_ids = rides.ids_are_stable();
  detail::count_moves(periods, polls, summary);

  std::map<grid::cell, detail::cell_ledger> ledgers;
  for (const detail::idle_period& period : periods) ledgers[cells.cell_of(period.spot.mean)].add(period, polls);
  const std::vector<std::uint32_t> regular = detail::regular_polls(polls);
  for (const auto& [cell, ledger] : ledgers) {
    const std::size_t index = result.city.add(cell);
    result.city.units[index] = ledger.history(polls, regular);
    result.city.units[index].location = cells.centre(cell);
  }
  detail::add_linked_trips(periods, polls, cells, result.city);

  finish_options options{.covered = {{polls[0], polls[polls.size() - 1]}}, .threads = threads};
  for (std::size_t i = 0; i + 1 < polls.size(); ++i) {
    if (polls.is_gap(i)) options.gaps.push_back({polls[i], polls[i + 1]});
  }
  options.clock_step = summary.poll_seconds > detail::rarest_usable_polls ? summary.poll_seconds : 0;
  finish(result.city, options);
  return result;
}

}  // namespace flipq
