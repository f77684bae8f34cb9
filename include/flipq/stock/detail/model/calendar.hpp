// The fitted days as a row of half-hour slots. Other days take no room.
#pragma once

#include <flipq/detail/floats.hpp>
#include <flipq/trips/schedule.hpp>

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace flipq::detail::stock {

inline constexpr int slots_per_day = 48;
inline constexpr double seconds_per_slot = seconds_per_day / slots_per_day;
inline constexpr float hours_per_slot = 0.5;
/// The half hours of a working day and then of a weekend day.
inline constexpr int half_hours = 2 * slots_per_day;
/// A unit's profile has a bin for each hour of those two days.
inline constexpr int bins = half_hours / 2;

using by_slot = floats<>;
using by_half_hour = floats<half_hours>;
using by_bin = floats<bins>;

/// The excluded dates, less the hours into which a window of the day before runs, since those are still reported.
inline std::vector<time_span> excluded_spans(const schedule& plan) {
  std::vector<time_span> dates;
  for (const auto date : plan.excluded) {
    dates.push_back({midnight_of(day_number(date)), midnight_of(day_number(date) + 1)});
  }
  dates = merged(std::move(dates));
  for (const daily_window& window : plan.windows) dates = without(dates, window_spans(plan, window, dates));
  return dates;
}

/// Bursts are measured in blocks of three hours.
inline constexpr int slots_per_block = 6;
inline float block_sum(const by_slot& values, std::size_t first) { return values.part<slots_per_block>(first).sum(); }

class calendar {
 public:
  /// `spans` are sorted and disjoint. Of `plan`, only the weekend is read.
  calendar(std::vector<time_span> spans, const schedule& plan) : spans_(std::move(spans)) {
    for (const time_span& span : spans_) {
      for (std::int64_t day = day_of(span.begin); midnight_of(day) < span.end; ++day) {
        if (!days_.empty() && days_.back() == day) continue;
        days_.push_back(day);
        const int first = is_weekend(plan, day) ? slots_per_day : 0;
        for (int i = 0; i < slots_per_day; ++i) half_hours_.push_back(static_cast<std::uint8_t>(first + i));
      }
    }
  }

  [[nodiscard]] const std::vector<time_span>& spans() const { return spans_; }
  [[nodiscard]] int slots() const { return static_cast<int>(half_hours_.size()); }
  [[nodiscard]] int half_hour(int slot) const { return half_hours_[slot]; }
  [[nodiscard]] int bin(int slot) const { return half_hours_[slot] / 2; }

  /// The model's clock runs in slots, and skips the other days. This is the time at which it would read 0, for any
  /// time in the span that holds `time`.
  [[nodiscard]] double origin(double time) const {
    const auto index = std::lower_bound(days_.begin(), days_.end(), day_of(time)) - days_.begin();
    return midnight_of(day_of(time) - index);
  }
  static double clock(double time, double origin) { return (time - origin) / seconds_per_slot; }

  /// The very end of the last slot counts as in it.
  [[nodiscard]] int slot(double clock) const { return std::min(slots() - 1, static_cast<int>(clock)); }

  /// Calls `visit(slot, hours)` for each slot between two readings of the clock.
  template <class Visit>
  void for_each_slot(double begin, double end, const Visit& visit) const {
    if (end = std::min<double>(end, slots()); begin >= end) return;
    const auto first = static_cast<int>(begin), last = static_cast<int>(end);
    visit(first, hours_per_slot * static_cast<float>(std::min<double>(end, first + 1) - begin));
    for (int slot = first + 1; slot < last; ++slot) visit(slot, hours_per_slot);
    if (first < last && last < end) visit(last, hours_per_slot * static_cast<float>(end - last));
  }

  /// The hours of each slot that lie in `parts`, which lie within spans().
  [[nodiscard]] by_slot hours_in(std::span<const time_span> parts) const {
    by_slot hours(slots());
    for (const time_span& part : parts) {
      const double zero = origin(part.begin);
      for_each_slot(clock(part.begin, zero), clock(part.end, zero), [&](int slot, float some) { hours[slot] += some; });
    }
    return hours;
  }

  /// How many of the sorted `times` lie in `parts` in each slot.
  [[nodiscard]] by_slot counts_in(std::span<const double> times, std::span<const time_span> parts) const {
    by_slot counts(slots());
    for (const time_span& part : parts) {
      const double zero = origin(part.begin);
      for (const double time : within(times, part)) ++counts[slot(clock(time, zero))];
    }
    return counts;
  }

  [[nodiscard]] by_half_hour half_hour_sums(const by_slot& values) const {
    by_half_hour sums;
    for (int day = 0; day < slots(); day += slots_per_day) {
      sums.set_part(half_hour(day), sums.part<slots_per_day>(half_hour(day)) + values.part<slots_per_day>(day));
    }
    return sums;
  }
  [[nodiscard]] by_bin bin_sums(const by_slot& values) const {
    const by_half_hour halves = half_hour_sums(values);
    by_bin sums;
    for (std::size_t i = 0; i < bins; ++i) sums[i] = halves[2 * i] + halves[2 * i + 1];
    return sums;
  }

  /// Each slot's value times that of its bin.
  [[nodiscard]] by_slot scaled(by_slot values, const by_bin& factors) const {
    by_half_hour halves;
    for (int i = 0; i < half_hours; ++i) halves[i] = factors[i / 2];
    for (int day = 0; day < slots(); day += slots_per_day) {
      values.set_part(day, values.part<slots_per_day>(day) * halves.part<slots_per_day>(half_hour(day)));
    }
    return values;
  }

 private:
  std::vector<time_span> spans_;
  std::vector<std::int64_t> days_;
  std::vector<std::uint8_t> half_hours_;
};

}  // namespace flipq::detail::stock
