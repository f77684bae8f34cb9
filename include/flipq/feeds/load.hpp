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
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace flipq::feeds {

/// Paths of files, archives or folders; "-" is standard input.
struct inputs {
  /// Trip tables or snapshots of idle vehicles. Station lists and status among them are used too.
  std::vector<std::string> trips{};
  std::vector<std::string> stations{};  ///< Tables or GBFS station_information.
  std::vector<std::string> status{};    ///< Tables or GBFS station_status; with a grid, snapshots of idle vehicles.
  std::optional<int> capacity{};        ///< For the units that no station list gives one.
};

/// The city is finished. Throws io::option_needed where the files are ambiguous, and io::input_error where they are
/// unusable.
inline io::dataset load(const inputs& paths, const io::read_options& options = {}) {
  flipq::detail::check(!paths.trips.empty(), "feeds::load", "the number of paths to trips", 0, "at least 1");
  if (paths.capacity) flipq::detail::check_capacity("feeds::load", *paths.capacity);
  const auto piped = [](const std::vector<std::string>& list) { return std::count(list.begin(), list.end(), "-"); };
  if (piped(paths.trips) + piped(paths.stations) + piped(paths.status) > 1) {
    throw io::option_needed("standard input can be read only once, but - is given more than once");
  }

  detail::source_sorter sources(options, time_zone(options.time_zone));
  const detail::supply& known = sources.known;
  const auto read = [&](const std::vector<std::string>& list, detail::role given_as, double from, double to) {
    sources.add_all(list, given_as, flipq::detail::part_of(options.progress, from, to));
  };
  const auto require = [&](bool found, const std::vector<std::string>& list, const std::string& what) {
    if (found || list.empty()) return;
    std::string text = list.front() + ": found no " + what + " in it";
    for (const io::row_tally& fault : known.json_intake.skipped) {
      text += "; " + fault.first_file + ", line " + std::to_string(fault.first_line) + ": " + fault.reason;
    }
    throw io::input_error(text);
  };

  // The trips come last, so that a slip in a small file shows before a large one is read.
  const double trips_from = paths.status.empty() ? 0 : 0.4;
  read(paths.stations, detail::role::stations, 0, 0);
  require(known.list_intake.records > 0, paths.stations, "stations");
  read(paths.status, detail::role::status, 0, trips_from);
  require(known.status_intake.records + known.idle_intake.records > 0, paths.status, "availability");
  const detail::request asked{.stations = !paths.stations.empty(),
                              .status = known.status_intake.records > 0,
                              .idle_as_status = known.idle_intake.records > 0,
                              .capacity = paths.capacity};
  read(paths.trips, detail::role::trips, trips_from, 1);
  return detail::assembler(sources, asked, options).run();
}

/// As io::read_trips(), but of the trip tables in files, archives and folders, and with the time zone by its name.
inline io::trip_range read_trips(const std::vector<std::string>& paths, const io::read_options& options = {}) {
  detail::source_sorter sources(options, time_zone(options.time_zone));
  sources.add_all(paths, detail::role::trips, options.progress);
  if (sources.trips.tables() == 0) sources.refuse("found no table of trips");
  io::detail::settled_trips trips = std::move(sources.trips).settle();
  sources.report_unread(trips.summary);
  return io::trip_range(std::move(trips));
}

}  // namespace flipq::feeds
