// Hands each file to the reader that its content calls for.
#pragma once

#include <flipq/feeds/detail/archives/walk.hpp>
#include <flipq/feeds/detail/json/feed_reader.hpp>
#include <flipq/feeds/detail/own_output.hpp>
#include <flipq/feeds/detail/supply/column_choices.hpp>
#include <flipq/feeds/detail/supply/kind.hpp>
#include <flipq/feeds/detail/supply/supply.hpp>
#include <flipq/feeds/detail/supply/tables.hpp>
#include <flipq/feeds/detail/tables/decode.hpp>
#include <flipq/feeds/detail/tables/json_frame.hpp>
#include <flipq/feeds/detail/tables/json_table.hpp>
#include <flipq/feeds/detail/unread_files.hpp>
#include <flipq/feeds/time_zone.hpp>
#include <flipq/io/detail/text/encoding.hpp>
#include <flipq/io/detail/trips/trip_loader.hpp>
#include <flipq/io/read_options.hpp>

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

/// In UTF-8. --encoding is for tables: JSON has its own.
inline io::byte_source text_of(entry& found, const io::read_options& options) {
  const bool is_unicode =
      found.in_utf8 || !options.encoding || looks_like_json(io::detail::peek(found.bytes, telling_bytes));
  return decoded(std::move(found.bytes), is_unicode ? std::nullopt : options.encoding);
}

class source_sorter {
 public:
  /// `docks` are stations that are known beforehand, for the vehicles that stand at them.
  source_sorter(const io::read_options& options, const io::local_clock& zone, station_set docks = {})
      : known{.zone = zone, .dates = options.dates, .listed = std::move(docks)}, choices(options), options_(options) {
    for (const std::string& role_name : column_choices::roles()) options_.columns.erase(role_name);
    trips.emplace(options_, zone, column_choices::roles());
  }
  source_sorter(const source_sorter&) = delete;
  source_sorter& operator=(const source_sorter&) = delete;

  /// A file that the user `named` is meant to be read; one in a folder or an archive may be anything.
  void add(entry& found, role given_as) {
    const bool named = found.named;
    io::byte_source text = text_of(found, options_);
    const std::string name = text.name;
    const std::string head = io::detail::peek(text, own_output_bytes);
    const bool json_by_name = has_extension(name.ends_with(".gz") ? name.substr(0, name.size() - 3) : name,
                                            {"json", "jsonl", "ndjson", "geojson"});
    const bool is_json = looks_like_json(head);
    const bool meant = named || given_as != role::trips;
    // An earlier result looks like a station list, and its inferred capacities would pass for given ones.
    if ((!named && is_own_output(head)) || is_empty_list(head) ||
        (io::detail::looks_binary(head) && !json_by_name && !(named && given_as == role::trips))) {
      unread.passed_over.add(name);
    } else if (is_json) {
      if (auto table = json_as_table(text, given_as, meant)) return add_table(std::move(*table), given_as, named);
      add_json(text, given_as, meant);
    } else if (json_by_name) {
      // A download that failed leaves nothing, or an error page.
      ++known.json_intake.records;
      known.json_intake.skip("that is empty or does not start with a JSON object", name, 1);
      json_is_meant_ = json_is_meant_ || meant;
      no_json_.add(name);
    } else {
      add_table(std::move(text), given_as, named);
    }
  }

  void add_all(const std::vector<std::string>& paths, role given_as, const std::function<void(double)>& progress) {
    for_each_entry(paths,
                   {[&](entry& found) { add(found, given_as); },
                    [&](const std::string& name, std::string_view form) { unread.add(name, form); }},
                   progress);
  }

  /// Call it once all is read. JSON that cannot be read counts as bad snapshots only where there are snapshots.
  void close() {
    if (json_is_meant_ || feeds_.met_snapshots()) return;
    unread.passed_over.add(no_json_);
    unread.malformed_json = malformed_json_;
    known.json_intake = {known.json_intake.record};
  }

  void ignore_stated_zones() { takes_zones_ = false; }

  /// The zone that the feeds state, if the user gave none.
  [[nodiscard]] const std::optional<std::string>& stated_zone() const { return stated_zone_; }

  /// Whether the zone, or a station's position, came only after a file that needed it.
  [[nodiscard]] bool learned_late() const {
    return (stated_zone_ && !known.zone) ||
           std::any_of(known.unplaced_docks.begin(), known.unplaced_docks.end(),
                       [&](const std::string& id) { return known.listed.position_of(id).has_value(); });
  }

