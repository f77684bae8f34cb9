// A dataset of grid cells from vehicles' changes of state. These say outright which moves are rides.
#pragma once

#include <flipq/feeds/detail/datasets/cells.hpp>
#include <flipq/feeds/detail/review/words.hpp>
#include <flipq/feeds/detail/supply/change_log.hpp>
#include <flipq/feeds/detail/supply/supply.hpp>
#include <flipq/trips/detail/dockless/idle_repair.hpp>
#include <flipq/trips/finish.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

class event_ledger {
 public:
  /// `period` runs from the first event to the last.
  event_ledger(const grid& cells, time_span period) : cells_(cells), period_(period) {}

  /// All the events of one vehicle, in order.
  void add_vehicle(std::span<const vehicle_event> events) {
    // What happens first to a vehicle shows that it stood there before.
    std::optional<vehicle_event> parked;
    if (events.front().was_available && events.front().location) {
      parked = events.front();
      parked->time = std::max(period_.begin, parked->time - longest_stay);
    }
    std::optional<vehicle_event> reserved;
    std::optional<vehicle_event> taken;
    for (const vehicle_event& event : events) {
      // A vehicle stays in its cell while its GPS wanders.
      vehicle_event here = event;
      if (const auto& before = parked ? parked : reserved; before && stands_at(*before, event))
        here.location = before->location;
      if (parked) add_stay(*parked, event.time);
      operator_moves += parked && !event.starts_ride && event.after == vehicle_event::state::other ? 1 : 0;
      const bool ends_first = event.ends_ride && (!event.starts_ride || event.after == vehicle_event::state::other);
      if (event.cancels_ride) taken.reset();
      if (ends_first) end_ride(std::exchange(taken, {}), event);
      if (event.starts_ride && !event.cancels_ride) {
        if (taken) end_ride(taken, std::nullopt);
        // A rider who reserves a vehicle has taken it from then on.
        taken = reserved && reserved->location ? reserved : here;
      }
      if (event.ends_ride && !ends_first) end_ride(std::exchange(taken, {}), event);
      parked = event.after == vehicle_event::state::available && here.location ? std::optional(here) : std::nullopt;
      reserved = event.after != vehicle_event::state::reserved ? std::nullopt
                 : reserved                                    ? reserved
                                                               : std::optional(here);
    }
    if (taken) end_ride(taken, std::nullopt);
    if (parked) add_stay(*parked, HUGE_VAL);
  }

  /// Polls each cell at even steps. Its capacity is the most vehicles that it ever had.
  city<grid::cell> close(const std::vector<time_span>& logged, double step) && {
    for (std::size_t index = 0; index < changes_.size(); ++index) {
      std::vector<std::pair<double, int>>& changes = changes_[index];
      std::sort(changes.begin(), changes.end());
      unit_history& unit = city_.units[index];
      auto next = changes.begin();
      int stock = 0;
      int most = 1;
      for_each_step({period_.begin, period_.end}, logged, step, [&](double time) {
        for (; next != changes.end() && next->first < time; ++next) most = std::max(most, stock += next->second);
        unit.polls.push_back({time, stock});
      });
      for (; next != changes.end(); ++next) most = std::max(most, stock += next->second);
      unit.capacity = most;
    }
    return std::move(city_);
  }

  [[nodiscard]] std::size_t cells() const { return changes_.size(); }

  std::size_t rides = 0;
  std::size_t operator_moves = 0;  ///< Vehicles on offer that were taken away or out of service, and not by a rider.

 private:
  /// A vehicle that is not heard of for longer is taken to be lost.
  static constexpr double longest_stay = 7 * flipq::detail::seconds_per_day;

  static bool stands_at(const vehicle_event& before, const vehicle_event& event) {
    if (!event.location || !before.location) return !event.location && event.after != vehicle_event::state::available;
    return flipq::detail::metres_between(*before.location, *event.location) <= flipq::detail::jitter_metres;
  }

  std::uint32_t unit_at(position place) {
    const std::size_t index = city_.add(cells_.cell_of(place));
    changes_.resize(city_.units.size());
    return static_cast<std::uint32_t>(index);
  }

