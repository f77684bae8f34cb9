// The Mobility Data Specification's status changes (0.3 to 1.2) and events (2.x).
#pragma once

#include <flipq/feeds/detail/json/stations.hpp>
#include <flipq/feeds/detail/json/value.hpp>
#include <flipq/feeds/detail/supply/supply.hpp>

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

inline bool is_mds_event(const json_value& item) {
  return item.member({"device_id"}) && item.member({"vehicle_state", "event_type_reason"});
}

/// Absent where the feed has none. An hour without an event has an empty list.
inline json_value mds_events_in(const json_value& feed) {
  const json_value list = payload_of(feed).member({"status_changes", "events"});
  if (!list.is_list()) return {};
  bool known = !list.item(0) && feed.member({"version"});
  list.for_each([&](const json_value& item) { known = known || is_mds_event(item); });
  return known ? list : json_value();
}

/// Before 1.0, `event_type` was the state and `event_type_reason` the event.
inline void read_mds_event(const json_value& item, supply& into, const std::string& file, std::size_t line) {
  intake& account = into.event_intake;
  account.files.add(file);
  ++account.records;
  const std::string vehicle = item.member({"device_id"}).text();
  const auto time = io::detail::parse_timestamp(item.member({"event_time", "timestamp"}).text());
  const std::string state = io::detail::column_key(item.member({"vehicle_state", "event_type"}).text());
  if (vehicle.empty()) return account.skip("without a device_id", file, line);
  if (!time || time->if_day_first) return account.skip("without a readable time", file, line);
  if (!is_one_of(state, {"available", "reserved", "ontrip", "stopped", "nonoperational", "unavailable", "removed",
                         "elsewhere", "unknown", "missing", "noncontactable"})) {
    return account.skip("in an unknown state", file, line);
  }

  vehicle_event event{.order = time->seconds - time->utc_offset.value_or(0),
                      .time = into.on_local_clock(*time, account),
                      .location = position_in(item.member({"event_location", "location"}))};
  const auto note = [&](const json_value& type) {
    const std::string word = io::detail::column_key(type.text());
    event.starts_ride = event.starts_ride || is_one_of(word, {"tripstart", "userpickup"});
    event.ends_ride = event.ends_ride || is_one_of(word, {"tripend", "userdropoff"});
    event.cancels_ride = event.cancels_ride || word == "tripcancel";
    event.was_available =
        event.was_available || is_one_of(word, {"tripstart", "userpickup", "reservationstart", "rebalancepickup",
                                                "batterylow", "lowbattery", "offhours", "systemsuspend"});
  };
  const json_value types = item.member({"event_types", "event_type_reason", "event_type"});
  types.is_list() ? types.for_each(note) : note(types);
  event.was_available = event.was_available && !event.ends_ride;
  if (state == "available") event.after = vehicle_event::state::available;
  if (state == "reserved" && !event.starts_ride) event.after = vehicle_event::state::reserved;
  // The vehicle's last stay ends all the same, so the event is kept.
  if (!event.location && state == "available") account.skip("without a position", file, line);
  into.events.add(vehicle, event);
}

}  // namespace flipq::feeds::detail
