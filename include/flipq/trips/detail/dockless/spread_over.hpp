// Times for events of which only the interval is known.
#pragma once

#include <flipq/trips/time.hpp>

#include <vector>

namespace flipq::detail {

/// Adds `count` times, evenly spaced inside `span`.
inline void spread_over(time_span span, int count, std::vector<double>& times) {
  for (int i = 1; i <= count; ++i) times.push_back(span.begin + (span.end - span.begin) * i / (count + 1));
}

}  // namespace flipq::detail
