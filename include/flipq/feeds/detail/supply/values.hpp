// The values in station lists and availability feeds, which tables and JSON spell in many ways.
#pragma once

#include <flipq/io/detail/text/coordinates.hpp>
#include <flipq/io/detail/text/number.hpp>
#include <flipq/trips/idle_log.hpp>
#include <flipq/trips/position.hpp>

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// `absent` where the text is blank, and nothing where it is neither yes nor no.
inline std::optional<bool> parse_flag(std::string_view text, bool absent) {
  if (text == "1" || text == "0") return text == "1";
  if (io::detail::is_missing(text)) return absent;
  std::string word(text);
  std::transform(word.begin(), word.end(), word.begin(), io::detail::lower_case);
  if (is_one_of(word, {"true", "t", "yes", "y", "oui", "vrai", "ja", "wahr", "si", "verdadero"})) return true;
  if (is_one_of(word, {"false", "f", "no", "n", "non", "faux", "nein", "falsch", "falso"})) return false;
  const std::optional<double> number = io::detail::parse_number(text);
  if (number == 0.0 || number == 1.0) return number == 1.0;
  return std::nullopt;
}

inline std::optional<vehicle_state> state_of(std::optional<bool> reserved, std::optional<bool> disabled) {
  if (!reserved || !disabled) return std::nullopt;
  return *disabled ? vehicle_state::disabled : *reserved ? vehicle_state::reserved : vehicle_state::available;
}

/// Whether a station's state, in the words of feeds older than GBFS, says that it is closed.
inline bool names_closure(std::string_view text) {
  return is_one_of(io::detail::column_key(text),
                   {"closed", "close", "notinservice", "outofservice", "maintenance", "planned", "inactive", "offline",
                    "unavailable", "endoflife", "comingsoon", "notinstalled"});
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

inline constexpr double percent = 100;
inline bool is_percent(std::optional<double> charge) { return charge > 1 && charge <= percent; }

/// GBFS gives a charge as a share of 1, but some feeds give it in percent, and others put a range in its place.
inline void set_charge(idle_vehicle& vehicle, std::optional<double> charge, bool in_percent) {
  if (charge > percent) {
    vehicle.range_metres = charge;
  } else if (charge) {
    vehicle.charge = in_percent || *charge > 1 ? *charge / percent : *charge;
  }
}

inline std::optional<int> as_count(std::optional<double> number) {
  constexpr double more_than_any_station = 100'000;
  if (!number || *number < 0 || *number >= more_than_any_station || *number != std::floor(*number)) return std::nullopt;
  return static_cast<int>(*number);
}

/// Feeds write 0, 999 or 999999 where a station has no fixed size.
inline std::optional<int> as_capacity(std::optional<double> number) {
  const std::optional<int> count = as_count(number);
  return count && *count >= 1 && *count < 999 ? count : std::nullopt;
}

inline std::optional<position> as_position(std::string_view latitude, std::string_view longitude) {
  return io::detail::read_position(latitude, longitude, std::nullopt).point;
}

}  // namespace flipq::feeds::detail
