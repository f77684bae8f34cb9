// The one steady queue that has the observed mean GVST and accepts drop-offs at the observed rate.
//
// By Little's law its mean stock is their product. That fixes rho, and so the shares of the time that it is full and
// empty, which are what the observed rate lacks of the supply and of the demand.
#pragma once

#include <flipq/queue/detail/series.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace flipq::detail {

struct flow_rates {
  double supply = 0;
  double demand = 0;
};

/// None where the mean stock does not fit in the unit.
inline std::optional<flow_rates> rates_at_observed_flow(double drop_offs_per_hour, double mean_gvst, int capacity) {
  const int levels = std::min(capacity, std::numeric_limits<int>::max() - 1) + 1;
  const double mean_stock = drop_offs_per_hour * mean_gvst;
  if (mean_stock >= capacity) return std::nullopt;
  // Vehicles and free places swap roles under 1 / rho. Up to rho = 1 the mean is convex in log rho, so Newton's method
  // overshoots once and then closes in.
  const bool mostly_full = 2 * mean_stock > capacity;
  const double target = mostly_full ? capacity - mean_stock : mean_stock;
  double ratio = target / (1 + target);
  for (int iteration = 0; iteration < 100; ++iteration) {
    const geometric_series<double> stock = sum_geometric(ratio, levels);
    const double step = (target - stock.mean) / stock.variance;
    if (!(std::abs(step) > 1e-12)) break;
    ratio = std::min(1.0, ratio * std::exp(step));
  }
  const stock_found<double> stock(mostly_full ? 1 : ratio, mostly_full ? ratio : 1, levels);
  return flow_rates{drop_offs_per_hour * (1 + stock.at_least(levels - 1) / stock.below(levels - 1)),
                    drop_offs_per_hour / stock.at_least(1)};
}

}  // namespace flipq::detail
