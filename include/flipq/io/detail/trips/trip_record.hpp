// Trips as they are held between reading and sorting into units, and what can befall a row.
#pragma once

#include <flipq/io/detail/columns/trip_layout.hpp>
#include <flipq/io/detail/tally.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace flipq::io::detail {

/// Why a row is skipped, or what is remarked on a row that is kept.
enum class finding : std::uint8_t {
  // Skipped as bad.
  wrong_width,
  runaway_quote,
  bad_start_time,
  bad_end_time,
  bad_duration,
  other_date_order,
  ends_before_start,
  // Skipped, though nothing is wrong with the file.
  repeated_header,
  operators_move,
  no_known_end,
  too_short,
  duplicate,
  // Kept.
  unknown_start,
  unknown_end,
  false_start,
  repeated_hour,
  service_station,
  look_alike,
  swapped_position,
  bad_position,
  coarse_position,
  none,
};

inline constexpr std::array<std::string_view, static_cast<std::size_t>(finding::none)> finding_texts{
    "more or fewer cells than the header",
    "a quote that runs on over the following rows",
    "an unreadable start time",
    "an unreadable end time",
    "an unreadable duration",
    "day and month in the other order",
    "an end before its start",
    "a repeat of the header",
    "an operator's move, by its trip_type",
    "no station or position at either end",
    "shorter than --min-duration",
    "a ride that was already read",
    "an unknown start; the drop-off is kept",
    "an unknown end; the pick-up is kept",
    "under 60 seconds, perhaps a false start; --min-duration drops these",
    "an end before its start, in the hour that repeats when the clock goes back",
    "an end at what seems a depot or test station",
    "the times and places of an earlier row, and no id to tell whether it is the same ride",
    "latitude and longitude swapped, and put back",
    "coordinates that are 0,0, out of range or unreadable",
    "coordinates rounded more coarsely than a cell",
};

/// How many rows of one file have each finding, and the line of the first.
class findings {
 public:
  void add(finding what, std::size_t line, std::size_t count = 1) {
    entry& known = entries_[static_cast<std::size_t>(what)];
    known.count += count;
    known.first_line = std::min(known.first_line, line);
  }

  /// Adds `other`, whose lines count from `first_line`.
  void add(const findings& other, std::size_t first_line = 0) {
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      const entry& theirs = other.entries_[i];
      if (theirs.count > 0) add(static_cast<finding>(i), first_line + theirs.first_line, theirs.count);
    }
  }

  [[nodiscard]] std::size_t count(finding what) const { return entries_[static_cast<std::size_t>(what)].count; }
  void forget(finding what) { entries_[static_cast<std::size_t>(what)] = {}; }

  /// Adds the findings from `first` up to `end` to `tallies`.
  void report(finding first, finding end, const std::string& file, std::vector<row_tally>& tallies) const {
    for (auto i = static_cast<std::size_t>(first); i < static_cast<std::size_t>(end); ++i) {
      tally(tallies, finding_texts[i], file, entries_[i].first_line, entries_[i].count);
    }
  }

 private:
  struct entry {
    std::size_t count = 0;
    std::size_t first_line = std::numeric_limits<std::size_t>::max();
  };
  std::array<entry, finding_texts.size()> entries_{};
};

/// Element 0 of each pair is of the start, and element 1 of the end. Millions are held, so it is kept small.
struct trip_record {
  static constexpr std::int8_t no_offset = std::numeric_limits<std::int8_t>::min();
  static constexpr int offset_step = 900;
  // Marks for what the dates say of their order. The first two are of the start; one bit higher, they are of the end.
  static constexpr unsigned reads_both_ways = 1;
  static constexpr unsigned at_24 = 4;
  static constexpr unsigned only_day_first = 16;
  static constexpr unsigned only_month_first = 32;

  /// As written, until the table is settled, and then on the local clock. NaN where missing. In a table without end
  /// times, the second starts out as the duration.
  std::array<double, 2> time{};
  std::array<std::uint32_t, 2> unit{};                      ///< 0 is unknown.
  std::uint32_t ride = 0;                                   ///< A hash of the ride's id; 0 is unknown.
  std::array<std::int8_t, 2> offset{no_offset, no_offset};  ///< From UTC, in quarters of an hour.
  std::uint8_t marks = 0;
  finding state = finding::none;  ///< Why it is skipped, or a remark on its times.

  void mark(unsigned what) { marks = static_cast<std::uint8_t>(marks | what); }
  [[nodiscard]] bool has(unsigned any) const { return (marks & any) != 0; }
  [[nodiscard]] bool is_kept() const { return state > finding::duplicate; }
};

/// What a table's times say about how to read them.
struct time_evidence {
  // Counts of rows, each by date_order.
  std::array<std::size_t, 2> only_valid{};      ///< The other order gives no date.
  std::array<std::size_t, 2> only_plausible{};  ///< The other order gives an absurd duration.
  bool reads_both_ways = false;
  bool has_seconds = false;
  bool has_wall_clock = false;  ///< Some time has no offset.
  int lowest_offset = std::numeric_limits<int>::max();
  int highest_offset = std::numeric_limits<int>::min();

  [[nodiscard]] bool has_offsets() const { return lowest_offset <= highest_offset; }

  void add(const time_evidence& other) {
    for (std::size_t order = 0; order < 2; ++order) {
      only_valid[order] += other.only_valid[order];
      only_plausible[order] += other.only_plausible[order];
    }
    reads_both_ways = reads_both_ways || other.reads_both_ways;
    has_seconds = has_seconds || other.has_seconds;
    has_wall_clock = has_wall_clock || other.has_wall_clock;
    lowest_offset = std::min(lowest_offset, other.lowest_offset);
    highest_offset = std::max(highest_offset, other.highest_offset);
  }
};

/// The trips of one chunk.
struct trip_block {
  /// A record that is not on the line after the one before.
  struct line_jump {
    std::uint32_t record;
    std::uint32_t line;  ///< From the block's first.
  };

  std::vector<trip_record> records{};
  std::vector<std::uint32_t> vehicles{};  ///< Empty, or one for each record; 0 is unknown.
  std::vector<line_jump> jumps{};
  std::size_t first_line = 0;

  [[nodiscard]] std::uint32_t vehicle_of(std::size_t record) const { return vehicles.empty() ? 0 : vehicles[record]; }

  [[nodiscard]] std::size_t line_of(std::size_t record) const {
    const auto next =
        std::partition_point(jumps.begin(), jumps.end(), [&](line_jump jump) { return jump.record <= record; });
    return first_line + (next == jumps.begin() ? record : next[-1].line + record - next[-1].record);
  }
};

/// The trips of one file.
struct trip_table {
  std::string name;
  std::vector<std::string> header;
  trip_layout layout;
  std::vector<trip_block> blocks{};
  std::size_t rows = 0;
  findings found{};
  time_evidence evidence{};
  std::string first_bad_cell{};
  bool names_fill_gaps = false;  ///< Ends that lack an id mostly have a station's name.
};

}  // namespace flipq::io::detail
