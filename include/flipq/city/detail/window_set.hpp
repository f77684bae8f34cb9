// A schedule's windows on the days that a city covers, and a way to a unit's events in each whose cost follows the
// events and not the days.
#pragma once

#include <flipq/city/detail/edge_index.hpp>
#include <flipq/trips/detail/span_events.hpp>
#include <flipq/trips/schedule.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace flipq::detail {

class window_set {
 public:
  window_set(const schedule& plan, std::span<const time_span> covered) {
    std::vector<double> edges;
    for (const daily_window& window : plan.windows) {
      spans_.push_back(window_spans(plan, window, covered));
      hours_.push_back(total_hours(spans_.back()));
      for (const time_span& span : spans_.back()) edges.insert(edges.end(), {span.begin, span.end});
    }
    edges_ = edge_index(std::move(edges));
    first_cover_.resize(edges_.pieces() + 1);
    for_each_cover([&](std::size_t piece, cover /*over*/) { ++first_cover_[piece]; });
    std::partial_sum(first_cover_.begin(), first_cover_.end(), first_cover_.begin());
    covers_.resize(first_cover_.back());
    for_each_cover([&](std::size_t piece, cover over) { covers_[--first_cover_[piece]] = over; });
  }

  [[nodiscard]] std::size_t size() const { return spans_.size(); }
  [[nodiscard]] const std::vector<time_span>& spans(std::size_t window) const { return spans_[window]; }
  [[nodiscard]] double hours(std::size_t window) const { return hours_[window]; }

  /// For each window, the unit's events in those of its spans that have any.
  [[nodiscard]] std::vector<std::vector<span_events>> events_of(const unit_history& unit) const {
    std::vector<std::vector<span_events>> found(size());
    std::span<const double> drop_offs = unit.drop_offs;
    std::span<const double> pick_ups = unit.pick_ups;
    const std::size_t expected = (drop_offs.size() + pick_ups.size()) / size();
    for (std::size_t window = 0; window < size(); ++window) {
      found[window].reserve(std::min(expected, spans_[window].size()));
    }
    const auto next = [](std::span<const double> times) { return times.empty() ? HUGE_VAL : times.front(); };
    for (std::size_t piece = 0; !drop_offs.empty() || !pick_ups.empty(); ++piece) {
      const double time = std::min(next(drop_offs), next(pick_ups));
      if (time >= edges_.end_of(piece)) piece = edges_.piece_of(time);
      const auto dropped = take_before(drop_offs, edges_.end_of(piece));
      const auto picked = take_before(pick_ups, edges_.end_of(piece));
      for (std::size_t i = first_cover_[piece]; i < first_cover_[piece + 1]; ++i) {
        const time_span span = spans_[covers_[i].window][covers_[i].span];
        std::vector<span_events>& events = found[covers_[i].window];
        if (events.empty() || events.back().span.begin != span.begin) {
          events.push_back({span, dropped, picked});
        } else {
          span_events& last = events.back();
          last.drop_offs = {last.drop_offs.data(), last.drop_offs.size() + dropped.size()};
          last.pick_ups = {last.pick_ups.data(), last.pick_ups.size() + picked.size()};
        }
      }
    }
    return found;
  }

 private:
  /// A span that lies over a piece of time between two edges.
  struct cover {
    std::uint32_t window = 0;
    std::uint32_t span = 0;
  };

  template <class Visit>
  void for_each_cover(const Visit& visit) const {
    for (std::uint32_t window = 0; window < spans_.size(); ++window) {
      for (std::uint32_t index = 0; index < spans_[window].size(); ++index) {
        const time_span span = spans_[window][index];
        for (std::size_t piece = edges_.piece_of(span.begin); edges_.end_of(piece) <= span.end; ++piece) {
          visit(piece, cover{window, index});
        }
      }
    }
  }

  /// Splits off the sorted `times` that lie before `end`. The search within a block needs no branch on the data.
  static std::span<const double> take_before(std::span<const double>& times, double end) {
    constexpr std::size_t block = 8;
    std::size_t count = 0;
    while (count + block <= times.size() && times[count + block - 1] < end) count += block;
    if (count + block <= times.size()) {
      for (std::size_t step = block / 2; step > 0; step /= 2)
        count += step * static_cast<std::size_t>(times[count + step - 1] < end);
    } else {
      while (count < times.size() && times[count] < end) ++count;
    }
    return std::exchange(times, times.subspan(count)).first(count);
  }

  std::vector<std::vector<time_span>> spans_;
  std::vector<double> hours_;
  edge_index edges_;
  std::vector<std::size_t> first_cover_;  // of each piece, into covers_
  std::vector<cover> covers_;
};

/// The part of `events` that lies in `open`. Both are sorted and disjoint.
inline std::vector<span_events> while_open(std::span<const span_events> events, std::span<const time_span> open) {
  std::vector<span_events> result;
  result.reserve(events.size());
  for (std::size_t i = 0, j = 0; i < events.size() && j < open.size();) {
    const span_events& some = events[i];
    const time_span both{std::max(some.span.begin, open[j].begin), std::min(some.span.end, open[j].end)};
    if (both == some.span) {
      result.push_back(some);
    } else if (both.begin < both.end) {
      result.push_back({both, within(some.drop_offs, both), within(some.pick_ups, both)});
    }
    ++(some.span.end < open[j].end ? i : j);
  }
  return result;
}

}  // namespace flipq::detail
