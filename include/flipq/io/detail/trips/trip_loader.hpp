// Reads trip tables of any layouts into one set of trips, and sorts those into units.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/detail/parallel.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/columns/trip_columns.hpp>
#include <flipq/io/detail/csv/read_chunks.hpp>
#include <flipq/io/detail/csv/table.hpp>
#include <flipq/io/detail/stations/merge_stations.hpp>
#include <flipq/io/detail/stations/unit_register.hpp>
#include <flipq/io/detail/trips/duplicate_rides.hpp>
#include <flipq/io/detail/trips/into_city.hpp>
#include <flipq/io/detail/trips/trip_messages.hpp>
#include <flipq/io/detail/trips/trip_parser.hpp>
#include <flipq/io/detail/trips/trip_times.hpp>
#include <flipq/io/local_clock.hpp>
#include <flipq/io/read_options.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

namespace flipq::io::detail {

struct loaded_trips {
  dataset data{};                 ///< Its city is not yet finished.
  bool local_times = false;       ///< Whether any time was not in UTC.
  std::vector<time_span> gaps{};  ///< The hours that the clock skips or repeats.
};

class trip_loader {
 public:
  /// `other_roles` are those that --column has for other tables than trips.
  trip_loader(read_options options, local_clock clock, const std::vector<std::string>& other_roles = {})
      : options_(std::move(options)), clock_(std::move(clock)), unmatched_choices_(options_.columns) {
    flipq::detail::check_non_negative("read_options", "min_duration_seconds", options_.min_duration_seconds);
    check_roles(options_, other_roles);
    for (const std::string& role : other_roles) unmatched_choices_.erase(role);
    if (options_.grid_metres) cells_.emplace(*options_.grid_metres);
  }

  /// Whether the header is that of a trip table.
  [[nodiscard]] bool accepts(const table& source) const { return column_finder(source, options_).is_trip_table(); }

  [[nodiscard]] std::size_t tables() const { return trips_.tables.size(); }

  /// Reads all the rows of `source`. Throws option_needed where its columns cannot be told.
  void add(table& source) {
    trip_table table{source.name(), source.header(), column_finder(source, options_).layout()};
    std::erase_if(unmatched_choices_, [&](const auto& choice) { return named_column(source, choice.second); });
    if (!centre_) centre_ = find_centre(source, table.layout.ends[0]);
    units_.start_table(table.layout, centre_);
    read_chunks(source, options_.threads, trip_parser(table, cells_ ? &*cells_ : nullptr, centre_),
                [&](const csv_chunk& chunk, trip_parser& parser, std::size_t line) {
                  commit(chunk, parser.result(), line, table);
                });
    table.names_fill_gaps = units_.names_fill_gaps();
    trips_.tables.push_back(std::move(table));
  }

  /// Decides what needed all the rows. Throws where the tables are ambiguous, largely bad or without trips.
  settled_trips settle() && {
    read_summary& summary = trips_.summary;
    if (!unmatched_choices_.empty() && tables() > 0) {
      const auto& [role, name] = *unmatched_choices_.begin();
      throw option_needed("--column " + role + " names " + in_quotes(name) + ", but no trip file has such a column" +
                          (is_ascii(name) ? "" : "; a file that is not in UTF-8 needs --encoding"));
    }
    if (!clock_) check_one_clock(trips_.tables, summary.warnings);
    file_messages layouts;
    for (const trip_table& table : trips_.tables) layouts.add(table.name, ": " + describe(table.layout, table.header));
    layouts.report(summary.notes, "columns of ");
    trips_.units = cells_ ? units_.as_cells(*cells_) : station_merger(units_.take_spellings(), faults_).merge();
    settle_records();
    trip_reporter reporter(cells_.has_value(), summary);
    const std::vector<std::uint8_t> is_service = find_service_stations();
    trips_.counts.units.resize(is_service.size());
    for (trip_table& table : trips_.tables) {
      const trip_counts counts = count_trips(table, is_service, options_.threads);
      reporter.add(table, counts);
      trips_.counts.add(counts);
    }
    if (!cells_) merge_renumbered();
    report(faults_, summary);
    reporter.close(trips_.tables, trips_.counts);
    reporter.warn_of(find_misleading_signs(trips_.tables, trips_.units, trips_.counts));
    return std::move(trips_);
  }

  loaded_trips finish() && {
    const local_clock clock = clock_;
    const read_options options = options_;
    loaded_trips result;
    result.data.grid_metres = options_.grid_metres;
    settled_trips trips = std::move(*this).settle();
    sort_into_units(trips, options, result.data);
    result.data.summary = std::move(trips.summary);
    result.local_times = std::any_of(trips.tables.begin(), trips.tables.end(), [](const trip_table& table) {
      const time_evidence& seen = table.evidence;
      return seen.has_wall_clock || seen.lowest_offset < 0 || seen.highest_offset > 0;
    });
    // The data covers whole days, so a clock change counts even before the first trip of its day.
    const time_span period = trips.counts.period();
    const time_span days{period.begin - flipq::detail::seconds_per_day, period.end + flipq::detail::seconds_per_day};
    result.gaps = clock.skipped(days);
    std::vector<time_span> twice = clock.repeated(days);
    for (const double hour : trips.counts.repeated_hours) {
      if (!clock) twice.push_back({hour, hour + flipq::detail::seconds_per_hour});
    }
    if (!twice.empty()) {
      result.data.summary.notes.emplace_back(
          "no estimate counts the hour that repeats when the clock goes back, as it holds the trips of two");
    }
    result.gaps.insert(result.gaps.end(), twice.begin(), twice.end());
    return result;
  }

