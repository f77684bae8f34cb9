// Chooses a trip table's columns from their names and first values, and from what the user has said.
#pragma once

#include <flipq/io/detail/columns/column_values.hpp>
#include <flipq/io/detail/columns/column_words.hpp>
#include <flipq/io/detail/columns/trip_layout.hpp>
#include <flipq/io/detail/csv/table.hpp>
#include <flipq/io/detail/time/timestamp.hpp>
#include <flipq/io/error.hpp>
#include <flipq/io/read_options.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::io::detail {

/// Throws where --column names a role that neither trips nor `other_roles` have.
inline void check_roles(const read_options& options, const std::vector<std::string>& other_roles) {
  trip_layout layout;
  std::vector<std::string> roles;
  for (const auto& role : roles_of(layout)) roles.push_back(role.first);
  for (const auto& role : duration_roles) roles.emplace_back(role.first);
  roles.insert(roles.end(), other_roles.begin(), other_roles.end());
  for (const auto& choice : options.columns) {
    if (std::find(roles.begin(), roles.end(), choice.first) != roles.end()) continue;
    std::string known;
    for (const std::string& role : roles) known += (known.empty() ? "" : ", ") + role;
    throw option_needed("--column has no role " + in_quotes(choice.first) + "; the roles are " + known);
  }
}

class column_finder {
 public:
  column_finder(const table& source, const read_options& options) : source_(source), options_(options) {
    layout_.width = source.header().size();
    for (const std::string& heading : source.header()) words_.push_back(meanings_of(heading));
    apply_choices();
  }

  /// Whether the header names a time and a place for an end of a trip. layout() may still find something missing.
  [[nodiscard]] bool is_trip_table() const {
    constexpr meanings when = means::time | means::date;
    bool has_time = false;
    bool has_place = false;
    for (const end_columns& end : layout_.ends) {
      has_time = has_time || end.time;
      has_place = has_place || end.unit || end.latitude;
    }
    for (std::size_t i = 0; i < words_.size(); ++i) {
      if ((words_[i] & (means::start | means::end)) == 0) continue;
      const bool is_time = (words_[i] & when) != 0 || mostly(i, is_timestamp) || mostly(i, is_serial_time) ||
                           (is_bare(i) && !has_values(i));
      has_time = has_time || is_time;
      has_place = has_place || !is_time;
    }
    return has_time && has_place;
  }

  /// Throws option_needed where a column that is needed cannot be told.
  trip_layout layout() && {
    for (std::size_t side = 0; side < 2; ++side) find_time(side);
    for (std::size_t side = 0; side < 2; ++side) find_place(side);
    find_duration();
    if (layout_.duration) find_duration_form(*layout_.duration);
    find_ids();
    check_times();
    check_places();
    return layout_;
  }

 private:
  static meanings side_word(std::size_t side) { return side == 0 ? means::start : means::end; }

  void apply_choices() {
    auto roles = roles_of(layout_);
    for (const auto& [role, seconds] : duration_roles) roles.emplace_back(role, &layout_.duration);
    for (const auto& choice : options_.columns) {
      const auto role = std::find_if(roles.begin(), roles.end(), [&](auto& r) { return r.first == choice.first; });
      // Other tables of the run may have the column; the loader objects if none does.
      const column_choice chosen = named_column(source_, choice.second);
      if (!chosen || role == roles.end()) continue;
      *role->second = chosen;
      for (const auto& [name, seconds] : duration_roles) {
        if (name == choice.first) layout_.duration_seconds = seconds;
      }
    }
    prefers_duration_ = layout_.duration && !layout_.ends[1].time && !layout_.ends[1].date;
  }

  [[nodiscard]] bool has(std::size_t i, meanings any) const { return (words_[i] & any) != 0; }
  [[nodiscard]] bool only(std::size_t i, meanings allowed) const { return (words_[i] & ~allowed) == 0; }
  [[nodiscard]] bool is_bare(std::size_t i) const { return only(i, means::start | means::end | means::ride); }

