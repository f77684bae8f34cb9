// Makes one finished dataset of all that the files held.
#pragma once

#include <flipq/feeds/detail/datasets/events.hpp>
#include <flipq/feeds/detail/datasets/idle.hpp>
#include <flipq/feeds/detail/datasets/polls.hpp>
#include <flipq/feeds/detail/join/join.hpp>
#include <flipq/feeds/detail/join/polls.hpp>
#include <flipq/feeds/detail/review/messages.hpp>
#include <flipq/feeds/detail/sources.hpp>
#include <flipq/trips/finish.hpp>

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

/// What the user asked for, as against what was found among the trips.
struct request {
  bool stations = false;
  bool status = false;
  bool idle_as_status = false;
  std::optional<int> capacity{};
};

class assembler {
 public:
  assembler(source_sorter& sources, const request& asked, const io::read_options& options)
      : sources_(sources), known_(sources.known), asked_(asked), options_(options) {}

  io::dataset run() && {
    known_.json_intake.require_mostly_good();
    sources_.choices.require_all_used();
    if (sources_.trips->tables() > 0) {
      from_trips();
    } else if (sources_.unread.misplaced_trips) {
      sources_.refuse("found no trips");
    } else if (has_vehicles() && (options_.grid_metres || !known_.status_intake.files)) {
      from_vehicles();
    } else if (known_.status_intake.files) {
      from_status();
    } else {
      sources_.refuse("found no trips, and no history of stations or vehicles");
    }
    for (std::size_t i = 0; i < data_.places.size(); ++i) data_.city.units[i].location = data_.places[i].location;
    report_coarse_times(data_);
    take_account(known_.json_intake);
    append(data_.summary.skipped, known_.unused);
    append(data_.summary.remarks, known_.remarks);
    for (const auto& [columns, files] : known_.layouts) {
      data_.summary.notes.push_back("columns of " + files.text() + ": " + columns);
    }
    sources_.unread.report(data_.summary);
    return std::move(data_);
  }

 private:
  template <class List>
  static void append(List& list, const List& more) {
    list.insert(list.end(), more.begin(), more.end());
  }

  void take_account(const intake& account) {
    account.require_mostly_good();
    append(data_.summary.skipped, account.skipped);
  }

  void leave_stations_unused() {
    if (!known_.placed_docks)
      warn_unused(data_.summary, known_.list_intake.files, "a station list, while the units are grid cells");
    warn_unused(data_.summary, known_.status_intake.files, "the status of stations, while the units are grid cells");
  }

  /// Without a zone, times are taken as written, which is right only if all are written alike.
  void require_one_clock(const intake& account, time_styles others) const {
    const time_styles own = account.times;
    if (known_.zone || !time_styles{own.local || others.local, own.utc || others.utc, own.offset}.mixed()) return;
    throw io::option_needed(account.files.text() +
                            ": local times meet times in UTC or with an offset; give the city's --time-zone, such as "
                            "America/New_York or Europe/Oslo");
  }

  void give_default_capacity() {
    for (unit_history& unit : data_.city.units) {
      if (!unit.capacity) unit.capacity = asked_.capacity;
    }
  }

  [[nodiscard]] bool has_vehicles() const { return known_.idle_intake.files || known_.event_intake.files; }
  /// Events say more than snapshots, so they are used where there are both.
  [[nodiscard]] const intake& vehicle_account() const {
    return known_.event_intake.files ? known_.event_intake : known_.idle_intake;
  }

  io::dataset vehicle_dataset(time_styles trip_times) {
    vehicle_account().require_mostly_good();
    require_one_clock(vehicle_account(), trip_times);
    io::dataset data = known_.event_intake.files ? event_dataset(known_, options_) : idle_dataset(known_, options_);
    append(data.summary.skipped, vehicle_account().skipped);
    if (known_.event_intake.files) {
      warn_unused(data.summary, known_.idle_intake.files, "idle vehicles, of which the MDS events say more");
    } else if (!known_.unplaced_docks.empty()) {
      data.summary.warnings.push_back("left out the vehicles at " + counted(known_.unplaced_docks.size(), "station") +
                                      " without a position, and their rides; give station_information with --stations");
    }
    return data;
  }

  void leave_vehicles_unused(const std::string& remedy) {
    warn_unused(data_.summary, known_.idle_intake.files, "idle vehicles; " + remedy);
    warn_unused(data_.summary, known_.event_intake.files, "MDS events; " + remedy);
  }

  /// For a dataset that a feed gives by itself.
  void review_feed(const intake& account) {
    if (!known_.zone && account.times.utc) {
      data_.summary.warnings.emplace_back(
          "the feed's times are in UTC, and so are the hours reported; give --time-zone for local hours");
    } else {
      report_busy_nights(data_.summary, hours_quieter_than_night(data_.city));
    }
    if (options_.min_duration_seconds > 0) {
      data_.summary.warnings.emplace_back("--min-duration has no effect on snapshots, polls or events; it needs trips");
    }
    const std::vector<time_span>& covered = data_.city.covered;
    if (covered.empty()) return;
    report_coverage(
        data_.summary,
        find_coverage_faults(data_.city, clock_changes(known_.zone, {covered.front().begin, covered.back().end})));
  }

