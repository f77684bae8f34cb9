// Reads trip tables from text, for the tests.
#pragma once

#include <flipq/io/trips.hpp>

#include <algorithm>
#include <chrono>
#include <string>
#include <vector>

namespace reading {

/// The files are named 1.csv, 2.csv and so on.
inline flipq::io::detail::loaded_trips load_tables(const std::vector<std::string>& files,
                                                   const flipq::io::read_options& options = {},
                                                   const flipq::io::local_clock& clock = {},
                                                   std::size_t chunk_bytes = 4096) {
  flipq::io::detail::trip_loader loader(options, clock);
  for (const std::string& text : files) {
    flipq::io::detail::table table(flipq::io::text_source(std::to_string(loader.tables() + 1) + ".csv", text),
                                   chunk_bytes);
    loader.add(table);
  }
  return std::move(loader).finish();
}

inline flipq::io::dataset read(const std::string& text, const flipq::io::read_options& options = {}) {
  return load_tables({text}, options).data;
}

inline double at(int year, int month, int day, int hour = 0, int minute = 0, int second = 0) {
  return flipq::to_seconds(std::chrono::sys_days(std::chrono::year(year) / month / day)) + hour * 3600 + minute * 60 +
         second;
}

/// The tally whose reason holds `words`, or one of no rows.
inline flipq::io::row_tally tally_of(const std::vector<flipq::io::row_tally>& tallies, const std::string& words) {
  const auto found =
      std::find_if(tallies.begin(), tallies.end(), [&](auto& t) { return t.reason.find(words) != std::string::npos; });
  return found == tallies.end() ? flipq::io::row_tally{} : *found;
}

inline std::string all_of(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  return text;
}

/// The message of the option_needed that `read` throws; empty if it throws none.
template <class Read>
std::string question_from(const Read& read) {
  try {
    read();
  } catch (const flipq::io::option_needed& error) {
    return error.what();
  }
  return "";
}

inline const std::string plain_header = "started_at,ended_at,start_station_id,end_station_id\n";

/// `count` good rows below plain_header, a second apart.
inline std::string plain_rows(int count) {
  std::string text;
  for (int i = 0; i < count; ++i)
    text += std::to_string(1711377000 + i) + ',' + std::to_string(1711377600 + i) + ",A,B\n";
  return text;
}

}  // namespace reading