  void add_stay(const vehicle_event& from, double until) {
    const std::uint32_t unit = unit_at(*from.location);
    if (until <= from.time) return;
    changes_[unit].emplace_back(from.time, 1);
    changes_[unit].emplace_back(std::min(until, from.time + longest_stay), -1);
  }

  /// Either end may be out of sight.
  void end_ride(const std::optional<vehicle_event>& start, const std::optional<vehicle_event>& end) {
    const bool has_start = start && start->location;
    const bool has_end = end && end->location;
    const std::uint32_t from = has_start ? unit_at(*start->location) : 0;
    const std::uint32_t to = has_end ? unit_at(*end->location) : 0;
    if (has_start) {
      ++rides;
      city_.units[from].pick_ups.push_back(start->time);
      city_.units[from].pick_up_vehicles.push_back(start->vehicle);
    }
    if (has_end) {
      city_.units[to].drop_offs.push_back(end->time);
      city_.units[to].drop_off_vehicles.push_back(end->vehicle);
    }
    if (has_start && has_end && start->time <= end->time) city_.trips.push_back({start->time, from, to, end->time});
  }

  const grid& cells_;
  time_span period_;
  city<grid::cell> city_;
  std::vector<std::vector<std::pair<double, int>>> changes_;  ///< Of each cell's stock, with their times.
};

/// Puts the events in order by vehicle. Pages overlap, so one that comes twice counts once.
inline void put_in_order(std::vector<vehicle_event>& events) {
  // At one instant, a ride ends before the next is reserved, and that before it starts.
  const auto key = [](const vehicle_event& event) {
    return std::tuple(event.vehicle, event.order, !event.ends_ride, event.cancels_ride, event.starts_ride, event.after);
  };
  std::stable_sort(events.begin(), events.end(), [&](auto& a, auto& b) { return key(a) < key(b); });
  events.erase(std::unique(events.begin(), events.end(), [&](auto& a, auto& b) { return key(a) == key(b); }),
               events.end());
}

/// The hours of `period` that the clock skips or repeats.
inline std::vector<time_span> clock_changes(const io::local_clock& zone, time_span period) {
  std::vector<time_span> hours = zone.skipped(period);
  for (const time_span& hour : zone.repeated(period)) hours.push_back(hour);
  return hours;
}

/// Finished.
inline io::dataset event_dataset(supply& known, const io::read_options& options) {
  const std::string source = known.event_intake.files.text();
  const grid cells = required_grid(options, source);
  std::vector<vehicle_event>& events = known.events.all;
  put_in_order(events);
  std::vector<double> times(events.size());
  std::transform(events.begin(), events.end(), times.begin(), [](const vehicle_event& event) { return event.time; });
  std::sort(times.begin(), times.end());
  std::vector<time_span> logged = logged_time(times);
  if (logged.empty())
    throw io::input_error(source + ": its " + counted(events.size(), "MDS event") + " cover no stretch of time");
  const time_span period{times.front(), times.back() + 1};
  if (logged.back().end == times.back()) logged.back().end = period.end;  // so that the last event is inside
  logged = flipq::detail::without(logged, clock_changes(known.zone, period));

  event_ledger ledger(cells, period);
  for (auto first = events.begin(); first != events.end();) {
    const auto end = std::find_if(first, events.end(), [&](auto& event) { return event.vehicle != first->vehicle; });
    ledger.add_vehicle(std::span(first, end));
    first = end;
  }
  const std::size_t rides = ledger.rides;
  const std::string note = "MDS events " + source + ": " + counted(events.size(), "event") + " of " +
                           counted(known.events.numbers.size(), "vehicle") + ", with " + counted(rides, "ride") +
                           "; not counted: " + counted(ledger.operator_moves, "move") + " by the operator";
  const double seconds = flipq::detail::total_hours(logged) * flipq::detail::seconds_per_hour;
  const double step = poll_step(seconds * static_cast<double>(ledger.cells()), events.size());
  io::dataset data = dataset_of_cells(std::move(ledger).close(logged, step), cells, options);
  finish(data.city, {.covered = logged, .threads = options.threads});
  data.summary.trips = rides;
  data.summary.notes.push_back(note);
  return data;
}

}  // namespace flipq::feeds::detail
