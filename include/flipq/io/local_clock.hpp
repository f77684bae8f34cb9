// A time zone as a plain list of clock changes. feeds::time_zone() makes one from a name.
#pragma once

#include <flipq/trips/time.hpp>

#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

namespace flipq::io {

class local_clock {
 public:
  struct change {
    double utc = 0;  ///< Seconds since 1970.
    int offset = 0;  ///< Seconds east of UTC from then on.
  };

  /// No zone: times stay as they are written.
  local_clock() = default;

  /// `offset` holds until the first of `changes`, which are in order of time.
  explicit local_clock(int offset, std::vector<change> changes = {}) : changes_(std::move(changes)) {
    changes_.insert(changes_.begin(), {-HUGE_VAL, offset});
  }

  explicit operator bool() const { return !changes_.empty(); }

  [[nodiscard]] double to_local(double utc) const {
    if (changes_.empty()) return utc;
    const auto next = std::upper_bound(changes_.begin() + 1, changes_.end(), utc,
                                       [](double time, const change& entry) { return time < entry.utc; });
    return utc + std::prev(next)->offset;
  }

  /// The local times that never happen because the clock goes forward, as far as they touch `period`.
  [[nodiscard]] std::vector<time_span> skipped(time_span period) const { return jumps(period, true); }

  /// The local times that happen twice because the clock goes back, as far as they touch `period`.
  [[nodiscard]] std::vector<time_span> repeated(time_span period) const { return jumps(period, false); }

 private:
  [[nodiscard]] std::vector<time_span> jumps(time_span period, bool forward) const {
    std::vector<time_span> spans;
    for (std::size_t i = 1; i < changes_.size(); ++i) {
      const double before = changes_[i].utc + changes_[i - 1].offset;
      const double after = changes_[i].utc + changes_[i].offset;
      const time_span span = forward ? time_span{before, after} : time_span{after, before};
      if (span.begin < span.end && span.begin <= period.end && period.begin < span.end) spans.push_back(span);
    }
    return spans;
  }

  std::vector<change> changes_;
};

}  // namespace flipq::io
