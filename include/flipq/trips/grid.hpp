// Square cells that cover the Earth, for vehicles that are parked anywhere.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/trips/position.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <string>
#include <vector>

namespace flipq {
namespace detail {

inline constexpr double radians_per_degree = std::numbers::pi / 180;

struct degree_lengths {
  double north = 0;
  double east = 0;

  /// The square of the distance between two points near this latitude.
  [[nodiscard]] double square_metres(position a, position b) const {
    const double across = std::abs(a.longitude - b.longitude);
    const double x = std::min(across, 360 - across) * east;
    const double y = (a.latitude - b.latitude) * north;
    return x * x + y * y;
  }
};

/// The metres in a degree of latitude and of longitude, on the WGS 84 ellipsoid.
inline degree_lengths degree_lengths_at(double latitude) {
  constexpr double equatorial_radius = 6378137;
  constexpr double eccentricity_squared = 6.69437999014e-3;
  const double sine = std::sin(latitude * radians_per_degree);
  const double w = 1 - eccentricity_squared * sine * sine;
  const double normal = equatorial_radius / std::sqrt(w) * radians_per_degree;
  return {normal * (1 - eccentricity_squared) / w, normal * std::cos(latitude * radians_per_degree)};
}

/// Treats the ground as flat, which is good to a part in ten thousand across a city.
inline double metres_between(position a, position b) {
  return std::sqrt(degree_lengths_at((a.latitude + b.latitude) / 2).square_metres(a, b));
}

}  // namespace detail

/// Cells depend on their size alone, never on the data, so runs on different files can be compared.
///
/// Rows are counted from the South Pole and columns from the antimeridian. No lattice of equal squares fits a globe,
/// so the columns line up within belts of about 20 km and shift between belts. Cells of up to 10 km are within 1% of
/// their size, except within a hundred cells of a pole.
class grid {
 public:
  /// A key that is cheap to find and to hash. Use name() in what people read.
  using cell = std::uint64_t;

  static constexpr double smallest_metres = 1;
  static constexpr double largest_metres = 100'000;

  explicit grid(double metres) : metres_(metres) {
    detail::check(metres >= smallest_metres && metres <= largest_metres, "grid", "metres", metres, "1 to 100000");
    for (std::size_t degree = 0; degree < 180; ++degree) {
      const double height = detail::degree_lengths_at(static_cast<double>(degree) - 89.5).north;
      rows_below_[degree + 1] = rows_below_[degree] + height / metres;
    }
    belt_rows_ = std::max(1U, static_cast<std::uint32_t>(belt_metres / metres));
    for (double row = 0; row <= rows_below_.back(); row += belt_rows_) {
      const double latitude = latitude_of(row + belt_rows_ / 2.0);
      belt_columns_.push_back(std::abs(latitude) < polar_latitude ? columns_around(latitude) : 0);
    }
  }

  [[nodiscard]] double metres() const { return metres_; }

  [[nodiscard]] cell cell_of(position point) const {
    if (!(std::abs(point.latitude) <= 90)) detail::reject("grid::cell_of", "latitude", point.latitude, "-90 to 90");
    if (!(std::abs(point.longitude) <= 180)) {
      detail::reject("grid::cell_of", "longitude", point.longitude, "-180 to 180");
    }
    const double degrees = point.latitude + 90;
    const std::uint32_t whole = std::min(static_cast<std::uint32_t>(degrees), 179U);
    const auto row = static_cast<std::uint32_t>(rows_below_[whole] +
                                                (degrees - whole) * (rows_below_[whole + 1] - rows_below_[whole]));
    const std::uint32_t columns = columns_in(row);
    const auto column = static_cast<std::uint32_t>((point.longitude + 180) / 360 * columns);
    return cell{row} << 32 | (column < columns ? column : 0);
  }

  /// The size, row and column, such as "800m-r18137-c11180".
  [[nodiscard]] std::string name(cell key) const {
    return std::to_string(std::lround(metres_)) + "m-r" + std::to_string(row_of(key)) + "-c" +
           std::to_string(column_of(key));
  }

  [[nodiscard]] position centre(cell key) const { return point_in(key, 0.5, 0.5); }

  /// Anticlockwise from the south-west.
  [[nodiscard]] std::array<position, 4> corners(cell key) const {
    return {point_in(key, 0, 0), point_in(key, 0, 1), point_in(key, 1, 1), point_in(key, 1, 0)};
  }

 private:
  static constexpr double belt_metres = 20'000;
  /// Beyond this the parallels shorten too quickly for rows to share their columns.
  static constexpr double polar_latitude = 70;

  static std::uint32_t row_of(cell key) { return static_cast<std::uint32_t>(key >> 32); }
  static std::uint32_t column_of(cell key) { return static_cast<std::uint32_t>(key); }

  [[nodiscard]] double latitude_of(double row) const {
    if (row >= rows_below_.back()) return 90;
    const auto below = std::upper_bound(rows_below_.begin(), rows_below_.end(), row) - 1;
    return static_cast<double>(below - rows_below_.begin()) - 90 + (row - below[0]) / (below[1] - below[0]);
  }

  [[nodiscard]] std::uint32_t columns_around(double latitude) const {
    const double columns = std::round(360 * detail::degree_lengths_at(latitude).east / metres_);
    return static_cast<std::uint32_t>(std::max(columns, 1.0));
  }

  [[nodiscard]] std::uint32_t columns_in(std::uint32_t row) const {
    const std::uint32_t shared = belt_columns_.at(row / belt_rows_);
    return shared != 0 ? shared : columns_around(latitude_of(row + 0.5));
  }

  [[nodiscard]] position point_in(cell key, double north, double east) const {
    return {latitude_of(row_of(key) + north), (column_of(key) + east) / columns_in(row_of(key)) * 360 - 180};
  }

  double metres_;
  std::array<double, 181> rows_below_{};  ///< Between the South Pole and each whole degree.
  std::uint32_t belt_rows_ = 1;
  std::vector<std::uint32_t> belt_columns_;  ///< 0 where each row has its own number.
};

}  // namespace flipq
