// Joining windows of the day, any of which may cross midnight.
#pragma once

#include <flipq/trips/schedule.hpp>

#include <algorithm>
#include <chrono>
#include <span>
#include <vector>

namespace flipq::detail {

inline constexpr std::chrono::minutes whole_day = std::chrono::days(1);

/// From `start` for `length`, which is at most a day.
inline daily_window window_from(std::chrono::minutes start, std::chrono::minutes length) {
  const std::chrono::minutes end = start + length;
  return {start, end > whole_day ? end - whole_day : end};
}

/// Makes `a` cover `b` as well, if `b` starts inside it.
inline bool absorb(daily_window& a, const daily_window& b) {
  const std::chrono::minutes offset = (b.start() - a.start() + whole_day) % whole_day;
  if (offset >= a.length()) return false;
  const std::chrono::minutes length = std::max(a.length(), offset + b.length());
  a = length >= whole_day ? daily_window{} : window_from(a.start(), length);
  return true;
}

inline bool join_one_pair(std::vector<daily_window>& windows) {
  for (auto a = windows.begin(); a != windows.end(); ++a) {
    for (auto b = windows.begin(); b != windows.end(); ++b) {
      if (a == b || !absorb(*a, *b)) continue;
      windows.erase(b);
      return true;
    }
  }
  return false;
}

/// The window that lost most, widened over the adjoining windows that lost at least half as much.
template <class Row>
daily_window worst_hours_of(std::span<const Row> rows) {
  const auto lost = [](const Row& row) { return row.riders_lost().value_or(0); };
  const Row& peak =
      *std::max_element(rows.begin(), rows.end(), [&](const auto& a, const auto& b) { return lost(a) < lost(b); });
  daily_window worst = peak.window;
  for (std::chrono::minutes before{0}; before != worst.length();) {
    before = worst.length();
    for (const Row& row : rows) {
      const std::chrono::minutes length = worst.length() + row.window.length();
      if (lost(row) < lost(peak) / 2 || length > whole_day) continue;
      if (row.window.start() == worst.end() % whole_day) {
        worst = window_from(worst.start(), length);
      } else if (row.window.end() % whole_day == worst.start()) {
        worst = window_from(row.window.start(), length);
      }
    }
  }
  return worst;
}

}  // namespace flipq::detail
