// What a user can settle about their files.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>

namespace flipq::io {

enum class date_order { day_first, month_first };

struct read_options {
  std::map<std::string, std::string> columns{};  ///< From a role, such as "start_time", to a column's name.
  std::optional<date_order> dates{};
  std::optional<std::string> time_zone{};  ///< An IANA name, such as "Europe/Oslo".
  bool trips_in_utc = false;               ///< Of the trips' times that have no offset.
  std::optional<double> grid_metres{};     ///< Units are square cells rather than stations.
  double min_duration_seconds = 0;
  unsigned threads = 0;  ///< 0 is all cores. Never changes a result.
  /// Told the share of the input that is read, from 0 to 1. Called from any thread, but from one at a time.
  std::function<void(double)> progress{};
  std::optional<std::string> encoding{};  ///< Of tables, such as "shift_jis". Detected where it is not given.
  bool keep_trips = true;                 ///< Fills the city's `trips`, at 24 bytes each.
};

}  // namespace flipq::io
