// The stations or cells that trips name: their ids, names and positions, and which spellings are one station.
#pragma once

#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/columns/trip_layout.hpp>
#include <flipq/io/detail/csv/csv_chunk.hpp>
#include <flipq/io/detail/text/coordinates.hpp>
#include <flipq/io/detail/text/number.hpp>
#include <flipq/io/detail/time/duration.hpp>
#include <flipq/io/detail/time/timestamp.hpp>
#include <flipq/io/detail/trips/id_table.hpp>
#include <flipq/trips/grid.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::io::detail {

/// Units in their final form. Element 0 of each list stands for the unknown unit.
struct unit_list {
  std::vector<std::uint32_t> final_number{0};  ///< For each number given while reading.
  std::vector<std::string> ids{""};
  std::vector<place> places{place{}};
};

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

/// Gathers what the rows say about each spelling of an id.
class unit_register {
 public:
  struct spelling {
    std::string id{};
    std::string name{};
    std::vector<position> fixes{};
    std::vector<std::uint32_t> columns{};  ///< Where it was seen: twice the table's number, plus 1 for a trip's end.
    bool swapped = false;
    bool bad_fix = false;
    bool legacy_text = false;
  };

  void start_table(const trip_layout& layout, std::optional<position> centre) {
    layout_ = layout;
    centre_ = centre;
    ++tables_;
    std::fill(looks_.begin(), looks_.end(), std::array<std::uint8_t, 2>{});
  }

  /// The number of the unit at one end of row `row`.
  FLIPQ_DETAIL_INLINE std::uint32_t number_of(const id_key& key, std::size_t side, const csv_chunk& chunk,
                                              std::size_t row) {
    const std::uint32_t number = ids_.number_of(key);
    if (number >= looks_.size() || looks_[number][side] < looks_per_column) look_at(number, side, chunk.row(row));
    return number;
  }

  [[nodiscard]] const std::vector<spelling>& spellings() const { return spellings_; }

  [[nodiscard]] unit_list as_cells(const grid& cells) const {
    unit_list list;
    for (std::uint32_t number = 1; number < ids_.size(); ++number) {
      list.final_number.push_back(number);
      list.ids.push_back(cells.name(ids_.low_word(number)));
      const std::string& station = spellings_[number].name;
      list.places.push_back({station.empty() ? "" : "near " + station, cells.centre(ids_.low_word(number))});
    }
    return list;
  }

 private:
  /// Some operators give the vehicle's own fix and not the station's, so a position is the median of several rows.
  static constexpr std::uint8_t looks_per_column = 8;
  static constexpr std::size_t most_fixes = 64;

  void look_at(std::uint32_t number, std::size_t side, const csv_row& row) {
    looks_.resize(ids_.size());
    spellings_.resize(ids_.size());
    spelling& unit = spellings_[number];
    const end_columns& end = layout_.ends[side];
    if (looks_[number][side]++ == 0) unit.columns.push_back(2 * tables_ + static_cast<std::uint32_t>(side));
    if (number == 0) return;
    const auto text_of = [&](std::string_view cell) {
      unit.legacy_text = unit.legacy_text || valid_utf8(cell) != cell;
      std::string text = cell_text(cell);
      // Where names serve as ids, a no-break space would make a second station.
      for (std::size_t at = 0; (at = text.find("\xC2\xA0", at)) != std::string::npos;) text.replace(at, 2, " ");
      return text;
    };
    if (unit.id.empty() && !is_missing(ids_.text(number))) unit.id = text_of(ids_.text(number));
    if (unit.name.empty() && end.name && !is_missing(row[*end.name])) unit.name = text_of(row[*end.name]);
    if (!end.has_position() || unit.fixes.size() == most_fixes) return;
    const position_reading reading = end.position_in(row, centre_);
    if (reading.point) unit.fixes.push_back(*reading.point);
    unit.swapped = unit.swapped || reading.swapped;
    unit.bad_fix = unit.bad_fix || reading.bad;
  }

  id_table ids_;
  std::vector<std::array<std::uint8_t, 2>> looks_;  ///< In the table in hand.
  std::vector<spelling> spellings_;
  trip_layout layout_;
  std::optional<position> centre_;
  std::uint32_t tables_ = 0;
};

}  // namespace flipq::io::detail
