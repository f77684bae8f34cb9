// The stations or cells that trips name: their ids, names and positions.
#pragma once

#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/columns/trip_layout.hpp>
#include <flipq/io/detail/csv/csv_chunk.hpp>
#include <flipq/io/detail/csv/id_table.hpp>
#include <flipq/io/detail/stations/station_names.hpp>
#include <flipq/io/detail/text/coordinates.hpp>
#include <flipq/io/detail/text/number.hpp>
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

/// Gathers what the rows say about each spelling of an id.
class unit_register {
 public:
  struct spelling {
    std::string id{};
    std::string name{};
    std::string later_name{};  ///< The first that differs.
    std::vector<position> fixes{};
    std::vector<std::uint32_t> columns{};  ///< Where it was seen: twice the table's number, plus 1 for a trip's end.
    bool swapped = false;
    bool bad_fix = false;
    bool legacy_text = false;
    bool copied = false;  ///< As an end, it had the name of a start with another id.
  };

  void start_table(const trip_layout& layout, std::optional<position> centre) {
    layout_ = layout;
    centre_ = centre;
    ++tables_;
    named_gaps_ = 0;
    std::fill(looks_.begin(), looks_.end(), std::array<std::uint8_t, 2>{});
  }

  /// The number of the unit at one end of row `row`.
  FLIPQ_DETAIL_INLINE std::uint32_t number_of(const id_key& key, std::size_t side, const csv_chunk& chunk,
                                              std::size_t row) {
    const std::uint32_t number = ids_.number_of(key);
    if (number >= looks_.size() || looks_[number][side] < looks_per_column) look_at(number, side, chunk.row(row));
    return number;
  }

  std::vector<spelling> take_spellings() { return std::move(spellings_); }

  /// Whether the first ends without an id, in the table in hand, mostly have a station's name.
  [[nodiscard]] bool names_fill_gaps() const { return named_gaps_ > 0; }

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

  static std::string text_of(std::string_view cell, spelling& unit) {
    unit.legacy_text = unit.legacy_text || (!is_ascii(cell) && valid_utf8(cell) != cell);
    std::string text = cell_text(cell);
    // Where names serve as ids, a no-break space would make a second station.
    for (std::size_t at = 0; (at = text.find("\xC2\xA0", at)) != std::string::npos;) text.replace(at, 2, " ");
    return text;
  }

  /// A vehicle's label, or a word for no station, gives way to a true name.
  static void add_name(std::string name, spelling& unit) {
    const auto is_true = [](const std::string& text) { return !is_vehicle_label(text) && !is_catch_all_label(text); };
    if (unit.name.empty() || (!is_true(unit.name) && is_true(name))) {
      unit.name = std::move(name);
    } else if (unit.later_name.empty() && name != unit.name && is_true(name)) {
      unit.later_name = std::move(name);
    }
  }

  void look_at(std::uint32_t number, std::size_t side, const csv_row& row) {
    looks_.resize(ids_.size());
    spellings_.resize(ids_.size());
    spelling& unit = spellings_[number];
    const end_columns& end = layout_.ends[side];
    if (looks_[number][side]++ == 0) unit.columns.push_back(2 * tables_ + static_cast<std::uint32_t>(side));
    const end_columns& start = layout_.ends[0];
    const bool has_moved = side == 1 && end.unit && start.unit && row[*end.unit] != row[*start.unit];
    const auto copies = [&](column_choice own, column_choice other) {
      return has_moved && own && other && !is_missing(row[*own]) && row[*own] == row[*other];
    };
    const bool copies_name = copies(end.name, start.name);
    const bool copies_position = copies(end.latitude, start.latitude) && copies(end.longitude, start.longitude);
    const std::string_view name = end.name && !copies_name && !is_missing(row[*end.name]) ? row[*end.name] : "";
    if (number == 0 || (end.unit && is_missing(ids_.text(number)))) {
      named_gaps_ += name.empty() || is_vehicle_label(name) || is_catch_all_label(name) ? -1 : 1;
      return;
    }
    if (unit.id.empty()) unit.id = text_of(ids_.text(number), unit);
    if (!name.empty() && name != unit.name) add_name(text_of(name, unit), unit);
    unit.copied = unit.copied || (copies_name && unit.name != row[*end.name]);
    if (!end.has_position() || copies_position || unit.fixes.size() == most_fixes) return;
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
  int named_gaps_ = 0;  ///< Less the nameless ones.
};

}  // namespace flipq::io::detail