  /// Throws `problem`, with what each file was taken for.
  [[noreturn]] void refuse(std::string problem) const {
    const auto mention = [&](const intake& account, const std::string& what) {
      unread_files::mention(problem, account.files, what);
    };
    mention(known.list_intake, "a station list (if these are trips, name their columns with --column)");
    mention(known.status_intake, "station status");
    mention(known.idle_intake, "snapshots of idle vehicles");
    mention(known.event_intake, "MDS events");
    throw io::input_error(problem + unread.text());
  }

  std::optional<io::detail::trip_loader> trips;  ///< Never empty.
  supply known;
  column_choices choices;
  unread_files unread;

 private:
  static bool is_empty_list(std::string_view head) {
    head = io::detail::trimmed(head);
    return head.starts_with('[') && io::detail::trimmed(head.substr(1)) == "]";
  }

  [[nodiscard]] bool has_timed_feeds() const {
    return known.status_intake.files || known.idle_intake.files || known.event_intake.files;
  }

  /// Nothing for a feed, MDS's events or other JSON, which are left unread.
  std::optional<io::byte_source> json_as_table(io::byte_source& text, role given_as, bool meant) const {
    const auto is_of_stations = [&](const io::detail::table& table) {
      const supply_kind kind = kind_of(table, choices.columns_of(table, given_as), given_as, meant);
      return !table.find({"deviceid"}) && (kind == supply_kind::list || kind == supply_kind::status);
    };
    const auto is_known = [&](const io::detail::table& table) {
      return trips->accepts(table) || is_of_stations(table);
    };
    if (auto table = json_frame(text, is_known)) return table;
    if (auto table = json_trips(text, options_)) return table;
    return json_rows(text, is_of_stations);
  }

  void add_json(io::byte_source& text, role given_as, bool meant) {
    const feed_reader::outcome found = feeds_.read(text, given_as);
    json_is_meant_ = json_is_meant_ || meant;
    if (found.malformed) malformed_json_.add(text.name);
    if (!found.malformed && !found.recognised) unread.passed_over.add(text.name);
    if (takes_zones_ && !known.zone && !stated_zone_ && !known.stated_zones.empty()) take_stated_zone();
  }

  void take_stated_zone() {
    const std::string& name = known.stated_zones.begin()->first;
    if (!is_time_zone(name)) return;
    stated_zone_ = name;
    if (has_timed_feeds() || trips->tables() > 0) return;
    known.zone = time_zone(name);
    trips.emplace(options_, known.zone, column_choices::roles());
  }

  void add_table(io::byte_source text, role given_as, bool named) {
    const bool binary = io::detail::looks_binary(io::detail::peek(text, own_output_bytes));
    io::detail::table table(std::move(text));
    const supply_columns columns = choices.columns_of(table, given_as);
    const supply_kind kind = kind_of(table, columns, given_as, named || given_as != role::trips);
    // Columns that are chosen by number would make trips of any table.
    const bool by_own_header = io::detail::trip_loader({}, {}).accepts(table);
    const bool is_supply =
        kind != supply_kind::none && (given_as != role::trips || !named || kind == supply_kind::status);
    const bool has_trips = by_own_header || (!is_supply && trips->accepts(table));
    if (has_trips && given_as == role::trips) return trips->add(table);
    if (has_trips) return unread.misplaced_trips.add(table.name());
    if (kind != supply_kind::none) {
      choices.mark_used(table, columns);
      return supply_table(table, columns, known).read(kind);
    }
    if (named && binary) throw io::input_error(table.name() + " is not text, nor an archive that begins as one should");
    if (named && given_as == role::trips) return trips->add(table);  // which says what the header lacks
    if (!named || table.header().empty()) {
      return (could_be_trips(table) ? unread.unknown_tables : unread.passed_over).add(table.name());
    }
    throw io::input_error(
        table.name() + (given_as == role::stations
                            ? ": a station list needs a header with station_id, and capacity, name or lat and lon; "
                              "or give --column station_id=NAME, and capacity, station_name, latitude or longitude"
                            : ": a status table needs a header with last_updated, station_id and num_bikes_available; "
                              "or give --column status_time=NAME, status_station=NAME and vehicles=NAME"));
  }

  io::read_options options_;  ///< With the columns of trips alone.
  feed_reader feeds_{known};
  std::optional<std::string> stated_zone_;
  file_list no_json_;
  file_list malformed_json_;
  bool json_is_meant_ = false;
  bool takes_zones_ = true;
};

}  // namespace flipq::feeds::detail
