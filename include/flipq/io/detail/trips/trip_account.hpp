// The account of every row of the trip tables, and the verdict on a file with too many bad ones.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/trips/merge_stations.hpp>
#include <flipq/io/detail/trips/trip_record.hpp>
#include <flipq/io/detail/trips/trip_units.hpp>
#include <flipq/io/error.hpp>
#include <flipq/trips/time.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace flipq::io::detail {

/// What the kept trips add up to.
struct trip_totals {
  std::vector<std::array<std::size_t, 2>> events{};  ///< The pick-ups and drop-offs of each unit.
  time_span period{HUGE_VAL, -HUGE_VAL};             ///< From the first start to the last.

  void add(const trip_totals& other) {
    for (std::size_t unit = 0; unit < events.size(); ++unit) {
      for (std::size_t side = 0; side < 2; ++side) events[unit][side] += other.events[unit][side];
    }
    period = {std::min(period.begin, other.period.begin), std::max(period.end, other.period.end)};
  }
};

inline std::string share_text(std::size_t part, std::size_t whole) {
  return count_text(part) + " of " + count_text(whole) + " rows";
}

/// Where many rows are bad, the rest are likely misread too, and the missing trips would pass for empty stations.
inline void check_bad_rows(const trip_table& table, read_summary& summary) {
  std::vector<row_tally> faults;
  table.found.report(finding::wrong_width, finding::repeated_header, table.name, faults);
  std::size_t bad = 0;
  for (const row_tally& fault : faults) bad += fault.count;
  if (bad * 100 <= table.rows) return;
  const row_tally& worst =
      *std::max_element(faults.begin(), faults.end(), [](auto& a, auto& b) { return a.count < b.count; });
  const bool of_a_cell = worst.reason.starts_with("an unreadable") && !table.first_bad_cell.empty();
  const std::string text = table.name + ": " + share_text(bad, table.rows) + " are bad, mostly for " + worst.reason +
                           " (first on line " + std::to_string(worst.first_line) +
                           (of_a_cell ? "; such as " + in_quotes(table.first_bad_cell) : "") + ")";
  if (bad * 2 > table.rows || (bad >= 10 && bad * 5 > table.rows)) {
    throw input_error(text + ". That is too many to skip; the columns read are " +
                      describe(table.layout, table.header));
  }
  summary.warnings.push_back(text);
}

class trip_accountant {
 public:
  trip_accountant(const unit_list& units, bool in_cells, read_summary& summary)
      : units_(units), in_cells_(in_cells), summary_(summary), is_service_(units.ids.size()) {
    totals_.events.resize(units.ids.size());
    std::vector<std::string> names;
    for (std::size_t unit = 1; unit < units.ids.size(); ++unit) {
      const std::string& name = units.places[unit].name;
      is_service_[unit] = seems_service_station(name) || seems_service_station(units.ids[unit]) ? 1 : 0;
      if (is_service_[unit] != 0) names.push_back(in_quotes(name.empty() ? units.ids[unit] : name));
    }
    if (!names.empty()) summary.notes.push_back("kept " + counted(names, "station") + " named like a depot or a test");
  }

  void add(trip_table& table, unsigned threads) {
    const auto add_block = [&](account& own, std::size_t block) { count(table.blocks[block], own); };
    const account empty{.totals = {.events = decltype(totals_.events)(totals_.events.size())}};
    std::size_t trips = 0;
    std::size_t out_of_era = 0;
    std::size_t long_rides = 0;
    for (const account& part : flipq::detail::parallel_tallies(table.blocks.size(), threads, empty, add_block)) {
      totals_.add(part.totals);
      table.found.add(part.found);
      trips += part.trips;
      out_of_era += part.out_of_era;
      long_rides += part.long_rides;
    }
    check_bad_rows(table, summary_);
    if (2 * out_of_era > trips) {
      throw input_error(table.name +
                        ": most trips are dated 1 January 1970 or earlier, or after 2099, so the dates are lost "
                        "or of another calendar; the columns read are " +
                        describe(table.layout, table.header));
    }
    warn_of_oddities(table, trips);
    if (trips >= 100 && 100 * long_rides >= 95 * trips) warn_of_long_rides(table);
    summary_.rows += table.rows;
    summary_.trips += trips;
    table.found.report(finding::wrong_width, finding::unknown_start, table.name, summary_.skipped);
    table.found.report(finding::unknown_start, finding::none, table.name, summary_.remarks);
  }

