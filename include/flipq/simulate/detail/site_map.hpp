// Where the sites of a simulation are, and the nearest one that can serve a rider.
#pragma once

#include <flipq/trips/grid.hpp>
#include <flipq/trips/history.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace flipq::detail {

/// Metres from the city's origin.
struct site_point {
  double east = 0;
  double north = 0;
};

inline std::vector<std::optional<site_point>> site_points(const city_history& city) {
  std::vector<std::optional<site_point>> points;
  std::optional<position> origin;
  for (const unit_history& unit : city.units) {
    std::optional<site_point>& point = points.emplace_back();
    if (!unit.location) continue;
    if (!origin) origin = unit.location;
    const degree_lengths degree = degree_lengths_at((origin->latitude + unit.location->latitude) / 2);
    point = site_point{std::remainder(unit.location->longitude - origin->longitude, 360) * degree.east,
                       (unit.location->latitude - origin->latitude) * degree.north};
  }
  return points;
}

class site_map {
 public:
  /// A site without a point has no neighbour, and is nobody's.
  explicit site_map(std::vector<std::optional<site_point>> points = {})
      : points_(std::move(points)), ranks_(points_.size()) {
    for (std::size_t site = 0; site < points_.size(); ++site) {
      if (points_[site]) from_west_.push_back(site);
    }
    std::stable_sort(from_west_.begin(), from_west_.end(),
                     [&](std::size_t a, std::size_t b) { return points_[a]->east < points_[b]->east; });
    for (std::size_t rank = 0; rank < from_west_.size(); ++rank) ranks_[from_west_[rank]] = rank;
  }

  /// 0 where either has no point.
  [[nodiscard]] double metres(std::size_t a, std::size_t b) const {
    if (!points_[a] || !points_[b]) return 0;
    return std::hypot(points_[a]->east - points_[b]->east, points_[a]->north - points_[b]->north);
  }

  /// The nearest other site, under `reach` metres away, for which `fits(site)` holds. It looks east and west in turn,
  /// no further than the best so far.
  template <class Fits>
  [[nodiscard]] std::optional<std::size_t> nearest(std::size_t from, double reach, const Fits& fits) const {
    std::optional<std::size_t> best;
    if (!points_[from]) return best;
    const auto look = [&](std::size_t rank) {
      const std::size_t site = from_west_[rank];
      if (std::abs(points_[site]->east - points_[from]->east) >= reach) return false;
      if (std::abs(points_[site]->north - points_[from]->north) < reach && fits(site) && metres(from, site) < reach) {
        reach = metres(from, site);
        best = site;
      }
      return true;
    };
    const std::size_t own = ranks_[from];
    bool west = true;
    bool east = true;
    for (std::size_t step = 1; west || east; ++step) {
      west = west && step <= own && look(own - step);
      east = east && own + step < from_west_.size() && look(own + step);
    }
    return best;
  }

 private:
  std::vector<std::optional<site_point>> points_;
  std::vector<std::size_t> ranks_;  // of each site in from_west_
  std::vector<std::size_t> from_west_;
};

}  // namespace flipq::detail
