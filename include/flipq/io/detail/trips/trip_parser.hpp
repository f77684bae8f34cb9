// Turns the rows of one chunk into trip records. It shares nothing, so chunks can be parsed side by side.
#pragma once

#include <flipq/io/detail/csv/csv_chunk.hpp>
#include <flipq/io/detail/csv/id_table.hpp>
#include <flipq/io/detail/text/coordinates.hpp>
#include <flipq/io/detail/time/duration.hpp>
#include <flipq/io/detail/time/iso_time.hpp>
#include <flipq/io/detail/time/timestamp.hpp>
#include <flipq/io/detail/trips/trip_record.hpp>
#include <flipq/trips/grid.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace flipq::io::detail {

/// What a chunk holds. Ids are still keys here; they get their numbers in the order of the file.
struct parsed_chunk {
  struct row_ids {
    std::array<id_key, 2> unit;
    std::uint32_t row;
  };

  trip_block block;
  std::vector<row_ids> ids;  ///< One for each record, and spare ones.
  std::size_t rows = 0;
  findings found;
  time_evidence evidence;
  std::string first_bad_cell;
  std::optional<std::uint32_t> other_header_line;  ///< Where the columns come again in another order.
};

class trip_parser {
 public:
  /// `cells` is null where the units are stations. `centre` is where the city is thought to be.
  trip_parser(const trip_table& table, const grid* cells, std::optional<position> centre)
      : layout_(table.layout),
        header_(table.header),
        cells_(cells),
        centre_(centre),
        is_coarse_(cells != nullptr ? cells->metres() : 1) {}

  parsed_chunk& result() { return out_; }

  void parse(const csv_chunk& chunk) {
    out_ = {{}, std::move(out_.ids), 0, {}, {}, {}, {}};
    std::vector<trip_record>& records = out_.block.records;
    std::uint32_t next_line = 0;
    const std::size_t most = std::min(chunk.index.lines(), chunk.index.rows[chunk.row_count()].cell / layout_.width);
    records.reserve(most);
    if (out_.ids.size() < most) out_.ids.resize(most);
    for (std::uint32_t i = 0; i < chunk.row_count(); ++i) {
      const csv_row row = chunk.row(i);
      if (row.size() == 1 && row.is_empty_from(0)) continue;
      const std::uint32_t line = chunk.lines_before(i);
      // Built in place: copying what was just written a field at a time would stall the processor.
      trip_record& record = records.emplace_back();
      const bool plain = row.size() == layout_.width && chunk.lines_of(i) == 1;
      finding fault = plain ? finding::none : check_shape(row, chunk.lines_of(i));
      if (fault == finding::none) fault = read_times(row, record);
      if (fault == finding::none && layout_.purpose && is_operators(row[*layout_.purpose])) {
        fault = finding::operators_move;
      }
      if (fault != finding::none) {
        records.pop_back();
        skip(row, fault, line, chunk.lines_of(i));
        continue;
      }
      if (layout_.ride) record.ride = ride_hash(row[*layout_.ride]);
      if (line != next_line) out_.block.jumps.push_back({static_cast<std::uint32_t>(records.size() - 1), line});
      next_line = line + 1;
      parsed_chunk::row_ids& ids = out_.ids[records.size() - 1];
      ids.row = i;
      read_unit(row, 0, line, ids.unit[0]);
      read_unit(row, 1, line, ids.unit[1]);
    }
    out_.rows += records.size();
  }

 private:
  static constexpr double missing = std::numeric_limits<double>::quiet_NaN();

  static bool is_operators(std::string_view purpose) {
    return is_word(purpose, "rebalance") || is_word(purpose, "maintenance");
  }

  [[nodiscard]] finding check_shape(const csv_row& row, std::size_t lines) const {
    // A name may hold a line break, but not the separators of a whole further row.
    const std::string_view text = row.whole();
    if (lines > 1 && row.size() > 1) {
      const auto separators = std::count(text.begin(), text.end(), row.separator());
      if (static_cast<std::size_t>(separators) >= lines * (layout_.width - 1)) return finding::runaway_quote;
    }
    if (row.size() >= layout_.width && row.is_empty_from(layout_.width)) return finding::none;
    return lines > 1 ? finding::runaway_quote : finding::wrong_width;
  }

