// Reads feeds of stations and vehicles from JSON. A file's content says which it is, since neither its name nor its
// version can be trusted.
#pragma once

#include <flipq/feeds/detail/json/mds_events.hpp>
#include <flipq/feeds/detail/json/splitter.hpp>
#include <flipq/feeds/detail/json/stations.hpp>
#include <flipq/feeds/detail/json/time_in_name.hpp>
#include <flipq/feeds/detail/json/value.hpp>
#include <flipq/feeds/detail/supply/supply.hpp>
#include <flipq/feeds/detail/supply/values.hpp>

#include <cstddef>
#include <optional>
#include <string>

namespace flipq::feeds::detail {

class feed_reader {
 public:
  explicit feed_reader(supply& into) : into_(into) {}

  struct outcome {
    bool recognised = false;  ///< False for other JSON, such as vehicle types or pricing plans.
    bool malformed = false;   ///< In whole or in part.
  };

  /// `source` is UTF-8.
  outcome read(io::byte_source& source, role given_as) {
    file_ = source.name;
    outcome found;
    for (json_splitter objects(source); objects.next();) {
      line_ = objects.line();
      if (const json_value feed = parser_.parse(objects.text())) {
        found.recognised = read_feed(feed, given_as) || found.recognised;
      } else {
        found.malformed = true;
        ++into_.json_intake.records;
        into_.json_intake.skip("that is cut short or malformed", file_, line_);
      }
    }
    return found;
  }

  /// Whether any file held the state of stations or vehicles, usable or not.
  [[nodiscard]] bool met_snapshots() const { return met_snapshots_; }

 private:
  bool read_feed(const json_value& feed, role given_as) {
    const json_value data = payload_of(feed);
    if (data.member({"system_id"}) && !data.member({"timezone"}).text().empty()) {
      into_.stated_zones.emplace(data.member({"timezone"}).text(), file_);
      return true;
    }
    const json_value stations = json_station::list_in(feed);
    const json_value vehicles = data.member({"vehicles", "bikes"});
    // MDS's list of vehicles is a register, and no snapshot.
    const bool has_vehicles = vehicles.is_list() && !vehicles.item(0).member({"device_id"});
    const json_value events = mds_events_in(feed);
    if (!stations && !has_vehicles && !events && !is_mds_event(feed)) return false;
    ++into_.json_intake.records;
    if (parser_.guessed_encoding()) {
      io::detail::tally(into_.remarks, "JSON that is not UTF-8, read as Windows-1252", file_, line_);
    }
    if (stations) read_stations(feed, stations, given_as);
    if (has_vehicles) read_vehicles(feed, vehicles);
    if (events || is_mds_event(feed)) {
      met_snapshots_ = true;
      const auto read_event = [&](const json_value& item) { read_mds_event(item, into_, file_, line_); };
      events ? events.for_each(read_event) : read_event(feed);
    }
    return true;
  }

  void read_stations(const json_value& feed, const json_value& stations, role given_as) {
    bool counts = false;
    bool describes = false;
    stations.for_each([&](const json_value& item) {
      counts = counts || json_station(item).has_status();
      describes = describes || json_station(item).is_described();
    });
    // Among the trips, a download without any time still serves as a list.
    const bool as_list = given_as == role::stations || (given_as == role::trips && !time_of(feed));
    if (counts && !(describes && as_list)) {
      read_status(feed, stations);
    } else if (describes || given_as == role::stations) {
      read_list(stations);
    }
  }

  static json_value stated_time(const json_value& feed) {
    return feed.member({"last_updated", "lastUpdated", "executionTime"});
  }

  [[nodiscard]] std::optional<io::detail::timestamp> time_of(const json_value& feed) const {
    return stated_time(feed) ? io::detail::parse_timestamp(stated_time(feed).text()) : time_in_name(file_);
  }

  std::optional<double> poll_time(const json_value& feed, intake& account) {
    met_snapshots_ = true;
    const auto time = time_of(feed);
    if (!time || time->if_day_first) {
      into_.json_intake.skip("without a readable last_updated, or a time such as 2024-06-13T10-05 in its file's name",
                             file_, line_);
      return std::nullopt;
    }
    if (!stated_time(feed) && !time->utc_offset) {
      io::detail::tally(into_.remarks, "snapshot whose time is that in its file's name, taken as local", file_, line_);
    }
    account.files.add(file_);
    const std::optional<double> local = into_.local_time(*time, account);
    if (!local) into_.note_repeated_hour(file_, line_);
    return local;
  }

  void read_list(const json_value& stations) {
    into_.list_intake.files.add(file_);
    stations.for_each([&](const json_value& item) {
      const json_station one(item);
      into_.add_listed(one.record(), one.capacity().text(), one.latitude().text(), file_, line_);
    });
  }

  void read_status(const json_value& feed, const json_value& stations) {
    const std::optional<double> time = poll_time(feed, into_.status_intake);
    if (!time) return;
    stations.for_each([&](const json_value& item) {
      const json_station one(item);
      const station record = one.record();
      const std::optional<stock_poll> poll = into_.admit_status(record, one.status(), file_, line_);
      if (!poll) return;
      const std::size_t index = into_.polled.add(record);
      into_.polled.stations[index].polls.emplace_back(*poll).time = *time;
    });
  }

  void read_vehicles(const json_value& feed, const json_value& vehicles) {
    const std::optional<double> time = poll_time(feed, into_.idle_intake);
    if (!time) return;
    into_.idle.add(*time);
    const auto charge_of = [](const json_value& item) { return item.member({"current_fuel_percent"}).number(); };
    bool in_percent = false;
    vehicles.for_each([&](const json_value& item) { in_percent = in_percent || is_percent(charge_of(item)); });
    vehicles.for_each([&](const json_value& item) {
      const std::string id = item.member({"vehicle_id", "bike_id", "id"}).text();
      const auto state =
          state_of(flag_of(item.member({"is_reserved"}), false), flag_of(item.member({"is_disabled"}), false));
      std::optional<position> location = position_in(item);
      if (!location && !item.member({"station_id"}).text().empty()) {
        location = into_.dock_position(item.member({"station_id"}).text(), file_, line_);
        if (!location) return;
      }
      if (!into_.admit_idle(id, state, location, file_, line_)) return;
      idle_vehicle vehicle{id, *location, *state, {}, item.member({"current_range_meters"}).number()};
      set_charge(vehicle, charge_of(item), in_percent);
      into_.idle.add(*time, vehicle);
    });
  }

  supply& into_;
  json_parser parser_;
  std::string file_;
  std::size_t line_ = 0;
  bool met_snapshots_ = false;
};

}  // namespace flipq::feeds::detail
