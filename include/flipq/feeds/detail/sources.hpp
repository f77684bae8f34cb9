// Hands each file to the reader that its content calls for.
#pragma once

#include <flipq/feeds/detail/archive.hpp>
#include <flipq/feeds/detail/gbfs.hpp>
#include <flipq/feeds/detail/supply.hpp>
#include <flipq/feeds/detail/supply_tables.hpp>
#include <flipq/io/detail/text/encoding.hpp>
#include <flipq/io/detail/trips/trip_loader.hpp>
#include <flipq/io/read_options.hpp>

#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

inline void warn_unused(io::read_summary& summary, const file_list& files, const std::string& what) {
  if (files.count > 0) summary.warnings.push_back("not used: " + files.text() + ", which has " + what);
}

class source_sorter {
 public:
  source_sorter(const io::read_options& options, const io::local_clock& zone)
      : trips(options, zone), known{.zone = zone, .dates = options.dates}, gbfs_(known) {}
  source_sorter(const source_sorter&) = delete;
  source_sorter& operator=(const source_sorter&) = delete;

  /// A file that the user `named` is meant to be read; one in a folder or an archive may be anything.
  void add(io::byte_source bytes, role given_as, bool named) {
    if (is_workbook(bytes.name)) return workbooks.add(bytes.name);
    io::byte_source text = io::detail::as_utf8(std::move(bytes));
    const std::string name = text.name;
    const std::string head = io::detail::peek(text, 4096);
    const bool json_by_name = name.ends_with(".json") || name.ends_with(".json.gz");
    if (looks_like_json(head)) {
      if (!gbfs_.read(text, given_as)) passed_over.add(name);
    } else if (json_by_name) {
      // A download that failed leaves nothing, or an error page.
      ++known.json_intake.records;
      known.json_intake.skip("that is empty or not JSON", name, 1);
    } else if (io::detail::looks_binary(head) && !(named && given_as == role::trips)) {
      passed_over.add(name);
    } else {
      add_table(std::move(text), given_as, named);
    }
  }

  void add_all(const std::vector<std::string>& paths, role given_as, const std::function<void(double)>& progress) {
    for_each_entry(
        paths, [&](entry& found) { add(std::move(found.bytes), given_as, found.named); }, progress);
  }

  /// Says which files no reader took.
  void report_unread(io::read_summary& summary) const {
    if (passed_over.count > 0) {
      summary.notes.push_back("passed over as neither trips, stations nor availability: " + passed_over.text());
    }
    warn_unused(summary, workbooks, "a spreadsheet's format; save it as CSV if it matters");
    warn_unused(summary, unknown_tables, "columns that are not recognised; if it holds trips, give --column");
    warn_unused(summary, misplaced_trips, "trips that were given as stations or as status");
  }

  /// Throws `problem`, with what each file was taken for.
  [[noreturn]] void refuse(std::string problem) const {
    const auto mention = [&](const file_list& files, const std::string& what) {
      if (files.count > 0) problem += "; " + files.text() + ": " + what;
    };
    mention(known.list_intake.files, "a station list (if these are trips, name their columns with --column)");
    mention(known.status_intake.files, "station status, which adds to trips but cannot stand in for them");
    mention(known.idle_intake.files, "snapshots of idle vehicles");
    mention(misplaced_trips, "trips, but given as stations or as status");
    mention(workbooks, "a spreadsheet, which must be saved as CSV");
    mention(unknown_tables, "columns not recognised (name them with --column)");
    mention(passed_over, "neither a table nor a GBFS feed of stations or vehicles");
    throw io::input_error(problem);
  }

  io::detail::trip_loader trips;
  supply known;
  file_list passed_over;
  file_list workbooks;
  file_list unknown_tables;
  file_list misplaced_trips;

 private:
  void add_table(io::byte_source text, role given_as, bool named) {
    io::detail::table table(std::move(text));
    // An earlier result looks like a station list, and its inferred capacities would pass for given ones.
    if (!named && table.find({"capacitysource"}) && table.find({"demandperhour"})) return passed_over.add(table.name());
    const bool has_trips = trips.accepts(table);
    if (has_trips && given_as == role::trips) return trips.add(table);
    if (has_trips) return misplaced_trips.add(table.name());
    if (supply_table(table, known).read(given_as)) return;
    if (named && given_as == role::trips) return trips.add(table);  // which says what the header lacks
    if (!named || table.header().empty()) {
      // What has the look of a table may be a month of trips, which a README is not.
      const bool tabular = table.header().size() >= 3 && !table.samples().empty() &&
                           table.samples().back().size() >= table.header().size();
      return (tabular ? unknown_tables : passed_over).add(table.name());
    }
    throw io::input_error(
        table.name() + (given_as == role::stations
                            ? ": a station list needs a header with station_id, and capacity, name or lat and lon"
                            : ": a status table needs a header with last_updated, station_id and num_bikes_available"));
  }

  gbfs_reader gbfs_;
};

}  // namespace flipq::feeds::detail
