// A schedule's windows on the days that a city covers, and a quick count of a unit's events in each.
#pragma once

#include <flipq/trips/schedule.hpp>

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace flipq::detail {

class window_set {
 public:
  window_set(const schedule& plan, std::span<const time_span> covered) {
    for (const daily_window& window : plan.windows) {
      spans_.push_back(window_spans(plan, window, covered));
      for (const time_span& span : spans_.back()) edges_.insert(edges_.end(), {span.begin, span.end});
    }
    std::sort(edges_.begin(), edges_.end());
    edges_.erase(std::unique(edges_.begin(), edges_.end()), edges_.end());
    const auto place = [&](double edge) {
      return std::lower_bound(edges_.begin(), edges_.end(), edge) - edges_.begin();
    };
    for (const std::vector<time_span>& spans : spans_) {
      auto& places = places_.emplace_back();
      for (const time_span& span : spans) places.emplace_back(place(span.begin), place(span.end));
    }
  }

  [[nodiscard]] std::size_t size() const { return spans_.size(); }
  [[nodiscard]] const std::vector<time_span>& spans(std::size_t window) const { return spans_[window]; }

  /// For each window, how many of the sorted `times` lie both in it and in one of the sorted, disjoint `open` spans.
  [[nodiscard]] std::vector<std::size_t> count(std::span<const double> times, std::span<const time_span> open) const {
    std::vector<double> while_open;
    while_open.reserve(times.size());
    for (const time_span& span : open) {
      const std::span<const double> part = within(times, span);
      while_open.insert(while_open.end(), part.begin(), part.end());
    }
    const std::vector<std::size_t> before = ranks_of(edges_, while_open);
    std::vector<std::size_t> counts(size());
    for (std::size_t window = 0; window < size(); ++window) {
      for (const auto& [begin, end] : places_[window]) counts[window] += before[end] - before[begin];
    }
    return counts;
  }

 private:
  std::vector<std::vector<time_span>> spans_;
  std::vector<double> edges_;
  std::vector<std::vector<std::pair<std::size_t, std::size_t>>> places_;  // of each span's ends, in edges_
};

}  // namespace flipq::detail
