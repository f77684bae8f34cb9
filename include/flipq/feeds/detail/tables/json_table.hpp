// Records in JSON as a table: one object on each line, a list of them, or a list within objects, as MDS has trips.
#pragma once

#include <flipq/feeds/detail/json/value.hpp>
#include <flipq/feeds/detail/tables/csv_text.hpp>
#include <flipq/feeds/detail/tables/json_fields.hpp>
#include <flipq/feeds/detail/tables/json_records.hpp>
#include <flipq/io/byte_source.hpp>
#include <flipq/io/detail/columns/trip_columns.hpp>
#include <flipq/io/detail/csv/table.hpp>
#include <flipq/io/detail/text/converted.hpp>
#include <flipq/io/read_options.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

/// Where a file's records are, and which fields they have.
struct json_layout {
  std::size_t depth = 0;
  std::string list{};  ///< The key of the first list of records.
  std::vector<std::string> names{};
  std::unordered_map<std::string, std::size_t> columns{};

  void add_fields(const json_value& record) {
    constexpr std::size_t most_columns = 500;
    constexpr std::size_t longest_name = 120;
    for_each_field(record, [&](const std::string& name, const std::string& /*text*/) {
      if (names.size() < most_columns && name.size() <= longest_name) add(name);
    });
    // MDS lets riders' trips leave it out, so the operator's first move may come after the survey.
    if (record.member({"device_id"})) add("trip_type");
  }

  void add(const std::string& name) {
    if (columns.try_emplace(name, names.size()).second) names.push_back(name);
  }

  /// Fills `cells`, and gives whether the object is a record. One under another key is, as where the keys are days or
  /// ids, if it mostly has the same fields; a page's links or a schema do not.
  bool read(const json_value& object, const std::string& key, std::vector<std::string>& cells) const {
    cells.resize(names.size());
    for (std::string& cell : cells) cell.assign(object ? "" : "not valid JSON");
    std::size_t fields = 0;
    std::size_t known = 0;
    std::size_t next = 0;
    for_each_field(object, [&](const std::string& name, std::string text) {
      ++fields;
      if (next >= names.size() || names[next] != name) {  // Fields mostly keep their order.
        const auto found = columns.find(name);
        if (found == columns.end()) return;
        next = found->second;
      }
      ++known;
      cells[next++] = std::move(text);
    });
    constexpr std::size_t fewest_of_a_trip = 3;
    return key == list || !object || (known >= fewest_of_a_trip && 2 * known >= fields);
  }
};

class json_converter {
 public:
  json_converter(io::byte_source& source, json_layout layout)
      : layout_(std::move(layout)), records_(source, layout_.depth, layout_.list) {}

  bool append_to(std::string& text) {
    if (cells_.empty()) lines_.append(cells_ = layout_.names, layout_.names.size(), 0, text);
    if (!records_.next()) return false;
    if (layout_.read(parser_.parse(records_.text()), records_.key(), cells_)) {
      lines_.append(cells_, cells_.size(), records_.line(), text);
    }
    return true;
  }

  /// The header is line 0, so that a row has the line of its record, or its number where records share a line.
  static io::byte_source as_table(io::byte_source& source, json_layout layout) {
    auto csv = io::detail::converted(source.name, std::make_shared<json_converter>(source, std::move(layout)));
    csv.first_line = 0;
    return csv;
  }

 private:
  json_layout layout_;
  json_records records_;
  json_parser parser_;
  csv_lines lines_{0};
  std::vector<std::string> cells_;
};

/// Finds the records, if there are any, in the start of a file.
class json_surveyor {
 public:
  json_surveyor(std::string head, const io::read_options& options) : head_(std::move(head)), options_(options) {}

  /// The shallowest records whose columns can all be told, or else those that are merely like trips.
  std::optional<json_layout> find() {
    constexpr std::size_t deepest = 4;
    constexpr std::size_t most_keys = 16;
    std::optional<json_layout> fallback;
    for (std::size_t depth = 0; depth <= deepest; ++depth) {
      cut(depth);
      std::set<std::string> tried;
      for (std::size_t i = 0; i < objects_.size() && tried.size() < most_keys; ++i) {
        if (!tried.insert(objects_[i].key).second) continue;
        json_layout layout{depth, objects_[i].key};
        const std::string text = sample(layout, i);
        const io::detail::table table(io::text_source("", text));
        if (!io::detail::column_finder(table, options_).is_trip_table()) continue;
        try {
          io::detail::column_finder(table, options_).layout();
          return layout;
        } catch (const io::input_error&) {
          if (!fallback) fallback = std::move(layout);  // Reading it will say what is missing.
        }
      }
    }
    return fallback;
  }

