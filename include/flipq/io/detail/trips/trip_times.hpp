// Settles what only a whole file can show about its times: the order of day and month, the unit of its durations and
// its clock.
#pragma once

#include <flipq/detail/cpu.hpp>
#include <flipq/io/detail/time/timestamp.hpp>
#include <flipq/io/detail/trips/trip_record.hpp>
#include <flipq/io/error.hpp>
#include <flipq/io/local_clock.hpp>
#include <flipq/io/read_options.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace flipq::io::detail {

inline std::chrono::year_month_day date_of(double time) {
  return std::chrono::sys_days(std::chrono::days(flipq::detail::day_of(time)));
}

/// The order with ten times the votes of the other, if there is one.
inline std::optional<date_order> clear_winner(const std::array<std::size_t, 2>& votes) {
  if (votes[0] > 0 && votes[0] >= 10 * votes[1]) return date_order::day_first;
  if (votes[1] > 0 && votes[1] >= 10 * votes[0]) return date_order::month_first;
  return std::nullopt;
}

/// Empty where no date of the table depends on it. The option settles only what the file cannot, so that one run can
/// read files of both orders.
inline std::optional<date_order> find_date_order(const trip_table& table, std::optional<date_order> given) {
  const time_evidence& evidence = table.evidence;
  const auto by_dates = clear_winner(evidence.only_valid);
  const auto by_durations = clear_winner(evidence.only_plausible);
  const bool any_proof = evidence.only_valid[0] + evidence.only_valid[1] > 0;
  if (!any_proof && !evidence.reads_both_ways) return std::nullopt;
  if (by_dates) {
    // A mistyped date or two must not outweigh many rides over midnight.
    const auto winner = static_cast<std::size_t>(*by_dates);
    if (by_durations == by_dates || evidence.only_valid[winner] > evidence.only_plausible[1 - winner]) return by_dates;
  }
  if (given) return given;
  if (by_durations && !any_proof) return by_durations;
  throw option_needed(table.name +
                      (any_proof ? " has dates with the day first and dates with the month first"
                                 : ": the dates could have the day or the month first") +
                      "; give --date-order dmy or --date-order mdy");
}

/// 24-03-01 to 24-03-31, with the year first, would read as one day in each of 31 years.
inline void check_year_is_last(const trip_table& table) {
  std::set<int> years;
  std::set<unsigned> days;
  for (const trip_block& block : table.blocks) {
    for (const trip_record& record : block.records) {
      const auto date = date_of(record.time[0]);
      years.insert(static_cast<int>(date.year()));
      days.insert(static_cast<unsigned>(date.day()));
      if (days.size() > 2) return;
    }
  }
  if (years.size() >= 3 && years.size() > days.size() + 1) {
    throw input_error(table.name + ": the dates seem to start with a year of two digits; write it with four");
  }
}

/// The seconds in one unit of a duration column that does not name it. Anywhere, the typical ride takes between 2 and
/// 90 minutes, and those ranges do not overlap from one unit to the next.
inline double find_duration_unit(const trip_table& table) {
  if (table.layout.duration_seconds) return *table.layout.duration_seconds;
  std::vector<double> values;
  for (const trip_block& block : table.blocks) {
    for (const trip_record& record : block.records) {
      if (record.time[1] > 0) values.push_back(record.time[1]);
    }
  }
  if (values.empty()) return 1;
  const auto median = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), median, values.end());
  for (const auto& [role, seconds] : duration_roles) {
    if (*median * seconds >= 120 && *median * seconds <= 5400) return seconds;
  }
  throw option_needed(table.name + ": cannot tell the unit of " + in_quotes(table.header[*table.layout.duration]) +
                      "; give --column duration_seconds=NAME, duration_minutes=NAME or duration_milliseconds=NAME");
}

/// Puts the records of one table on the local clock, and judges their durations.
class time_settler {
 public:
  time_settler(const trip_table& table, const read_options& options, const local_clock& clock)
      : clock_(clock),
        order_(find_date_order(table, options.dates)),
        shortest_(options.min_duration_seconds),
        shares_date_(table.layout.shares_date()),
        // A ride of ten seconds shows as 0 or 60 on a clock of minutes.
        shows_false_starts_(table.evidence.has_seconds || !table.layout.ends[1].time) {
    if (order_) check_year_is_last(table);
    if (!table.layout.ends[1].time) duration_unit_ = find_duration_unit(table);
  }

  [[nodiscard]] std::optional<date_order> order() const { return order_; }
  [[nodiscard]] std::optional<double> duration_unit() const { return duration_unit_; }

