// The levels of a unit's stock, and the moves between them that leave no record: trucks, and slips of one vehicle.
#pragma once

#include <flipq/stock/detail/model/rates.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace flipq::detail::stock {

/// Units are pooled by the grade of their level. Each of the levels at an end has a grade to itself. Between them, a
/// unit with a capacity has grades by the share of it, and any other by the log of level over scale.
inline constexpr int end_grades = 3;
inline constexpr int share_grades = 8;
inline constexpr int log_grades = 16;
inline constexpr float grades_per_log = 4;
inline constexpr float grade_at_scale = 7.5F;
inline constexpr int grades = 3 * end_grades + share_grades + log_grades;
/// Operators treat large units unlike small ones, so each doubling of scale has its own grades.
inline constexpr int sizes = 5;
inline constexpr float smallest_scale = 1.5F;
/// Before any data, the chance that a truck leaves a level falls by e over this many scales, if there is no capacity.
inline constexpr float landing_reach = 3;
using by_grade = floats<std::size_t{grades} * sizes>;

/// A value for each level, and then zeros up to a multiple of widest_pack.
using by_level = std::vector<float>;

inline void normalise(by_level& values) {
  const float total = std::accumulate(values.begin(), values.end(), 0.0F);
  for (float& value : values) value /= total;
}

struct levels {
  int top = 1;
  bool bounded = false;  ///< Whether `top` is a capacity. Otherwise it is only as far as the chain looks.
  float scale = 1;       ///< One more than the mean swing of stock within a day.

  [[nodiscard]] int flows() const { return bounded ? 2 : 1; }
  [[nodiscard]] by_level zeros() const { return by_level((top + widest_pack) / widest_pack * widest_pack); }

  /// An index into by_grade.
  [[nodiscard]] int grade(int level) const {
    const int size = static_cast<int>(std::clamp(std::log2(scale / smallest_scale), 0.0F, sizes - 1.0F));
    const float place = grade_at_scale + grades_per_log * std::log(static_cast<float>(std::max(level, 1)) / scale);
    if (!bounded) {
      const int grade =
          level < end_grades ? level : end_grades + static_cast<int>(std::clamp(place, 0.0F, log_grades - 1.0F));
      return size * grades + 2 * end_grades + share_grades + grade;
    }
    if (level < end_grades && 2 * level <= top) return size * grades + level;
    if (top - level < end_grades) return size * grades + end_grades + top - level;
    return size * grades + 2 * end_grades + share_grades * level / top;
  }
  [[nodiscard]] float broad_landing(int level) const {
    return bounded ? 1 : std::exp(-std::min(10.0F, static_cast<float>(level) / (landing_reach * scale)));
  }
};

/// What the units share of the unrecorded moves.
struct shared_moves {
  by_grade hazard = by_grade::all(1);   ///< Truck visits an hour, by the grade found.
  by_grade landing = by_grade::all(1);  ///< Times broad_landing(), the level that a truck leaves.
  float slip_up = 0;                    ///< For each trip.
  float slip_down = 0;

  [[nodiscard]] by_level hazard_at(const levels& unit) const {
    by_level values = unit.zeros();
    for (int x = 0; x <= unit.top; ++x) values[x] = hazard[unit.grade(x)];
    return values;
  }
  [[nodiscard]] by_level landing_at(const levels& unit) const {
    by_level values = unit.zeros();
    for (int x = 0; x <= unit.top; ++x) values[x] = unit.broad_landing(x) * landing[unit.grade(x)];
    normalise(values);
    return values;
  }
};

}  // namespace flipq::detail::stock
