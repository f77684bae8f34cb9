// The covered days as a row of half-hour slots. Days that the data does not cover take no room.
#pragma once

#include <flipq/trips/time.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace flipq::detail::stock {

inline constexpr std::size_t slots_per_day = 48;
inline constexpr double seconds_per_slot = seconds_per_day / slots_per_day;

/// A unit's daily profile has a bin for each half hour of a weekday, then one for each hour of a weekend day.
inline constexpr std::size_t profile_bins = 72;
using profile_values = std::array<float, profile_bins>;

/// From the half hour of a weekday, 0 to 47, or of a weekend day, 48 to 95.
inline std::size_t bin_of(std::size_t half_hour) {
  return half_hour < slots_per_day ? half_hour : (half_hour + slots_per_day) / 2;
}

class calendar {
 public:
  explicit calendar(std::span<const time_span> covered) {
    for (const time_span& span : covered) {
      for (std::int64_t day = day_of(span.begin); midnight_of(day) < span.end; ++day) {
        if (!days_.empty() && days_.back() == day) continue;
        days_.push_back(day);
        for (std::size_t slot = 0; slot < slots_per_day; ++slot) {
          bins_.push_back(static_cast<std::uint8_t>(bin_of(is_weekday(day) ? slot : slots_per_day + slot)));
        }
      }
    }
  }

  [[nodiscard]] std::size_t slots() const { return bins_.size(); }
  [[nodiscard]] std::size_t bin(std::size_t slot) const { return bins_[slot]; }

  /// The half hour of a weekday, 0 to 47, or of a weekend day, 48 to 95.
  [[nodiscard]] std::size_t half_hour(std::size_t slot) const {
    return slot % slots_per_day + (bins_[slot] < slots_per_day ? 0 : slots_per_day);
  }

  /// Subtract this from any time of the covered stretch that holds `time` to get seconds from the first slot.
  [[nodiscard]] double offset(double time) const {
    const auto index = std::lower_bound(days_.begin(), days_.end(), day_of(time)) - days_.begin();
    return midnight_of(day_of(time) - index);
  }

  /// The slot of a covered time, given the offset of its stretch. The very end of the last slot counts as in it.
  [[nodiscard]] std::size_t slot(double time, double offset) const {
    return std::min(slots() - 1,
                    static_cast<std::size_t>(static_cast<std::int64_t>((time - offset) / seconds_per_slot)));
  }

  static double end_of(std::size_t slot, double offset) {
    return offset + static_cast<double>(slot + 1) * seconds_per_slot;
  }

  /// Calls `visit(slot)` for each of the sorted `times` that lies in one of the covered `spans`.
  template <class Visit>
  void for_each_slot(std::span<const double> times, std::span<const time_span> spans, const Visit& visit) const {
    for (const time_span& span : spans) {
      const double shift = offset(span.begin);
      for (const double time : within(times, span)) visit(slot(time, shift));
    }
  }

 private:
  std::vector<std::int64_t> days_;
  std::vector<std::uint8_t> bins_;
};

}  // namespace flipq::detail::stock
