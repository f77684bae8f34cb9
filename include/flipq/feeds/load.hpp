// From whatever an operator publishes to a city that is ready to estimate.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/detail/progress.hpp>
#include <flipq/feeds/detail/assemble.hpp>
#include <flipq/feeds/time_zone.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/error.hpp>
#include <flipq/io/read_options.hpp>
#include <flipq/io/trips.hpp>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace flipq::feeds {

/// Paths of files, archives or folders; "-" is standard input.
struct inputs {
  /// Trips, snapshots of idle vehicles or MDS events. Station lists and status among them are used too.
  std::vector<std::string> trips{};
  std::vector<std::string> stations{};  ///< Tables or GBFS station_information.
  std::vector<std::string> status{};    ///< Tables or snapshots of stations; with a grid, of vehicles.
  std::optional<int> capacity{};        ///< For the units that no station list gives one.
};

namespace detail {

inline std::ptrdiff_t times_piped(const inputs& paths) {
  const auto piped = [](const std::vector<std::string>& list) { return std::count(list.begin(), list.end(), "-"); };
  return piped(paths.trips) + piped(paths.stations) + piped(paths.status);
}

inline bool can_be_read_again(const inputs& paths) {
  const auto are_files = [](const std::vector<std::string>& list) {
    std::error_code ignored;
    return std::none_of(list.begin(), list.end(), [&](auto& path) { return std::filesystem::is_other(path, ignored); });
  };
  return times_piped(paths) == 0 && are_files(paths.trips) && are_files(paths.stations) && are_files(paths.status);
}

inline request read_all(source_sorter& sources, const inputs& paths, const std::function<void(double)>& progress) {
  const supply& known = sources.known;
  const auto read = [&](const std::vector<std::string>& list, role given_as, double from, double to) {
    sources.add_all(list, given_as, flipq::detail::part_of(progress, from, to));
  };
  const auto require = [&](bool found, const std::vector<std::string>& list, const std::string& what) {
    if (found || list.empty()) return;
    std::string text = list.front() + ": found no " + what + " in it";
    for (const io::row_tally& fault : known.json_intake.skipped) {
      text += "; " + fault.first_file + ", line " + std::to_string(fault.first_line) + ": " + fault.reason;
    }
    throw io::input_error(text + sources.unread.text());
  };

  // The trips come last, so that a slip in a small file shows before a large one is read.
  const double trips_from = paths.status.empty() ? 0 : paths.trips.empty() ? 1 : 0.4;
  read(paths.stations, role::stations, 0, 0);
  require(known.list_intake.records > 0, paths.stations, "stations");
  read(paths.status, role::status, 0, trips_from);
  const request asked{.stations = !paths.stations.empty(),
                      .status = known.status_intake.records > 0,
                      .idle_as_status = known.idle_intake.records > 0 || !known.unplaced_docks.empty(),
                      .capacity = paths.capacity};
  require(asked.status || asked.idle_as_status || known.event_intake.records > 0, paths.status, "availability");
  read(paths.trips, role::trips, trips_from, 1);
  sources.close();
  return asked;
}

/// Says which zone was used, and where a feed states another. Two stated zones and no given one are an error.
inline void report_zone(io::read_summary& summary, const supply& known, const std::optional<std::string>& used,
                        bool given) {
  for (const auto& [zone, file] : known.stated_zones) {
    const std::string text = file + " gives the time zone " + io::detail::in_quotes(zone);
    if (zone == used) {
      if (!given) summary.notes.push_back(text + ", which is used");
    } else if (given) {
      summary.notes.push_back(text + ", but --time-zone holds");
    } else if (used && is_time_zone(zone)) {
      throw io::option_needed(text + ", and another file " + *used + ": give --time-zone");
    } else {
      summary.warnings.push_back(text + (is_time_zone(zone) ? ", too late for a pipe: give it as --time-zone"
                                                            : ", which is unknown: give --time-zone"));
    }
  }
}

}  // namespace detail

/// The city is finished. Throws io::option_needed where the files are ambiguous, and io::input_error where they are
/// unusable. Status without trips gives a dataset that is `polls_only`.
inline io::dataset load(const inputs& paths, const io::read_options& options = {}) {
  flipq::detail::check(!paths.trips.empty() || !paths.status.empty(), "feeds::load",
                       "the number of paths to trips or status", 0, "at least 1");
  if (paths.capacity) flipq::detail::check_capacity("feeds::load", *paths.capacity);
  if (detail::times_piped(paths) > 1) {
    throw io::option_needed("standard input can be read only once, but - is given more than once");
  }
  auto sources = std::make_unique<detail::source_sorter>(options, time_zone(options.time_zone));
  detail::request asked = detail::read_all(*sources, paths, options.progress);
  const std::optional<std::string> zone = options.time_zone ? options.time_zone : sources->stated_zone();
  if (sources->learned_late() && detail::can_be_read_again(paths)) {
    sources = std::make_unique<detail::source_sorter>(options, time_zone(zone), std::move(sources->known.listed));
    asked = detail::read_all(*sources, paths, {});
  }
  io::dataset data = detail::assembler(*sources, asked, options).run();
  detail::report_zone(data.summary, sources->known, sources->known.zone ? zone : std::nullopt,
                      options.time_zone.has_value());
  return data;
}

/// As io::read_trips(), but of the trip tables in files, archives and folders, and with the time zone by its name.
inline io::trip_range read_trips(const std::vector<std::string>& paths, const io::read_options& options = {}) {
  detail::source_sorter sources(options, time_zone(options.time_zone));
  sources.ignore_stated_zones();
  sources.add_all(paths, detail::role::trips, options.progress);
  sources.close();
  if (sources.trips->tables() == 0) sources.refuse("found no table of trips");
  io::detail::settled_trips trips = std::move(*sources.trips).settle();
  sources.unread.report(trips.summary);
  return io::trip_range(std::move(trips));
}

}  // namespace flipq::feeds
