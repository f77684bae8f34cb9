// Stations as station lists and status feeds describe them.
#pragma once

#include <flipq/trips/history.hpp>
#include <flipq/trips/position.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace flipq::feeds::detail {

/// What a station can be known by, the most trusted first. Trip files use any of them.
inline constexpr std::array<std::string_view, 5> label_names{"station_id", "short_name", "legacy_id", "external_id",
                                                             "name"};
inline constexpr std::size_t label_count = label_names.size();
inline constexpr std::size_t name_label = label_count - 1;

struct station {
  std::array<std::string, label_count> labels{};
  std::optional<position> location{};
  std::optional<int> capacity{};
  std::vector<stock_poll> polls{};

  /// The most trusted label that it has; label_count if it has none.
  [[nodiscard]] std::size_t main_label() const {
    return std::find_if(labels.begin(), labels.end(), [](const auto& label) { return !label.empty(); }) -
           labels.begin();
  }

  /// Takes what is still unknown from another record of the same station. Of two capacities the larger holds, since it
  /// has to bound the stock at all times.
  void learn(const station& other) {
    for (std::size_t i = 0; i < label_count; ++i) {
      if (labels[i].empty()) labels[i] = other.labels[i];
    }
    if (!location) location = other.location;
    capacity = std::max(capacity, other.capacity);
  }
};

/// Holds each station once, however often it is listed.
class station_set {
 public:
  /// `record` needs a label. Gives the station's index.
  std::size_t add(const station& record) {
    const std::size_t label = record.main_label();
    const auto [entry, is_new] = index_[label].try_emplace(record.labels[label], stations.size());
    if (is_new) stations.emplace_back();
    stations[entry->second].learn(record);
    return entry->second;
  }

  [[nodiscard]] std::optional<position> position_of(const std::string& station_id) const {
    const auto entry = index_[0].find(station_id);
    return entry == index_[0].end() ? std::nullopt : stations[entry->second].location;
  }

  std::vector<station> stations;

 private:
  std::array<std::unordered_map<std::string, std::size_t>, label_count> index_;
};

}  // namespace flipq::feeds::detail