  FLIPQ_DETAIL_INLINE finding settle(trip_record& record) const {
    if (order_ && !apply_order(record)) return finding::other_date_order;
    if (duration_unit_) {
      record.time[1] = record.time[0] + record.time[1] * *duration_unit_;
      record.offset[1] = record.offset[0];
      if (std::abs(record.time[1]) > 1e11) return finding::bad_duration;
    }
    if (shares_date_ && record.time[1] < record.time[0] - flipq::detail::seconds_per_hour) {
      record.time[1] += flipq::detail::seconds_per_day;
    }
    const bool is_absolute = record.offset[0] != trip_record::no_offset && record.offset[1] != trip_record::no_offset;
    const double absolute_duration = is_absolute ? utc(record, 1) - utc(record, 0) : 0;
    for (std::size_t side = 0; side < 2 && clock_; ++side) {
      if (record.offset[side] != trip_record::no_offset) record.time[side] = clock_.to_local(utc(record, side));
    }
    const double duration = is_absolute ? absolute_duration : record.time[1] - record.time[0];
    if (duration < 0) {
      const bool explained = !is_absolute && !duration_unit_ && in_repeated_hour(record);
      return explained ? finding::repeated_hour : finding::ends_before_start;
    }
    if (duration < shortest_) return finding::too_short;
    if (!clock_ && record.time[1] < record.time[0]) return finding::repeated_hour;  // Its offsets differ.
    return duration < 60 && shows_false_starts_ ? finding::false_start : finding::none;
  }

 private:
  static double utc(const trip_record& record, std::size_t side) {
    return record.time[side] - record.offset[side] * trip_record::offset_step;
  }

  /// Swaps the day and the month of a time that was read month first. A time of 24:00 has moved on to the next date.
  static double with_day_first(double time, bool at_24) {
    const auto date = date_of(at_24 ? time - 1 : time);
    const auto turned = date.year() / static_cast<int>(unsigned{date.day()}) / static_cast<int>(unsigned{date.month()});
    return time + to_seconds(std::chrono::sys_days(turned) - std::chrono::sys_days(date));
  }

  bool apply_order(trip_record& record) const {
    if (order_ == date_order::month_first) return !record.has(trip_record::only_day_first);
    for (std::size_t side = 0; side < 2; ++side) {
      if (!record.has(trip_record::reads_both_ways << side)) continue;
      record.time[side] = with_day_first(record.time[side], record.has(trip_record::at_24 << side));
    }
    return !record.has(trip_record::only_month_first);
  }

  [[nodiscard]] bool in_repeated_hour(const trip_record& record) const {
    const auto [start, end] = record.time;
    if (clock_) {
      const std::vector<time_span> spans = clock_.repeated({end, start});
      return !spans.empty() && spans[0].contains(start) && spans[0].contains(end);
    }
    // Without a zone: clocks go back between 01:00 and 04:00 on a Sunday, in the autumn of either hemisphere.
    const double hour = std::floor(start / flipq::detail::seconds_per_hour);
    const double hour_of_day = hour - 24 * std::floor(hour / 24);
    const auto date = date_of(start);
    const unsigned month{date.month()};
    return hour == std::floor(end / flipq::detail::seconds_per_hour) && hour_of_day >= 1 && hour_of_day <= 3 &&
           std::chrono::weekday(date) == std::chrono::Sunday && (month == 4 || month == 10 || month == 11);
  }

  const local_clock& clock_;
  std::optional<date_order> order_;
  std::optional<double> duration_unit_;
  double shortest_;
  bool shares_date_;
  bool shows_false_starts_;
};

/// Without a zone, times stay as written. That is sound only while they are all written on one clock.
inline void check_one_clock(const std::vector<trip_table>& tables, std::vector<std::string>& warnings) {
  time_evidence all;
  std::string file;
  for (const trip_table& table : tables) {
    all.add(table.evidence);
    if (file.empty() && table.evidence.has_offsets()) file = table.name;
  }
  if (!all.has_offsets()) return;
  const std::string remedy = "give --time-zone, such as --time-zone Europe/Oslo";
  const bool only_utc = all.lowest_offset == 0 && all.highest_offset == 0;
  const auto differs = [&](const trip_table& table) {
    return table.evidence.lowest_offset == 0 && table.evidence.highest_offset == 0 && !only_utc;
  };
  if (all.has_wall_clock) {
    throw option_needed(file + " has times in UTC or with an offset, while other times are local: " + remedy);
  }
  if (all.highest_offset - all.lowest_offset > 3600 || std::any_of(tables.begin(), tables.end(), differs)) {
    throw option_needed("the times in " + file + (tables.size() > 1 ? " and the other files" : "") +
                        " have different offsets from UTC: " + remedy);
  }
  warnings.push_back(
      only_utc
          ? "the times in " + file + " are in UTC, and so are the reported hours and days; for local ones, " + remedy
          : "the times in " + file +
                " have an offset from UTC, and are taken as written; if that is not the city's own clock, " + remedy);
}

}  // namespace flipq::io::detail