  [[nodiscard]] bool has_values(std::size_t i) const {
    return mostly(i, [](std::string_view) { return true; });
  }

  [[nodiscard]] bool is_always_filled(std::size_t i) const {
    const auto& rows = source_.samples();
    return !rows.empty() && std::none_of(rows.begin(), rows.end(), [&](const auto& row) { return is_missing(row[i]); });
  }

  template <class Test>
  [[nodiscard]] bool mostly(std::size_t i, Test test) const {
    return holds_mostly(source_, i, test);
  }

  /// The unused column with the highest rank above 0. Where `role` is given, a tie between columns that differ is
  /// left to the user.
  template <class Rank>
  column_choice best(Rank rank, const std::string& role = "") {
    std::vector<int> ranks(words_.size());
    for (std::size_t i = 0; i < ranks.size(); ++i) ranks[i] = words_[i] != 0 ? rank(i) : 0;
    for (const auto& used : roles_of(layout_)) {
      if (*used.second) ranks[**used.second] = 0;
    }
    const auto top = std::max_element(ranks.begin(), ranks.end());
    if (top == ranks.end() || *top <= 0) return std::nullopt;
    const auto first = static_cast<std::size_t>(top - ranks.begin());
    for (std::size_t i = first + 1; i < ranks.size() && !role.empty(); ++i) {
      const auto differs = [&](const auto& row) { return row[i] != row[first]; };
      const auto& rows = source_.samples();
      if (ranks[i] == *top && std::any_of(rows.begin(), rows.end(), differs)) ask_which(role, first, i);
    }
    return first;
  }

  void find_time(std::size_t side) {
    end_columns& end = layout_.ends[side];
    const std::string role = std::string(end_names[side]) + "_time";
    const auto rank = [&](std::size_t i) {
      constexpr meanings allowed =
          means::time | means::date | means::ride | means::utc | means::local | means::seconds | means::milliseconds;
      if (!has(i, side_word(side)) || !only(i, side_word(side) | allowed)) return 0;
      return 2 + (has(i, means::local) ? 8 : 0) + (has(i, means::utc) ? 0 : 4) + (has(i, means::time) ? 2 : 0) +
             (has(i, means::date) ? 1 : 0);
    };
    const auto holding = [&](auto test) { return [&, test](std::size_t i) { return mostly(i, test) ? rank(i) : 0; }; };
    const bool was_chosen = end.time.has_value();
    if (!end.time) end.time = best(holding(end.date ? is_on_day_zero : is_timestamp), role);
    if (!end.time) end.time = best([&](std::size_t i) { return is_bare(i) ? 0 : holding(is_clock)(i); }, role);
    if (!end.time) end.time = best(holding(is_written_clock), role);
    // No values to go by, or none that can be read: the rows will then say what is wrong with them.
    if (!end.time)
      end.time =
          best([&](std::size_t i) { return is_bare(i) && has_values(i) && !mostly(i, is_serial_time) ? 0 : rank(i); });
    if (!end.time) return;
    end.in_utc = options_.trips_in_utc || has(*end.time, means::utc);
    if (end.date) return;
    if (has_values(*end.time) && !mostly(*end.time, is_clock) && !mostly(*end.time, is_on_day_zero)) {
      if (!was_chosen) check_dates_agree(side, best(holding(is_date)));
      return;
    }
    end.date = best(
        [&](std::size_t i) { return mostly(i, is_date) || (has(i, means::date) && !has_values(i)) ? rank(i) : 0; });
    if (!end.date && side == 1 && has_values(*end.time)) end.date = layout_.ends[0].date;
    if (end.date) return;
    end.date = best([&](std::size_t i) { return only(i, means::date | means::ride) && mostly(i, is_date) ? 1 : 0; });
  }

