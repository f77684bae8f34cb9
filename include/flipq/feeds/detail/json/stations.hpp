// Stations in JSON: GBFS 1.x to 3.0, the older stationBeanList, and GeoJSON such as BCycle's.
#pragma once

#include <flipq/feeds/detail/json/value.hpp>
#include <flipq/feeds/detail/supply/supply.hpp>
#include <flipq/feeds/detail/supply/values.hpp>

#include <cstddef>
#include <optional>
#include <string>

namespace flipq::feeds::detail {

/// `absent` where there is no value, and nothing where it is neither yes nor no.
inline std::optional<bool> flag_of(const json_value& value, bool absent) {
  const std::optional<bool> truth = value.truth();
  return truth ? truth : parse_flag(value.text(), absent);
}

/// Of an object with a latitude and a longitude, or of a GeoJSON point or its feature.
inline std::optional<position> position_in(const json_value& item) {
  if (const json_value latitude = item.member({"lat", "latitude"})) {
    return as_position(latitude.text(), item.member({"lon", "lng", "longitude"}).text());
  }
  const json_value geometry = item.member({"geometry"});
  const json_value point = (geometry ? geometry : item).member({"coordinates"});
  return point ? as_position(point.item(1).text(), point.item(0).text()) : std::nullopt;
}

/// GBFS and MDS 1.x keep their lists under "data".
inline json_value payload_of(const json_value& feed) { return feed.member({"data"}) ? feed.member({"data"}) : feed; }

/// One item of a feed's list of stations.
class json_station {
 public:
  explicit json_station(const json_value& item)
      : item_(item), fields_(item.member({"properties"}) ? item.member({"properties"}) : item) {}

  /// Absent where the feed has none. A map's features are stations only if they say so.
  static json_value list_in(const json_value& feed) {
    const json_value list = payload_of(feed).member({"stations", "stationBeanList"});
    if (list.is_list()) return list;
    const json_value features = payload_of(feed).member({"features"});
    return features.item(0).member({"properties"}).member({"kioskId", "station_id"}) ? features : json_value();
  }

  [[nodiscard]] json_value count() const {
    return fields_.member({"num_vehicles_available", "num_bikes_available", "availableBikes", "bikesAvailable"});
  }
  [[nodiscard]] json_value capacity() const { return fields_.member({"capacity", "totalDocks"}); }
  [[nodiscard]] json_value latitude() const { return fields_.member({"lat", "latitude"}); }
  [[nodiscard]] bool has_status() const { return count() || fields_.member({"is_renting"}); }
  [[nodiscard]] bool is_described() const { return capacity() || latitude() || fields_.member({"name"}); }

  [[nodiscard]] station record() const {
    station one{.location = position_in(latitude() ? fields_ : item_), .capacity = as_capacity(capacity().number())};
    for (std::size_t i = 0; i < label_count; ++i) one.labels[i] = fields_.member({label_names[i]}).text();
    if (one.labels[0].empty()) one.labels[0] = fields_.member({"kioskId", "id"}).text();
    if (one.labels[name_label].empty()) one.labels[name_label] = fields_.member({"stationName"}).text();
    return one;
  }

  [[nodiscard]] station_state status() const {
    const json_value state = fields_.member({"statusValue", "kioskPublicStatus"});
    return {as_count(count().number()),
            as_count(fields_.member({"num_docks_available", "availableDocks", "docksAvailable"}).number()),
            state && names_closure(state.text()) ? false : flag_of(fields_.member({"is_installed"}), true),
            flag_of(fields_.member({"is_renting"}), true), flag_of(fields_.member({"is_returning"}), true)};
  }

 private:
  json_value item_;
  json_value fields_;
};

}  // namespace flipq::feeds::detail
