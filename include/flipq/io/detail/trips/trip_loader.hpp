// Reads trip tables of any layouts into one set of trips, and sorts those into units.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/detail/parallel.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/columns/trip_columns.hpp>
#include <flipq/io/detail/csv/read_chunks.hpp>
#include <flipq/io/detail/csv/table.hpp>
#include <flipq/io/detail/trips/duplicate_rides.hpp>
#include <flipq/io/detail/trips/merge_stations.hpp>
#include <flipq/io/detail/trips/trip_account.hpp>
#include <flipq/io/detail/trips/trip_parser.hpp>
#include <flipq/io/detail/trips/trip_times.hpp>
#include <flipq/io/detail/trips/trip_units.hpp>
#include <flipq/io/local_clock.hpp>
#include <flipq/io/read_options.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

namespace flipq::io::detail {

/// Every table's records, with their final units and local times.
struct settled_trips {
  std::vector<trip_table> tables{};
  unit_list units{};
  std::vector<std::string> vehicles{""};  ///< By number.
  trip_totals totals{};
  read_summary summary{};
};

struct loaded_trips {
  dataset data{};                 ///< Its city is not yet finished.
  bool local_times = false;       ///< Whether any time was not in UTC.
  std::vector<time_span> gaps{};  ///< The hours that the clock skips, where the zone is known.
};

/// The kept trips with both ends known. `index` gives the city's unit for each unit's number.
inline std::vector<city_trip> whole_trips(const settled_trips& trips, const std::vector<std::uint32_t>& index) {
  std::vector<city_trip> whole;
  whole.reserve(trips.summary.trips);
  for (const trip_table& table : trips.tables) {
    for (const trip_block& block : table.blocks) {
      for (const trip_record& record : block.records) {
        if (!record.is_kept() || record.unit[0] == 0 || record.unit[1] == 0) continue;
        whole.push_back({record.time[0], index[record.unit[0]], index[record.unit[1]], record.time[1]});
      }
    }
  }
  return whole;
}

/// Adds the units that have an event, with their events, to `data`.
inline void sort_into_units(const settled_trips& trips, const read_options& options, dataset& data) {
  const auto& events = trips.totals.events;
  std::vector<std::uint32_t> index(events.size());
  for (std::size_t unit = 1; unit < events.size(); ++unit) {
    if (events[unit][0] + events[unit][1] == 0) continue;
    index[unit] = static_cast<std::uint32_t>(data.city.add(trips.units.ids[unit]));
    data.places.push_back(trips.units.places[unit]);
  }
  if (options.keep_trips) data.city.trips = whole_trips(trips, index);
  const bool with_vehicles = trips.vehicles.size() > 1;
  flipq::detail::parallel_for(2, options.threads, [&](std::size_t side) {
    std::vector<double*> times(events.size());
    std::vector<std::uint32_t*> vehicles(events.size());
    for (std::size_t unit = 1; unit < events.size(); ++unit) {
      if (events[unit][side] == 0) continue;
      unit_history& history = data.city.units[index[unit]];
      auto& own_times = side == 0 ? history.pick_ups : history.drop_offs;
      auto& own_vehicles = side == 0 ? history.pick_up_vehicles : history.drop_off_vehicles;
      own_times.resize(events[unit][side]);
      own_vehicles.resize(with_vehicles ? events[unit][side] : 0);
      times[unit] = own_times.data();
      vehicles[unit] = own_vehicles.data();
    }
    for (const trip_table& table : trips.tables) {
      for (const trip_block& block : table.blocks) {
        for (const trip_record& record : block.records) {
          const std::uint32_t unit = record.unit[side];
          if (unit == 0 || !record.is_kept()) continue;
          *times[unit]++ = record.time[side];
          if (with_vehicles) *vehicles[unit]++ = record.vehicle;
        }
      }
    }
  });
}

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
    note_columns();
    trips_.units = cells_ ? units_.as_cells(*cells_) : station_merger(units_.spellings()).merge(summary);
    const std::vector<std::uint32_t> vehicle_numbers = number_vehicles();
    for (trip_table& table : trips_.tables) settle_table(table, vehicle_numbers);
    mark_duplicates(trips_.tables, options_.threads);
    trip_accountant accountant(trips_.units, cells_.has_value(), summary);
    for (trip_table& table : trips_.tables) accountant.add(table, options_.threads);
    trips_.totals = std::move(accountant).close(trips_.tables);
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
    const time_span period = trips.totals.period;
    result.gaps =
        clock.skipped({period.begin - flipq::detail::seconds_per_day, period.end + flipq::detail::seconds_per_day});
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
    for (std::size_t i = 0; i < parsed.records.size(); ++i) {
      const parsed_chunk::row_ids& ids = parsed.ids[i];
      trip_record& record = parsed.records[i];
      record.unit = {units_.number_of(ids.unit[0], 0, chunk, ids.row),
                     units_.number_of(ids.unit[1], 1, chunk, ids.row)};
      if (table.layout.vehicle)
        record.vehicle = vehicles_.number_of(id_key::of(chunk.row(ids.row)[*table.layout.vehicle]));
    }
    table.rows += parsed.rows;
    table.found.add(parsed.found, first_line);
    table.evidence.add(parsed.evidence);
    if (table.first_bad_cell.empty()) table.first_bad_cell = parsed.first_bad_cell;
    if (!parsed.records.empty()) table.blocks.push_back({std::move(parsed.records), first_line});
  }

  /// One note for each layout, however many files have it.
  void note_columns() {
    std::vector<std::pair<std::string, std::vector<std::string>>> layouts;
    for (const trip_table& table : trips_.tables) {
      const std::string text = describe(table.layout, table.header);
      auto known = std::find_if(layouts.begin(), layouts.end(), [&](const auto& other) { return other.first == text; });
      if (known == layouts.end()) known = layouts.insert(known, {text, {}});
      known->second.push_back(table.name);
    }
    for (const auto& [text, files] : layouts) {
      trips_.summary.notes.push_back("columns of " + (files.size() == 1 ? files[0] : counted(files, "file")) + ": " +
                                     text);
    }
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

  void settle_table(trip_table& table, const std::vector<std::uint32_t>& vehicle_numbers) {
    const time_settler times(table, options_, clock_);
    const std::vector<std::uint32_t>& unit_numbers = trips_.units.final_number;
    flipq::detail::parallel_for(table.blocks.size(), options_.threads, [&](std::size_t i) {
      for (trip_record& record : table.blocks[i].records) {
        record.state = times.settle(record);
        record.unit = {unit_numbers[record.unit[0]], std::isnan(record.time[1]) ? 0 : unit_numbers[record.unit[1]]};
        record.vehicle = vehicle_numbers[record.vehicle];
        if ((record.unit[0] | record.unit[1]) == 0 && record.is_kept()) record.state = finding::no_known_end;
      }
    });
    if (const auto order = times.order()) {
      const std::string text =
          table.name + ": dates are read " + (order == date_order::day_first ? "day" : "month") + " first";
      const bool overruled = options_.dates && options_.dates != order;
      (overruled ? trips_.summary.warnings : trips_.summary.notes)
          .push_back(overruled ? text + " despite --date-order, since some fit no other order" : text);
    }
    if (const auto unit = times.duration_unit()) {
      const char* const name = *unit < 1 ? "milliseconds" : *unit == 1 ? "seconds" : *unit == 60 ? "minutes" : "hours";
      trips_.summary.notes.push_back(table.name + ": each end is its start plus the duration in " + name);
    }
  }

  read_options options_;
  local_clock clock_;
  std::map<std::string, std::string> unmatched_choices_;
  std::optional<grid> cells_;
  std::optional<position> centre_;
  unit_register units_;
  id_table vehicles_;
  settled_trips trips_;
};

}  // namespace flipq::io::detail
