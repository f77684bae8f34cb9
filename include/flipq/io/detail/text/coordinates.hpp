// Coordinates as trip files hold them: sometimes swapped, zero or rounded.
#pragma once

#include <flipq/io/detail/text/number.hpp>
#include <flipq/trips/position.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace flipq::io::detail {

/// The median of each coordinate, which a few wild fixes do not move. `points` is not empty.
inline position median_position(std::vector<position> points) {
  const auto middle = points.begin() + static_cast<std::ptrdiff_t>(points.size() / 2);
  const auto median = [&](double position::*axis) {
    std::nth_element(points.begin(), middle, points.end(), [&](auto& a, auto& b) { return a.*axis < b.*axis; });
    return (*middle).*axis;
  };
  return {median(&position::latitude), median(&position::longitude)};
}

inline position swapped(position point) { return {point.longitude, point.latitude}; }

inline double degrees_between(position a, position b) {
  return std::max(std::abs(a.latitude - b.latitude), std::abs(a.longitude - b.longitude));
}

inline bool is_nearer_swapped(position point, position centre) {
  return degrees_between(point, centre) > 2 && degrees_between(swapped(point), centre) < 1;
}

struct position_reading {
  std::optional<position> point{};
  bool swapped = false;
  bool bad = false;  ///< Something was written, but it is no place.
};

/// Two cells as a position. They are swapped back where that alone puts them on inhabited land, or near `centre`.
inline position_reading read_position(std::string_view latitude, std::string_view longitude,
                                      const std::optional<position>& centre) {
  const auto north = parse_number(latitude);
  const auto east = parse_number(longitude);
  if (!north || !east) return {.bad = !is_missing(latitude) || !is_missing(longitude)};
  // Exports write 0, and some 1 or -1, for no fix. The nearest coast is 300 km from any of those points.
  if (*north == 0 || (std::abs(*north) <= 1 && std::abs(*east) <= 1)) return {.bad = true};
  const auto inhabited = [](position p) { return p.latitude > -60 && p.latitude < 84 && std::abs(p.longitude) <= 180; };
  const position written{*north, *east};
  if (centre && *east == 0 && degrees_between(written, *centre) > 1) return {.bad = true};
  if (inhabited(swapped(written)) && (!inhabited(written) || (centre && is_nearer_swapped(written, *centre)))) {
    return {swapped(written), true};
  }
  return inhabited(written) ? position_reading{written} : position_reading{.bad = true};
}

/// The longitude and the latitude, as written, of well-known text such as "POINT (10.7 59.9)".
inline std::optional<std::array<std::string_view, 2>> point_parts(std::string_view text) {
  if (text.starts_with("SRID=4326;")) text.remove_prefix(text.find(';') + 1);
  const std::size_t open = text.find('(');
  if (!is_word(text.substr(0, 5), "point") || open == std::string_view::npos || !text.ends_with(')')) return {};
  text = text.substr(open + 1, text.size() - open - 2);
  std::array<std::string_view, 2> parts;
  for (std::string_view& part : parts) {
    text = trimmed(text);
    part = text.substr(0, text.find_first_of(" \t\xC2"));
    text.remove_prefix(part.size());
  }
  if (parts[0].ends_with(',')) parts[0].remove_suffix(1);
  return parts;
}

/// As read_position(), of one cell of well-known text.
inline position_reading read_point(std::string_view text, const std::optional<position>& centre = {}) {
  const auto parts = point_parts(text);
  if (!parts) return {.bad = !is_missing(text) && !is_word(text, "point empty")};
  return read_position((*parts)[1], (*parts)[0], centre);
}

/// Tells coordinates that were rounded to a step longer than a cell's side.
class coarseness_test {
 public:
  explicit coarseness_test(double cell_metres) {
    constexpr double metres_per_degree = 111'000;
    while (metres_per_degree / (scale_ * 10) > cell_metres) scale_ *= 10;
  }

  bool operator()(position point) const { return is_round(point.latitude) && is_round(point.longitude); }

 private:
  [[nodiscard]] bool is_round(double degrees) const {
    return std::abs(degrees * scale_ - std::rint(degrees * scale_)) < 1e-6;
  }

  double scale_ = 1;
};

}  // namespace flipq::io::detail
