// What the hidden-stock model believes before it sees a trip. docs/model.md says where each value enters.
#pragma once

#include <flipq/detail/check.hpp>

namespace flipq {

/// A weight says how much data a belief is worth: the larger it is, the less the data moves the belief.
struct stock_priors {
  double truck_visits_per_day = 0.3;  ///< At one unit.
  double truck_weight = 5;            ///< In visits.
  double response_hours = 0.1;        ///< The least time that a truck takes to come; added to each mean wait.
  double size_weight = 300;           ///< That trucks treat small and large units alike; in visits.
  double landing_weight = 40;         ///< That trucks leave a unit as full as others of its size; in visits.
  double slips_per_trip = 0.005;      ///< Vehicles that break or appear singly, each way.
  double dispersion = 1.5;            ///< The variance of the pick-ups in three hours over their mean.
  double dispersion_weight = 20;      ///< In trips.
  double loss_penalty = 0.15;         ///< Against rates that run away; see the update of the profile.
  double weather_weight = 20;         ///< That a day is like the others of its kind; in trips.
  double profile_weight = 20;         ///< That units' daily profiles differ smoothly; in units.
  double poll_error = 0.02;           ///< The chance that a poll is not the stock.
};

namespace detail {

inline void check_priors(const stock_priors& priors) {
  constexpr std::string_view name = "hidden_stock";
  // The model is in single precision, which these limits keep clear of.
  const auto within = [&](std::string_view prior, double value, double low, double high, std::string_view rule) {
    check(value >= low && value <= high, name, prior, value, rule);
  };
  const auto weight = [&](std::string_view prior, double value) { within(prior, value, 0.1, 1e9, "0.1 to 1e9"); };
  within("priors.truck_visits_per_day", priors.truck_visits_per_day, 1e-3, 100, "0.001 to 100");
  within("priors.response_hours", priors.response_hours, 0, 1000, "0 to 1000");
  within("priors.loss_penalty", priors.loss_penalty, 0, 1, "0 to 1");
  within("priors.slips_per_trip", priors.slips_per_trip, 1e-6, 0.1, "1e-6 to 0.1");
  within("priors.dispersion", priors.dispersion, 1, 100, "1 to 100");
  within("priors.poll_error", priors.poll_error, 1e-4, 0.5, "0.0001 to 0.5");
  weight("priors.truck_weight", priors.truck_weight);
  weight("priors.size_weight", priors.size_weight);
  weight("priors.landing_weight", priors.landing_weight);
  weight("priors.dispersion_weight", priors.dispersion_weight);
  weight("priors.weather_weight", priors.weather_weight);
  weight("priors.profile_weight", priors.profile_weight);
}

}  // namespace detail
}  // namespace flipq