 private:
  static std::optional<position> find_centre(const table& source, const end_columns& start) {
    std::vector<position> points;
    for (std::size_t i = 0; i < source.samples().size() && start.has_position(); ++i) {
      if (const auto point = start.position_in(source.samples()[i], {}).point) points.push_back(*point);
    }
    return points.empty() ? std::nullopt : std::optional(median_position(points));
  }

  void commit(const csv_chunk& chunk, parsed_chunk& parsed, std::size_t first_line, trip_table& table) {
    if (parsed.other_header_line) {
      throw input_error(table.name + ", line " + std::to_string(first_line + *parsed.other_header_line) +
                        ": a second header with other columns; give the joined files one by one");
    }
    trip_block& block = parsed.block;
    block.first_line = first_line;
    block.vehicles.resize(table.layout.vehicle ? block.records.size() : 0);
    for (std::size_t i = 0; i < block.records.size(); ++i) {
      const parsed_chunk::row_ids& ids = parsed.ids[i];
      block.records[i].unit = {units_.number_of(ids.unit[0], 0, chunk, ids.row),
                               units_.number_of(ids.unit[1], 1, chunk, ids.row)};
      if (table.layout.vehicle)
        block.vehicles[i] = vehicles_.number_of(id_key::of(chunk.row(ids.row)[*table.layout.vehicle]));
    }
    table.rows += parsed.rows;
    table.found.add(parsed.found, first_line);
    table.evidence.add(parsed.evidence);
    if (table.first_bad_cell.empty()) table.first_bad_cell = parsed.first_bad_cell;
    if (!block.records.empty()) table.blocks.push_back(std::move(block));
  }

  /// The final number for each one given while reading. 0279, 279 and 279.0 are one vehicle.
  std::vector<std::uint32_t> number_vehicles() {
    std::vector<std::uint32_t> numbers(vehicles_.size());
    std::unordered_map<std::string, std::uint32_t> known;
    for (std::size_t i = 1; i < numbers.size(); ++i) {
      if (is_missing(vehicles_.text(i))) continue;
      const std::string id = cell_text(without_point_zero(vehicles_.text(i)));
      const auto [entry, is_new] = known.emplace(all_digits(id) ? *as_number(id) : id, trips_.vehicles.size());
      if (is_new) trips_.vehicles.push_back(id);
      numbers[i] = entry->second;
    }
    return numbers;
  }

  /// Gives the records their local times and final numbers, and marks those that are not kept.
  void settle_records() {
    const std::vector<std::uint32_t> vehicle_numbers = number_vehicles();
    const std::vector<std::uint32_t>& unit_numbers = trips_.units.final_number;
    const ride_identity identity(trips_.tables);
    std::vector<ride_keys> keys;
    time_notes notes;
    for (trip_table& table : trips_.tables) {
      const time_settler times(table, options_, clock_);
      const std::size_t first = keys.size();
      keys.resize(first + table.blocks.size());
      flipq::detail::parallel_for(table.blocks.size(), options_.threads, [&](std::size_t i) {
        trip_block& block = table.blocks[i];
        for (trip_record& record : block.records) {
          record.state = times.settle(record);
          record.unit = {unit_numbers[record.unit[0]], std::isnan(record.time[1]) ? 0 : unit_numbers[record.unit[1]]};
          if ((record.unit[0] | record.unit[1]) == 0 && record.is_kept()) record.state = finding::no_known_end;
        }
        for (std::uint32_t& vehicle : block.vehicles) vehicle = vehicle_numbers[vehicle];
        keys[first + i] = ride_keys(block, identity);  // While the block is in the cache.
      });
      notes.add(table.name, times.order(), options_.dates, times.duration_unit());
    }
    notes.report(trips_.summary);
    mark_duplicates(trips_.tables, identity, std::move(keys), options_.threads);
  }

  std::vector<std::uint8_t> find_service_stations() {
    const unit_list& units = trips_.units;
    std::vector<std::uint8_t> is_service(units.ids.size());
    for (std::size_t unit = 1; unit < units.ids.size(); ++unit) {
      const std::string& name = units.places[unit].name;
      is_service[unit] = seems_service_station(name) || seems_service_station(units.ids[unit]) ? 1 : 0;
      if (is_service[unit] != 0) faults_.service_names.push_back(name.empty() ? units.ids[unit] : name);
    }
    return is_service;
  }

  /// A station keeps its newest id.
  void merge_renumbered() {
    std::vector<unit_counts>& counts = trips_.counts.units;
    const auto pairs = find_renumbered(trips_.units, counts);
    if (pairs.empty()) return;
    std::vector<std::uint32_t> newest(counts.size());
    std::iota(newest.begin(), newest.end(), 0U);
    for (auto pair = pairs.rbegin(); pair != pairs.rend(); ++pair) newest[pair->first] = newest[pair->second];
    for (const auto& [before, next] : pairs) {
      counts[next].add(std::exchange(counts[before], {}));
      auto& location = trips_.units.places[next].location;
      if (!location) location = trips_.units.places[before].location;
      faults_.renumbered.emplace_back(trips_.units.ids[before], trips_.units.ids[next]);
    }
    for (trip_table& table : trips_.tables) {
      for (trip_block& block : table.blocks) {
        for (trip_record& record : block.records) record.unit = {newest[record.unit[0]], newest[record.unit[1]]};
      }
    }
  }

  read_options options_;
  local_clock clock_;
  std::map<std::string, std::string> unmatched_choices_;
  std::optional<grid> cells_;
  std::optional<position> centre_;
  unit_register units_;
  id_table vehicles_;
  station_faults faults_;
  settled_trips trips_;
};

}  // namespace flipq::io::detail
