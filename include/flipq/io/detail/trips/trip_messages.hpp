// What users are told of their trip tables: the account of the rows, warnings, and why a table is refused.
#pragma once

#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/text/file_messages.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/detail/trips/misleading.hpp>
#include <flipq/io/detail/trips/trip_counts.hpp>
#include <flipq/io/detail/trips/trip_record.hpp>
#include <flipq/io/error.hpp>
#include <flipq/io/read_options.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace flipq::io::detail {

inline std::string share_text(std::size_t part, std::size_t whole, const std::string& things = "rows") {
  return count_text(part) + " of " + count_text(whole) + ' ' + things;
}

inline std::string columns_text(const trip_table& table) {
  return "; the columns read are " + describe(table.layout, table.header);
}

/// How the tables' dates and durations were read.
class time_notes {
 public:
  void add(const std::string& file, std::optional<date_order> order, std::optional<date_order> given,
           std::optional<double> duration_unit) {
    if (order) {
      const std::string text =
          order == date_order::day_first ? ": dates are read day first" : ": dates are read month first";
      const bool overruled = given && given != order;
      (overruled ? warnings_ : notes_)
          .add(file, overruled ? text + " despite --date-order, since some fit no other order" : text);
    }
    if (const auto unit = duration_unit) {
      const std::string name = *unit < 1 ? "milliseconds" : *unit == 1 ? "seconds" : *unit == 60 ? "minutes" : "hours";
      notes_.add(file, ": each end is its start plus the duration in " + name);
    }
  }

  void report(read_summary& summary) const {
    notes_.report(summary.notes);
    warnings_.report(summary.warnings);
  }

 private:
  file_messages notes_;
  file_messages warnings_;
};

class trip_reporter {
 public:
  trip_reporter(bool in_cells, read_summary& summary) : in_cells_(in_cells), summary_(summary) {}

  /// Throws where the table is largely bad.
  void add(trip_table& table, const trip_counts& counts) {
    table.found.add(counts.found);
    check_bad_rows(table);
    if (2 * counts.out_of_era > counts.trips) {
      throw input_error(table.name +
                        ": most trips are dated 1 January 1970 or earlier, or after 2099, so the dates are "
                        "lost or of another calendar" +
                        columns_text(table));
    }
    warn_of_times(table, counts);
    weigh_rows(table, counts);
    summary_.rows += table.rows;
    summary_.trips += counts.trips;
    table.found.report(finding::wrong_width, finding::unknown_start, table.name, summary_.skipped);
    table.found.report(finding::unknown_start, finding::none, table.name, summary_.remarks);
  }

  /// Throws where there is nothing to estimate from.
  void close(const std::vector<trip_table>& tables, const trip_counts& all) {
    const auto has = [&](std::size_t side) {
      return std::any_of(all.units.begin() + 1, all.units.end(), [&](auto& unit) { return unit.events[side] > 0; });
    };
    if (!tables.empty() && !has(0)) refuse(tables, all.units.size() == 1);
    if (!tables.empty() && summary_.trips >= 20 && !has(1)) {
      throw input_error(tables[0].name + ": no trip has both a time and a place for its end" + columns_text(tables[0]));
    }
    warnings_.report(summary_.warnings);
    bad_.report(summary_.warnings, " are bad");
    unplaced_.report(summary_.warnings,
                     " lack a place or time at one end or both. Riders who took a vehicle from the street beside an "
                     "empty unit then count as lost, so the estimates may be too high");
    alike_.report(summary_.warnings, " repeat an earlier row; with no ride or vehicle id to tell, all are counted");
    coarse_.report(summary_.warnings,
                   " have coordinates rounded coarser than the cell, which crowds them into some "
                   "cells; a larger --grid avoids that");
  }

  void warn_of(const misleading_signs& signs) {
    auto& warnings = summary_.warnings;
    const std::string units = in_cells_ ? "cells" : "stations";
    if (signs.no_two_way_unit) {
      warnings.emplace_back(
          "no unit has both pick-ups and drop-offs: check that start_unit and end_unit hold the same kind of id");
    }
    if (const auto& ends = signs.one_way[1]) {
      warnings.push_back(share_text(ends->part, ends->whole, "trips") + " end at " + units +
                         " where hardly any start, as if the file were cut to the trips from part of the city. The "
                         "returns from elsewhere are then missing, and the riders lost are misjudged: give all trips");
    }
    if (const auto& starts = signs.one_way[0]) {
      warnings.push_back(share_text(starts->part, starts->whole, "trips") + " start at " + units +
                         " where hardly any end, as if the file were cut to the trips to part of the city. Pick-ups "
                         "are then missing, and the demand is misjudged: give all trips");
    }
    if (const auto& moved = signs.sampled) {
      warnings.push_back(share_text(moved->part, moved->whole, "trips looked at") +
                         " start away from where their vehicle was left, as in a sample of the trips. A sample hides "
                         "when units were empty, so its estimates are wrong and cannot be scaled up: give all trips");
    }
    if (const auto& change = signs.renumbered; change && !in_cells_) {
      warnings.push_back(
          count_text(change->stopped) + " stations stop before " + count_text(change->started) +
          " others start, as if they were renumbered. Each then has two rows, each from part of the data");
    }
  }

