// The rates of the two flows: riders, who need a vehicle, and returns, which need a dock. Each mirrors the other.
#pragma once

#include <flipq/stock/detail/model/calendar.hpp>

#include <array>

namespace flipq::detail::stock {

/// Indices of the flows. A unit is *blocked* for riders while it is empty, and for returns while it is full.
inline constexpr int riders = 0;
inline constexpr int returns = 1;
template <class Value>
using by_flow = std::array<Value, 2>;

using bin_matrix = floats<std::size_t{bins} * bins>;

/// An *echo* is a trip that one of the other flow brought about: a rider docks and rides on, or takes a vehicle and
/// puts it back. Its rate falls with the hours since that trip, by `echo_fall` at each of these.
inline constexpr std::array<float, 3> echo_ends{0.025F, 0.125F, 0.25F};
inline constexpr float echo_fall = 0.1F;

inline float echo_shape(float since) {
  return since < echo_ends[0] ? 1 : since < echo_ends[1] ? echo_fall : since < echo_ends[2] ? echo_fall * echo_fall : 0;
}
/// The integral of echo_shape() from 0.
inline float echo_hours(float since) {
  return (1 - echo_fall) * (std::min(since, echo_ends[0]) + echo_fall * std::min(since, echo_ends[1])) +
         echo_fall * echo_fall * std::min(since, echo_ends[2]);
}

/// The Gaussian prior of a unit's log profile, less its log size.
struct profile_prior {
  by_bin mean;
  bin_matrix precision;
};

/// The prior's covariance where units are too few to teach it: a level, one for each kind of day, a swell over some
/// hours, a ripple over about one, and each bin's own part.
inline float smooth_covariance(int a, int b) {
  constexpr int hours = bins / 2;
  constexpr float level = 0.3F, day_level = 0.05F, swell = 0.1F, day_swell = 0.15F, ripple = 0.12F, own = 0.03F;
  constexpr float swell_hours = 3;
  const auto apart = static_cast<float>(std::min(std::abs(a - b) % hours, hours - std::abs(a - b) % hours));
  const float bell = std::exp(-apart * apart / (2 * swell_hours * swell_hours));
  const float within_day = day_level + day_swell * bell + ripple * std::exp(-apart) + (a == b ? own : 0);
  return level + swell * bell + (a / hours == b / hours ? within_day : 0);
}

/// What the units share of one flow.
struct shared_flow {
  by_half_hour shape = by_half_hour::all(1);  ///< The city's usual day.
  by_slot city;                               ///< The shape times the weather.
  float echo = 1;                             ///< Echoes an hour, at their height. None is ever lost.
  float dispersion = 1;
  profile_prior prior;
};

/// A unit's own parameters of one flow. Its rate is profile(bin) city(slot) + echo x echo_shape(since).
struct own_flow {
  by_bin log_profile{};  ///< The posterior's mean,
  by_bin variance{};     ///< and its variance.
  float log_echo = 0;    ///< Against the city's.
  float log_dispersion = 0;

  [[nodiscard]] by_bin profile() const { return exp(log_profile + variance / 2); }
  [[nodiscard]] float echo(const shared_flow& shared) const { return shared.echo * std::exp(log_echo); }
  [[nodiscard]] float dispersion(const shared_flow& shared) const {
    return std::max(shared.dispersion, std::exp(log_dispersion));
  }
};

}  // namespace flipq::detail::stock