  void skip(const csv_row& row, finding fault, std::uint32_t line, std::size_t lines) {
    if (row.is_empty_from(0)) return;
    if (fault == finding::bad_start_time) fault = as_header(row, line);
    const std::size_t count = fault == finding::runaway_quote ? lines : 1;
    out_.found.add(fault, line, count);
    out_.rows += count;
    if (!out_.first_bad_cell.empty()) return;
    if (fault == finding::bad_start_time) out_.first_bad_cell = time_text(row, layout_.ends[0]);
    if (fault == finding::bad_end_time) out_.first_bad_cell = time_text(row, layout_.ends[1]);
    if (fault == finding::bad_duration) out_.first_bad_cell = row[*layout_.duration];
  }

  static std::string time_text(const csv_row& row, const end_columns& end) {
    return (end.date ? std::string(row[*end.date]) + ' ' : "") + std::string(row[*end.time]);
  }

  /// Files that were joined end to end repeat their header.
  finding as_header(const csv_row& row, std::uint32_t line) {
    const std::string key = column_key(row[*layout_.ends[0].time]);
    const auto is_key = [&](const std::string& name) { return name.size() >= key.size() && column_key(name) == key; };
    if (key.empty() || is_digit(key.front()) || std::none_of(header_.begin(), header_.end(), is_key)) {
      return finding::bad_start_time;
    }
    for (std::size_t i = 0; i < layout_.width && !out_.other_header_line; ++i) {
      if (column_key(row[i]) != column_key(header_[i])) out_.other_header_line = line;
    }
    return finding::repeated_header;
  }

  FLIPQ_DETAIL_INLINE finding read_times(const csv_row& row, trip_record& record) {
    if (!read_time(row, 0, record)) return finding::bad_start_time;
    if (!layout_.ends[1].time) {
      const std::string_view cell = row[*layout_.duration];
      record.time[1] = parse_duration(cell, layout_.durations).value_or(missing);
      if (std::isnan(record.time[1]) && !is_missing(cell)) return finding::bad_duration;
    } else if (!read_time(row, 1, record)) {
      if (!is_missing(row[*layout_.ends[1].time])) return finding::bad_end_time;
      record.time[1] = missing;
    }
    if (record.marks != 0) weigh_orders(row, record);
    if (!out_.evidence.has_seconds) out_.evidence.has_seconds = std::fmod(record.time[0], 60) != 0;
    return finding::none;
  }

  FLIPQ_DETAIL_INLINE bool read_time(const csv_row& row, std::size_t side, trip_record& record) {
    const end_columns& end = layout_.ends[side];
    std::optional<int> offset;
    if (end.date || !iso_[side].read(row[*end.time], record.time[side], offset))
      return read_any_time(row, side, record);
    day_first_[side] = record.time[side];
    return keep_offset(offset, side, record);
  }

  bool read_any_time(const csv_row& row, std::size_t side, trip_record& record) {
    const end_columns& end = layout_.ends[side];
    const std::string_view text = row[*end.time];
    const auto clock = [&] {
      const auto alone = parse_clock(text);
      return alone ? alone : parse_clock_past_date(text);
    };
    const auto time = end.date ? joined(parse_date(row[*end.date]), clock()) : parse_timestamp(text);
    if (!time) return false;
    record.time[side] = time->seconds;
    day_first_[side] = time->if_day_first.value_or(time->seconds);
    if (time->if_day_first) record.mark(trip_record::reads_both_ways << side);
    if (time->if_day_first && time->at_24) record.mark(trip_record::at_24 << side);
    if (time->proves == date_order::day_first) record.mark(trip_record::only_day_first);
    if (time->proves == date_order::month_first) record.mark(trip_record::only_month_first);
    return keep_offset(time->utc_offset, side, record);
  }

