// The names that the columns of station lists, status tables and tables of idle vehicles go by.
#pragma once

#include <flipq/feeds/detail/stations.hpp>
#include <flipq/feeds/detail/values.hpp>
#include <flipq/io/detail/table.hpp>
#include <flipq/trips/idle_log.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

using column = std::optional<std::size_t>;

struct supply_columns {
  std::array<column, label_count> labels{};
  column latitude, longitude, capacity;
  column time, date;  ///< `date` is set only where `time` is a time of day.
  column vehicles, installed, renting;
  column vehicle_id, reserved, disabled, state, charge;

  explicit supply_columns(const io::detail::table& table) {
    labels = {table.find({"stationid", "idstation", "identifiantstation", "idestacion", "stationsid", "stationnumber",
                          "stationno", "kioskid", "unitid", "unit", "station", "id", "number", "numero", "nummer"}),
              table.find({"shortname", "stationshortname", "stationcode", "terminalname", "terminalnumber",
                          "terminalid", "terminal", "code"}),
              table.find({"legacyid"}), table.find({"externalid"}),
              table.find({"stationname", "name", "kioskname", "nomdelastation", "nomstation", "nom", "nombre", "nome",
                          "naam", "navn", "nimi", "title"})};
    if (!labels[0]) labels[0] = table.find({"uid"});
    latitude = table.find({"lat", "latitude", "stationlatitude", "stationlat", "latitud", "breitengrad", "y"});
    longitude = table.find({"lon", "lng", "long", "longitude", "stationlongitude", "stationlon", "stationlng",
                            "longitud", "langengrad", "x"});
    capacity =
        table.find({"capacity",   "stationcapacity", "dpcapacity", "dockcapacity", "totaldocks", "totdocks",
                    "dockcount",  "docks",           "numdocks",   "nbdocks",      "ofdocks",    "numberofdocks",
                    "bikestands", "totalslots",      "slots",      "racks",        "capacite",   "capacitedelastation",
                    "capacidad",  "capacita",        "kapazitat",  "kapasiteet",   "kapasitet",  "capaciteit"});
    // When the feed was read serves better than when a station last spoke to it.
    time = table.find({"lastupdated", "polltime", "polledat", "snapshottime", "fetchedat", "scrapedat", "collectedat",
                       "timestamp", "datetime", "time", "ts", "updatedat", "lastupdate", "duedate", "date", "fecha",
                       "zeit", "lastreported"});
    if (time && time == table.find({"time"})) date = table.find({"date"});
    vehicles = table.find({"numbikesavailable", "numvehiclesavailable", "bikesavailable", "vehiclesavailable",
                           "availablebikes", "availablevehicles", "availbikes", "freebikes", "nbbikes", "numbikes",
                           "nombretotalvelosdisponibles", "velosdisponibles", "bicisdisponibles", "bikes", "vehicles",
                           "available", "stock"});
    installed = table.find({"isinstalled", "installed"});
    renting = table.find({"isrenting", "renting", "inservice"});
    vehicle_id = table.find({"vehicleid", "bikeid", "scooterid", "deviceid", "bikenumber", "vehicle", "bike"});
    reserved = table.find({"isreserved", "reserved"});
    disabled = table.find({"isdisabled", "disabled"});
    state = table.find({"vehiclestate", "vehiclestatus", "state", "status"});
    charge = table.find({"currentfuelpercent", "currentrangemeters", "batterylevel", "batterypct", "battery"});
    if (!vehicle_id && (reserved || disabled || charge)) vehicle_id = table.find({"id"});
  }

  [[nodiscard]] bool names_stations() const {
    return std::any_of(labels.begin(), labels.end(), [](column label) { return label.has_value(); });
  }
  [[nodiscard]] bool has_position() const { return latitude && longitude; }
  [[nodiscard]] bool is_status() const { return names_stations() && time && vehicles; }
  [[nodiscard]] bool is_idle() const { return vehicle_id && time && has_position(); }
};

inline std::optional<vehicle_state> state_named(std::string_view text) {
  const std::string word = io::detail::column_key(text);
  if (is_one_of(word, {"available", "idle", "free", "parked", "ready", "ok"})) return vehicle_state::available;
  if (is_one_of(word, {"reserved", "booked", "inuse", "rented", "riding", "trip", "ontrip"})) {
    return vehicle_state::reserved;
  }
  if (is_one_of(word, {"disabled", "unavailable", "nonoperational", "maintenance", "broken", "lowbattery"})) {
    return vehicle_state::disabled;
  }
  return std::nullopt;
}

}  // namespace flipq::feeds::detail
