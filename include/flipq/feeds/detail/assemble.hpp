// Makes one finished dataset of all that the files held.
#pragma once

#include <flipq/feeds/detail/idle_dataset.hpp>
#include <flipq/feeds/detail/join.hpp>
#include <flipq/feeds/detail/review.hpp>
#include <flipq/feeds/detail/sources.hpp>
#include <flipq/trips/finish.hpp>

#include <optional>
#include <string>
#include <utility>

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
    if (sources_.trips.tables() > 0) {
      from_trips();
    } else if (known_.idle_intake.files.count > 0) {
      from_idle_vehicles();
    } else {
      sources_.refuse("found no trips and no snapshots of idle vehicles");
    }
    for (std::size_t i = 0; i < data_.places.size(); ++i) data_.city.units[i].location = data_.places[i].location;
    report_coarse_times(data_);
    take_account(known_.json_intake);
    append(data_.summary.skipped, known_.unused);
    append(data_.summary.remarks, known_.remarks);
    for (const auto& [columns, files] : known_.layouts) {
      data_.summary.notes.push_back("columns of " + files.text() + ": " + columns);
    }
    sources_.report_unread(data_.summary);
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

  void from_idle_vehicles() {
    const intake& account = known_.idle_intake;
    account.require_mostly_good();
    require_one_clock(account, {});
    data_ = idle_dataset(known_, options_);
    take_account(account);
    leave_stations_unused();
    for (unit_history& unit : data_.city.units) {
      if (asked_.capacity) unit.capacity = asked_.capacity;
    }
    if (!known_.zone && account.times.utc) {
      data_.summary.warnings.emplace_back(
          "the snapshots' times are in UTC, and so are the hours reported; give --time-zone for local hours");
    }
    if (options_.min_duration_seconds > 0) {
      data_.summary.warnings.emplace_back(
          "--min-duration has no effect on snapshots, which do not show how long a trip took");
    }
    const std::vector<time_span>& covered = data_.city.covered;
    if (covered.empty()) return;
    report_coverage(data_, known_.zone.skipped({covered.front().begin, covered.back().end}));
  }

  void add_idle_polls(time_styles trip_times) {
    take_account(known_.idle_intake);
    require_one_clock(known_.idle_intake, trip_times);
    io::dataset idle = idle_dataset(known_, options_);
    std::size_t matched = 0;
    for (std::size_t i = 0; i < idle.city.units.size(); ++i) {
      const std::optional<std::size_t> cell = data_.city.find(idle.city.ids()[i]);
      if (cell) data_.city.units[*cell].polls = std::move(idle.city.units[i].polls);
      matched += cell.has_value();
    }
    data_.summary.notes.push_back("idle vehicles " + known_.idle_intake.files.text() + ": the availability of " +
                                  io::detail::count_text(matched) + " of the trips' " +
                                  counted(data_.city.units.size(), "cell"));
    append(data_.summary.warnings, idle.summary.warnings);
  }

  /// Says whether there are polls.
  bool add_supply(time_styles trip_times) {
    const bool use_idle = asked_.idle_as_status && data_.grid_metres;
    const bool use_status = known_.status_intake.files.count > 0 && !data_.grid_metres;
    if (use_status) require_one_clock(known_.status_intake, trip_times);
    if (data_.grid_metres) {
      leave_stations_unused();
    } else if (known_.list_intake.files.count > 0) {
      take_account(known_.list_intake);
      join_list(data_, known_, asked_.stations);
    }
    give_default_capacity();
    if (use_status) {
      take_account(known_.status_intake);
      join_status(data_, known_, asked_.status);
    }
    if (use_idle) {
      add_idle_polls(trip_times);
    } else {
      warn_unused(data_.summary, known_.idle_intake.files, "idle vehicles; beside trips they need --status and --grid");
    }
    return use_status || use_idle;
  }

  void from_trips() {
    io::detail::loaded_trips trips = std::move(sources_.trips).finish();
    data_ = std::move(trips.data);
    const bool has_polls = add_supply({.local = trips.local_times, .utc = !trips.local_times});
    const finish_options how{.gaps = trips.gaps, .threads = options_.threads};
    finish(data_.city, how);
    if (const std::optional<double> error = has_polls ? poll_clock_error(data_.city) : std::nullopt) {
      data_.summary.warnings.push_back("the availability is not used: its times run " +
                                       duration_text(std::abs(*error)) + (*error < 0 ? " ahead of" : " behind") +
                                       " the trips'. Check --time-zone, and that times in UTC end in Z");
      for (unit_history& unit : data_.city.units) unit.polls = {};
      finish(data_.city, how);
    } else if (has_polls) {
      report_polls(data_);
    }
    report_coverage(data_, trips.gaps);
    report_idle_returns(data_);
    if (trips.local_times || known_.zone) report_busy_nights(data_);
  }

  source_sorter& sources_;
  supply& known_;
  request asked_;
  const io::read_options& options_;
  io::dataset data_;
};

}  // namespace flipq::feeds::detail
