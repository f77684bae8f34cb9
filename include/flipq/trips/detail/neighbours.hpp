// Each unit's nearest neighbours, by a k-d tree, so that neither crowds nor units at one place cost quadratic time.
#pragma once

#include <flipq/trips/history.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>
#include <vector>

namespace flipq::detail {

/// A rider considers this many units, and none further away than this.
inline constexpr std::size_t most_neighbours = 5;
inline constexpr float furthest_metres = 3000;

struct neighbour {
  std::size_t unit = 0;
  float metres = 0;
};

class neighbour_finder {
 public:
  /// Among those of `units` that have a location.
  neighbour_finder(const city_history& city, std::span<const std::size_t> units) {
    for (const std::size_t index : units) {
      if (city.units[index].location) sites_.push_back({in_space(*city.units[index].location), index});
    }
    split(sites_, 0);
  }

  /// The nearest first.
  [[nodiscard]] std::vector<neighbour> around(std::size_t unit, position place) const {
    std::vector<neighbour> found;
    search(sites_, 0, {in_space(place), unit}, found);
    return found;
  }

 private:
  struct site {
    std::array<double, 3> at;
    std::size_t unit;
  };

  static std::array<double, 3> in_space(position place) {
    constexpr double earth_radius = 6'371'000, radians = std::numbers::pi / 180;
    const double ring = earth_radius * std::cos(place.latitude * radians);
    return {ring * std::cos(place.longitude * radians), ring * std::sin(place.longitude * radians),
            earth_radius * std::sin(place.latitude * radians)};
  }

  static void split(std::span<site> sites, int axis) {
    if (sites.size() < 2) return;
    const std::size_t middle = sites.size() / 2;
    std::nth_element(sites.data(), &sites[middle], sites.data() + sites.size(),
                     [&](const site& a, const site& b) { return a.at[axis] < b.at[axis]; });
    split(sites.first(middle), (axis + 1) % 3);
    split(sites.subspan(middle + 1), (axis + 1) % 3);
  }

  static void search(std::span<const site> sites, int axis, const site& from, std::vector<neighbour>& found) {
    if (sites.empty()) return;
    const auto reach = [&] { return found.size() < most_neighbours ? furthest_metres : found.back().metres; };
    const std::size_t middle = sites.size() / 2;
    const std::array<double, 3>& at = sites[middle].at;
    const auto metres = static_cast<float>(std::hypot(at[0] - from.at[0], at[1] - from.at[1], at[2] - from.at[2]));
    if (sites[middle].unit != from.unit && metres < reach()) {
      const auto further = [&](const neighbour& other) { return other.metres > metres; };
      found.insert(std::find_if(found.begin(), found.end(), further), {sites[middle].unit, metres});
      found.resize(std::min(found.size(), most_neighbours));
    }
    const double beyond = from.at[axis] - at[axis];
    const std::array halves{sites.first(middle), sites.subspan(middle + 1)};
    search(halves[beyond < 0 ? 0 : 1], (axis + 1) % 3, from, found);
    if (std::abs(beyond) < reach()) search(halves[beyond < 0 ? 1 : 0], (axis + 1) % 3, from, found);
  }

  std::vector<site> sites_;
};

}  // namespace flipq::detail
