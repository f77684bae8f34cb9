// What a station's id or name says of it.
#pragma once

#include <flipq/io/detail/columns/column_words.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/detail/time/duration.hpp>
#include <flipq/io/detail/time/timestamp.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace flipq::io::detail {

/// Such as "2,002", as a spreadsheet may show a number. "2.002" is left as a decimal.
inline bool is_grouped(std::string_view id) { return id.find('.') == std::string_view::npos && without_grouping(id); }

/// What is left of an id after a tool has read it as a number: "081" gives "81", and "5379.10" gives "5379.1".
inline std::optional<std::string> as_number(std::string_view id) {
  if (is_grouped(id)) return without_grouping(id);
  const std::size_t point = std::min(id.find('.'), id.size());
  if (point == 0 || !all_digits(id.substr(0, point)) || !all_digits(id.substr(std::min(point + 1, id.size())))) {
    return std::nullopt;
  }
  while (id.size() > point && (id.back() == '0' || id.back() == '.')) id.remove_suffix(1);
  while (id.size() > 1 && id[0] == '0' && id[1] != '.') id.remove_prefix(1);
  return std::string(id);
}

/// Whether a name or id has a word that operators give to places where no rider starts.
inline bool seems_service_station(std::string_view text) {
  constexpr std::array<std::string_view, 12> words{"test",     "testing", "depot",       "warehouse",
                                                   "workshop", "repair",  "maintenance", "mechanics",
                                                   "taller",   "atelier", "werkstatt",   "prueba"};
  while (!text.empty()) {
    const std::string_view word = time_cursor(text).letters_ahead();
    if (std::any_of(words.begin(), words.end(), [&](std::string_view known) { return is_word(word, known); }))
      return true;
    text.remove_prefix(std::max<std::size_t>(word.size(), 1));
  }
  return false;
}

/// Such as "BIKE 1101": some systems name the spot where a vehicle was left after that vehicle.
inline bool is_vehicle_label(std::string_view text) {
  constexpr std::size_t fewest_digits = 3;
  const std::size_t number = text.find_last_not_of("0123456789") + 1;
  if (number == 0 || text.size() - number < fewest_digits) return false;
  std::string word = column_key(text.substr(0, number));
  if (word.starts_with('e')) word.erase(0, 1);  // electric
  const auto known = vocabulary().find(word);
  return known != vocabulary().end() && known->second == means::vehicle;
}

/// Whether a name says no more than that there was no station.
inline bool is_catch_all_label(std::string_view text) {
  constexpr std::array<std::string_view, 14> labels{
      "virtual",      "virtualstation", "estacionvirtual", "stationvirtuelle", "dockless",
      "freefloating", "flexzone",       "nostation",       "offstation",       "outofstation",
      "outofhub",     "outofdock",      "outsidestation",  "outsideofstation"};
  return std::find(labels.begin(), labels.end(), column_key(text)) != labels.end();
}

}  // namespace flipq::io::detail