  void check_dates_agree(std::size_t side, column_choice dates) const {
    const std::size_t times = *layout_.ends[side].time;
    if (!dates || !contradicts_dates(source_, times, *dates)) return;
    const std::string option = "--column " + std::string(end_names[side]);
    throw option_needed(source_.name() + ": " + column_label(source_, times) + " and " + column_label(source_, *dates) +
                        " give different days. If the first is right, give " + option +
                        "_time=NAME; if the second, add " + option + "_date=NAME");
  }

  void find_place(std::size_t side) {
    end_columns& end = layout_.ends[side];
    const std::string prefix = std::string(end_names[side]) + '_';
    const auto fits = [&](std::size_t i, meanings allowed) {
      return has(i, side_word(side)) && only(i, side_word(side) | means::ride | means::station | means::spot | allowed);
    };
    const auto coordinate = [&](meanings axis) {
      return [&, axis](std::size_t i) { return !has(i, axis) || !fits(i, axis) ? 0 : has(i, means::station) ? 1 : 2; };
    };
    const auto unit = [&](std::size_t i) {
      if (!fits(i, means::id | means::number | means::name) || mostly(i, is_point)) return 0;
      if (is_bare(i) && (mostly(i, is_date) || (!has_values(i) && !source_.samples().empty()))) return 0;
      const int kind = has(i, means::name) ? 2 : has(i, means::id) ? 5 : has(i, means::number) ? 4 : is_bare(i) ? 1 : 3;
      // Of a "station" and a "terminal", the one that holds numbers is the id.
      const bool numbered = kind == 3 && mostly(i, all_digits);
      return 2 * (kind + (has(i, means::spot) ? 0 : 5) + (has(i, means::station) ? 5 : 0)) + (numbered ? 1 : 0);
    };
    const auto name = [&](std::size_t i) {
      return !fits(i, means::name) || is_bare(i) ? 0 : unit(i) + (has(i, means::name) ? 4 : 0);
    };
    if (!end.latitude) end.latitude = best(coordinate(means::latitude), prefix + "latitude");
    if (!end.longitude) end.longitude = best(coordinate(means::longitude), prefix + "longitude");
    if (!end.latitude && !end.longitude) {
      const auto points = [&](std::size_t i) { return fits(i, 0) && mostly(i, is_well_known_point) ? 1 : 0; };
      end.latitude = best(points, prefix + "latitude");
    }
    if (end.latitude && mostly(*end.latitude, is_well_known_point)) end.longitude = end.latitude;
    if (options_.grid_metres) {
      if (!end.name) end.name = best([&](std::size_t i) { return has(i, means::name) ? name(i) : 0; });
      return;
    }
    const bool was_chosen = end.unit.has_value();
    if (!end.unit) end.unit = best(unit, prefix + "unit");
    if (!end.name) end.name = best(name);
    if (!was_chosen && end.unit && end.name && !has_values(*end.unit) && is_always_filled(*end.name)) {
      end.unit = std::exchange(end.name, std::nullopt);
    }
  }

  void find_duration() {
    const auto rank = [&](std::size_t i) {
      if (!only(i, means::duration | means::ride | means::time | means::time_unit)) return 0;
      const bool named = has(i, means::duration) || (has(i, means::ride) && has(i, means::time | means::time_unit));
      return !named ? 0 : 1 + (has(i, means::duration) ? 1 : 0) + (has(i, means::time_unit) ? 2 : 0);
    };
    if (!layout_.duration) layout_.duration = best(rank);
    if (!layout_.duration || layout_.duration_seconds) return;
    const std::size_t i = *layout_.duration;
    if (has(i, means::milliseconds)) layout_.duration_seconds = 1e-3;
    if (has(i, means::seconds)) layout_.duration_seconds = 1;
    if (has(i, means::minutes)) layout_.duration_seconds = 60;
    if (has(i, means::hours)) layout_.duration_seconds = 3600;
  }

  void find_duration_form(std::size_t i) {
    if (mostly(i, is_spelt_duration)) {
      layout_.durations = duration_form::spelt;
      layout_.duration_seconds = 1;
    } else if (groups_thousands(source_, i, layout_.duration_seconds)) {
      layout_.durations = duration_form::grouped_number;
    }
  }

