// The parts of demand that a city's units share: the daily shape, the weather, the stir after a drop-off, and bursts.
#pragma once

#include <flipq/stock/detail/outline.hpp>
#include <flipq/stock/detail/profile.hpp>
#include <flipq/stock/detail/smooth.hpp>
#include <flipq/stock/detail/timeline.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace flipq::detail::stock {

/// Riders who have just docked may ride on: most at once, and some after a short rest.
inline constexpr std::array<float, lags> echo_by_lag{1, 0.1F, 0.01F};

/// Squared misses of the counts in blocks, and what they would be if riders came one by one.
struct dispersion_totals {
  double squares = 0;
  double due = 0;
};

/// Pick-ups seen, and those due while there was stock but for the factor that is being learnt.
struct pace_totals {
  std::vector<float> seen, due;  // by slot
  std::array<double, lags> lag_seen{}, lag_due{};
  double echoes = 0, echo_hours = 0;
  dispersion_totals dispersion{};
  double units = 0;

  explicit pace_totals(std::size_t slots) : seen(slots), due(slots) {}

  void add(const pace_totals& other) {
    accumulate(seen, other.seen);
    accumulate(due, other.due);
    accumulate(lag_seen, other.lag_seen);
    accumulate(lag_due, other.lag_due);
    echoes += other.echoes;
    echo_hours += other.echo_hours;
    dispersion.squares += other.dispersion.squares;
    dispersion.due += other.dispersion.due;
    units += other.units;
  }
};

class city_pace {
 public:
  city_pace(const calendar& days, const half_hour_counts& counts) : counts_(counts), by_slot_(days.slots()) {
    find_shape();
    for (std::size_t slot = 0; slot < days.slots(); ++slot) by_slot_[slot] = shape_[days.half_hour(slot)];
    usual_ = by_slot_;
    by_lag_.fill(1);
  }

  /// Times a unit's profile, its riders an hour.
  [[nodiscard]] float at(moment when) const { return by_slot_[when.slot] * by_lag_[when.lag]; }
  /// Further pick-ups an hour in the first lag, by riders who have just docked. An empty unit loses none of them.
  [[nodiscard]] float echo() const { return echo_; }
  [[nodiscard]] float dispersion() const { return dispersion_; }

  [[nodiscard]] profile_clues clues(const half_hour_counts& unit) const {
    constexpr std::size_t blocks = profile_clues::count - 1;
    std::array<float, blocks> seen{};
    std::array<float, blocks> due{};
    float exposure = 0;
    for (std::size_t i = 0; i < shape_.size(); ++i) {
      // Three hours of a weekday, or eight of a weekend day.
      const std::size_t block = i < slots_per_day ? i / 6 : 8 + (i - slots_per_day) / 16;
      seen[block] += unit.drop_offs[i];
      due[block] += unit.hours[i] * (counts_.drop_offs[i] + 0.1F) / (counts_.hours[i] + 1);
      exposure += unit.hours[i] * shape_[i];
    }
    const float drop_offs = sum_of(seen);
    const float size = drop_offs / std::max(sum_of(due), 1e-9F);
    profile_clues result;
    const float flow = (drop_offs + sum_of(unit.pick_ups)) / 2;
    result.log_level = std::log((flow + 1) / (exposure + 1));
    result.features[blocks] = 1;
    for (std::size_t block = 0; block < blocks; ++block) {
      result.features[block] = std::log((seen[block] + few_trips) / (size * due[block] + few_trips));
    }
    return result;
  }

  /// A generous guess at the unit's rate in each half hour.
  [[nodiscard]] std::array<float, 2 * slots_per_day> rough_rates(const half_hour_counts& unit, float log_level) const {
    std::array<float, 2 * slots_per_day> rates{};
    const float level = std::exp(log_level);
    for (std::size_t i = 0; i < rates.size(); ++i) {
      rates[i] = std::max(level * shape_[i], unit.pick_ups[i] / (unit.hours[i] + 0.5F));
    }
    return rates;
  }

