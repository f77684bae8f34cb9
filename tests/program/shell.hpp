// Runs shell commands that call the program, in a folder that holds a small trip file.
#pragma once

#include <flipq/io/detail/csv/table.hpp>
#include <flipq/simulate/city.hpp>

#include "support/scratch_folder.hpp"

#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <sstream>
#include <string>
#include <vector>

struct outcome {
  int status = 0;
  std::string out;
  std::string err;
};

using record = std::map<std::string, std::string>;

inline std::vector<record> records_of(const std::string& csv) {
  flipq::io::detail::table table(flipq::io::text_source("output", csv));
  std::vector<record> records;
  while (table.next()) {
    record& fields = records.emplace_back();
    for (std::size_t i = 0; i < table.header().size(); ++i) fields[table.header()[i]] = table[i];
  }
  return records;
}

inline double column_sum(const std::vector<record>& records, const std::string& column) {
  double sum = 0;
  for (const record& fields : records) sum += fields.at(column).empty() ? 0 : std::stod(fields.at(column));
  return sum;
}

/// The number after `label` in a summary.
inline double figure_after(const std::string& summary, const std::string& label) {
  std::string rest = summary.substr(summary.find(label) + label.size());
  std::erase(rest, ',');
  return std::stod(rest);
}

inline std::size_t widest_line(const std::string& text) {
  std::size_t widest = 0;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) widest = std::max(widest, line.size());
  return widest;
}

/// trips.csv has stations 001 to 006 from Monday 1 to Sunday 7 April 2024. Station 001 is named =1+1.
class shell : public scratch_folder {
 public:
  shell() {
    std::string text = "started_at,ended_at,start_station_id,end_station_id,start_station_name\n";
    for (const flipq::simulated_trip& trip : city.trips) {
      text += time_text(trip.start) + ',' + time_text(trip.end) + ',' + id(trip.from) + ',' + id(trip.to) + ',' +
              (trip.from == 0 ? "=1+1" : "Stop\033[2J " + id(trip.from)) + '\n';
    }
    write("trips.csv", text);
  }

  static std::string id(std::size_t unit) { return "00" + std::to_string(unit + 1); }

  [[nodiscard]] std::string time_text(double time) const {
    const auto seconds = static_cast<int>(time - city.period.begin);
    const auto two = [](int value) { return std::to_string(100 + value).substr(1); };
    return "2024-04-" + two(1 + seconds / 86400) + ' ' + two(seconds / 3600 % 24) + ':' + two(seconds / 60 % 60) + ':' +
           two(seconds % 60);
  }

  /// `flipq` in `command` is the program under test.
  [[nodiscard]] outcome run(const std::string& command) const {
    const scratch_folder streams;
    const std::string line = "PATH='" FLIPQ_PROGRAM_FOLDER "':$PATH; cd '" + path().string() + "' && (" + command +
                             ") </dev/null >'" + (streams / "out").string() + "' 2>'" + (streams / "err").string() +
                             "'";
    const int status = std::system(line.c_str());
    return {WEXITSTATUS(status), streams.read("out"), streams.read("err")};
  }

  flipq::simulated_city city = flipq::simulate_city({.units = 6, .days = 7, .requests_per_unit_day = 80});
  std::size_t trips = city.trips.size();
};