  FLIPQ_DETAIL_INLINE bool keep_offset(const std::optional<int>& written, std::size_t side, trip_record& record) {
    if (!written && !layout_.ends[side].in_utc) {
      out_.evidence.has_wall_clock = true;
      return true;
    }
    const int offset = written.value_or(0);
    if (offset % trip_record::offset_step != 0) return false;
    record.offset[side] = static_cast<std::int8_t>(offset / trip_record::offset_step);
    out_.evidence.lowest_offset = std::min(out_.evidence.lowest_offset, offset);
    out_.evidence.highest_offset = std::max(out_.evidence.highest_offset, offset);
    return true;
  }

  /// A ride over midnight lasts minutes in the right order of day and month, and a month in the wrong one.
  void weigh_orders(const csv_row& row, const trip_record& record) {
    if (record.has(trip_record::only_day_first)) ++out_.evidence.only_valid[0];
    if (record.has(trip_record::only_month_first)) ++out_.evidence.only_valid[1];
    if (!record.has(trip_record::reads_both_ways | trip_record::reads_both_ways << 1)) return;
    out_.evidence.reads_both_ways = true;
    if (!layout_.ends[1].time || std::isnan(record.time[1])) return;
    const std::array<double, 2> elapsed{day_first_[1] - day_first_[0], record.time[1] - record.time[0]};
    if (elapsed[0] == elapsed[1]) return;
    const auto stated = layout_.duration ? parse_duration(row[*layout_.duration], layout_.durations) : std::nullopt;
    const auto is_plausible = [&](double seconds) {
      const auto agrees = [&](const auto& unit) {
        const bool possible = layout_.duration_seconds.value_or(unit.second) == unit.second;
        return possible && std::abs(*stated * unit.second - seconds) <= 1800 + seconds / 50;
      };
      if (stated) return std::any_of(duration_roles.begin(), duration_roles.end(), agrees);
      return seconds >= 0 && seconds < flipq::detail::seconds_per_day;
    };
    const bool day_first = is_plausible(elapsed[0]);
    if (day_first != is_plausible(elapsed[1])) ++out_.evidence.only_plausible[day_first ? 0 : 1];
  }

  FLIPQ_DETAIL_INLINE static std::uint32_t ride_hash(std::string_view id) {
    if (id.size() <= 9 && (id.empty() || !is_digit(id.front())) && is_missing(id)) return 0;
    // A spreadsheet turns long numbers into 1.23457E+15, which many rides then share.
    if (id.size() > 4 && id[id.size() - 3] == '+') return 0;
    return static_cast<std::uint32_t>(id_key::of(id.ends_with(".0") ? without_point_zero(id) : id).hash() >> 32) | 1U;
  }

  FLIPQ_DETAIL_INLINE void read_unit(const csv_row& row, std::size_t side, std::uint32_t line, id_key& key) {
    if (cells_ == nullptr) {
      key.assign(row[*layout_.ends[side].unit]);
    } else {
      key = cell_key(row, side, line);
    }
  }

  id_key cell_key(const csv_row& row, std::size_t side, std::uint32_t line) {
    const end_columns& end = layout_.ends[side];
    const position_reading reading = end.position_in(row, centre_);
    if (side == 0) remarked_.clear();
    const auto remark = [&](finding what) {
      if (std::find(remarked_.begin(), remarked_.end(), what) == remarked_.end()) out_.found.add(what, line);
      remarked_.push_back(what);
    };
    if (reading.bad) remark(finding::bad_position);
    if (!reading.point) return {};
    if (reading.swapped) remark(finding::swapped_position);
    if (is_coarse_(*reading.point)) remark(finding::coarse_position);
    return {cells_->cell_of(*reading.point), 1};
  }

  trip_layout layout_;
  std::vector<std::string> header_;
  const grid* cells_;
  std::optional<position> centre_;
  coarseness_test is_coarse_;
  std::array<iso_time_reader, 2> iso_{};
  std::array<double, 2> day_first_{};  ///< The times of the row in hand, read day first.
  std::vector<finding> remarked_;      ///< On the row in hand, which counts once even if both ends are odd.
  parsed_chunk out_;
};

}  // namespace flipq::io::detail
