// All that the files say of stations and of the vehicles on offer, gathered from tables and from GBFS alike.
#pragma once

#include <flipq/feeds/detail/stations.hpp>
#include <flipq/feeds/detail/words.hpp>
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
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

/// What the user gave a file as. Its content decides how it is read; this only settles doubts.
enum class role { trips, stations, status };

/// More bad records than one in this many show that a file is not what it seems to be.
inline constexpr std::size_t tolerated_one_in = 5;

/// The ways in which a set of times was written.
struct time_styles {
  bool local = false;
  bool utc = false;
  bool offset = false;

  [[nodiscard]] bool mixed() const { return int{local} + int{utc} + int{offset} > 1; }
};

/// The account of one kind of input.
struct intake {
  std::string_view record;  ///< What messages call one of its records.
  file_list files{};
  std::size_t records = 0;  ///< Good or bad.
  std::vector<io::row_tally> skipped{};
  time_styles times{};

  void skip(std::string_view fault, std::string_view file, std::size_t line) {
    io::detail::tally(skipped, std::string(record) + ' ' + std::string(fault), file, line);
  }

  void require_mostly_good() const {
    std::size_t bad = 0;
    const io::row_tally* commonest = nullptr;
    for (const io::row_tally& fault : skipped) {
      bad += fault.count;
      if (commonest == nullptr || fault.count > commonest->count) commonest = &fault;
    }
    if (commonest == nullptr || (bad < records && (bad == 1 || bad * tolerated_one_in <= records))) return;
    throw io::input_error(commonest->first_file + ", line " + std::to_string(commonest->first_line) + ": " +
                          commonest->reason + "; " + io::detail::count_text(bad) + " of " + counted(records, record) +
                          " cannot be used, which is too many to skip");
  }
};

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
  intake json_intake{"JSON snapshot"};
  station_set listed{};
  station_set polled{};
  idle_log idle{};
  std::map<std::string, file_list> layouts{};  ///< The tables that were read, by their columns.
  std::vector<io::row_tally> remarks{};
  std::vector<io::row_tally> unused{};  ///< Sound records that cannot serve.

  /// A poll's time on the local clock. The hour that autumn repeats has none, as its polls would fall among each other.
  [[nodiscard]] std::optional<double> local_time(const io::detail::timestamp& time, intake& account) const {
    (!time.utc_offset ? account.times.local : *time.utc_offset == 0 ? account.times.utc : account.times.offset) = true;
    if (!time.utc_offset || !zone) return time.seconds;
    const double local = zone.to_local(time.seconds - *time.utc_offset);
    return zone.repeated({local, local}).empty() ? std::optional(local) : std::nullopt;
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
