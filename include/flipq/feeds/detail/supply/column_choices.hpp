// What --column says of station lists and status tables.
#pragma once

#include <flipq/feeds/detail/supply/columns.hpp>
#include <flipq/feeds/detail/supply/supply.hpp>
#include <flipq/io/detail/columns/column_values.hpp>
#include <flipq/io/error.hpp>
#include <flipq/io/read_options.hpp>

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

class column_choices {
 public:
  static constexpr std::array<std::string_view, 6> list_roles{"station_id", "short_name", "station_name",
                                                              "latitude",   "longitude",  "capacity"};
  static constexpr std::array<std::string_view, 7> status_roles{
      "status_station", "status_time", "vehicles", "free_docks", "installed", "renting", "returning"};

  explicit column_choices(const io::read_options& options) {
    for (const std::string& role_name : roles()) {
      if (const auto choice = options.columns.find(role_name); choice != options.columns.end()) chosen_.insert(*choice);
    }
    unused_ = chosen_;
  }

  static std::vector<std::string> roles() {
    std::vector<std::string> all(list_roles.begin(), list_roles.end());
    all.insert(all.end(), status_roles.begin(), status_roles.end());
    return all;
  }

  /// A heading is looked for in every table. A number would fit any, so it holds only for the kind that the user gave
  /// the table as, or for one that has no header.
  [[nodiscard]] supply_columns columns_of(const io::detail::table& table, role given_as) const {
    supply_columns columns(table);
    const bool headless = given_as == role::trips && !table.has_header();
    const bool as_status = given_as == role::status || (headless && chosen_.contains("status_time"));
    const bool as_list = given_as == role::stations || (headless && !as_status);
    const auto choose = [&](const std::string& role_name, column& slot, bool by_number) {
      const auto choice = chosen_.find(role_name);
      if (choice == chosen_.end()) return false;
      const bool is_number =
          io::detail::all_digits(choice->second) && (!table.has_header() || !table.find({choice->second}));
      const column found = is_number && !by_number ? column() : io::detail::named_column(table, choice->second);
      if (found) slot = found;
      return found.has_value();
    };
    choose("station_id", columns.labels[0], as_list);
    choose("short_name", columns.labels[1], as_list);
    choose("station_name", columns.labels[name_label], as_list);
    choose("latitude", columns.latitude, as_list);
    choose("longitude", columns.longitude, as_list);
    choose("capacity", columns.capacity, as_list);
    choose("status_station", columns.labels[0], as_status);
    if (choose("status_time", columns.time, as_status)) {
      columns.date.reset();
      columns.find_date(table);
    }
    if (choose("vehicles", columns.vehicles, as_status)) columns.vague_vehicles = false;
    choose("free_docks", columns.free_docks, as_status);
    choose("installed", columns.installed, as_status);
    choose("renting", columns.renting, as_status);
    choose("returning", columns.returning, as_status);
    for (const column count : {columns.capacity, columns.vehicles}) {
      if (!count || !table.has_header() || !io::detail::parse_number(table.header()[*count])) continue;
      if (table.header()[*count] == std::to_string(*count) || table.header()[*count] == std::to_string(*count + 1))
        continue;
      throw io::input_error(table.name() + ": its first row could be a header or a station; add a row of headings");
    }
    // A column that was chosen for one role is no longer guessed for another.
    if (columns.capacity == columns.free_docks)
      (chosen_.contains("capacity") ? columns.free_docks : columns.capacity).reset();
    return columns;
  }

  /// Notes that `table` was read.
  void mark_used(const io::detail::table& table, const supply_columns& columns) {
    const std::array used{columns.labels[0], columns.labels[1], columns.labels[name_label],
                          columns.latitude,  columns.longitude, columns.capacity,
                          columns.time,      columns.vehicles,  columns.free_docks,
                          columns.installed, columns.renting,   columns.returning};
    std::erase_if(unused_, [&](const auto& choice) {
      const column named = io::detail::named_column(table, choice.second);
      return named && std::find(used.begin(), used.end(), named) != used.end();
    });
  }

  void require_all_used() const {
    if (unused_.empty()) return;
    const auto& [role_name, name] = *unused_.begin();
    throw io::option_needed("--column " + role_name + " names " + io::detail::in_quotes(name) +
                            ", but no station list or status table has such a column; a number holds only for a "
                            "table given with --stations or --status");
  }

 private:
  std::map<std::string, std::string> chosen_;
  std::map<std::string, std::string> unused_;
};

}  // namespace flipq::feeds::detail
