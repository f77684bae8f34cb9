// The past days from which a plan learns, each cut into the same slots.
#pragma once

#include <flipq/trips/schedule.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace flipq::detail::planning {

struct day_slot {
  std::size_t day = 0;
  std::size_t slot = 0;
};

class planned_days {
 public:
  planned_days(const schedule& days, const daily_window& period, std::span<const time_span> covered)
      : spans_(window_spans(days, period, covered)) {
    constexpr double usual_slot = seconds_per_hour / 2;
    const double start = to_seconds(period.start());
    const double length = to_seconds(period.length());
    slots_ = static_cast<std::size_t>(std::ceil(length / usual_slot));
    slot_seconds_ = length / static_cast<double>(slots_);
    for (const time_span& span : spans_) {
      const double opening = midnight_of(day_of(span.begin - start)) + start;
      if (openings_.empty() || openings_.back() != opening) openings_.push_back(opening);
      day_of_span_.push_back(openings_.size() - 1);
    }
  }

  [[nodiscard]] std::size_t days() const { return openings_.size(); }
  [[nodiscard]] std::size_t slots() const { return slots_; }
  [[nodiscard]] double slot_seconds() const { return slot_seconds_; }
  [[nodiscard]] double share_of(time_span part) const { return (part.end - part.begin) / slot_seconds_; }
  [[nodiscard]] double last_opening() const { return openings_.back(); }
  [[nodiscard]] bool overlap(std::span<const time_span> open) const { return !intersection(spans_, open).empty(); }

  [[nodiscard]] std::optional<day_slot> find(double time) const {
    const auto span = std::partition_point(spans_.begin(), spans_.end(), [&](auto one) { return one.end <= time; });
    if (span == spans_.end() || !span->contains(time)) return std::nullopt;
    const std::size_t day = day_of_span_[span - spans_.begin()];
    return day_slot{day, std::min(slots_ - 1, static_cast<std::size_t>((time - openings_[day]) / slot_seconds_))};
  }

  /// For each slot, the number of days on which the data covers it.
  [[nodiscard]] std::vector<double> covered_days() const {
    std::vector<double> covered(slots_);
    for_each_slot(spans_, [&](day_slot at, time_span part) { covered[at.slot] += share_of(part); });
    return covered;
  }

  /// Calls `visit(day_slot, part)` for the part of each slot that lies in the sorted and disjoint `open`.
  template <class Visit>
  void for_each_slot(std::span<const time_span> open, const Visit& visit) const {
    for (const time_span& span : intersection(spans_, open)) {
      for (day_slot at = find(span.begin).value_or(day_slot{0, slots_}); at.slot < slots_; ++at.slot) {
        const double begin = openings_[at.day] + static_cast<double>(at.slot) * slot_seconds_;
        const time_span part{std::max(span.begin, begin), std::min(span.end, begin + slot_seconds_)};
        if (part.begin < part.end) visit(at, part);
      }
    }
  }

 private:
  std::vector<time_span> spans_;
  std::vector<std::size_t> day_of_span_;
  std::vector<double> openings_;
  std::size_t slots_ = 1;
  double slot_seconds_ = 0;
};

}  // namespace flipq::detail::planning
