// Gathers the polls of each station, once each, whatever ids and files they came by.
#pragma once

#include <flipq/feeds/detail/join/match.hpp>
#include <flipq/feeds/detail/supply/change_log.hpp>
#include <flipq/feeds/detail/supply/supply.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

/// Status feeds mostly carry one id, which the trips may not use; the station list has the others. It also shows
/// where two feeds mean one station by different ids.
inline std::vector<station> identify_polled(std::vector<station> polled, const std::vector<station>& listed) {
  const station_matcher matcher(listed);
  std::vector<station> merged;
  std::vector<std::optional<std::size_t>> slot_of_listed(listed.size());
  for (std::size_t label = 0; label < label_count; ++label) {
    std::vector<station*> group;
    std::vector<sought_station> sought;
    for (station& one : polled) {
      if (one.main_label() != label) continue;
      group.push_back(&one);
      sought.push_back({one.labels[label], one.labels[name_label], one.location});
    }
    const station_matches matches = matcher.match(sought, label);
    for (std::size_t i = 0; i < group.size(); ++i) {
      const std::optional<std::size_t> found = matches.found[i];
      std::optional<std::size_t> own;
      std::optional<std::size_t>& slot = found ? slot_of_listed[*found] : own;
      if (!slot) {
        slot = merged.size();
        merged.push_back(found ? listed[*found] : station{});
      }
      station& whole = merged[*slot];
      whole.learn(*group[i]);
      if (whole.polls.empty()) std::swap(whole.polls, group[i]->polls);
      whole.polls.insert(whole.polls.end(), group[i]->polls.begin(), group[i]->polls.end());
    }
  }
  return merged;
}

/// Keeps one poll of each time: of those that differ, the one with most vehicles. Gives how many differed.
inline std::size_t count_polls_once(std::vector<stock_poll>& polls) {
  const auto before = [](const stock_poll& a, const stock_poll& b) {
    return std::tie(a.time, b.vehicles, b.renting, b.free_docks, a.returning) <
           std::tie(b.time, a.vehicles, a.renting, a.free_docks, b.returning);
  };
  if (!std::is_sorted(polls.begin(), polls.end(), before)) std::sort(polls.begin(), polls.end(), before);
  const auto agree = [](const stock_poll& a, const stock_poll& b) {
    return a.time == b.time && a.vehicles == b.vehicles && a.renting == b.renting;
  };
  polls.erase(std::unique(polls.begin(), polls.end(), agree), polls.end());
  const std::size_t different = polls.size();
  polls.erase(std::unique(polls.begin(), polls.end(), [](auto& a, auto& b) { return a.time == b.time; }), polls.end());
  return different - polls.size();
}

/// A station that never has a free dock has no docks at all, and is not full. Any other is neither empty nor full, but
/// out of order, while it shows no vehicle and no dock.
inline void read_absent_docks(std::vector<stock_poll>& polls) {
  const bool has_docks = std::any_of(polls.begin(), polls.end(), [](const auto& poll) { return poll.free_docks > 0; });
  for (stock_poll& poll : polls) {
    if (!has_docks) poll.free_docks.reset();
    if (poll.vehicles == 0 && poll.free_docks == 0) poll.renting = false;
  }
}

struct polled_stations {
  std::vector<station> stations{};
  std::size_t records = 0;
  std::size_t conflicts = 0;  ///< Records that gave a station a second count at one time.
  bool change_log = false;
};

/// Takes the polls out of `known`.
inline polled_stations gather_polls(supply& known) {
  polled_stations result{identify_polled(std::move(known.polled.stations), known.listed.stations)};
  for (station& one : result.stations) {
    result.conflicts += count_polls_once(one.polls);
    read_absent_docks(one.polls);
    result.records += one.polls.size();
  }
  result.change_log = fill_change_log(result.stations);
  return result;
}

}  // namespace flipq::feeds::detail
