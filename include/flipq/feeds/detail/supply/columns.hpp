// The names that the columns of station lists, status tables and tables of idle vehicles go by.
#pragma once

#include <flipq/feeds/detail/supply/stations.hpp>
#include <flipq/feeds/detail/supply/values.hpp>
#include <flipq/io/detail/columns/column_values.hpp>
#include <flipq/io/detail/columns/column_words.hpp>
#include <flipq/io/detail/csv/table.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

using column = std::optional<std::size_t>;
namespace means = io::detail::means;

/// Whether `key` is one of `nouns`, with any of `fillers` before or after it.
inline bool is_phrase(std::string_view key, std::initializer_list<std::string_view> nouns,
                      std::initializer_list<std::string_view> fillers, int most_fillers = 4) {
  if (is_one_of(key, nouns)) return true;
  return most_fillers > 0 && std::any_of(fillers.begin(), fillers.end(), [&](std::string_view word) {
           return (key.starts_with(word) && is_phrase(key.substr(word.size()), nouns, fillers, most_fillers - 1)) ||
                  (key.ends_with(word) &&
                   is_phrase(key.substr(0, key.size() - word.size()), nouns, fillers, most_fillers - 1));
         });
}

inline bool says_capacity(std::string_view key) {
  return is_phrase(
      key, {"capacity",   "capacite",    "capacidad",    "capacidade", "capacita",  "capacitat", "kapazitat",
            "kapazitaet", "kapasiteet",  "kapasiteetti", "kapasitet",  "kapacitet", "kapacita",  "capaciteit",
            "pojemnosc",  "вместимость", "거치대수",     "거치대개수", "總停車格",  "总车位数",  "最大駐輪台数"},
      {"station", "dp", "dock", "docking", "rack", "bike", "parking", "total", "max", "de", "la", "estacion"});
}

/// Such as "# of Racks" or "dock_count", but not "dock number". Beside a count of vehicles, only a total is no count of
/// the free ones.
inline bool counts_docks(std::string_view key, bool beside_vehicles) {
  if (beside_vehicles && key.find("tot") == std::string_view::npos) return is_one_of(key, {"dockcount", "bikestands"});
  if (is_one_of(key, {"dockcount", "rackcount", "slotcount", "standcount", "dockqty", "rackqty"})) return true;
  return is_phrase(
      key,
      {"docks",        "dockingpoints", "racks",    "slots",   "stands",  "spaces",   "locks",    "places", "bornettes",
       "emplacements", "ancrages",      "anclajes", "bases",   "plazas",  "vagas",    "docas",    "stalli", "posti",
       "stellplatze",  "stellplaetze",  "plaatsen", "platser", "plasser", "stojakow", "ラック数", "车位数"},
      {"total", "tot",     "totale",  "number",  "num",    "no",     "nr", "nb",     "n",      "of",    "count", "max",
       "bike",  "bicycle", "parking", "station", "nombre", "numero", "de", "anzahl", "aantal", "antal", "liczba"});
}

struct supply_columns {
  std::array<column, label_count> labels{};
  column latitude, longitude, point, capacity;
  column time, date;    ///< `date` is set only where `time` is a time of day.
  bool in_utc = false;  ///< The name of `time` says so.
  column vehicles, free_docks, installed, renting, returning;
  bool vague_vehicles = false;  ///< The name of `vehicles` could be that of any count, such as of repairs.
  column vehicle_id, reserved, disabled, state, charge, range;

  explicit supply_columns(const io::detail::table& table) {
    find_labels(table);
    find_position(table);
    find_time(table);
    find_counts(table);
    installed = table.find({"isinstalled", "installed", "stationenfonctionnement"});
    renting = table.find({"isrenting", "renting", "inservice"});
    returning = table.find({"isreturning", "returning"});
    vehicle_id = table.find({"vehicleid", "bikeid", "scooterid", "deviceid", "bikenumber", "vehicle", "bike"});
    reserved = table.find({"isreserved", "reserved"});
    disabled = table.find({"isdisabled", "disabled"});
    state = table.find(
        {"vehiclestate", "vehiclestatus", "stationstatus", "kioskpublicstatus", "statusvalue", "status", "state"});
    charge = table.find({"currentfuelpercent", "batterylevel", "batterypct", "batterypercent", "battery"});
    range = table.find({"currentrangemeters"});
    const bool like_stations = capacity || vehicles || labels[name_label];
    if (!vehicle_id && (reserved || disabled || charge || range || !like_stations)) vehicle_id = table.find({"id"});
  }

