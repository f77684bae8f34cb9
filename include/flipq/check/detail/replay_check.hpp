// Estimates a replay of the city from the kinds of record that the city has, and compares that with the replay's truth.
#pragma once

#include <flipq/check/scores.hpp>
#include <flipq/city/estimate.hpp>
#include <flipq/simulate/replay.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace flipq::detail {

inline double lost_share_of(const simulated_city& truth) {
  std::size_t lost = 0;
  std::size_t requests = 0;
  for (const simulated_unit& unit : truth.units) {
    lost += unit.lost.size();
    requests += unit.requests.size();
  }
  return static_cast<double>(lost) / static_cast<double>(std::max<std::size_t>(requests, 1));
}

/// Tries fleets until one loses about `wanted` of the requests, and gives the nearest. The log of the loss falls almost
/// in a line with the log of the fleet, so secant steps need few tries.
inline simulated_city replay_losing(double wanted, const replayer& requests, replay_options options) {
  constexpr int most_tries = 6;
  constexpr double close_enough = 0.1;  // in the log of the lost share
  constexpr double smallest_fleet = 0.01;
  constexpr double largest_fleet = 4;
  constexpr double flattest = -0.3;
  constexpr double longest_step = 1;
  constexpr double next_to_none = 1e-4;
  simulated_city best;
  double best_miss = HUGE_VAL;
  double last_miss = 0;
  double step = 0;
  for (int tries = 0; tries < most_tries && best_miss > close_enough; ++tries) {
    simulated_city truth = requests.run(options);
    const double miss = std::log(std::max(lost_share_of(truth), next_to_none) / wanted);
    if (std::abs(miss) < best_miss) {
      best = std::move(truth);
      best_miss = std::abs(miss);
    }
    const double slope = tries == 0 ? -1 : std::min(flattest, (miss - last_miss) / step);
    const double change = std::exp(std::clamp(-miss / slope, -longest_step, longest_step));
    const double fleet = std::clamp(options.fleet * change, smallest_fleet, largest_fleet);
    if (fleet == options.fleet) break;
    step = std::log(fleet / std::exchange(options.fleet, fleet));
    last_miss = miss;
  }
  return best;
}

/// The replay's stock at the times of the real polls.
inline std::vector<stock_poll> polls_of(const simulated_unit& truth, const unit_history& real) {
  std::vector<stock_poll> polls;
  polls.reserve(real.polls.size());
  std::size_t change = 0;
  for (const stock_poll& poll : real.polls) {
    if (!poll.renting || poll.time < truth.stock.front().time) continue;
    while (change + 1 < truth.stock.size() && truth.stock[change + 1].time <= poll.time) ++change;
    polls.push_back({.time = poll.time,
                     .vehicles = truth.stock[change].vehicles,
                     .free_docks = poll.free_docks ? truth.stock[change].free_docks : std::nullopt});
  }
  return polls;
}

/// What the operator of `real` would publish of `truth`: the same clock, and ids, capacities, locations and polls only
/// where it has them.
inline city<std::size_t> records_of(const simulated_city& truth, const city_history& real, unsigned threads) {
  city<std::size_t> records;
  for (std::size_t index = 0; index < real.units.size(); ++index) {
    unit_history& unit = records.units[records.add(index)];
    unit.location = real.units[index].location;
    if (has_docks(real.units[index])) unit.capacity = truth.units[index].capacity;
    unit.polls = polls_of(truth.units[index], real.units[index]);
  }
  const bool has_ids = std::any_of(real.units.begin(), real.units.end(),
                                   [](const unit_history& unit) { return !unit.pick_up_vehicles.empty(); });
  const double step = std::max(1.0, real.clock_step);
  for (const simulated_trip& trip : truth.trips) {
    records.units[trip.from].pick_ups.push_back(std::floor(trip.start / step) * step);
    records.units[trip.to].drop_offs.push_back(std::floor(trip.end / step) * step);
    if (!has_ids) continue;
    records.units[trip.from].pick_up_vehicles.push_back(trip.vehicle);
    records.units[trip.to].drop_off_vehicles.push_back(trip.vehicle);
  }
  finish(records, {.covered = real.covered, .threads = threads, .clock_step = step});
  return records;
}

/// A ratio of two sums.
struct ratio_sum {
  double above = 0;
  double below = 0;

  void add(double to_above, double to_below = 1) {
    above += to_above;
    below += to_below;
  }
  [[nodiscard]] std::optional<double> value() const { return below > 0 ? std::optional(above / below) : std::nullopt; }
};

