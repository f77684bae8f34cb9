// Gives the stations of the trips what station lists and status feeds know of them, and says how many were found.
#pragma once

#include <flipq/feeds/detail/match.hpp>
#include <flipq/feeds/detail/supply.hpp>
#include <flipq/feeds/detail/words.hpp>
#include <flipq/io/dataset.hpp>

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

inline station_matches match_units(const io::dataset& data, const std::vector<station>& candidates) {
  std::vector<sought_station> units;
  units.reserve(data.places.size());
  for (std::size_t i = 0; i < data.places.size(); ++i) {
    units.push_back({data.city.ids()[i], data.places[i].name, data.places[i].location});
  }
  return station_matcher(candidates).match(units);
}

/// Notes how a join went. One that the user `asked` for and that finds nothing is an error.
inline void report_join(io::dataset& data, const std::string& source, const std::vector<station>& candidates,
                        const station_matches& matches, bool asked) {
  std::size_t pick_ups = 0;
  std::size_t matched_pick_ups = 0;
  for (std::size_t i = 0; i < matches.found.size(); ++i) {
    pick_ups += data.city.units[i].pick_ups.size();
    if (matches.found[i]) matched_pick_ups += data.city.units[i].pick_ups.size();
  }
  std::string text = source + ": matched " + io::detail::count_text(matches.count()) + " of the trips' " +
                     counted(matches.found.size(), "station");
  for (std::size_t label = 0; label < label_count; ++label) {
    if (matches.by_label[label] == 0) continue;
    text += matches.by_label[label] == matches.count() ? "" : ", " + io::detail::count_text(matches.by_label[label]);
    text += " by " + std::string(label_names[label]);
  }
  if (matches.respelled > 0) text += "; " + counted(matches.respelled, "id") + " matched only when read as a number";
  if (matches.refuted > 0)
    text += "; left out " + counted(matches.refuted, "equal id") + " whose place or name differs";
  if (matches.count() == 0 && !candidates.empty() && !matches.found.empty()) {
    const station& example = candidates.front();
    text += "; it has ids such as " + io::detail::in_quotes(example.labels[example.main_label()]) +
            ", and the trips such as " + io::detail::in_quotes(data.city.ids().front());
  }
  if (matches.count() == 0 && asked) throw io::input_error(text);
  if (matches.count() > 0 && matched_pick_ups < pick_ups) {
    text += "; they have " + std::to_string(100 * matched_pick_ups / pick_ups) + "% of the pick-ups";
  }
  (2 * matched_pick_ups > pick_ups ? data.summary.notes : data.summary.warnings).push_back(text);
}

/// Swaps latitude and longitude back where that brings a station among the others. Gives how many it did.
inline std::size_t put_back_swapped(std::vector<station>& stations) {
  std::vector<position> places;
  for (const station& one : stations) {
    if (one.location) places.push_back(*one.location);
  }
  if (places.size() < 3) return 0;
  const position centre = io::detail::median_position(places);
  std::size_t count = 0;
  for (station& one : stations) {
    if (!one.location || !io::detail::is_nearer_swapped(*one.location, centre)) continue;
    one.location = io::detail::swapped(*one.location);
    ++count;
  }
  return count;
}

inline void join_list(io::dataset& data, supply& known, bool asked) {
  std::vector<station>& stations = known.listed.stations;
  const std::string source = "station list " + known.list_intake.files.text();
  if (const std::size_t count = put_back_swapped(stations); count > 0) {
    data.summary.warnings.push_back(source + ": latitude and longitude were swapped for " + counted(count, "station") +
                                    ", and are put back");
  }
  const station_matches matches = match_units(data, stations);
  report_join(data, source, stations, matches, asked);
  std::size_t in_other_order = 0;
  std::size_t without_capacity = 0;
  for (std::size_t i = 0; i < matches.found.size(); ++i) {
    if (!matches.found[i]) continue;
    const station& listed = stations[*matches.found[i]];
    io::place& place = data.places[i];
    if (!listed.labels[name_label].empty()) place.name = listed.labels[name_label];
    // A station that was moved far is drawn where the trips had it.
    if (listed.location && (!place.location || same_site(*place.location, *listed.location))) {
      place.location = listed.location;
    } else if (listed.location && same_site(io::detail::swapped(*place.location), *listed.location)) {
      place.location = listed.location;
      ++in_other_order;
    }
    data.city.units[i].capacity = listed.capacity;
    without_capacity += !listed.capacity;
  }
  if (in_other_order > 0) {
    data.summary.warnings.push_back(source + " and the trips give latitude and longitude in opposite orders for " +
                                    counted(in_other_order, "station") + "; the list's order is used");
  }
  if (without_capacity == 0) return;
  (asked && without_capacity == matches.count() ? data.summary.warnings : data.summary.notes)
      .push_back(source + ": no usable capacity for " + counted(without_capacity, "matched station"));
}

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

/// A station that never has a free dock has no docks at all, and is not full.
inline void forget_absent_docks(std::vector<stock_poll>& polls) {
  if (std::any_of(polls.begin(), polls.end(), [](const stock_poll& poll) { return poll.free_docks > 0; })) return;
  for (stock_poll& poll : polls) poll.free_docks.reset();
}

inline void join_status(io::dataset& data, supply& known, bool asked) {
  std::vector<station> stations = identify_polled(std::move(known.polled.stations), known.listed.stations);
  const std::string source = "status " + known.status_intake.files.text();
  std::size_t polls = 0;
  std::size_t conflicts = 0;
  for (station& one : stations) {
    conflicts += count_polls_once(one.polls);
    forget_absent_docks(one.polls);
    polls += one.polls.size();
  }
  const std::string conflict =
      source + ": " + counted(conflicts, "record") + " gave a station a second count at one time";
  if (conflicts > 1 && conflicts * tolerated_one_in > polls) {
    throw io::input_error(conflict + "; it needs one row for each station and poll, with vehicle types added up");
  }
  if (conflicts > 0) data.summary.warnings.push_back(conflict + "; the larger is used");

  const station_matches matches = match_units(data, stations);
  report_join(data, source, stations, matches, asked);
  std::vector<std::size_t> takers(stations.size());
  for (const std::optional<std::size_t> found : matches.found) {
    if (found) ++takers[*found];
  }
  for (std::size_t i = 0; i < matches.found.size(); ++i) {
    if (!matches.found[i]) continue;
    station& polled = stations[*matches.found[i]];
    unit_history& unit = data.city.units[i];
    if (!unit.capacity) unit.capacity = polled.capacity;
    if (data.places[i].name.empty()) data.places[i].name = polled.labels[name_label];
    if (!data.places[i].location) data.places[i].location = polled.location;
    if (takers[*matches.found[i]] == 1) {
      unit.polls = std::move(polled.polls);
    } else if (!unit.pick_ups.empty()) {
      // A station whose id changed is two units, and each gets the polls of its own time.
      const auto life = std::minmax_element(unit.pick_ups.begin(), unit.pick_ups.end());
      std::copy_if(polled.polls.begin(), polled.polls.end(), std::back_inserter(unit.polls),
                   [&](const stock_poll& poll) { return poll.time >= *life.first && poll.time <= *life.second; });
    }
  }
}

}  // namespace flipq::feeds::detail
