// A schedule's windows on the days that a city covers, and a quick way to a unit's events in each.
#pragma once

#include <flipq/city/detail/edge_index.hpp>
#include <flipq/trips/detail/span_events.hpp>
#include <flipq/trips/schedule.hpp>

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace flipq::detail {

class window_set {
 public:
  /// Where a unit's events lie among the windows.
  struct placed_unit {
    const unit_history& unit;
    std::vector<std::size_t> drop_offs;
    std::vector<std::size_t> pick_ups;
  };

  window_set(const schedule& plan, std::span<const time_span> covered) {
    std::vector<double> edges;
    for (const daily_window& window : plan.windows) {
      spans_.push_back(window_spans(plan, window, covered));
      for (const time_span& span : spans_.back()) edges.insert(edges.end(), {span.begin, span.end});
    }
    edges_ = edge_index(std::move(edges));
    for (const std::vector<time_span>& spans : spans_) {
      auto& places = places_.emplace_back();
      for (const time_span& span : spans) places.emplace_back(edges_.place_of(span.begin), edges_.place_of(span.end));
    }
  }

  [[nodiscard]] std::size_t size() const { return spans_.size(); }
  [[nodiscard]] const std::vector<time_span>& spans(std::size_t window) const { return spans_[window]; }

  [[nodiscard]] placed_unit place(const unit_history& unit) const {
    return {unit, edges_.ranks(unit.drop_offs), edges_.ranks(unit.pick_ups)};
  }

  /// Sets `events` to those in each of `parts`, which are sorted and lie within spans(window).
  void find(const placed_unit& placed, std::size_t window, std::span<const time_span> parts,
            std::vector<span_events>& events) const {
    events.resize(parts.size());
    for (std::size_t i = 0, whole = 0; i < parts.size(); ++i) {
      while (spans_[window][whole].end < parts[i].end) ++whole;
      const auto slice = [&](std::span<const double> times, const std::vector<std::size_t>& ranks) {
        const auto [begin, end] = places_[window][whole];
        return times.subspan(ranks[begin], ranks[end] - ranks[begin]);
      };
      events[i] = parts[i] == spans_[window][whole]
                      ? span_events{parts[i], slice(placed.unit.drop_offs, placed.drop_offs),
                                    slice(placed.unit.pick_ups, placed.pick_ups)}
                      : events_in(placed.unit, parts[i]);
    }
  }

 private:
  std::vector<std::vector<time_span>> spans_;
  edge_index edges_;
  std::vector<std::vector<std::pair<std::size_t, std::size_t>>> places_;  // of each span's ends, in edges_
};

}  // namespace flipq::detail
