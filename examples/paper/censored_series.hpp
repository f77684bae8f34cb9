// The input of the two comparison models: counts per period, each flagged if it is only a lower bound on the demand.
#pragma once

#include <flipq/simulate/unit.hpp>

#include <cmath>
#include <cstddef>
#include <numeric>
#include <stdexcept>
#include <vector>

namespace paper {

struct censored_series {
  std::vector<double> counts{};
  std::vector<bool> censored{};
};

/// Pick-ups in each whole period of a run. A period is censored if the unit was empty at any moment of it.
inline censored_series count_periods(const flipq::unit_run& run, double period_seconds) {
  const auto period_of = [&](double time) { return static_cast<std::size_t>(time / period_seconds); };
  const std::size_t periods = period_of(run.history.in_service.back().end);
  censored_series series{std::vector<double>(periods), std::vector<bool>(periods)};
  for (const double time : run.history.pick_ups) {
    if (period_of(time) < periods) ++series.counts[period_of(time)];
  }
  for (const flipq::time_span& span : run.empty) {
    for (auto i = period_of(span.begin); i < periods && static_cast<double>(i) * period_seconds < span.end; ++i) {
      series.censored[i] = true;
    }
  }
  return series;
}

inline double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// Maps a series' counts to mean 0 and variance 1, and back.
class standard_scale {
 public:
  standard_scale(const censored_series& series, std::size_t shortest) {
    if (series.counts.size() < shortest || series.counts.size() != series.censored.size()) {
      throw std::invalid_argument("a series is too short for its model, or lacks a flag for each count");
    }
    centre_ = mean_of(series.counts);
    double squares = 0;
    for (const double count : series.counts) squares += (count - centre_) * (count - centre_);
    if (squares > 0) spread_ = std::sqrt(squares / static_cast<double>(series.counts.size()));
  }

  [[nodiscard]] double apply(double count) const { return (count - centre_) / spread_; }
  [[nodiscard]] double undo(double value) const { return centre_ + value * spread_; }

 private:
  double centre_ = 0;
  double spread_ = 1;
};

}  // namespace paper
