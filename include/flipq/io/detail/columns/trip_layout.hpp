// Which column of a table holds which part of a trip.
#pragma once

#include <flipq/io/detail/text/coordinates.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/detail/time/duration.hpp>

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::io::detail {

using column_choice = std::optional<std::size_t>;

/// The columns of a trip's start, or of its end.
struct end_columns {
  column_choice time{};
  column_choice date{};  ///< Set where `time` gives only the time of day.
  column_choice unit{};
  column_choice name{};
  column_choice latitude{};
  column_choice longitude{};  ///< The same as `latitude` where one column holds points.
  bool in_utc = false;        ///< The column's name says so.

  [[nodiscard]] bool has_position() const { return latitude && longitude; }

  /// Needs has_position().
  template <class Row>
  [[nodiscard]] position_reading position_in(const Row& row, const std::optional<position>& centre) const {
    return latitude == longitude ? read_point(row[*latitude], centre)
                                 : read_position(row[*latitude], row[*longitude], centre);
  }
};

struct trip_layout {
  std::array<end_columns, 2> ends{};  ///< The start, then the end.
  column_choice duration{};
  column_choice vehicle{};
  column_choice ride{};
  column_choice purpose{};                   ///< MDS's trip_type, which tells an operator's moves from rides.
  std::optional<double> duration_seconds{};  ///< What a duration of 1 stands for, where its name says.
  duration_form durations = duration_form::number;
  bool ride_is_row_number = false;  ///< A bare "id" may just count the rows of its own file.
  std::size_t width = 0;

  /// Whether one date column serves both ends, so that an end before its start is on the next day.
  [[nodiscard]] bool shares_date() const { return ends[0].date && ends[0].date == ends[1].date; }
};

inline constexpr std::array<std::string_view, 2> end_names{"start", "end"};

/// Each role that --column can name, with its place in `layout`.
inline std::vector<std::pair<std::string, column_choice*>> roles_of(trip_layout& layout) {
  std::vector<std::pair<std::string, column_choice*>> roles;
  for (std::size_t side = 0; side < 2; ++side) {
    end_columns& end = layout.ends[side];
    const std::string prefix = std::string(end_names[side]) + '_';
    roles.insert(roles.end(), {{prefix + "date", &end.date},
                               {prefix + "time", &end.time},
                               {prefix + "unit", &end.unit},
                               {prefix + "name", &end.name},
                               {prefix + "latitude", &end.latitude},
                               {prefix + "longitude", &end.longitude}});
  }
  roles.insert(roles.end(), {{"duration", &layout.duration}, {"vehicle", &layout.vehicle}, {"ride_id", &layout.ride}});
  return roles;
}

/// The roles that name the duration together with its unit, and that unit in seconds.
inline constexpr std::array<std::pair<std::string_view, double>, 3> duration_roles{
    {{"duration_milliseconds", 1e-3}, {"duration_seconds", 1}, {"duration_minutes", 60}}};

/// Such as `start_time="started_at", start_unit="from"`.
inline std::string describe(trip_layout layout, const std::vector<std::string>& header) {
  std::string text;
  for (const auto& [role, place] : roles_of(layout)) {
    if (*place) text += (text.empty() ? "" : ", ") + role + '=' + in_quotes(header[**place]);
  }
  return text;
}

}  // namespace flipq::io::detail
