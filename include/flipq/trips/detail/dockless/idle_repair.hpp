// Mends a feed's own faults, which would look like a rush of trips: polls that failed, and ids that changed in place.
#pragma once

#include <flipq/trips/idle_log.hpp>
#include <flipq/trips/time.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

namespace flipq::detail {

/// Parked vehicles wander this far on GPS noise alone.
inline constexpr double jitter_metres = 100;

inline bool same_spot(const parking_spot& a, const parking_spot& b) {
  return metres_between(a.mean, b.mean) <= jitter_metres;
}

/// How many of a set of stretches of polls hold each poll.
class poll_counter {
 public:
  explicit poll_counter(std::size_t polls) : steps_(polls + 1) {}

  void add(std::uint32_t first, std::uint32_t last) {
    ++steps_[first];
    --steps_[last + 1];
  }

  [[nodiscard]] std::vector<std::int64_t> counts() const {
    std::vector<std::int64_t> sums(steps_.size() - 1);
    std::partial_sum(steps_.begin(), steps_.end() - 1, sums.begin());
    return sums;
  }

 private:
  std::vector<std::int64_t> steps_;
};

inline std::vector<std::int64_t> listed_per_poll(const fleet_record& record) {
  poll_counter listed(record.times.size());
  for (const sighting_run& run : record.runs) listed.add(run.first, run.last);
  return listed.counts();
}

/// A poll failed, or the system was shut, if it lists nothing, shows nearly the whole fleet disabled, or lacks a third
/// of the fleet that stands in the same spots before and after.
inline std::vector<bool> find_failed_polls(const fleet_record& record) {
  constexpr double longest_outage = 12 * seconds_per_hour;
  constexpr std::int64_t fewest_to_tell = 3;
  poll_counter overlooked(record.times.size());
  poll_counter out_of_use(record.times.size());
  const sighting_run* before = nullptr;
  for (const sighting_run& run : record.runs) {
    if (run.state == vehicle_state::disabled) out_of_use.add(run.first, run.last);
    if (before != nullptr && before->vehicle == run.vehicle && before->last + 1 < run.first &&
        record.times[run.first - 1] - record.times[before->last + 1] <= longest_outage &&
        same_spot(before->spot, run.spot)) {
      overlooked.add(before->last + 1, run.first - 1);
    }
    before = &run;
  }
  const auto listed = listed_per_poll(record);
  const auto missing = overlooked.counts();
  const auto disabled = out_of_use.counts();
  std::vector<bool> failed(listed.size());
  for (std::size_t poll = 0; poll < failed.size(); ++poll) {
    failed[poll] = listed[poll] == 0 || (missing[poll] >= fewest_to_tell && 2 * missing[poll] >= listed[poll]) ||
                   (disabled[poll] >= fewest_to_tell && 20 * disabled[poll] >= 19 * listed[poll]);
  }
  return failed;
}

/// Gives how many there were.
inline std::size_t drop_failed_polls(fleet_record& record) {
  const std::vector<bool> failed = find_failed_polls(record);
  std::vector<double> times;
  std::vector<std::uint32_t> kept_before{0};
  for (std::size_t poll = 0; poll < failed.size(); ++poll) {
    if (!failed[poll]) times.push_back(record.times[poll]);
    kept_before.push_back(static_cast<std::uint32_t>(times.size()));
  }
  std::erase_if(record.runs, [&](const auto& run) { return kept_before[run.first] == kept_before[run.last + 1]; });
  for (sighting_run& run : record.runs) {
    run.first = kept_before[run.first];
    run.last = kept_before[run.last + 1] - 1;
  }
  record.times = std::move(times);
  return failed.size() - record.times.size();
}

/// The ids that one poll lists for the last time, and those that the next lists for the first.
struct id_turnover {
  std::vector<const sighting_run*> ended;
  std::vector<const sighting_run*> begun;

