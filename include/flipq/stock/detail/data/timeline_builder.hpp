// Walks through a unit's trips, polls and ids in order of time, and cuts them into steps.
#pragma once

#include <flipq/stock/detail/data/timeline.hpp>
#include <flipq/stock/detail/data/vehicles.hpp>
#include <flipq/stock/detail/model/evidence.hpp>
#include <flipq/stock/detail/model/parameters.hpp>

#include <algorithm>
#include <climits>

namespace flipq::detail::stock {

/// A step ends where a truck would explain most: once a silence has kept this many trips of a flow waiting,
inline constexpr float most_awaited = 1.2F;
/// and otherwise after this many trips, or these hours. At a very quiet unit it may last the mean time between trips.
inline constexpr int most_step_trips = 8;
inline constexpr float most_step_hours = 2;
/// A truck may come between any two steps, even where they take no time: as if they took these hours.
inline constexpr float least_truck_hours = 1e-3F;
/// No level's evidence weighs less than this share of the best's, so that single precision holds any record.
inline constexpr float least_evidence = 1e-9F;

class timeline_builder {
 public:
  timeline_builder(const unit_history& unit, levels range, const stays& ids, const shared_parameters& shared)
      : unit_(unit),
        ids_(ids),
        shared_(shared),
        days_(shared.days),
        line_{range, intersection(unit.in_service, days_.spans())} {
    half_hour_counts counts;
    counts.add(unit, days_);
    for (int i = 0; i < half_hours; ++i)
      line_.drop_offs_per_hour[i / 2] += counts.trips[returns][i] / std::max(1.0F, 2 * counts.hours[i]);
    for (int flow = 0; flow < range.flows(); ++flow) {
      line_.flows[flow].log_size = log_size(counts, shared.flows[flow]);
      line_.flows[flow].trips.reserve(trips_of(unit, flow).size());
      // A generous guess at the rate, for each slot on the clock.
      const by_half_hour usual = std::exp(line_.flows[flow].log_size) * shared.flows[flow].shape;
      rough_[flow] = hours_per_slot * larger(usual, counts.trips[flow] / (counts.hours + hours_per_slot));
    }
    const float trips = counts.trips[riders].sum() + counts.trips[returns].sum();
    longest_ = std::max(most_step_hours, counts.hours.sum() / (trips + 1)) / hours_per_slot;
    line_.steps.reserve(static_cast<std::size_t>(trips) + 2);
    weights_ = line_.range.zeros();
  }

  timeline build() && {
    for (const time_span& span : line_.in_service) add_run(span);
    return std::move(line_);
  }

 private:
  /// Between two trips of the open step.
  struct stretch {
    double begin = 0;
    float hours = 0;
    int change = 0;
    by_flow<float> echo_hours{};
  };

  [[nodiscard]] double next_time(int flow) const {
    const std::vector<double>& times = trips_of(unit_, flow);
    return next_[flow] < times.size() ? times[next_[flow]] : HUGE_VAL;
  }
  [[nodiscard]] double poll_time() const { return poll_ < unit_.polls.size() ? unit_.polls[poll_].time : HUGE_VAL; }
  /// At equal times the drop-off comes first.
  [[nodiscard]] int next_flow() const { return next_time(returns) <= next_time(riders) ? returns : riders; }

  void add_run(time_span span) {
    while (next_time(next_flow()) < span.begin) pass_trip(next_flow());
    while (poll_time() < span.begin) ++poll_;
    origin_ = days_.origin(span.begin);
    now_ = calendar::clock(span.begin, origin_);
    open_step({});
    while (true) {
      const int flow = next_flow();
      const double time = std::min({next_time(flow), poll_time(), span.end});
      const double clock = calendar::clock(time, origin_);
      wait_until(clock);
      if (time >= span.end) break;
      if (time == next_time(flow)) {
        add_trip(flow);
      } else {
        add_poll(unit_.polls[poll_++]);
      }
    }
    close_step();
    line_.run_ends.push_back(line_.steps.size());
  }

