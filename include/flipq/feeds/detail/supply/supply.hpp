// All that the files say of stations and of the vehicles on offer, gathered from tables and from feeds alike.
#pragma once

#include <flipq/feeds/detail/supply/intake.hpp>
#include <flipq/feeds/detail/supply/stations.hpp>
#include <flipq/feeds/detail/supply/vehicle_events.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/tally.hpp>
#include <flipq/io/detail/text/number.hpp>
#include <flipq/io/detail/time/timestamp.hpp>
#include <flipq/io/error.hpp>
#include <flipq/io/local_clock.hpp>
#include <flipq/trips/idle_log.hpp>

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

/// What the user gave a file as. Its content decides how it is read; this only settles doubts.
enum class role { trips, stations, status };

/// What one status record says. Each member is empty where it cannot be read.
struct station_state {
  std::optional<int> vehicles{};
  std::optional<int> free_docks{};
  std::optional<bool> installed{};
  std::optional<bool> renting{};
  std::optional<bool> returning{};
};

struct supply {
  io::local_clock zone{};
  std::optional<io::date_order> dates{};

  intake list_intake{"listed station"};
  intake status_intake{"status record"};
  intake idle_intake{"idle vehicle record"};
  intake event_intake{"MDS event"};
  intake json_intake{"JSON snapshot"};
  station_set listed{};
  station_set polled{};
  idle_log idle{};
  vehicle_events events{};
  std::map<std::string, std::string> stated_zones{};  ///< The zones that feeds name, each with its file.
  std::set<std::string> unplaced_docks{};             ///< Where idle vehicles stood that no station list had placed.
  bool placed_docks = false;                          ///< Whether an idle vehicle took its station's position.
  std::map<std::string, file_list> layouts{};         ///< The tables that were read, by their columns.
  std::vector<io::row_tally> remarks{};
  std::vector<io::row_tally> unused{};  ///< Sound records that cannot serve.

  [[nodiscard]] double on_local_clock(const io::detail::timestamp& time, intake& account) const {
    (!time.utc_offset ? account.times.local : *time.utc_offset == 0 ? account.times.utc : account.times.offset) = true;
    return time.utc_offset && zone ? zone.to_local(time.seconds - *time.utc_offset) : time.seconds;
  }

  /// A poll's time. The hour that autumn repeats has none, as its polls would fall among each other.
  [[nodiscard]] std::optional<double> local_time(const io::detail::timestamp& time, intake& account) const {
    const double local = on_local_clock(time, account);
    return !time.utc_offset || zone.repeated({local, local}).empty() ? std::optional(local) : std::nullopt;
  }

  void note_repeated_hour(std::string_view file, std::size_t line) {
    io::detail::tally(unused, "poll in the hour that the clocks repeat", file, line);
  }

  /// `capacity` and `latitude` are as written, which tells junk, that `record` no longer holds, from nothing.
  void add_listed(const station& record, std::string_view capacity, std::string_view latitude, std::string_view file,
                  std::size_t line) {
    ++list_intake.records;
    if (record.main_label() == label_count) return list_intake.skip("without an id", file, line);
    if (!record.capacity && !io::detail::is_missing(capacity)) {
      io::detail::tally(remarks, "listed station whose capacity is not a whole number from 1 to 998", file, line);
    }
    if (!record.location && !latitude.empty()) {
      io::detail::tally(remarks, "listed station whose position is unusable", file, line);
    }
    listed.add(record);
  }

  /// Counts a status record, and gives its poll, still without a time, if the record is good.
  std::optional<stock_poll> admit_status(const station& record, const station_state& state, std::string_view file,
                                         std::size_t line) {
    ++status_intake.records;
    if (record.main_label() == label_count) {
      status_intake.skip("without a station id", file, line);
    } else if (!state.installed || !state.renting) {
      status_intake.skip("with a flag that is neither true nor false", file, line);
    } else if (!*state.installed) {
      return stock_poll{.renting = false, .returning = false};
    } else if (*state.renting && !state.vehicles) {
      status_intake.skip("without a count of vehicles", file, line);
    } else {
      return stock_poll{0, *state.renting ? *state.vehicles : 0, *state.renting, state.returning.value_or(true),
                        state.free_docks};
    }
    return std::nullopt;
  }

  /// The position of a vehicle that has only its station's id. One that cannot be placed is counted.
  std::optional<position> dock_position(const std::string& station_id, std::string_view file, std::size_t line) {
    const std::optional<position> location = listed.position_of(station_id);
    placed_docks = placed_docks || location;
    if (location) return location;
    unplaced_docks.insert(station_id);
    io::detail::tally(unused, "idle vehicle at a station that no station list places", file, line);
    return std::nullopt;
  }

  /// Counts the record of an idle vehicle, and says whether it can be used.
  bool admit_idle(std::string_view id, std::optional<vehicle_state> state, std::optional<position> location,
                  std::string_view file, std::size_t line) {
    ++idle_intake.records;
    if (io::detail::is_missing(id)) {
      idle_intake.skip("without an id", file, line);
    } else if (!state) {
      idle_intake.skip("in an unknown state", file, line);
    } else if (location) {
      return true;
    } else if (state == vehicle_state::available) {
      idle_intake.skip("without a position", file, line);
    }
    return false;
  }
};

}  // namespace flipq::feeds::detail
