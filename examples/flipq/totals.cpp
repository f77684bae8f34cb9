#include "totals.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <span>

namespace program {
namespace {

using flipq::daily_window;
using std::chrono::minutes;

constexpr minutes one_day{24 * 60};
/// Less than this rounds to nobody.
constexpr double least_loss = 0.5;

/// From `start` for `length`, which is at most a day.
daily_window window_from(minutes start, minutes length) {
  const minutes end = start + length;
  return {start, end > one_day ? end - one_day : end};
}

/// Makes `a` cover `b` as well, if `b` starts inside it.
bool absorb(daily_window& a, const daily_window& b) {
  const minutes offset = (b.start() - a.start() + one_day) % one_day;
  if (offset >= a.length()) return false;
  const minutes length = std::max(a.length(), offset + b.length());
  a = length >= one_day ? daily_window{} : window_from(a.start(), length);
  return true;
}

bool join_one_pair(std::vector<daily_window>& windows) {
  for (auto a = windows.begin(); a != windows.end(); ++a) {
    for (auto b = windows.begin(); b != windows.end(); ++b) {
      if (a == b || !absorb(*a, *b)) continue;
      windows.erase(b);
      return true;
    }
  }
  return false;
}

void add_row(total& sum, const table_row& row) {
  sum.pick_ups += row.pick_ups;
  sum.drop_offs += row.drop_offs;
  sum.hours += row.hours;
  if (row.empty_share) sum.empty_hours = sum.empty_hours.value_or(0) + *row.empty_share * row.hours;
  const std::optional<double> lost = row.riders_lost();
  if (!lost) return;
  sum.estimated_pick_ups += row.pick_ups;
  sum.lost = sum.lost.value_or(0) + *lost;
  if (row.status != flipq::estimate_status::ok) sum.doubtful_lost += *lost;
}

/// The window that lost most, widened over the adjoining windows that lost at least half as much.
daily_window worst_hours_of(std::span<const table_row> rows) {
  const auto lost = [](const table_row& row) { return row.riders_lost().value_or(0); };
  const table_row& peak =
      *std::max_element(rows.begin(), rows.end(), [&](const auto& a, const auto& b) { return lost(a) < lost(b); });
  daily_window worst = peak.window;
  for (minutes before{0}; before != worst.length();) {
    before = worst.length();
    for (const table_row& row : rows) {
      const minutes length = worst.length() + row.window.length();
      if (lost(row) < lost(peak) / 2 || length > one_day) continue;
      if (row.window.start() == worst.end() % one_day) {
        worst = window_from(worst.start(), length);
      } else if (row.window.end() % one_day == worst.start()) {
        worst = window_from(row.window.start(), length);
      }
    }
  }
  return worst;
}

}  // namespace

flipq::schedule without_overlaps(flipq::schedule plan) {
  while (join_one_pair(plan.windows)) {
  }
  return plan;
}

std::vector<flipq::time_span> reported_spans(const flipq::schedule& plan, const flipq::city_history& city) {
  std::vector<flipq::time_span> spans;
  for (const daily_window& window : plan.windows) {
    const auto more = flipq::window_spans(plan, window, city.covered);
    spans.insert(spans.end(), more.begin(), more.end());
  }
  std::sort(spans.begin(), spans.end(), [](const auto& a, const auto& b) { return a.begin < b.begin; });
  return spans;
}

void add_totals(method_result& result, const flipq::schedule& plan, const std::vector<table_row>& disjoint_rows) {
  const std::size_t windows = plan.windows.size();
  result.units.resize(result.rows.size() / windows);
  for (std::size_t unit = 0; unit < result.units.size(); ++unit) {
    total& sum = result.units[unit];
    const std::size_t pieces = disjoint_rows.size() / result.units.size();
    for (const table_row& row : std::span(disjoint_rows).subspan(unit * pieces, pieces)) {
      add_row(sum, row);
      add_row(result.city, row);
    }
    if (sum.lost.value_or(0) < least_loss) continue;
    sum.worst_hours = worst_hours_of(std::span(result.rows).subspan(unit * windows, windows));
    result.worst.push_back(unit);
  }
  std::stable_sort(result.worst.begin(), result.worst.end(),
                   [&](auto a, auto b) { return result.units[a].lost > result.units[b].lost; });
  result.worst.resize(std::min(result.worst.size(), ranking_length));
}

}  // namespace program