  void from_vehicles() {
    data_ = vehicle_dataset({});
    leave_stations_unused();
    for (unit_history& unit : data_.city.units) {
      if (asked_.capacity) unit.capacity = asked_.capacity;
      unit.dockless = !asked_.capacity;
    }
    review_feed(vehicle_account());
  }

  void from_status() {
    known_.status_intake.require_mostly_good();
    require_one_clock(known_.status_intake, {});
    data_ = poll_dataset(known_, options_);
    take_account(known_.list_intake);
    take_account(known_.status_intake);
    give_default_capacity();
    leave_vehicles_unused("they need --grid");
    review_feed(known_.status_intake);
  }

  void add_vehicle_polls(time_styles trip_times) {
    io::dataset cells = vehicle_dataset(trip_times);
    std::size_t matched = 0;
    for (std::size_t i = 0; i < cells.city.units.size(); ++i) {
      const std::optional<std::size_t> cell = data_.city.find(cells.city.ids()[i]);
      if (cell) data_.city.units[*cell].polls = std::move(cells.city.units[i].polls);
      matched += cell.has_value();
    }
    data_.summary.notes.push_back("vehicles " + vehicle_account().files.text() + ": the availability of " +
                                  io::detail::count_text(matched) + " of the trips' " +
                                  counted(data_.city.units.size(), "cell"));
    append(data_.summary.skipped, cells.summary.skipped);
    append(data_.summary.warnings, cells.summary.warnings);
  }

  void add_list() {
    take_account(known_.list_intake);
    std::vector<station>& stations = known_.listed.stations;
    const std::string source = "station list " + known_.list_intake.files.text();
    report_swapped(data_.summary, source, put_back_swapped(stations));
    const station_matches matches = match_units(data_, stations);
    report_join(data_.summary, data_, source, stations, matches, asked_.stations);
    const list_findings found = join_list(data_, stations, matches);
    report_list(data_.summary, source, found, asked_.stations && found.without_capacity == matches.count());
  }

  void add_status() {
    take_account(known_.status_intake);
    const std::string source = "status " + known_.status_intake.files.text();
    polled_stations polled = gather_polls(known_);
    report_gathering(data_.summary, source, polled);
    const station_matches matches = match_units(data_, polled.stations);
    report_join(data_.summary, data_, source, polled.stations, matches, asked_.status);
    join_status(data_, polled.stations, matches);
  }

  /// Says whether there are polls.
  bool add_supply(time_styles trip_times) {
    const bool use_vehicles = (asked_.idle_as_status || known_.event_intake.files) && data_.grid_metres;
    const bool use_status = known_.status_intake.files && !data_.grid_metres;
    if (use_status) require_one_clock(known_.status_intake, trip_times);
    if (data_.grid_metres) {
      leave_stations_unused();
    } else if (known_.list_intake.files) {
      add_list();
    }
    give_default_capacity();
    if (use_status) add_status();
    use_vehicles ? add_vehicle_polls(trip_times) : leave_vehicles_unused("beside trips they need --status and --grid");
    return use_status || use_vehicles;
  }

  /// Drops the polls that the trips contradict, and says whether there were any.
  bool drop_wrong_polls() {
    if (const std::optional<double> error = poll_clock_error(data_.city)) {
      report_clock_error(data_.summary, *error);
      for (unit_history& unit : data_.city.units) unit.polls = {};
      return true;
    }
    const std::vector<frozen_unit> frozen = drop_polls_that_trips_refute(data_.city);
    report_frozen(data_, frozen);
    report_reach(data_.summary, keep_useful_polls(data_.city));
    return !frozen.empty();
  }

  void from_trips() {
    io::detail::loaded_trips trips = std::move(*sources_.trips).finish();
    data_ = std::move(trips.data);
    const bool has_polls = add_supply({.local = trips.local_times, .utc = !trips.local_times});
    const finish_options how{.gaps = trips.gaps, .threads = options_.threads};
    finish(data_.city, how);
    if (has_polls && drop_wrong_polls()) finish(data_.city, how);
    report_coverage(data_.summary, find_coverage_faults(data_.city, trips.gaps));
    report_idle_returns(data_, units_with_idle_returns(data_.city));
    report_overruled_flags(data_, overrule_flags(data_.city));
    if (trips.local_times || known_.zone) report_busy_nights(data_.summary, hours_quieter_than_night(data_.city));
  }

  source_sorter& sources_;
  supply& known_;
  request asked_;
  const io::read_options& options_;
  io::dataset data_;
};

}  // namespace flipq::feeds::detail