  /// Throws where there is nothing to estimate from.
  trip_totals close(const std::vector<trip_table>& tables) && {
    const auto has = [](std::size_t side) { return [side](const auto& events) { return events[side] > 0; }; };
    const auto& events = totals_.events;
    if (!tables.empty() && std::none_of(events.begin() + 1, events.end(), has(0))) refuse(tables);
    if (!tables.empty() && summary_.trips >= 20 && std::none_of(events.begin() + 1, events.end(), has(1))) {
      throw input_error(tables[0].name + ": no trip has both a time and a place for its end; the columns read are " +
                        describe(tables[0].layout, tables[0].header));
    }
    if (summary_.trips >= 100) warn_of_one_way_units();
    return std::move(totals_);
  }

 private:
  /// Of some of a table's blocks.
  struct account {
    trip_totals totals{};
    findings found{};
    std::size_t trips = 0;
    std::size_t out_of_era = 0;
    std::size_t long_rides = 0;  ///< Of half an hour or more.
  };

  void count(const trip_block& block, account& sum) const {
    constexpr time_span era{flipq::detail::seconds_per_day, 4102444800};
    time_span period = sum.totals.period;
    for (const trip_record& record : block.records) {
      const std::size_t line = block.first_line + record.line;
      if (record.state != finding::none) sum.found.add(record.state, line);
      if (!record.is_kept()) continue;
      ++sum.trips;
      sum.out_of_era += era.contains(record.time[0]) ? 0 : 1;
      sum.long_rides += record.time[1] - record.time[0] >= 1800 ? 1 : 0;
      const auto [from, to] = record.unit;
      ++sum.totals.events[from][0];
      ++sum.totals.events[to][1];
      if (from == 0) sum.found.add(finding::unknown_start, line);
      if (to == 0) sum.found.add(finding::unknown_end, line);
      if ((is_service_[from] | is_service_[to]) != 0) sum.found.add(finding::service_station, line);
      period = {std::min(period.begin, record.time[0]), std::max(period.end, record.time[0])};
    }
    sum.totals.period = period;
  }

  /// An estimate needs both kinds of event at a unit.
  void warn_of_one_way_units() {
    std::array<std::size_t, 2> all{};
    std::array<std::size_t, 2> at_two_way_units{};
    for (std::size_t unit = 1; unit < totals_.events.size(); ++unit) {
      for (std::size_t side = 0; side < 2; ++side) {
        all[side] += totals_.events[unit][side];
        if (totals_.events[unit][1 - side] > 0) at_two_way_units[side] += totals_.events[unit][side];
      }
    }
    if (at_two_way_units[0] == 0) {
      summary_.warnings.emplace_back(
          "no unit has both pick-ups and drop-offs: check that start_unit and end_unit hold the same kind of id");
    } else if (10 * at_two_way_units[0] < all[0] || 10 * at_two_way_units[1] < all[1]) {
      summary_.warnings.emplace_back(
          "nearly all trips start where none ends, or end where none starts. If the file was cut to some units, it "
          "needs every trip both from and to them, or their demand is misjudged");
    }
  }

