// Tells a van's load from riders: far more vehicles come or go between two polls than around that time.
#pragma once

#include <flipq/trips/detail/dockless/idle_periods.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace flipq::detail {

/// Either the arrivals or the departures of a fleet.
class crowd_finder {
 public:
  explicit crowd_finder(const poll_timeline& polls) : polls_(polls), places_(polls.size()) {}

  void add(std::uint32_t interval, position place) { places_[interval].push_back(place); }

  /// Call once, after the last add().
  void sort() {
    for (std::vector<position>& places : places_) {
      std::sort(places.begin(), places.end(), [](position a, position b) { return a.latitude < b.latitude; });
    }
  }

  /// Friends ride in twos, threes and fours, so a crowd is five in a spot, or eight in a neighbourhood.
  [[nodiscard]] bool crowd_at(std::uint32_t interval, position place) const {
    const auto crowd = [&](double metres, std::size_t fewest) {
      if (places_[interval].size() < fewest) return false;
      return stands_out(interval, fewest, [&](std::size_t other) { return count_near(other, place, metres); });
    };
    return crowd(jitter_metres, 5) || crowd(600, 8);
  }

  /// Whether a large part of the `listed` vehicles came or went at once, anywhere.
  [[nodiscard]] bool surge_at(std::uint32_t interval, std::size_t listed) const {
    const std::size_t fewest = std::max(std::clamp<std::size_t>(listed / 2, 5, 12), listed / 10);
    return stands_out(interval, fewest, [&](std::size_t other) { return places_[other].size(); });
  }

 private:
  /// Whether the interval's count is at least `fewest` plus four times what the intervals around it lead one to expect.
  template <class Count>
  [[nodiscard]] bool stands_out(std::size_t interval, std::size_t fewest, const Count& count_in) const {
    constexpr std::size_t reach = 10;
    const std::size_t count = count_in(interval);
    if (count < fewest) return false;
    double others = 0;
    double seconds = 0;
    for (std::size_t i = interval - std::min(interval, reach); i <= interval + reach && i + 1 < polls_.size(); ++i) {
      if (i == interval || polls_.is_gap(i)) continue;
      others += static_cast<double>(count_in(i));
      seconds += polls_.length(i);
    }
    const double length = std::max(polls_.length(interval), polls_.usual_length());
    return seconds > 0 && static_cast<double>(count - fewest) >= std::floor(4 * others / seconds * length);
  }

  [[nodiscard]] std::size_t count_near(std::size_t interval, position place, double metres) const {
    // More than any van holds; stopping there keeps a depot from costing the square of its size.
    constexpr std::size_t plenty = 200;
    const std::vector<position>& places = places_[interval];
    const degree_lengths degree = degree_lengths_at(place.latitude);
    auto other = std::partition_point(places.begin(), places.end(), [&](position candidate) {
      return (place.latitude - candidate.latitude) * degree.north > metres;
    });
    std::size_t count = 0;
    for (; other != places.end() && count < plenty; ++other) {
      if ((other->latitude - place.latitude) * degree.north > metres) break;
      count += degree.square_metres(place, *other) <= metres * metres;
    }
    return count;
  }

  const poll_timeline& polls_;
  std::vector<std::vector<position>> places_;  ///< For each interval, from south to north.
};

}  // namespace flipq::detail
