// All the parameters of the hidden-stock model: those that a city's units share, and each unit's own.
#pragma once

#include <flipq/stock/detail/model/moves.hpp>
#include <flipq/stock/detail/model/rates.hpp>
#include <flipq/stock/priors.hpp>

namespace flipq::detail::stock {

struct shared_parameters {
  stock_priors priors;
  calendar days;
  by_flow<shared_flow> flows{};
  shared_moves moves{};
  float loyal = 0;  ///< See choice_weight().
};

/// The level that trucks leave at a unit, from what is `usual` and from its own `landings`. Neighbouring levels are not
/// smoothed: each round would blur them further, until a refill could not be told from an empty unit.
inline by_level own_landing(const by_level& usual, by_level landings, const stock_priors& priors) {
  for (std::size_t x = 0; x < usual.size(); ++x) landings[x] += static_cast<float>(priors.landing_weight) * usual[x];
  normalise(landings);
  return landings;
}

}  // namespace flipq::detail::stock