  void wait_until(double clock) {
    while (now_ < clock) {
      const int slot = days_.slot(now_);
      const by_flow<float> rates{rough_[riders][days_.half_hour(slot)], rough_[returns][days_.half_hour(slot)]};
      double until = std::min({clock, static_cast<double>(static_cast<int>(now_) + 1), deadline_});
      for (const int flow : {riders, returns}) {
        if (awaited_[flow] + (until - now_) * rates[flow] <= most_awaited) continue;
        // A step takes at least a second, so that time moves on.
        deadline_ = until =
            std::min(until, now_ + 1 / seconds_per_slot + (most_awaited - awaited_[flow]) / rates[flow]);
      }
      for (const int flow : {riders, returns}) awaited_[flow] += (until - now_) * rates[flow];
      now_ = until;
      if (now_ >= deadline_) open_step(close_step());
    }
  }

  void add_trip(int flow) {
    const int change = change_ + (flow == riders ? -1 : 1);
    if (trips_ == most_step_trips || std::max(highest_, change) - std::min(lowest_, change) > line_.range.top) {
      open_step(close_step());
    }
    end_silence();
    if (flow < line_.range.flows()) {
      line_.flows[flow].trips.push_back(days_.slot(now_));
      const float shape = echo_shape(hours_since(last_trip_[1 - flow]));
      if (shape > 0) line_.flows[flow].early_trips.push_back({days_.slot(now_), shape});
    }
    if (flow == riders && !ids_.chosen.empty() && ids_.chosen[next_[riders]] != choice::unknown) {
      weigh([&, taken = ids_.chosen[next_[riders]]](int level) {
        return choice_weight(level, present_, taken, shared_.loyal);
      });
    }
    pass_trip(flow);
    change_ += flow == riders ? -1 : 1;
    lowest_ = std::min(lowest_, change_);
    highest_ = std::max(highest_, change_);
    floor_ = std::max(floor_, present_ - change_);
    ++trips_;
    awaited_[flow] = 0;
    last_trip_[flow] = now_;
    echoed_[1 - flow] = 0;
  }

  void pass_trip(int flow) {
    if (!ids_.ends.empty()) present_ += flow == riders ? -int{ids_.ends[next_[flow]]} : int{ids_.begins[next_[flow]]};
    ++next_[flow];
  }

  /// Some feeds only work the free docks out from the capacity, which adds nothing to the count of vehicles.
  static bool counts_free_docks(const unit_history& unit) {
    return std::any_of(unit.polls.begin(), unit.polls.end(), [&](const stock_poll& poll) {
      return poll.free_docks && poll.free_docks != std::max(0, unit.capacity.value_or(0) - poll.vehicles);
    });
  }

  /// Broken vehicles take docks, so near the top the free docks tell the level, and the vehicles do not.
  [[nodiscard]] int level_of(const stock_poll& poll) const {
    const int free = !poll.returning ? 0 : counts_docks_ ? poll.free_docks.value_or(INT_MAX) : INT_MAX;
    const bool from_top = line_.range.bounded && free < poll.vehicles;
    return std::clamp(from_top ? line_.range.top - free : poll.vehicles, 0, line_.range.top);
  }

  /// Polls that the trips between them explain count once. Where they do not, the step ends halfway to the next.
  void add_poll(const stock_poll& poll) {
    if (!poll.renting) return;
    ++line_.polls;
    const int polled = level_of(poll);
    if (!polled_)
      weigh([&](int level) { return poll_weight(level, polled, static_cast<float>(shared_.priors.poll_error)); });
    polled_ = true;
    if (poll_ == unit_.polls.size()) return;
    const auto trips_before_next = [&](int flow) {
      const std::vector<double>& times = trips_of(unit_, flow);
      std::size_t last = next_[flow];
      while (last < times.size() && times[last] <= poll_time()) ++last;
      return static_cast<int>(last - next_[flow]);
    };
    if (level_of(unit_.polls[poll_]) == polled + trips_before_next(returns) - trips_before_next(riders)) return;
    deadline_ = std::min(deadline_, (now_ + calendar::clock(poll_time(), origin_)) / 2);
  }

