// Words what the review of a city, and the joining of its stations, have found.
#pragma once

#include <flipq/feeds/detail/join/join.hpp>
#include <flipq/feeds/detail/join/polls.hpp>
#include <flipq/feeds/detail/review/faults.hpp>
#include <flipq/feeds/detail/review/frozen.hpp>
#include <flipq/feeds/detail/review/words.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/stations/merge_stations.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

namespace flipq::feeds::detail {

inline void warn_unused(io::read_summary& summary, const file_list& files, const std::string& what) {
  if (files) summary.warnings.push_back("not used: " + files.names() + ", with " + what);
}

inline std::string hours_text(double hours) { return duration_text(hours * flipq::detail::seconds_per_hour); }

/// Such as `2 stations ("A", "B")`.
inline std::string units_text(const io::dataset& data, const std::vector<std::size_t>& units) {
  std::vector<std::string> ids;
  ids.reserve(units.size());
  for (const std::size_t unit : units) ids.push_back(io::detail::in_quotes(data.city.ids()[unit]));
  return io::detail::counted(ids, data.grid_metres ? "cell" : "station");
}

inline void report_coverage(io::read_summary& summary, const coverage_faults& found) {
  if (found.strays > 0) {
    summary.warnings.push_back("left out of the estimates: " + counted(found.strays, "stray pick-up") +
                               " outside the time that the data covers");
  }
  const std::vector<time_span>& gaps = found.gaps;
  if (gaps.empty()) return;
  const time_span longest =
      *std::max_element(gaps.begin(), gaps.end(), [](auto a, auto b) { return a.hours() < b.hours(); });
  summary.warnings.push_back("the data has " + counted(gaps.size(), "gap") + ", " +
                             hours_text(flipq::detail::total_hours(gaps)) +
                             " in all, which no estimate counts; the longest is from " + moment_text(longest.begin) +
                             " to " + moment_text(longest.end));
}

inline void report_idle_returns(io::dataset& data, const std::vector<std::size_t>& units) {
  if (units.empty()) return;
  data.summary.warnings.push_back(units_text(data, units) +
                                  " took returns but had no pick-up for a day or more, as if not renting or missing "
                                  "from the data; no estimate counts that time");
}

inline void report_overruled_flags(io::dataset& data, const std::vector<std::size_t>& units) {
  if (units.empty()) return;
  data.summary.warnings.push_back(
      units_text(data, units) +
      " went on having trips while the status showed no renting or no returning; there the trips are believed");
}

inline void report_coarse_times(io::dataset& data) {
  if (const std::vector<time_span>& days = data.city.too_coarse; !days.empty()) {
    data.summary.warnings.push_back(
        "left out of the counts and estimates: " + hours_text(flipq::detail::total_hours(days)) + " from " +
        moment_text(days.front().begin) + " to " + moment_text(days.back().end) +
        ", in which times are rounded to five minutes or more");
  }
  if (data.city.clock_step <= flipq::detail::coarsest_usable_clock) return;
  data.summary.warnings.push_back("the times are too coarse for an estimate of demand: they come in steps of " +
                                  duration_text(data.city.clock_step) + ". Only the counts are given");
}

inline void report_busy_nights(io::read_summary& summary, std::optional<std::size_t> quietest) {
  if (!quietest) return;
  summary.warnings.push_back(
      "far more trips start from 2:00 to 5:00 than from " + std::to_string(*quietest) + ":00 to " +
      std::to_string(*quietest + 3) +
      ":00, so the hours may not be local. Check --time-zone, and add --utc if the times are in UTC but do not say so");
}

inline void report_clock_error(io::read_summary& summary, double seconds) {
  summary.warnings.push_back("the availability is not used: its times run " + duration_text(std::abs(seconds)) +
                             (seconds < 0 ? " ahead of" : " behind") +
                             " the trips'. Check --time-zone, and that times in UTC end in Z");
}

inline void report_reach(io::read_summary& summary, const poll_reach& reach) {
  if (reach.days == 0) return;
  if (reach.polled_days == 0) return summary.warnings.push_back("no poll of availability falls on a day of the trips");
  summary.notes.push_back("availability: " + counted(reach.polls, "poll") + " of single units, on " +
                          std::to_string(reach.polled_days) + " of " + counted(reach.days, "day") +
                          (reach.polled_days < reach.days ? "; the other days rest on the trips alone" : ""));
}

inline void report_frozen(io::dataset& data, const std::vector<frozen_unit>& found) {
  if (found.empty()) return;
  std::vector<std::size_t> units;
  double hours = 0;
  for (const frozen_unit& one : found) {
    units.push_back(one.unit);
    hours += one.hours;
  }
  data.summary.warnings.push_back(
      (data.polls_only ? "the feed was frozen, or service stopped, at " : "the feed was frozen at ") +
      units_text(data, units) + " for " + hours_text(hours) + " in all: " +
      (data.polls_only ? "the count stood still while the rest of the city was busy. No estimate counts that time"
                       : "the count stood still while trips came and went. That time rests on the trips alone"));
}

/// Too many conflicts are an error.
inline void report_gathering(io::read_summary& summary, const std::string& source, const polled_stations& found) {
  const std::string conflict =
      source + ": " + counted(found.conflicts, "record") + " gave a station a second count at one time";
  if (found.conflicts > 1 && found.conflicts * tolerated_one_in > found.records) {
    throw io::input_error(conflict + "; it needs one row for each station and poll, with vehicle types added up");
  }
  if (found.conflicts > 0) summary.warnings.push_back(conflict + "; the larger is used");
  if (found.change_log)
    summary.notes.push_back(source + " logs only changes: each count is taken to hold until the next");
}

/// Notes how a join went. One that the user `asked` for and that finds nothing is an error.
inline void report_join(io::read_summary& summary, const io::dataset& data, const std::string& source,
                        const std::vector<station>& candidates, const station_matches& matches, bool asked) {
  std::size_t pick_ups = 0;
  std::size_t matched_pick_ups = 0;
  for (std::size_t i = 0; i < matches.found.size(); ++i) {
    pick_ups += data.city.units[i].pick_ups.size();
    if (matches.found[i]) matched_pick_ups += data.city.units[i].pick_ups.size();
  }
  std::string text = source + ": matched " + io::detail::count_text(matches.count()) + " of the trips' " +
                     counted(matches.found.size(), "station");
  for (std::size_t label = 0; label < label_count; ++label) {
    if (matches.by_label[label] == 0) continue;
    text += matches.by_label[label] == matches.count() ? "" : ", " + io::detail::count_text(matches.by_label[label]);
    text += " by " + std::string(label_names[label]);
  }
  if (matches.respelled > 0) text += "; " + counted(matches.respelled, "id") + " matched only when read as a number";
  if (matches.refuted > 0)
    text += "; left out " + counted(matches.refuted, "equal id") + " whose place or name differs";
  if (matches.count() == 0 && !candidates.empty() && !matches.found.empty()) {
    const station& example = candidates.front();
    text += "; it has ids such as " + io::detail::in_quotes(example.labels[example.main_label()]) +
            ", and the trips such as " + io::detail::in_quotes(data.city.ids().front());
  }
  if (matches.count() == 0 && asked) throw io::input_error(text);
  if (matches.count() > 0 && matched_pick_ups < pick_ups) {
    text += "; they have " + std::to_string(100 * matched_pick_ups / pick_ups) + "% of the pick-ups";
  }
  (2 * matched_pick_ups > pick_ups ? summary.notes : summary.warnings).push_back(text);
}

inline void report_swapped(io::read_summary& summary, const std::string& source, std::size_t stations) {
  if (stations == 0) return;
  summary.warnings.push_back(source + ": latitude and longitude were swapped for " + counted(stations, "station") +
                             ", and are put back");
}

/// `all_lack_capacity` where the list was asked for and gave no capacity at all.
inline void report_list(io::read_summary& summary, const std::string& source, const list_findings& found,
                        bool all_lack_capacity) {
  if (found.in_other_order > 0) {
    summary.warnings.push_back(source + " and the trips give latitude and longitude in opposite orders for " +
                               counted(found.in_other_order, "station") + "; the list's order is used");
  }
  if (found.without_capacity == 0) return;
  (all_lack_capacity ? summary.warnings : summary.notes)
      .push_back(source + ": no usable capacity for " + counted(found.without_capacity, "matched station") +
                 (all_lack_capacity ? "; if a table has them, give --column capacity=NAME" : ""));
}

}  // namespace flipq::feeds::detail
