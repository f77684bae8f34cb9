// From the rows of estimate() to totals, the ranking of units, and a unit's day.
#pragma once

#include <flipq/city/detail/day_windows.hpp>
#include <flipq/city/row.hpp>
#include <flipq/detail/check.hpp>
#include <flipq/trips/schedule.hpp>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace flipq {

/// The sum of some rows. An optional is empty where none of them has that value.
struct row_total {
  std::size_t pick_ups = 0;
  std::size_t drop_offs = 0;
  double hours = 0;
  std::size_t estimated_pick_ups = 0;  ///< Those in rows that have an estimate.
  std::optional<double> lost{};        ///< The riders who found no vehicle.
  double doubtful_lost = 0;            ///< The part of `lost` from rows whose status is neither ok nor from_polls.
  std::optional<double> walked{};      ///< The part of `lost` who took a vehicle at another unit.
  std::optional<double> refused{};     ///< The returns that found no free dock.
  std::optional<double> empty_hours{};
  std::optional<double> full_hours{};

  /// Whether most of the loss rests on doubtful rows.
  [[nodiscard]] bool doubtful() const { return lost && doubtful_lost > *lost / 2; }
  [[nodiscard]] double demand() const { return static_cast<double>(pick_ups) + lost.value_or(0); }
  /// The share of the pick-ups that lie in rows with an estimate.
  [[nodiscard]] double estimated_share() const {
    if (pick_ups == 0) return lost ? 1 : 0;
    return static_cast<double>(estimated_pick_ups) / static_cast<double>(pick_ups);
  }
};

template <class Id>
struct unit_total : row_total {
  Id unit;
  std::size_t unit_index = 0;  ///< Into the city's `units`.
  /// The window that lost most, widened over the adjoining windows that lost at least half as much. Empty where the
  /// unit's loss rounds to nobody.
  std::optional<daily_window> worst_hours{};
};

namespace detail {

template <class Id>
void add_row(row_total& sum, const row<Id>& one) {
  const auto add = [](std::optional<double>& to, const std::optional<double>& value, double weight = 1) {
    if (value) to = to.value_or(0) + *value * weight;
  };
  sum.pick_ups += one.pick_ups;
  sum.drop_offs += one.drop_offs;
  sum.hours += one.hours;
  add(sum.empty_hours, one.empty_share, one.hours);
  add(sum.full_hours, one.full_share, one.hours);
  add(sum.walked, one.riders_walked);
  add(sum.refused, one.returns_refused);
  const std::optional<double> lost = one.riders_lost();
  if (!lost) return;
  add(sum.lost, lost);
  sum.estimated_pick_ups += one.pick_ups;
  if (one.status != estimate_status::ok && one.status != estimate_status::from_polls) sum.doubtful_lost += *lost;
}

/// The rows from `first` on that are of the same unit.
template <class Id>
std::span<const row<Id>> rows_of_unit_at(const std::vector<row<Id>>& rows, std::size_t first) {
  std::size_t end = first;
  while (end < rows.size() && rows[end].unit_index == rows[first].unit_index) ++end;
  return std::span(rows).subspan(first, end - first);
}

/// All units have the same windows, so the first speaks for them.
template <class Id>
void check_no_overlap(std::string_view function, const std::vector<row<Id>>& rows) {
  std::vector<daily_window> windows;
  for (const row<Id>& one : rows_of_unit_at(rows, 0)) windows.push_back(one.window);
  check(!join_one_pair(windows), function, "a window of the rows", "inside another",
        "apart from the others, as without_overlaps() leaves them");
}

}  // namespace detail

/// `plan` with each set of overlapping windows joined into one. Its rows count no time twice.
inline schedule without_overlaps(schedule plan) {
  while (detail::join_one_pair(plan.windows)) {
  }
  return plan;
}

/// All the time in `covered`, which is sorted and disjoint, that the schedule reports. Sorted and disjoint.
inline std::vector<time_span> reported_spans(const schedule& plan, std::span<const time_span> covered) {
  std::vector<time_span> spans;
  for (const daily_window& window : plan.windows) {
    const std::vector<time_span> more = window_spans(plan, window, covered);
    spans.insert(spans.end(), more.begin(), more.end());
  }
  return detail::merged(std::move(spans));
}

/// The schedule's days that have some time in `covered`, in order.
inline std::vector<std::chrono::sys_days> reported_days(const schedule& plan, std::span<const time_span> covered) {
  std::vector<std::chrono::sys_days> days;
  for (const time_span& span : window_spans(plan, {}, covered)) {
    days.emplace_back(std::chrono::days(detail::day_of(span.begin)));
  }
  days.erase(std::unique(days.begin(), days.end()), days.end());
  return days;
}

/// The whole city. Like the other totals, it throws where the rows' windows overlap.
template <class Id>
row_total total_of(const std::vector<row<Id>>& rows) {
  detail::check_no_overlap("total_of", rows);
  row_total sum;
  for (const row<Id>& one : rows) detail::add_row(sum, one);
  return sum;
}

/// A total for each unit, in the order of the rows.
template <class Id>
std::vector<unit_total<Id>> unit_totals(const std::vector<row<Id>>& rows) {
  constexpr double half_a_rider = 0.5;
  detail::check_no_overlap("unit_totals", rows);
  std::vector<unit_total<Id>> totals;
  for (std::size_t first = 0; first < rows.size();) {
    const std::span<const row<Id>> day = detail::rows_of_unit_at(rows, first);
    unit_total<Id> sum{{}, day.front().unit, day.front().unit_index};
    for (const row<Id>& one : day) detail::add_row(sum, one);
    if (sum.lost.value_or(0) >= half_a_rider) sum.worst_hours = detail::worst_hours_of(day);
    totals.push_back(std::move(sum));
    first += day.size();
  }
  return totals;
}

/// At most `count` of the units that lost riders, the worst first. Look at doubtful() before acting on one.
template <class Id>
std::vector<unit_total<Id>> worst_units(const std::vector<row<Id>>& rows, std::size_t count) {
  std::vector<unit_total<Id>> totals = unit_totals(rows);
  std::erase_if(totals, [](const unit_total<Id>& sum) { return !sum.worst_hours; });
  std::stable_sort(totals.begin(), totals.end(), [](const auto& a, const auto& b) { return a.lost > b.lost; });
  totals.erase(totals.begin() + static_cast<std::ptrdiff_t>(std::min(count, totals.size())), totals.end());
  return totals;
}

/// The rows of `unit`, window by window; none where it has no pick-up.
template <class Id>
std::vector<row<Id>> unit_day(const std::vector<row<Id>>& rows, const std::type_identity_t<Id>& unit) {
  std::vector<row<Id>> day;
  for (const row<Id>& one : rows) {
    if (one.unit == unit) day.push_back(one);
  }
  return day;
}

}  // namespace flipq