  /// Pairs of an old and a new vehicle number in the same spot, the closest first.
  [[nodiscard]] std::vector<std::pair<std::uint32_t, std::uint32_t>> pair_by_spot() {
    // Bounds the work where a depot holds thousands of vehicles.
    constexpr std::ptrdiff_t most_candidates = 256;
    const auto south_of = [](const sighting_run* run, double latitude) { return run->spot.mean.latitude < latitude; };
    for (auto* runs : {&ended, &begun}) {
      std::stable_sort(runs->begin(), runs->end(),
                       [&](auto* a, auto* b) { return south_of(a, b->spot.mean.latitude); });
    }
    std::vector<std::tuple<float, std::uint32_t, std::uint32_t>> close_pairs;
    for (std::size_t i = 0; i < ended.size(); ++i) {
      const position place = ended[i]->spot.mean;
      const degree_lengths degree = degree_lengths_at(place.latitude);
      const auto from = [&](double metres) {
        const double latitude = place.latitude + metres / degree.north;
        return std::lower_bound(begun.begin(), begun.end(), latitude, south_of) - begun.begin();
      };
      const std::ptrdiff_t south = from(-jitter_metres);
      const std::ptrdiff_t north = from(jitter_metres);
      const auto like_rank = std::clamp(static_cast<std::ptrdiff_t>(i * begun.size() / ended.size()), south, north);
      const std::ptrdiff_t end = std::min(north, like_rank + most_candidates);
      for (std::ptrdiff_t j = std::max(south, like_rank - most_candidates); j < end; ++j) {
        const double square = degree.square_metres(place, begun[j]->spot.mean);
        if (square > jitter_metres * jitter_metres) continue;
        close_pairs.emplace_back(static_cast<float>(square), static_cast<std::uint32_t>(i),
                                 static_cast<std::uint32_t>(j));
      }
    }
    std::sort(close_pairs.begin(), close_pairs.end());
    std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs;
    std::vector<bool> old_taken(ended.size());
    std::vector<bool> new_taken(begun.size());
    for (const auto& [square, i, j] : close_pairs) {
      if (old_taken[i] || new_taken[j]) continue;
      old_taken[i] = new_taken[j] = true;
      pairs.emplace_back(ended[i]->vehicle, begun[j]->vehicle);
    }
    return pairs;
  }
};

inline std::vector<id_turnover> id_turnovers(const fleet_record& record) {
  const std::vector<sighting_run>& runs = record.runs;
  std::vector<id_turnover> after_poll(record.times.size());
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const sighting_run& run = runs[i];
    const bool is_first = i == 0 || runs[i - 1].vehicle != run.vehicle;
    const bool is_last = i + 1 == runs.size() || runs[i + 1].vehicle != run.vehicle;
    if (is_first && run.first > 0) after_poll[run.first - 1].begun.push_back(&run);
    if (is_last && run.last + 1 < record.times.size()) after_poll[run.last].ended.push_back(&run);
  }
  return after_poll;
}

/// Gives a vehicle one number where its id changed as it stood. A pick-up and a drop-off in one spot look the same, so
/// this needs many at once, or a feed in which nearly every id ends so. Gives the polls after which ids changed.
inline std::vector<std::uint32_t> undo_id_changes(fleet_record& record) {
  if (record.runs.empty()) return {};
  constexpr std::size_t many = 20;
  const auto nearly_all = [](std::size_t part, std::size_t whole) { return 5 * part >= 4 * whole; };
  const auto listed = listed_per_poll(record);
  std::vector<id_turnover> turnovers = id_turnovers(record);
  std::vector<std::vector<std::pair<std::uint32_t, std::uint32_t>>> pairs(turnovers.size());
  std::vector<bool> at_once(turnovers.size());
  std::size_t other_ends = 0;
  std::size_t other_pairs = 0;
  for (std::size_t poll = 0; poll < turnovers.size(); ++poll) {
    pairs[poll] = turnovers[poll].pair_by_spot();
    const std::size_t ends = turnovers[poll].ended.size();
    const std::size_t paired = pairs[poll].size();
    at_once[poll] = (paired >= 2 && nearly_all(ends, listed[poll]) && 2 * paired >= ends) ||
                    (paired >= many && nearly_all(paired, ends));
    if (at_once[poll]) continue;
    other_ends += ends;
    other_pairs += paired;
  }
  const bool on_timers = other_pairs >= many && nearly_all(other_pairs, other_ends);

  std::vector<std::uint32_t> number(record.runs.back().vehicle + std::size_t{1});
  std::iota(number.begin(), number.end(), 0U);
  std::vector<std::uint32_t> changes;
  for (std::uint32_t poll = 0; poll < pairs.size(); ++poll) {
    if (pairs[poll].empty() || !(at_once[poll] || on_timers)) continue;
    changes.push_back(poll);
    for (const auto& [old_id, new_id] : pairs[poll]) number[new_id] = number[old_id];
  }
  if (changes.empty()) return changes;
  for (sighting_run& run : record.runs) run.vehicle = number[run.vehicle];
  record.tidy();
  return changes;
}

}  // namespace flipq::detail