  /// Whether trips start in each hour from 1 to 12, and in no other.
  static bool is_on_twelve_hour_clock(const trip_table& table) {
    constexpr std::uint32_t one_to_twelve = 0x1FFE;
    std::uint32_t hours = 0;
    for (const trip_block& block : table.blocks) {
      for (const trip_record& record : block.records) {
        const double since_midnight =
            record.time[0] - flipq::detail::midnight_of(flipq::detail::day_of(record.time[0]));
        hours |= 1U << static_cast<int>(since_midnight / flipq::detail::seconds_per_hour);
        if ((hours & ~one_to_twelve) != 0) return false;
      }
    }
    return hours == one_to_twelve;
  }

  /// Drop-offs that are hours late leave no trace of when a unit was empty.
  void warn_of_long_rides(const trip_table& table) {
    const bool has_both = table.layout.ends[1].time && table.layout.duration;
    summary_.warnings.push_back(
        table.name + ": nearly every ride lasts over half an hour. If the end times are rounded or on another clock " +
        "than the starts, the estimates are wrong" +
        (has_both ? "; --column duration=NAME takes the ends from " + in_quotes(table.header[*table.layout.duration])
                  : ""));
  }

  void warn_of_oddities(trip_table& table, std::size_t trips) {
    constexpr std::size_t spreadsheet_rows = (1 << 20) - 1;
    const auto warn = [&](const std::string& text) { summary_.warnings.push_back(table.name + text); };
    const findings& found = table.found;
    if (table.rows == 0) warn(" has a header but no rows");
    if (table.rows == spreadsheet_rows)
      warn(" has exactly the most rows that a spreadsheet holds, and may be cut short");
    if (is_on_twelve_hour_clock(table))
      warn(": every trip starts between 01:00 and 12:59; the times may have lost AM and PM");
    const std::size_t unplaced =
        found.count(finding::no_known_end) + found.count(finding::unknown_start) + found.count(finding::unknown_end);
    if (unplaced * 4 > table.rows && unplaced >= 10) {
      const bool could_use_cells = !in_cells_ && table.layout.ends[0].has_position();
      const bool has_names = !in_cells_ && table.layout.ends[0].name && table.layout.ends[1].name;
      warn(": " + share_text(unplaced, table.rows) + " lack a place or time at one end or both" +
           (could_use_cells ? "; --grid would place them by their coordinates" : "") +
           (has_names ? "; if they have names, --column start_unit=NAME and end_unit=NAME choose those" : ""));
    }
    if (found.count(finding::look_alike) * 5 >= trips * 2 && trips >= 20 && table.evidence.has_seconds) {
      warn(": " + share_text(found.count(finding::look_alike), table.rows) +
           " repeat an earlier row; with no ride or vehicle id to tell, all are counted");
    }
    // By chance, one fine position in a hundred looks one digit coarser; a row has two.
    if (found.count(finding::coarse_position) * 25 > table.rows) {
      warn(": " + share_text(found.count(finding::coarse_position), table.rows) +
           " have coordinates rounded coarser than the cell, which crowds them into some cells; a larger --grid avoids "
           "that");
    } else {
      table.found.forget(finding::coarse_position);
    }
  }

  [[noreturn]] void refuse(const std::vector<trip_table>& tables) const {
    const std::string files = tables[0].name + (tables.size() > 1 ? " and the other trip files have" : " has");
    if (summary_.rows == 0) throw input_error(files + " a header but no rows, so there are no trips");
    if (!in_cells_ && units_.ids.size() == 1 && tables[0].layout.ends[0].has_position()) {
      throw option_needed(files + " coordinates but no stations: give --grid METRES, such as --grid 800");
    }
    std::string text = files + " no trips with a known start";
    for (const row_tally& reason : summary_.skipped)
      text += "; " + share_text(reason.count, summary_.rows) + ": " + reason.reason;
    throw input_error(text + "; the columns read are " + describe(tables[0].layout, tables[0].header));
  }

  const unit_list& units_;
  bool in_cells_;
  read_summary& summary_;
  std::vector<std::uint8_t> is_service_;
  trip_totals totals_;
};

}  // namespace flipq::io::detail
