// Gives the stations of the trips what station lists and status feeds know of them.
#pragma once

#include <flipq/feeds/detail/join/match.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/text/coordinates.hpp>

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <optional>
#include <string>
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

struct list_findings {
  std::size_t in_other_order = 0;  ///< Stations whose latitude and longitude the trips have the other way round.
  std::size_t without_capacity = 0;
};

inline list_findings join_list(io::dataset& data, const std::vector<station>& stations,
                               const station_matches& matches) {
  list_findings found;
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
      ++found.in_other_order;
    }
    data.city.units[i].capacity = listed.capacity;
    found.without_capacity += !listed.capacity;
  }
  return found;
}

/// Takes the polls out of `stations`.
inline void join_status(io::dataset& data, std::vector<station>& stations, const station_matches& matches) {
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