inline replay_scores score_replay(const std::vector<row<std::size_t>>& rows, const city_history& records,
                                  const simulated_city& truth, const schedule& plan) {
  constexpr double rounding = 1e-3;  // riders
  ratio_sum error, error_of_counts, bias, coverage, coverage_of_losses, walked, truly_walked, refused;
  for (const row<std::size_t>& one : rows) {
    const std::vector<time_span> spans = window_spans(plan, one.window, records.units[one.unit_index].in_service);
    const auto count = [&](const std::vector<double>& times) {
      std::size_t sum = 0;
      for (const time_span& span : spans) sum += within(times, span).size();
      return static_cast<double>(sum);
    };
    // A rounded clock can move a pick-up to the window before, so the truth starts from the row's own count.
    const simulated_unit& real = truth.units[one.unit_index];
    const auto served = static_cast<double>(one.pick_ups);
    const double lost = count(real.lost);
    const double demand = served + lost;
    const double miss = one.demand_per_hour ? *one.demand_per_hour * one.hours - demand : -lost;
    error.add(std::abs(miss), demand);
    error_of_counts.add(lost, demand);
    bias.add(miss, demand);
    if (const auto& range = one.demand_interval) {
      const bool holds =
          interval{range->low * one.hours - rounding, range->high * one.hours + rounding}.contains(demand);
      coverage.add(holds ? 1 : 0);
      if (std::max(lost, lost + miss) >= 1) coverage_of_losses.add(holds ? 1 : 0);
    }
    if (one.riders_walked) {
      walked.add(*one.riders_walked, one.riders_lost().value_or(0));
      truly_walked.add(count(real.walked), lost);
    }
    if (one.returns_refused) refused.add(*one.returns_refused, count(real.refused));
  }
  return {.lost_share = lost_share_of(truth),
          .error = error.value().value_or(0),
          .error_of_counts = error_of_counts.value().value_or(0),
          .bias = bias.value().value_or(0),
          .coverage = coverage.value(),
          .coverage_of_losses = coverage_of_losses.value(),
          .walked_share = walked.value(),
          .true_walked_share = truly_walked.value(),
          .refused_ratio = refused.value()};
}

/// Empty where a replay can run.
inline std::string why_no_replay(const city_history& city, const row_total& seen) {
  constexpr std::size_t fewest_trips = 500;
  constexpr double fewest_hours = 60;  // three days, less a night or two
  if (!seen.lost) return "the method gives no estimate for these records";
  if (std::count_if(city.units.begin(), city.units.end(), [](const auto& unit) { return !is_stray(unit); }) < 2) {
    return "it needs two units or more, for trucks to run between";
  }
  if (total_hours(city.covered) < fewest_hours) return "it needs three days of trips or more";
  const auto trips = static_cast<std::size_t>(std::count_if(
      city.trips.begin(), city.trips.end(), [&](const city_trip& trip) { return covers(city.covered, trip.start); }));
  if (trips >= fewest_trips) return {};
  return "it needs " + std::to_string(fewest_trips) + " trips with both ends at a unit, and has " +
         std::to_string(trips);
}

/// `seen` is the total of the city's own estimate.
template <class Estimator>
check_outcome<replay_scores> check_by_replay(const city_history& city, const schedule& plan, const Estimator& estimator,
                                             const row_total& seen, std::uint64_t seed, const run_options& run) {
  constexpr double least_lost_share = 0.02;  // With less there is nothing to find.
  constexpr double docks_per_vehicle = 2.5;
  constexpr double walking_metres = 300;
  if (std::string reason = why_no_replay(city, seen); !reason.empty()) return {.why_not = std::move(reason)};
  const replay_options options{.seed = seed, .docks = docks_per_vehicle, .walking_metres = walking_metres};
  const double lost_share = *seen.lost / std::max(1.0, *seen.lost + static_cast<double>(seen.estimated_pick_ups));
  const simulated_city truth =
      replay_losing(std::max(lost_share, least_lost_share), replayer(city, options, plan), options);
  const auto records = records_of(truth, city, run.threads);
  const replay_scores scores = score_replay(flipq::estimate(records, plan, estimator, run), records, truth, plan);
  if (scores.error_of_counts == 0) return {.why_not = "the replay lost no rider in the chosen days and hours"};
  return {scores};
}

}  // namespace flipq::detail