  [[nodiscard]] bool names_stations() const {
    return std::any_of(labels.begin(), labels.end(), [](column label) { return label.has_value(); });
  }
  [[nodiscard]] bool has_position() const { return (latitude && longitude) || point; }
  [[nodiscard]] bool is_list() const { return names_stations() && (capacity || has_position()); }
  [[nodiscard]] bool is_status() const { return names_stations() && time && vehicles; }
  [[nodiscard]] bool is_idle() const { return vehicle_id && time && has_position(); }

  /// Call it when `time` is set. Either of a column of dates and one of times of day may be taken for the whole time.
  void find_date(const io::detail::table& table) {
    const auto holds = [&](column index, auto test) { return index && io::detail::holds_mostly(table, *index, test); };
    const column clock =
        holds(time, io::detail::is_clock) ? time : spelt_with(table, means::time, means::utc | means::local);
    const column day = spelt_with(table, means::date, means::utc | means::local);
    if (!holds(time, io::detail::is_timestamp) && holds(clock, io::detail::is_clock) && day) {
      time = clock;
      date = day;
    }
    in_utc = (io::detail::meanings_of(table.header()[*time]) & means::utc) != 0;
  }

 private:
  /// The first column whose name has one of the `needed` meanings, and no others but the `allowed` ones.
  static column spelt_with(const io::detail::table& table, io::detail::meanings needed, io::detail::meanings allowed) {
    for (std::size_t i = 0; i < table.keys().size(); ++i) {
      const io::detail::meanings words = io::detail::meanings_of(table.header()[i]);
      if ((words & needed) != 0 && (words & ~(needed | allowed)) == 0) return i;
    }
    return std::nullopt;
  }

  template <class Test>
  static column first_key(const io::detail::table& table, const Test& test) {
    const auto key = std::find_if(table.keys().begin(), table.keys().end(), test);
    return key == table.keys().end() ? column() : column(key - table.keys().begin());
  }

  void find_labels(const io::detail::table& table) {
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
  }

  void find_position(const io::detail::table& table) {
    latitude = table.find({"lat", "latitude", "stationlatitude", "stationlat", "latitud", "breitengrad", "y"});
    longitude = table.find({"lon", "lng", "long", "longitude", "stationlongitude", "stationlon", "stationlng",
                            "longitud", "langengrad", "x"});
    if (!latitude) latitude = spelt_with(table, means::latitude, means::station);
    if (!longitude) longitude = spelt_with(table, means::longitude, means::station);
    if (latitude && longitude) return;
    for (std::size_t i = 0; i < table.keys().size() && !point && !table.samples().empty(); ++i) {
      if (io::detail::read_point(table.samples().front()[i]).point) point = i;
    }
  }

  void find_time(const io::detail::table& table) {
    // When the feed was read serves better than when a station last spoke to it.
    time = table.find({"lastupdated", "polltime", "polledat", "snapshottime", "fetchedat", "scrapedat", "collectedat",
                       "executiontime", "timestamp", "datetime", "time", "ts", "updatedat", "lastupdate", "duedate",
                       "date", "fecha", "zeit", "actualisationdeladonnee"});
    if (!time) time = spelt_with(table, means::time, means::date | means::utc | means::local);
    if (!time) time = table.find({"lastreported"});
    if (time) find_date(table);
  }

  void find_counts(const io::detail::table& table) {
    vehicles = table.find({"numbikesavailable", "numvehiclesavailable", "bikesavailable", "vehiclesavailable",
                           "availablebikes", "availablevehicles", "availbikes", "freebikes", "nbbikes",
                           "nombretotalvelosdisponibles", "velosdisponibles", "bicisdisponibles"});
    vague_vehicles = !vehicles;
    if (!vehicles) vehicles = table.find({"numbikes", "bikes", "vehicles", "available", "stock"});
    free_docks = table.find({"numdocksavailable", "docksavailable", "availabledocks", "availdocks", "freedocks",
                             "emptydocks", "nbemptydocks", "emptyslots", "freeslots", "availablebikestands",
                             "freeracks", "nombrebornetteslibres"});
    capacity = first_key(table, says_capacity);
    if (!capacity) capacity = first_key(table, [&](auto& key) { return counts_docks(key, vehicles.has_value()); });
  }
};

}  // namespace flipq::feeds::detail
