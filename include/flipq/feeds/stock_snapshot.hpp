// The stock as it stands now, for a plan to start from.
#pragma once

#include <flipq/feeds/detail/join/join.hpp>
#include <flipq/feeds/detail/join/polls.hpp>
#include <flipq/feeds/detail/sources.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/error.hpp>
#include <flipq/io/read_options.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds {

struct stock_snapshot {
  /// One for each of the city's units; empty where the file lacks the unit, or it is not renting.
  std::vector<std::optional<int>> vehicles{};
  std::vector<std::string> unmatched{};  ///< The file's ids that are no unit of the city.
  io::read_summary summary{};
};

namespace detail {

/// Gives each station one poll. Trucks will act on these counts, so a bad one is an error.
class stock_reader {
 public:
  explicit stock_reader(const io::read_options& options) : choices_(options) {}

  /// `text` is UTF-8.
  void read(io::byte_source text) {
    file_ = text.name;
    looks_like_json(io::detail::peek(text, own_output_bytes)) ? read_json(text) : read_table(std::move(text));
  }

  station_set found;
  std::vector<io::row_tally> skipped;

 private:
  void read_json(io::byte_source& text) {
    json_parser parser;
    for (json_splitter objects(text); objects.next();) {
      line_ = objects.line();
      const json_value feed = parser.parse(objects.text());
      if (!feed) refuse("the JSON is cut short or malformed");
      const auto add_item = [&](const json_value& item) {
        const json_station one(item);
        if (one.has_status()) return add(one.record(), one.status(), one.count().text());
        // A plan that flipq wrote as JSON.
        const json_value fields = item.member({"properties"}) ? item.member({"properties"}) : item;
        const json_value count = fields.member({"vehicles"});
        add({{fields.member({"unit", "station_id"}).text()}}, {as_count(count.number()), {}, true, true}, count.text());
      };
      const json_value list = json_station::list_in(feed) ? json_station::list_in(feed) : feed.member({"features"});
      list ? list.for_each(add_item) : add_item(feed);
    }
  }

  void read_table(io::byte_source text) {
    io::detail::table table(std::move(text));
    const supply_columns columns = choices_.columns_of(table, role::trips);
    if (!columns.names_stations() || !columns.vehicles) {
      throw io::input_error(file_ +
                            ": the stock needs a header with unit or station_id, and vehicles or num_bikes_available");
    }
    const supply_row row{table, columns};
    for (station record; table.next();) {
      line_ = table.line();
      if (table.size() > table.header().size()) refuse("the row has more cells than the header");
      row.read_station(record);
      add(record, row.status(), row.cell(columns.vehicles));
    }
  }

  void add(const station& record, const station_state& state, std::string_view count) {
    if (record.main_label() == label_count) refuse("a record names no station");
    const std::string id = io::detail::in_quotes(record.labels[record.main_label()]);
    if (!state.installed || !state.renting) refuse(id + " has a flag that is neither true nor false");
    const bool open = *state.installed && *state.renting;
    if (open && io::detail::is_missing(count))
      return io::detail::tally(skipped, "station without a count", file_, line_);
    if (open && !state.vehicles) {
      refuse(id + " has " + io::detail::in_quotes(count) + " vehicles, which is no whole number from 0 to 99,999");
    }
    const stock_poll poll{0, open ? *state.vehicles : 0, open};
    const std::size_t index = found.add(record);
    std::vector<stock_poll>& polls = found.stations[index].polls;
    if (!polls.empty() && polls.front() != poll) refuse(id + " has a second, different count; give one snapshot");
    polls = {poll};
  }

  [[noreturn]] void refuse(const std::string& why) const {
    throw io::input_error(file_ + ", line " + std::to_string(line_) + ": " + why);
  }

  column_choices choices_;
  std::string file_;
  std::size_t line_ = 0;
};

}  // namespace detail

/// Reads one snapshot of stations, or a table of units and vehicles, and matches it to the units of `data` as load()
/// matches status. `station_lists` link ids of different kinds. Throws io::input_error.
inline stock_snapshot read_stock(const std::string& path, const io::dataset& data,
                                 const std::vector<std::string>& station_lists = {},
                                 const io::read_options& options = {}) {
  detail::stock_reader reader(options);
  detail::for_each_entry({path}, {[&](detail::entry& found) { reader.read(detail::text_of(found, options)); }});
  detail::source_sorter lists(options, {});
  lists.add_all(station_lists, detail::role::stations, {});
  const std::vector<detail::station> stations =
      detail::identify_polled(std::move(reader.found.stations), lists.known.listed.stations);
  const detail::station_matches matches = detail::match_units(data, stations);

  stock_snapshot result{.vehicles = std::vector<std::optional<int>>(data.city.units.size())};
  result.summary.skipped = std::move(reader.skipped);
  detail::report_join(result.summary, data, "stock " + path, stations, matches, true);
  // A station whose id changed is two units, and its vehicles go to the one that was used last.
  const auto last_used = [&](std::size_t unit) {
    const std::vector<double>& times = data.city.units[unit].pick_ups;
    return times.empty() ? -HUGE_VAL : times.back();
  };
  std::vector<std::optional<std::size_t>> taker(stations.size());
  for (std::size_t unit = 0; unit < matches.found.size(); ++unit) {
    if (!matches.found[unit]) continue;
    std::optional<std::size_t>& other = taker[*matches.found[unit]];
    if (!other || last_used(unit) > last_used(*other)) other = unit;
  }
  for (std::size_t i = 0; i < stations.size(); ++i) {
    const stock_poll& poll = stations[i].polls.front();
    if (!taker[i]) result.unmatched.push_back(stations[i].labels[stations[i].main_label()]);
    if (taker[i] && poll.renting) result.vehicles[*taker[i]] = poll.vehicles;
  }
  return result;
}

}  // namespace flipq::feeds
