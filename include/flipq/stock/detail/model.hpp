// The parameters of the hidden-stock model: those that a city's units share, and each unit's own.
#pragma once

#include <flipq/stock/detail/moves.hpp>
#include <flipq/stock/detail/pace.hpp>
#include <flipq/stock/detail/profile.hpp>

#include <cstddef>
#include <vector>

namespace flipq::detail::stock {

struct city_model {
  calendar days;
  city_pace pace;
  profile_prior prior{};
  city_moves moves{};
  float choice_power = 0;  ///< A rider takes a given vehicle with a chance that falls as the level to this power.
};

struct city_totals {
  pace_totals pace;
  profile_totals profiles{};
  move_totals moves{};

  explicit city_totals(std::size_t slots) : pace(slots) {}

  void add(const city_totals& other) {
    pace.add(other.pace);
    profiles.add(other.profiles);
    moves.add(other.moves);
  }
};

/// All that a fit keeps of a unit.
struct unit_parameters {
  std::vector<float> logs;     ///< Of the profile, dispersion and echo, then of each level's hazard and landing.
  profile_values variances{};  ///< Of the profile's logs.
  bool settled = false;
  bool converged = false;
};

}  // namespace flipq::detail::stock