  void find_ids() {
    constexpr meanings key = means::id | means::number;
    const auto vehicle = [&](std::size_t i) {
      if (!has(i, means::vehicle) || !only(i, means::vehicle | means::ride | key | means::name)) return 0;
      return has(i, key) ? 2 : mostly(i, has_digit) ? 1 : 0;  // A bare "vehicle" may hold its type.
    };
    const auto ride = [&](std::size_t i) {
      return !has(i, key) || !only(i, key | means::ride) ? 0 : has(i, means::ride) ? 2 : 1;
    };
    if (!layout_.vehicle) layout_.vehicle = best(vehicle);
    layout_.purpose = source_.find({"triptype"});
    if (layout_.ride) return;
    layout_.ride = best(ride);
    if (layout_.ride && layout_.ends[0].time && !tells_rows_apart(source_, *layout_.ride, *layout_.ends[0].time))
      layout_.ride = {};
    layout_.ride_is_row_number = layout_.ride && !has(*layout_.ride, means::ride);
  }

  void check_times() {
    if (!layout_.ends[0].time) ask_for("start_time");
    // An end column that is empty, as where trips were exported unfinished, gives way to the duration.
    end_columns& last = layout_.ends[1];
    if (last.time && layout_.duration && !has_values(*last.time) && has_values(*layout_.duration))
      last.time = last.date = {};
    if (prefers_duration_) last.time = last.date = {};
    if (!last.time && !layout_.duration) ask_for("end_time");
    for (const end_columns& end : layout_.ends) {
      if (end.time && !end.date) check_whole_times(source_, *end.time);
    }
  }

  void check_places() const {
    const bool has_positions = layout_.ends[0].has_position() && layout_.ends[1].has_position();
    if (!options_.grid_metres && !layout_.ends[0].unit && !layout_.ends[1].unit && has_positions) {
      throw option_needed(source_.name() + " has coordinates but no stations: give --grid METRES, such as --grid 800");
    }
    for (std::size_t side = 0; side < 2; ++side) {
      const end_columns& end = layout_.ends[side];
      const std::string prefix = std::string(end_names[side]) + '_';
      if (!options_.grid_metres && !end.unit) ask_for(prefix + "unit");
      if (options_.grid_metres && !end.has_position()) {
        ask_for(prefix + (end.latitude ? "longitude" : "latitude"), ", which --grid needs");
      }
    }
  }

  [[noreturn]] void ask_which(const std::string& role, std::size_t one, std::size_t other) const {
    throw option_needed(source_.name() + ": both " + column_label(source_, one) + " and " +
                        column_label(source_, other) + " could be the " + role + "; choose with --column " + role +
                        "=NAME or NUMBER");
  }

  [[noreturn]] void ask_for(const std::string& role, const std::string& why = "") const {
    constexpr std::size_t most_listed = 30;
    if (words_.size() < 2)
      throw input_error(source_.name() + " is empty, or is not a table with a row of column names in its first 64 KiB");
    const bool has_header = source_.has_header();
    const std::vector<std::string>& cells = has_header ? source_.header() : source_.samples().front();
    std::string names;
    for (std::size_t i = 0; i < std::min(cells.size(), most_listed); ++i) {
      names += (i == 0 ? "" : ", ") + (has_header ? "" : std::to_string(i + 1) + ' ') + in_quotes(cells[i]);
    }
    throw option_needed(source_.name() +
                        (has_header ? ": found no column for " : " has no row of column names to tell ") + role + why +
                        "; name it with --column " + role + (has_header ? "=NAME" : "=NUMBER") + ". The columns are " +
                        names + (cells.size() > most_listed ? ", ..." : "") +
                        (is_ascii(names) ? "" : ". If these look wrong, give --encoding"));
  }

  const table& source_;
  const read_options& options_;
  std::vector<meanings> words_;
  trip_layout layout_;
  bool prefers_duration_ = false;  ///< The user named the duration, and not the end.
};

}  // namespace flipq::io::detail
