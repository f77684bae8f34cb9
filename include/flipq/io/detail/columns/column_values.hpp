// What the first values of a column say about it.
#pragma once

#include <flipq/io/detail/csv/table.hpp>
#include <flipq/io/detail/text/coordinates.hpp>
#include <flipq/io/detail/text/number.hpp>
#include <flipq/io/detail/time/duration.hpp>
#include <flipq/io/detail/time/timestamp.hpp>
#include <flipq/io/error.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>

namespace flipq::io::detail {

inline bool is_timestamp(std::string_view text) { return parse_timestamp(text) && !parse_date(text); }
inline bool is_date(std::string_view text) { return parse_date(text).has_value(); }
inline bool is_clock(std::string_view text) { return parse_clock(text).has_value(); }
/// Not "0830", which may as well be an id.
inline bool is_written_clock(std::string_view text) {
  return text.find(':') != std::string_view::npos && is_clock(text);
}
/// Spreadsheets, databases and pandas put a time of day on their own day zero, such as "1899-12-30 08:30".
inline bool is_on_day_zero(std::string_view text) {
  const auto time = parse_timestamp(text);
  return time && time->seconds < flipq::detail::seconds_per_day;
}
inline bool is_spelt_duration(std::string_view text) { return parse_spelt_duration(text).has_value(); }
inline bool has_digit(std::string_view text) { return std::any_of(text.begin(), text.end(), is_digit); }

/// Such as "09:09.7".
inline bool is_minutes_and_seconds(std::string_view text) {
  return text.size() >= 7 && text[2] == ':' && text[5] == '.' && all_digits(text.substr(6));
}

/// A spreadsheet's days since 1900, with a fraction: from 2001 to 2064.
inline bool is_serial_time(std::string_view text) {
  const double days = parse_number(text).value_or(0);
  return days > 37000 && days < 60000 && days != std::floor(days);
}

inline bool is_well_known_point(std::string_view text) { return point_parts(text).has_value(); }

/// Such as "POINT (10.7 59.9)" or "59.9, 10.7".
inline bool is_point(std::string_view text) {
  return is_well_known_point(text) || text.starts_with('{') ||
         (std::count(text.begin(), text.end(), '.') == 2 && text.find_first_of(", ") != std::string_view::npos &&
          std::none_of(text.begin(), text.end(), is_letter));
}

/// Whether `test` holds for more than a third of the first values. A share, since some rows may be bad.
template <class Test>
bool holds_mostly(const table& source, std::size_t column, Test test) {
  int lead = 0;
  for (const auto& row : source.samples()) lead += is_missing(row[column]) ? 0 : test(row[column]) ? 2 : -1;
  return lead > 0;
}

inline std::string column_label(const table& source, std::size_t column) {
  return "column " + std::to_string(column + 1) + (source.has_header() ? ' ' + in_quotes(source.header()[column]) : "");
}

/// The column that a user means by `name`: as written, else in any spelling, else by its number from 1.
inline std::optional<std::size_t> named_column(const table& source, const std::string& name) {
  const auto& header = source.header();
  const auto exact = std::find(header.begin(), header.end(), name);
  if (exact != header.end()) return static_cast<std::size_t>(exact - header.begin());
  if (const std::string key = column_key(name); !key.empty() && source.find({key})) return source.find({key});
  const double number = all_digits(name) ? parse_number(name).value_or(0) : 0;
  if (number < 1 || number > static_cast<double>(header.size())) return std::nullopt;
  return static_cast<std::size_t>(number) - 1;
}

/// Refuses a column of times that lack a part, and says which.
inline void check_whole_times(const table& source, std::size_t column) {
  const auto refuse_if = [&](auto test, const std::string& cause) {
    if (!holds_mostly(source, column, test)) return;
    const auto& rows = source.samples();
    const auto row = std::find_if(rows.begin(), rows.end(), [&](const auto& cells) { return test(cells[column]); });
    throw input_error(source.name() + ": the times in " + column_label(source, column) + ", such as " +
                      in_quotes((*row)[column]) + ", " + cause);
  };
  refuse_if(is_minutes_and_seconds,
            "have lost their date and hour, as happens when a spreadsheet saves them; use the original file");
  refuse_if(is_serial_time, "are a spreadsheet's day numbers; format them as dates with times, and save again");
  refuse_if(is_clock, "have no date that can be read; if a column holds it, give --column start_date=NAME");
  refuse_if([](std::string_view text) { return is_date(text) && !parse_timestamp(text); },
            "have no time of day; if a column holds it, give --column start_time=NAME and end_time=NAME");
}

/// Whether the whole times in one column all fall on one day, and a column of dates mostly names another. pandas, for
/// one, gives a time of day the date on which it was read.
inline bool contradicts_dates(const table& source, std::size_t times, std::size_t dates) {
  std::set<std::int64_t> days;
  int lead = 0;
  for (const auto& row : source.samples()) {
    const auto time = parse_timestamp(row[times]);
    const auto date = parse_date(row[dates]);
    if (!time || !date) continue;
    days.insert(flipq::detail::day_of(time->seconds));
    // Two days allow for a date in another time zone.
    const auto is_near = [](const timestamp& a, std::optional<double> b) {
      const auto close_to = [&](double seconds) { return std::abs(seconds - *b) < 2 * flipq::detail::seconds_per_day; };
      return b && (close_to(a.seconds) || close_to(a.if_day_first.value_or(a.seconds)));
    };
    lead += is_near(*time, date->seconds) || is_near(*time, date->if_day_first) ? -1 : 1;
  }
  return days.size() == 1 && lead > 0;
}

/// Whether "1.604" in a column of durations is 1604: it is where other values are whole, and none has other decimals.
inline bool groups_thousands(const table& source, std::size_t column, std::optional<double> unit_seconds) {
  std::size_t whole = 0;
  std::size_t grouped = 0;
  for (const auto& row : source.samples()) {
    if (without_grouping(row[column])) {
      ++grouped;
    } else if (parse_number(row[column])) {
      if (!all_digits(row[column]) && !row[column].starts_with('-')) return false;
      ++whole;
    }
  }
  return unit_seconds.value_or(1) < 1 || 4 * whole > grouped;
}

/// Whether an id mostly goes with one start. An id that was blanked out to 0, or that names the rider, does not.
inline bool tells_rows_apart(const table& source, std::size_t id, std::size_t start) {
  std::set<std::string_view> ids;
  std::set<std::pair<std::string_view, std::string_view>> pairs;
  for (const auto& row : source.samples()) {
    if (is_missing(row[id])) continue;
    ids.insert(row[id]);
    pairs.emplace(row[id], row[start]);
  }
  return pairs.size() <= 2 * ids.size();
}

}  // namespace flipq::io::detail
