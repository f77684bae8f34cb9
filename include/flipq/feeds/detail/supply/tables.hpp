// Reads station lists, station status and idle vehicles from tables.
#pragma once

#include <flipq/feeds/detail/supply/columns.hpp>
#include <flipq/feeds/detail/supply/kind.hpp>
#include <flipq/feeds/detail/supply/row.hpp>
#include <flipq/feeds/detail/supply/row_timer.hpp>
#include <flipq/feeds/detail/supply/supply.hpp>
#include <flipq/io/detail/csv/table.hpp>

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

class supply_table {
 public:
  supply_table(io::detail::table& table, const supply_columns& columns, supply& into)
      : table_(table), columns_(columns), into_(into) {}

  void read(supply_kind kind) {
    if (kind == supply_kind::list) read_list();
    if (kind == supply_kind::status) read_status();
    if (kind == supply_kind::idle) read_idle();
  }

 private:
  /// Says which columns are read, once for each layout.
  void note_columns(std::initializer_list<std::pair<std::string_view, column>> roles, bool of_stations) {
    std::string text;
    const auto mention = [&](std::string_view role, column index) {
      if (!index) return;
      text.append(text.empty() ? "" : ", ")
          .append(role)
          .append("=")
          .append(io::detail::in_quotes(table_.header()[*index]));
    };
    for (std::size_t i = 0; i < label_count && of_stations; ++i) mention(label_names[i], columns_.labels[i]);
    for (const auto& [role, index] : roles) mention(role, index);
    mention("latitude", columns_.latitude);
    mention("longitude", columns_.longitude);
    mention("position", columns_.point);
    into_.layouts[text].add(table_.name());
  }

  std::string_view time_text() {
    if (!columns_.date) return row_.cell(columns_.time);
    return joined_time_.assign(row_.cell(columns_.date)).append(" ").append(row_.cell(columns_.time));
  }

  /// Moves to the next row that lines up with the header. Joined files repeat the header among their rows.
  bool next(intake& account) {
    const std::vector<std::string>& header = table_.header();
    while (table_.next()) {
      if (header.size() > 1 && table_.has_header() && table_[0] == header[0] && table_[1] == header[1]) continue;
      // A list's last columns are often blank, but a poll that lacks some was cut short as it was written.
      if (table_.size() == header.size() || (table_.size() < header.size() && &account == &into_.list_intake))
        return true;
      skip(account,
           table_.size() > header.size() ? "with more cells than the header" : "with fewer cells than the header");
    }
    return false;
  }

  template <class Timer>
  bool next_timed(intake& account, Timer& timer) {
    while (next(account)) {
      if (timer.set_time(time_text())) return true;
      skip(account, "without a readable time");
    }
    return false;
  }

  void skip(intake& account, std::string_view fault) {
    ++account.records;
    account.skip(fault, table_.name(), table_.line());
  }

  void read_list() {
    into_.list_intake.files.add(table_.name());
    note_columns({{"capacity", columns_.capacity}}, true);
    station record;
    while (next(into_.list_intake)) {
      row_.read_station(record);
      into_.add_listed(record, row_.cell(columns_.capacity), row_.cell(columns_.latitude), table_.name(),
                       table_.line());
    }
  }

  void read_status() {
    using status_row = std::pair<std::size_t, stock_poll>;
    intake& account = into_.status_intake;
    account.files.add(table_.name());
    note_columns({{"date", columns_.date},
                  {"time", columns_.time},
                  {"vehicles", columns_.vehicles},
                  {"free_docks", columns_.free_docks},
                  {"installed", columns_.installed},
                  {"renting", columns_.renting},
                  {"returning", columns_.returning},
                  {"state", columns_.state},
                  {"capacity", columns_.capacity}},
                 true);
    const auto use = [&](double time, const status_row& row) {
      into_.polled.stations[row.first].polls.emplace_back(row.second).time = time;
    };
    row_timer<status_row, decltype(use)> timer(into_, account, table_.name(), columns_.in_utc, use);
    station record;
    while (next_timed(account, timer)) {
      row_.read_station(record);
      const std::optional<stock_poll> poll = into_.admit_status(record, row_.status(), table_.name(), table_.line());
      if (poll) timer.add({into_.polled.add(record), *poll}, table_.line());
    }
    timer.finish();
  }

  void read_idle() {
    struct idle_row {
      std::string id;
      idle_vehicle vehicle;
    };
    intake& account = into_.idle_intake;
    account.files.add(table_.name());
    note_columns({{"date", columns_.date},
                  {"time", columns_.time},
                  {"vehicle", columns_.vehicle_id},
                  {"reserved", columns_.reserved},
                  {"disabled", columns_.disabled},
                  {"state", columns_.state},
                  {"charge", columns_.charge},
                  {"range", columns_.range}},
                 false);
    const auto use = [&](double time, const idle_row& row) {
      idle_vehicle vehicle = row.vehicle;
      vehicle.id = row.id;
      into_.idle.add(time, vehicle);
    };
    row_timer<idle_row, decltype(use)> timer(into_, account, table_.name(), columns_.in_utc, use);
    const bool in_percent = std::any_of(table_.samples().begin(), table_.samples().end(), [&](const auto& cells) {
      return columns_.charge && is_percent(io::detail::parse_number(cells[*columns_.charge]));
    });
    idle_row row;
    while (next_timed(account, timer)) {
      row.id = row_.cell(columns_.vehicle_id);
      std::optional<position> location = row_.place();
      if (!location && columns_.labels[0] != columns_.vehicle_id &&
          !io::detail::is_missing(row_.cell(columns_.labels[0]))) {
        location = into_.dock_position(std::string(row_.cell(columns_.labels[0])), table_.name(), table_.line());
        if (!location) continue;
      }
      const std::optional<vehicle_state> now = row_.state();
      if (!into_.admit_idle(row.id, now, location, table_.name(), table_.line())) continue;
      row.vehicle = {{}, *location, *now, {}, row_.number(columns_.range)};
      set_charge(row.vehicle, row_.number(columns_.charge), in_percent);
      timer.add(row, table_.line());
    }
    timer.finish();
  }

  io::detail::table& table_;
  const supply_columns& columns_;
  supply_row row_{table_, columns_};
  supply& into_;
  std::string joined_time_;
};

}  // namespace flipq::feeds::detail
