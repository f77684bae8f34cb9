// A JSON record as the cells of a row: nested fields get dotted names, and points become well-known text.
#pragma once

#include <flipq/feeds/detail/json/value.hpp>

#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

/// Of a GeoJSON geometry, whose longitude comes first. Empty unless it is a point.
inline std::string point_cell(const json_value& geometry) {
  const json_value pair = geometry.member({"coordinates"});
  if (!pair.is_list() || geometry.member({"type"}).text() != "Point") return {};
  return "POINT (" + pair.item(0).text() + ' ' + pair.item(1).text() + ')';
}

/// Calls `visit(name, text)` for each field that is no list.
template <class Visit>
class json_flattener {
 public:
  explicit json_flattener(const Visit& visit) : visit_(visit) {}

  void add_object(const json_value& object) {
    const std::size_t prefix = name_.size();
    object.for_each_member([&](std::string_view key, const json_value& value) {
      name_.resize(prefix);
      name_.append(prefix > 0 ? "." : "").append(key);
      add(value);
    });
  }

 private:
  void add(const json_value& value) {
    if (value.is_list()) {
      if (name_.ends_with("route.features")) add_route(value);
    } else if (!value.is_object()) {
      visit_(name_, value.text());
    } else if (const std::string point = point_cell(value); !point.empty()) {
      visit_(name_, point);
    } else {
      add_object(value);
    }
  }

  /// MDS 1.x gives a trip's ends only as the first and last points of its route, which are not always in order.
  void add_route(const json_value& features) {
    json_value first;
    json_value last;
    double earliest = HUGE_VAL;
    double latest = -HUGE_VAL;
    features.for_each([&](const json_value& feature) {
      const double time = feature.member({"properties"}).member({"timestamp"}).number().value_or(NAN);
      if (!first || time < earliest) first = feature;
      // Without a time, the order of the list holds.
      if (!(time < latest)) last = feature;
      earliest = std::fmin(earliest, time);
      latest = std::fmax(latest, time);
    });
    const std::string route = name_.substr(0, name_.rfind('.'));
    add_end(route + ".start", first);
    add_end(route + ".end", features.item(1) ? last : json_value());
  }

  void add_end(const std::string& name, const json_value& feature) {
    visit_(name, point_cell(feature.member({"geometry"})));
    if (const json_value stop = feature.member({"properties"}).member({"stop_id"}))
      visit_(name + ".stop_id", stop.text());
  }

  const Visit& visit_;
  std::string name_;
};

template <class Visit>
void for_each_field(const json_value& record, const Visit& visit) {
  json_flattener<Visit>(visit).add_object(record);
}

}  // namespace flipq::feeds::detail
