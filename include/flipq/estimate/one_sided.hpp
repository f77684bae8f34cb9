// The paper's closed form: demand = observed supply + 1 / mean GVST.
//
// It is exact for a unit without a capacity, so it assumes that demand exceeds supply, and leans high where they are
// close.
#pragma once

#include <flipq/estimate/queue_fit.hpp>

#include <cstddef>
#include <limits>

namespace flipq {

struct one_sided_options {
  /// Plays no part in the value; only in the status and in ks_test(). The default is a unit without a limit.
  int capacity = std::numeric_limits<int>::max();
  std::size_t min_gvsts = detail::default_min_gvsts;  ///< Fewer give no estimate.
};

inline queue_fit one_sided(const gvst_sample& sample, const one_sided_options& options = {}) {
  detail::check_capacity("one_sided", options.capacity);
  const double mean_gvst = detail::checked_mean("one_sided", sample);
  if (const auto lack = detail::lack_of_data(sample, options.min_gvsts, mean_gvst)) {
    return {.status = *lack, .capacity = options.capacity};
  }
  const double demand = sample.drop_offs_per_hour() + 1 / mean_gvst;
  return {.status = detail::steady_state_status(sample, mean_gvst, demand, options.capacity),
          .demand_per_hour = demand,
          .supply_per_hour = sample.drop_offs_per_hour(),
          .capacity = options.capacity,
          .converged = true};
}

}  // namespace flipq