  /// Every silence is weighed by the city's dispersion, so one unit with faulty records, or with a festival at its
  /// door, may raise that only a little. The unit keeps the rest to itself.
  void count(const dispersion_totals& unit, pace_totals& totals) const {
    totals.dispersion.squares += std::min(unit.squares, dispersion_ * unit.due + most_excess_);
    totals.dispersion.due += unit.due;
    ++totals.units;
  }

  void learn(const pace_totals& totals) {
    learn_weather(totals);
    std::array<double, lags> seen = totals.lag_seen;
    std::array<double, lags> due = totals.lag_due;
    // The first lag has the echo to tell it from the second.
    seen[0] = seen[1] += seen[0];
    due[0] = due[1] = due[0] / by_lag_[0] + due[1] / by_lag_[1];
    double before = 0;
    double after = 0;
    for (std::size_t lag = lags; lag-- > 0;) {
      if (lag > 1) due[lag] /= by_lag_[lag];
      const double factor = (seen[lag] + few_trips) / (due[lag] + few_trips);
      before += totals.lag_due[lag];
      after += totals.lag_due[lag] / by_lag_[lag] * factor;
      by_lag_[lag] = static_cast<float>(factor);
    }
    for (float& factor : by_lag_) factor *= static_cast<float>((before + 1) / (after + 1));
    echo_ = static_cast<float>((totals.echoes + 0.1) / (totals.echo_hours + 1));
    // The starting guess, 1.5, is worth 20 pick-ups.
    dispersion_ = static_cast<float>(std::max(1.0, (totals.dispersion.squares + 30) / (totals.dispersion.due + 20)));
    most_excess_ = std::max(most_pull, 1 / std::max(1.0, totals.units)) * dispersion_ * totals.dispersion.due;
  }

  /// Calls `visit` with a reference to each parameter that settles slowly.
  template <class Visit>
  void for_each(Visit& visit) {
    visit(echo_);
  }

 private:
  /// How many trips a factor of 1 is worth, before the data moves it.
  static constexpr float few_trips = 5;
  static constexpr float weather_weight = 20;
  /// The share by which one unit may raise the dispersion of a city of many.
  static constexpr double most_pull = 0.02;

  /// Each half hour's own count, drawn towards its neighbours' only as far as a few trips: where a system closes, the
  /// rate falls to nothing at once.
  void find_shape() {
    const float mean = (sum_of(counts_.pick_ups) + 1) / (sum_of(counts_.hours) + 1);
    const bell wide(3);
    for (std::size_t first = 0; first < shape_.size(); first += slots_per_day) {
      const std::vector<float> seen = wide.cyclic_sums(std::span(counts_.pick_ups).subspan(first, slots_per_day));
      const std::vector<float> hours = wide.cyclic_sums(std::span(counts_.hours).subspan(first, slots_per_day));
      for (std::size_t i = 0; i < slots_per_day; ++i) {
        const float smooth = (seen[i] + 1) / (hours[i] + 1 / mean);
        shape_[first + i] = (counts_.pick_ups[first + i] + 2) / (counts_.hours[first + i] + 2 / smooth) / mean;
      }
    }
  }

  /// A factor over about half a day, and then one over about two hours for what that leaves.
  void learn_weather(const pace_totals& totals) {
    std::vector<float> due = totals.due;
    for (std::size_t slot = 0; slot < due.size(); ++slot) due[slot] *= usual_[slot] / by_slot_[slot];
    by_slot_ = usual_;
    for (const float deviation : {12.0F, 1.5F}) {
      const bell window(deviation);
      const std::vector<float> seen_near = window.sums(totals.seen);
      const std::vector<float> due_near = window.sums(due);
      for (std::size_t slot = 0; slot < due.size(); ++slot) {
        const float factor = (seen_near[slot] + weather_weight) / (due_near[slot] + weather_weight);
        by_slot_[slot] *= factor;
        due[slot] *= factor;
      }
    }
  }

  half_hour_counts counts_;
  std::array<float, 2 * slots_per_day> shape_{};
  std::vector<float> by_slot_;
  std::vector<float> usual_;  // by_slot_ without the weather
  std::array<float, lags> by_lag_{};
  float echo_ = 0.3F;
  float dispersion_ = 1.5F;
  double most_excess_ = HUGE_VAL;  // of one unit's squares over those that the dispersion allows it
};

}  // namespace flipq::detail::stock