 private:
  /// The rows with one fault, in the files where it is common.
  struct common_fault {
    std::vector<std::string> files{};
    portion rows{};
    std::string detail{};  ///< Of the first file.

    void add(const trip_table& table, std::size_t count, const std::string& more = "") {
      if (files.empty()) detail = more;
      files.push_back(table.name);
      rows = {rows.part + count, rows.whole + table.rows};
    }

    void report(std::vector<std::string>& warnings, const std::string& text) const {
      if (!files.empty())
        warnings.push_back(files_text(files) + ": " + share_text(rows.part, rows.whole) + text + detail);
    }
  };

  /// Where many rows are bad, the rest are likely misread too, and the missing trips would pass for empty stations.
  void check_bad_rows(const trip_table& table) {
    std::vector<row_tally> faults;
    table.found.report(finding::wrong_width, finding::repeated_header, table.name, faults);
    std::size_t bad = 0;
    for (const row_tally& fault : faults) bad += fault.count;
    if (bad * 100 <= table.rows) return;
    const row_tally& worst =
        *std::max_element(faults.begin(), faults.end(), [](auto& a, auto& b) { return a.count < b.count; });
    const bool of_a_cell = worst.reason.starts_with("an unreadable") && !table.first_bad_cell.empty();
    const std::string cause = ", mostly for " + worst.reason + " (first on line " + std::to_string(worst.first_line) +
                              (of_a_cell ? "; such as " + in_quotes(table.first_bad_cell) : "") + ")";
    if (bad * 2 > table.rows || (bad >= 10 && bad * 5 > table.rows)) {
      throw input_error(table.name + ": " + share_text(bad, table.rows) + " are bad" + cause +
                        ". That is too many to skip" + columns_text(table));
    }
    bad_.add(table, bad, cause);
  }

  void warn_of_times(const trip_table& table, const trip_counts& counts) {
    if (is_on_twelve_hour_clock(table)) {
      warnings_.add(table.name, ": every trip starts between 01:00 and 12:59; the times may have lost AM and PM");
    }
    // Drop-offs that are hours late leave no trace of when a unit was empty.
    if (counts.trips < fewest_telling_trips || 100 * counts.long_rides < 95 * counts.trips) return;
    const bool has_both = table.layout.ends[1].time && table.layout.duration;
    warnings_.add(table.name,
                  ": nearly every ride lasts over half an hour. If the end times are rounded or on another clock than "
                  "the starts, the estimates are wrong" +
                      (has_both ? "; --column duration=NAME takes the ends from " +
                                      in_quotes(table.header[*table.layout.duration])
                                : ""));
  }

  void weigh_rows(trip_table& table, const trip_counts& counts) {
    constexpr std::size_t spreadsheet_rows = (1 << 20) - 1;
    const findings& found = table.found;
    if (table.rows == 0) warnings_.add(table.name, " has a header but no rows");
    if (table.rows == spreadsheet_rows) {
      warnings_.add(table.name, " has exactly the most rows that a spreadsheet holds, and may be cut short");
    }
    const std::size_t unplaced =
        found.count(finding::no_known_end) + found.count(finding::unknown_start) + found.count(finding::unknown_end);
    if (unplaced * 5 > table.rows && unplaced >= 10) {
      const bool could_use_cells = !in_cells_ && table.layout.ends[0].has_position();
      const bool could_use_names = !in_cells_ && table.names_fill_gaps;
      unplaced_.add(
          table, unplaced,
          std::string(could_use_cells ? "; --grid would place them by their coordinates" : "") +
              (could_use_names ? "; they have names, which --column start_unit=NAME and end_unit=NAME choose" : ""));
    }
    if (found.count(finding::look_alike) * 5 >= counts.trips * 2 && counts.trips >= 20 && table.evidence.has_seconds) {
      alike_.add(table, found.count(finding::look_alike));
    }
    // By chance, one fine position in a hundred looks one digit coarser; a row has two.
    if (found.count(finding::coarse_position) * 25 > table.rows) {
      coarse_.add(table, found.count(finding::coarse_position));
    } else {
      table.found.forget(finding::coarse_position);
    }
  }

  [[noreturn]] void refuse(const std::vector<trip_table>& tables, bool no_units) const {
    const std::string files = tables[0].name + (tables.size() > 1 ? " and the other trip files have" : " has");
    if (summary_.rows == 0) throw input_error(files + " a header but no rows, so there are no trips");
    if (!in_cells_ && no_units && tables[0].layout.ends[0].has_position()) {
      throw option_needed(files + " coordinates but no stations: give --grid METRES, such as --grid 800");
    }
    std::string text = files + " no trips with a known start";
    for (const row_tally& reason : summary_.skipped) {
      text += "; " + share_text(reason.count, summary_.rows) + ": " + reason.reason;
    }
    throw input_error(text + columns_text(tables[0]));
  }

  bool in_cells_;
  read_summary& summary_;
  file_messages warnings_;
  common_fault bad_;
  common_fault unplaced_;
  common_fault alike_;
  common_fault coarse_;
};

}  // namespace flipq::io::detail
