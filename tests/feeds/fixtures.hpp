// Small files for the tests of feeds::load(), written to a folder that removes itself.
#pragma once

#include <flipq/feeds/load.hpp>

#include <algorithm>
#include <string>
#include <vector>

#include "support/scratch_folder.hpp"

/// Speaks in the strings that load() takes.
class download_folder {
 public:
  [[nodiscard]] std::string path() const { return folder_.path().string(); }

  /// Gives the file's path.
  std::string write(const std::string& name, const std::string& text) const {
    folder_.write(name, text);
    return (folder_ / name).string();
  }

 private:
  scratch_folder folder_;
};

/// 2024-06-13 08:00 on any clock. As an epoch number it is 10:00 in Oslo.
inline constexpr int eight_o_clock = 1718265600;

/// Trips on 13 June 2024, in local time, between Quay (`a`) and Mill (`b`), which are 2 km apart.
inline std::string two_trips(const std::string& a = "A", const std::string& b = "B", bool described = true) {
  const std::string more = "start_station_name,start_lat,start_lng,end_station_name,end_lat,end_lng";
  const std::string quay = "Quay,59.91,10.75";
  const std::string mill = "Mill,59.93,10.75";
  const auto row = [&](const std::string& first, const std::string& rest) {
    return first + (described ? ',' + rest : "") + '\n';
  };
  return row("started_at,ended_at,start_station_id,end_station_id", more) +
         row("2024-06-13 10:01:07,2024-06-13 10:12:31," + a + ',' + b, quay + ',' + mill) +
         row("2024-06-13 10:21:44,2024-06-13 10:33:02," + b + ',' + a, mill + ',' + quay);
}

inline std::string gbfs(const std::string& last_updated, const std::string& list, const std::string& items) {
  return R"({"last_updated":)" + last_updated + R"(,"ttl":0,"data":{")" + list + R"(":[)" + items + "]}}";
}

inline std::string lines_of(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  return text;
}

inline const flipq::io::place& place_of(const flipq::io::dataset& data, const std::string& id) {
  return data.places.at(data.city.find(id).value());
}

inline const flipq::io::read_options in_oslo{.time_zone = "Europe/Oslo"};
