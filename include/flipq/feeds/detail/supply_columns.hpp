// The names that the columns of station lists, status tables and tables of idle vehicles go by.
#pragma once

#include <flipq/feeds/detail/stations.hpp>
#include <flipq/feeds/detail/values.hpp>
#include <flipq/io/detail/columns/column_values.hpp>
#include <flipq/io/detail/columns/column_words.hpp>
#include <flipq/io/detail/csv/table.hpp>
#include <flipq/trips/idle_log.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

using column = std::optional<std::size_t>;
namespace means = io::detail::means;

struct supply_columns {
  std::array<column, label_count> labels{};
  column latitude, longitude, capacity;
  column time, date;    ///< `date` is set only where `time` is a time of day.
  bool in_utc = false;  ///< The name of `time` says so.
  column vehicles, free_docks, installed, renting, returning;
  column vehicle_id, reserved, disabled, state, charge;

  explicit supply_columns(const io::detail::table& table) {
    labels = {table.find({"stationid", "idstation", "identifiantstation", "idestacion", "stationsid", "stationnumber",
                          "stationno", "kioskid", "unitid", "unit", "station", "id", "number", "numero", "nummer"}),
              table.find({"shortname", "stationshortname", "stationcode", "terminalname", "terminalnumber",
                          "terminalid", "terminal", "code"}),
              table.find({"legacyid"}), table.find({"externalid"}),
              table.find({"stationname", "name", "kioskname", "nomdelastation", "nomstation", "nom", "nombre", "nome",
                          "naam", "navn", "nimi", "title"})};
    if (!labels[0]) labels[0] = table.find({"uid", "pk"});
    if (!labels[0]) labels[0] = spelt_with(table, means::id | means::number, means::station);
    // Beside a key of its own, a list may have the number that is painted on the station.
    if (const column number = table.find({"stationnumber", "number", "numero"}); !labels[1] && number != labels[0]) {
      labels[1] = number;
    }
    if (!labels[name_label]) labels[name_label] = spelt_with(table, means::name, means::station);
    latitude = table.find({"lat", "latitude", "stationlatitude", "stationlat", "latitud", "breitengrad", "y"});
    longitude = table.find({"lon", "lng", "long", "longitude", "stationlongitude", "stationlon", "stationlng",
                            "longitud", "langengrad", "x"});
    if (!latitude) latitude = spelt_with(table, means::latitude, means::station);
    if (!longitude) longitude = spelt_with(table, means::longitude, means::station);
    capacity = table.find(
        {"capacity",   "stationcapacity", "dpcapacity", "dockcapacity",        "totaldocks", "totdocks",   "dockcount",
         "bikestands", "totalslots",      "capacite",   "capacitedelastation", "capacidad",  "capacidade", "capacita",
         "kapazitat",  "kapazitaet",      "kapasiteet", "kapasitet",           "kapacitet",  "capaciteit"});
    // When the feed was read serves better than when a station last spoke to it.
    time = table.find({"lastupdated", "polltime", "polledat", "snapshottime", "fetchedat", "scrapedat", "collectedat",
                       "timestamp", "datetime", "time", "ts", "updatedat", "lastupdate", "duedate", "date", "fecha",
                       "zeit", "actualisationdeladonnee"});
    if (!time) time = spelt_with(table, means::time, means::date | means::utc | means::local);
    if (!time) time = table.find({"lastreported"});
    if (time) find_date(table);
    vehicles = table.find({"numbikesavailable", "numvehiclesavailable", "bikesavailable", "vehiclesavailable",
                           "availablebikes", "availablevehicles", "availbikes", "freebikes", "nbbikes", "numbikes",
                           "nombretotalvelosdisponibles", "velosdisponibles", "bicisdisponibles", "bikes", "vehicles",
                           "available", "stock"});
    // Beside a count of vehicles, these mostly count the free docks.
    if (!capacity && !vehicles) {
      capacity = table.find({"docks", "numdocks", "nbdocks", "ofdocks", "numberofdocks", "slots", "racks", "bikeracks",
                             "stands", "stellplatze", "anclajes"});
    }
    free_docks = table.find({"numdocksavailable", "docksavailable", "availabledocks", "availdocks", "freedocks",
                             "emptydocks", "nbemptydocks", "emptyslots", "freeslots", "availablebikestands",
                             "freeracks", "nombrebornetteslibres"});
    returning = table.find({"isreturning", "returning"});
    installed = table.find({"isinstalled", "installed", "stationenfonctionnement"});
    renting = table.find({"isrenting", "renting", "inservice"});
    vehicle_id = table.find({"vehicleid", "bikeid", "scooterid", "deviceid", "bikenumber", "vehicle", "bike"});
    reserved = table.find({"isreserved", "reserved"});
    disabled = table.find({"isdisabled", "disabled"});
    state = table.find({"vehiclestate", "vehiclestatus", "stationstatus", "statusvalue", "status", "state"});
    charge = table.find({"currentfuelpercent", "currentrangemeters", "batterylevel", "batterypct", "battery"});
    const bool like_stations = capacity || vehicles || labels[name_label];
    if (!vehicle_id && (reserved || disabled || charge || !like_stations)) vehicle_id = table.find({"id"});
  }

  [[nodiscard]] bool names_stations() const {
    return std::any_of(labels.begin(), labels.end(), [](column label) { return label.has_value(); });
  }
  [[nodiscard]] bool has_position() const { return latitude && longitude; }
  [[nodiscard]] bool is_status() const { return names_stations() && time && vehicles; }
  [[nodiscard]] bool is_idle() const { return vehicle_id && time && has_position(); }

 private:
  /// The first column whose name has one of the `needed` meanings, and no others but the `allowed` ones.
  static column spelt_with(const io::detail::table& table, io::detail::meanings needed, io::detail::meanings allowed) {
    for (std::size_t i = 0; i < table.keys().size(); ++i) {
      const io::detail::meanings words = io::detail::meanings_of(table.keys()[i]);
      if ((words & needed) != 0 && (words & ~(needed | allowed)) == 0) return i;
    }
    return std::nullopt;
  }

  /// Either of a column of dates and one of times of day may have been taken for the whole time.
  void find_date(const io::detail::table& table) {
    const auto holds = [&](column index, auto test) { return index && io::detail::holds_mostly(table, *index, test); };
    const column clock =
        holds(time, io::detail::is_clock) ? time : spelt_with(table, means::time, means::utc | means::local);
    const column day = spelt_with(table, means::date, means::utc | means::local);
    if (!holds(time, io::detail::is_timestamp) && holds(clock, io::detail::is_clock) && day) {
      time = clock;
      date = day;
    }
    in_utc = (io::detail::meanings_of(table.keys()[*time]) & means::utc) != 0;
  }
};

/// Whether a station's state, in the words of feeds older than GBFS, says that it is closed.
inline bool names_closure(std::string_view text) {
  return is_one_of(io::detail::column_key(text), {"closed", "close", "notinservice", "outofservice", "maintenance",
                                                  "planned", "inactive", "offline", "unavailable", "endoflife"});
}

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
