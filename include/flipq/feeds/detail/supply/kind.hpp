// Tells what a table that holds no trips is. One that merely lies in a folder has to look the part.
#pragma once

#include <flipq/feeds/detail/supply/columns.hpp>
#include <flipq/feeds/detail/supply/supply.hpp>
#include <flipq/io/detail/csv/table.hpp>

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

enum class supply_kind { none, list, status, idle };

/// Whether the file's own name, or a heading, has one of `words` in it.
inline bool mentions(const io::detail::table& table, std::initializer_list<std::string_view> words) {
  const auto has_one = [&](const std::string& key) {
    return std::any_of(words.begin(), words.end(), [&](auto word) { return key.find(word) != std::string::npos; });
  };
  return has_one(io::detail::column_key(table.name().substr(table.name().find_last_of("/\\") + 1))) ||
         std::any_of(table.keys().begin(), table.keys().end(), has_one);
}

inline bool holds_times(const io::detail::table& table, std::size_t index) {
  return std::any_of(table.samples().begin(), table.samples().end(), [&](const auto& cells) {
    return io::detail::parse_timestamp(cells[index]) || io::detail::is_written_clock(cells[index]);
  });
}

/// `meant` where the user named the file, or gave its folder as stations or as status.
inline supply_kind kind_of(const io::detail::table& table, const supply_columns& columns, role given_as, bool meant) {
  if (given_as == role::stations && columns.is_list()) return supply_kind::list;
  if (columns.is_status()) {
    constexpr std::size_t bare = 3;  // a station, a time and a count
    const bool sure = !columns.vague_vehicles || columns.free_docks || columns.renting || columns.capacity ||
                      table.header().size() == bare + (columns.date ? 1 : 0) || mentions(table, {"availab", "dock"});
    if (meant || (sure && (!columns.vague_vehicles || holds_times(table, *columns.time)))) return supply_kind::status;
    return supply_kind::none;
  }
  if (columns.is_idle()) return meant || holds_times(table, *columns.time) ? supply_kind::idle : supply_kind::none;
  if (given_as == role::stations && columns.names_stations() && table.header().size() > 1) return supply_kind::list;
  const bool of_stations = meant || columns.capacity || columns.labels[1] ||
                           mentions(table, {"station", "estac", "stazion", "stasjon", "kiosk", "dock", "hub", "asem"});
  return columns.is_list() && of_stations ? supply_kind::list : supply_kind::none;
}

/// Whether a table that no reader knows could be trips under other headings: it has two times, or is wide and has one.
inline bool could_be_trips(const io::detail::table& table) {
  constexpr std::size_t wide = 5;
  std::size_t times = 0;
  for (std::size_t i = 0; i < table.header().size(); ++i) times += holds_times(table, i) ? 1 : 0;
  return times >= (table.header().size() >= wide ? 1 : 2);
}

}  // namespace flipq::feeds::detail