  /// The outermost objects, if `is_wanted(table)` takes the first of them.
  template <class Test>
  std::optional<json_layout> find_outermost(const std::string& name, const Test& is_wanted) {
    cut(0);
    json_layout layout;
    const io::detail::table table(io::text_source(name, sample(layout, 0)));
    return is_wanted(table) ? std::optional(std::move(layout)) : std::nullopt;
  }

 private:
  struct object {
    std::string key;
    std::string text;
  };

  void cut(std::size_t depth) {
    objects_.clear();
    io::byte_source source = io::text_source("", head_);
    json_records records(source, depth);
    try {
      while (records.next()) objects_.push_back({records.key(), records.text()});
    } catch (const io::input_error&) {
      return;  // The head ends anywhere. True damage shows again when the file is read.
    }
  }

  /// Gives `layout` the fields of the records from `first` on, and gives the first of them as CSV.
  std::string sample(json_layout& layout, std::size_t first) {
    std::vector<std::string> cells;
    for (std::size_t i = first; i < objects_.size(); ++i) {
      const json_value value = parser_.parse(objects_[i].text);
      if (objects_[i].key == layout.list || layout.read(value, objects_[i].key, cells)) layout.add_fields(value);
    }
    std::string text;
    csv_lines lines(0);
    lines.append(layout.names, layout.names.size(), 0, text);
    for (std::size_t i = first; i < objects_.size() && text.size() < io::detail::conversion_bytes; ++i) {
      const json_value value = parser_.parse(objects_[i].text);
      if (value && layout.read(value, objects_[i].key, cells)) lines.append(cells, cells.size(), 0, text);
    }
    return text;
  }

  std::string head_;
  const io::read_options& options_;
  json_parser parser_;
  std::vector<object> objects_;
};

/// A quick test that spares a folder of snapshots the survey: whether some key could name an end of a trip.
inline bool has_key_of_a_trip(std::string_view head, const io::read_options& options) {
  namespace means = io::detail::means;
  std::set<std::string_view> seen;
  for (std::size_t at = 0; (at = head.find(':', at + 1)) != std::string_view::npos;) {
    const std::size_t close = head.find_last_not_of(" \t\r\n", at - 1);
    if (close == std::string_view::npos || close == 0 || head[close] != '"') continue;
    const std::size_t first = head.rfind('"', close - 1) + 1;
    const std::string_view key = head.substr(first, close - first);
    if (!seen.insert(key).second) continue;
    if (key == "route" || (io::detail::meanings_of(key) & (means::start | means::end)) != 0) return true;
  }
  return options.columns.contains("start_time");
}

inline constexpr std::size_t surveyed_bytes = std::size_t{1} << 20;

/// The trips of `text`, which is JSON in UTF-8, as CSV that reads from it. Where it holds none, it is left unread.
inline std::optional<io::byte_source> json_trips(io::byte_source& text, const io::read_options& options) {
  if (!has_key_of_a_trip(io::detail::peek(text, io::detail::conversion_bytes), options)) return std::nullopt;
  std::optional<json_layout> layout = json_surveyor(io::detail::peek(text, surveyed_bytes), options).find();
  if (!layout) return std::nullopt;
  return json_converter::as_table(text, std::move(*layout));
}

/// Whether a list of objects opens within the first object before any closes, as it does in every feed's snapshot.
inline bool starts_as_a_feed(std::string_view head) {
  head = head.substr(0, head.find('}'));
  for (std::size_t at = head.find('{'); (at = head.find('[', at)) != std::string_view::npos; ++at) {
    const std::size_t item = head.find_first_not_of(" \t\r\n", at + 1);
    if (item < head.size() && head[item] == '{') return true;
  }
  return false;
}

/// As json_trips(), for a table that was saved with an object for each row, and that `is_wanted(table)` takes.
template <class Test>
std::optional<io::byte_source> json_rows(io::byte_source& text, const Test& is_wanted) {
  if (starts_as_a_feed(io::detail::peek(text, io::detail::conversion_bytes))) return std::nullopt;
  const io::read_options options;
  auto layout = json_surveyor(io::detail::peek(text, surveyed_bytes), options).find_outermost(text.name, is_wanted);
  if (!layout) return std::nullopt;
  return json_converter::as_table(text, std::move(*layout));
}

}  // namespace flipq::feeds::detail
