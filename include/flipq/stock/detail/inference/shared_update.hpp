// The maximisation step of what the units share. Each update is a ratio of counts, with a prior's worth added to both.
#pragma once

#include <flipq/detail/numerics.hpp>
#include <flipq/stock/detail/data/counts.hpp>
#include <flipq/stock/detail/inference/statistics.hpp>

#include <algorithm>
#include <span>
#include <vector>

namespace flipq::detail::stock {

// The deviations of the Gaussian windows, in slots.
inline constexpr float shape_window = 3;
inline constexpr float weather_window = 8;

inline constexpr float shape_weight = 2;     ///< Of a half hour's neighbours, in trips.
inline constexpr float usual_echo = 0.1F;    ///< Trips an hour; worth one hour.
inline constexpr float mean_weight = 2;      ///< That the mean profile has the city's shape, in units.
inline constexpr float learnt_share = 0.8F;  ///< The most of the prior's covariance that the units may teach.
inline constexpr float slip_weight = 200;    ///< In trips.
/// Every silence is weighed by the city's dispersion, so one unit with faulty records, or with a festival at its door,
/// may raise that only by this share, or by one part in the number of units. It keeps the rest to itself.
inline constexpr float most_pull = 0.02F;

/// Each half hour's own count, drawn towards its neighbours' only a little: where a system closes, the rate falls to
/// nothing at once.
inline void set_shape(shared_flow& flow, const by_half_hour& trips, const by_half_hour& hours) {
  const float mean = (trips.sum() + 1) / (hours.sum() + 1);
  for (int first = 0; first < half_hours; first += slots_per_day) {
    const auto seen = trips.part<slots_per_day>(first), time = hours.part<slots_per_day>(first);
    const auto smooth =
        (window_sums(seen, shape_window, true) + 1) / (window_sums(time, shape_window, true) + 1 / mean);
    flow.shape.set_part(first, (seen + shape_weight) / (time + shape_weight / smooth) / mean);
  }
}

inline void set_usual_weather(shared_flow& flow, const calendar& days) {
  flow.city = by_slot(days.slots());
  for (int slot = 0; slot < days.slots(); ++slot) flow.city[slot] = flow.shape[days.half_hour(slot)];
}

inline void update_weather(shared_flow& flow, const flow_statistics& sums, const shared_parameters& shared) {
  const auto weight = static_cast<float>(shared.priors.weather_weight);
  const by_slot exposure = sums.trips.due / flow.city;
  set_usual_weather(flow, shared.days);
  flow.city *= (window_sums(sums.trips.seen, weather_window) + weight) /
               (window_sums(exposure * flow.city, weather_window) + weight);
}

inline void update_echo(shared_flow& flow, const flow_statistics& sums) {
  flow.echo = static_cast<float>((sums.echoes.seen + usual_echo) / (sums.echoes.due / flow.echo + 1));
}

inline void update_dispersion(shared_flow& flow, const flow_statistics& sums, const stock_priors& priors) {
  double due = 0;
  for (const seen_and_due<double>& unit : sums.misses) due += unit.due;
  const double most_excess = std::max(most_pull, 1 / std::max(1.0F, sums.units)) * flow.dispersion * due;
  double seen = priors.dispersion * priors.dispersion_weight;
  for (const seen_and_due<double>& unit : sums.misses)
    seen += std::min(unit.seen, flow.dispersion * unit.due + most_excess);
  flow.dispersion = static_cast<float>(std::max(1.0, seen / (due + priors.dispersion_weight)));
}

/// The covariance is the units' own, mixed with a smooth one that rules where they are few.
inline void update_profile_prior(profile_prior& prior, const flow_statistics& sums, const stock_priors& priors) {
  prior.mean = sums.profiles / (sums.units + mean_weight);
  const float each = learnt_share / (sums.units + static_cast<float>(priors.profile_weight));
  for (int a = 0; a < bins; ++a) {
    for (int b = 0; b < bins; ++b) {
      const float spread = (sums.spread[a * bins + b] + sums.spread[b * bins + a]) / 2;
      prior.precision[a * bins + b] = each * spread + (1 - each * sums.units) * smooth_covariance(a, b);
    }
  }
  run_widest(inversion<bins>{prior.precision.data()});
}

/// Seen over exposure for each grade and size, drawn towards the same grade of all sizes, that towards the mean of
/// all, and that towards `usual`. The counts were due under `table`.
inline by_grade pooled(const seen_and_due<by_grade>& counts, const by_grade& table, float usual,
                       const stock_priors& priors) {
  const auto weight = static_cast<float>(priors.truck_weight), size_weight = static_cast<float>(priors.size_weight);
  const auto drawn = [](auto seen, auto exposure, auto prior, float by) {
    return (seen + by) / (exposure + by / prior);
  };
  const by_grade exposure = counts.due / table;
  floats<grades> all_seen, all_exposure;
  for (int first = 0; first < grades * sizes; first += grades) {
    all_seen += counts.seen.part<grades>(first);
    all_exposure += exposure.part<grades>(first);
  }
  const auto all = drawn(all_seen, all_exposure, drawn(all_seen.sum(), all_exposure.sum(), usual, weight), weight);
  by_grade result;
  for (int i = 0; i < grades * sizes; ++i) result[i] = drawn(counts.seen[i], exposure[i], all[i % grades], size_weight);
  return result;
}

inline void update_moves(shared_moves& moves, const statistics& sums, const stock_priors& priors) {
  moves.hazard = pooled(sums.visits, moves.hazard, static_cast<float>(priors.truck_visits_per_day / 24), priors);
  // Trips alone barely tell a quick refill from one that came just in time, so the fit would drift towards the second.
  moves.hazard = moves.hazard / (1 + static_cast<float>(priors.response_hours) * moves.hazard);
  moves.landing = pooled(sums.landings, moves.landing, 1, priors);
  moves.landing = moves.landing / moves.landing.mean();

  const auto slip = [&](const seen_and_due<double>& slips) {
    return static_cast<float>((slips.seen + slip_weight * priors.slips_per_trip) / (slips.due + slip_weight));
  };
  moves.slip_up = slip(sums.slips_up);
  moves.slip_down = slip(sums.slips_down);
}

inline void maximise(shared_parameters& shared, const statistics& sums) {
  for (const int flow : {riders, returns}) {
    update_weather(shared.flows[flow], sums.flows[flow], shared);
    update_echo(shared.flows[flow], sums.flows[flow]);
    update_dispersion(shared.flows[flow], sums.flows[flow], shared.priors);
    update_profile_prior(shared.flows[flow].prior, sums.flows[flow], shared.priors);
  }
  update_moves(shared.moves, sums, shared.priors);
}

/// The city's usual day, and for all the rest the priors: an update without data.
inline shared_parameters starting_parameters(const stock_priors& priors, calendar days, const half_hour_counts& all) {
  shared_parameters shared{priors, std::move(days)};
  for (const int flow : {riders, returns}) {
    set_shape(shared.flows[flow], all.trips[flow], all.hours);
    set_usual_weather(shared.flows[flow], shared.days);
  }
  maximise(shared, statistics(shared.days.slots()));
  return shared;
}

}  // namespace flipq::detail::stock