  /// Multiplies the step's evidence by a weight of the level as it is now.
  template <class Weight>
  void weigh(const Weight& weight) {
    if (!std::exchange(weighed_, true)) std::fill_n(weights_.begin(), line_.range.top + 1, 1.0F);
    for (int start = 0; start <= line_.range.top; ++start) weights_[start] *= weight(start + change_);
  }

  [[nodiscard]] float hours_since(double clock) const { return hours_per_slot * static_cast<float>(now_ - clock); }

  void end_silence() {
    stretch& quiet = stretches_[trips_] = {quiet_from_, hours_since(quiet_from_), change_};
    for (int flow = 0; flow < line_.range.flows(); ++flow) {
      const float so_far = echo_hours(hours_since(last_trip_[1 - flow]));
      quiet.echo_hours[flow] = so_far - std::exchange(echoed_[flow], so_far);
      line_.flows[flow].echo_hours += quiet.echo_hours[flow];
    }
    quiet_from_ = now_;
  }

  void open_step(step first) {
    line_.steps.push_back(first);
    opened_ = quiet_from_ = now_;
    deadline_ = now_ + longest_;
    change_ = lowest_ = highest_ = trips_ = 0;
    floor_ = present_;
    awaited_ = {};
    weighed_ = polled_ = false;
  }

  /// Gives the start of the next step, which takes half of this one's time for its truck.
  step close_step() {
    end_silence();
    step& last = line_.steps.back();
    last.limit = {static_cast<std::int16_t>(-lowest_), static_cast<std::int16_t>(line_.range.top - highest_)};
    last.change = static_cast<std::int8_t>(change_);
    const float half = hours_per_slot * static_cast<float>(now_ - opened_) / 2;
    last.hours += half;
    for (const stretch& quiet : std::span(stretches_).first(trips_ + 1)) {
      for (int flow = 0; flow < line_.range.flows(); ++flow) {
        if (quiet.change != (flow == riders ? lowest_ : highest_) || quiet.hours <= 0) continue;
        line_.flows[flow].silences.push_back(
            {quiet.begin, quiet.hours, static_cast<std::uint32_t>(line_.steps.size() - 1)});
        last.echo_hours[flow] += quiet.echo_hours[flow];
      }
    }
    if (floor_ > -lowest_) weigh([&](int level) { return level - change_ < floor_ ? below_floor : 1; });
    if (weighed_) {
      last.evidence = static_cast<std::int32_t>(line_.evidence.size());
      const float best = *std::max_element(weights_.begin(), weights_.end());
      for (const float weight : weights_) line_.evidence.push_back(std::max(least_evidence, weight / best));
    }
    return {.hours = half + least_truck_hours, .trips = static_cast<float>(trips_)};
  }

  const unit_history& unit_;
  const stays& ids_;
  const shared_parameters& shared_;
  const calendar& days_;
  timeline line_;
  by_flow<by_half_hour> rough_;
  double longest_ = 0;
  bool counts_docks_ = counts_free_docks(unit_);

  // How far the records have been read.
  by_flow<std::size_t> next_{};
  std::size_t poll_ = 0;
  int present_ = 0;  // vehicles in a stay
  double origin_ = 0, now_ = 0, quiet_from_ = 0;
  by_flow<double> last_trip_{-HUGE_VAL, -HUGE_VAL};
  by_flow<float> echoed_{echo_hours(1), echo_hours(1)};  // since the other flow's last trip

  // The open step. Its levels count from its start.
  double opened_ = 0, deadline_ = 0;
  int change_ = 0, lowest_ = 0, highest_ = 0, trips_ = 0, floor_ = 0;
  by_flow<double> awaited_{};
  std::vector<stretch> stretches_ = std::vector<stretch>(most_step_trips + 1);
  by_level weights_;
  bool weighed_ = false, polled_ = false;
};

}  // namespace flipq::detail::stock
