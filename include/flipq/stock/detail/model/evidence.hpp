// What polls and vehicle ids say of the level: the chance of each observation, but for a constant.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace flipq::detail::stock {

/// Of a wrong poll, the chance that it is one too high, and the chance of each count that is further off.
inline constexpr float poll_off_by_one = 0.45F;
inline constexpr float poll_far_off = 0.002F;

inline float poll_weight(int level, int polled, float error) {
  const int off = std::abs(level - polled);
  return off == 0 ? 1 - error : error * (off == 1 ? poll_off_by_one : poll_far_off);
}

/// The weight of a level below the floor that ids give. Not 0: a vehicle can be broken, or be taken away and brought
/// back.
inline constexpr float below_floor = 0.01F;

/// Which vehicle a rider took.
enum class choice : std::uint8_t {
  unknown,
  newest,   ///< The last that a rider left here.
  stayed,   ///< Another that a rider left here.
  trucked,  ///< One that no rider left here: any of those above the floor.
};

/// A share `loyal` of the riders take the newest vehicle, and the rest take any alike.
inline float choice_weight(int level, int floor, choice taken, float loyal) {
  const float any = 1 / static_cast<float>(std::max(level, 1));
  if (taken == choice::trucked) return any * std::max(below_floor, static_cast<float>(level - floor));
  return taken == choice::newest ? loyal + (1 - loyal) * any : any;
}

}  // namespace flipq::detail::stock
