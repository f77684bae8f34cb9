// The log predictive score of trips that a fit has not seen.
#pragma once

#include <flipq/stock/detail/inference/fit.hpp>

#include <vector>

namespace flipq::detail::stock {

/// The weather of the scored days is found in this many rounds, with all else as it was fitted.
inline constexpr int weather_rounds = 3;

struct scores {
  double model = 0, never_blocked = 0;
  std::size_t pick_ups = 0;

  void add(const scores& other) {
    model += other.model;
    never_blocked += other.never_blocked;
    pick_ups += other.pick_ups;
  }
};

struct scored_unit {
  const unit_posterior* fitted;
  const unit_history* records;
};

/// Of the trips alone: polls and ids are not read. The likelihood is not tempered, so that it is a density.
inline scores score(const city_posterior& fit, const std::vector<scored_unit>& units, calendar days, unsigned threads) {
  shared_parameters shared = fit.shared;
  shared.days = std::move(days);
  for (shared_flow& flow : shared.flows) set_usual_weather(flow, shared.days);
  std::vector<timeline> lines(units.size());
  parallel_for(units.size(), threads, [&](std::size_t i) {
    const unit_history& all = *units[i].records;
    const unit_history trips{.pick_ups = all.pick_ups, .drop_offs = all.drop_offs, .in_service = all.in_service};
    lines[i] = timeline_builder(trips, units[i].fitted->range, {}, shared).build();
  });
  const auto sum_units = [&](const auto& zero, const auto& add) {
    return sum_over(units.size(), threads, zero, [&](auto& sum, std::size_t i, std::vector<float>& memory) {
      unit_state state{.landings = units[i].fitted->landings};
      for (int flow = 0; flow < lines[i].range.flows(); ++flow) state.own[flow] = units[i].fitted->flows[flow].own;
      unit_fit unit(shared, lines[i], state, memory);
      add(sum, unit);
    });
  };
  for (int round = 0; round < weather_rounds; ++round) {
    const statistics counts = sum_units(statistics(shared.days.slots()), [](statistics& sums, unit_fit& unit) {
      unit.expect();
      for (std::size_t flow = 0; flow < unit.flows().size(); ++flow) unit.flows()[flow].count_trips(sums.flows[flow]);
    });
    for (const int flow : {riders, returns}) update_weather(shared.flows[flow], counts.flows[flow], shared);
  }
  return sum_units(scores(), [](scores& sums, unit_fit& unit) {
    sums.model += unit.log_likelihood(false);
    for (const flow_fit& flow : unit.flows()) sums.never_blocked += flow.unblocked_log_likelihood();
    sums.pick_ups += static_cast<std::size_t>(unit.flows()[riders].trips());
  });
}

}  // namespace flipq::detail::stock
