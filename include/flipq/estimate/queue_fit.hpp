// What the paper's three steady-state estimators give, and the checks that they share.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/estimate/detail/observed_flow.hpp>
#include <flipq/estimate/status.hpp>
#include <flipq/queue/gvst.hpp>
#include <flipq/queue/likelihood.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>
#include <string_view>

namespace flipq {

struct queue_fit {
  /// Whether the estimate can be trusted. A doubtful one keeps its value.
  estimate_status status = estimate_status::too_little_data;
  std::optional<double> demand_per_hour{};  ///< mu.
  std::optional<double> supply_per_hour{};  ///< lambda; the observed rate of drop-offs, except for two_sided().
  int capacity = 1;
  bool converged = false;  ///< The solver met its tolerance; true of a closed form.
  /// A rate of two_sided() rests on a bound or at the observed flow, so the scores need not vanish. Only an upper
  /// bound makes the fit doubtful.
  bool on_bound = false;
  int iterations = 0;
};

/// The paper's screen: pick-ups are at least 0.8 of drop-offs. A unit that fails it is filling up, and seldom empty.
inline bool passes_screen(const gvst_sample& sample) { return 5 * sample.pick_ups >= 4 * sample.drop_offs; }

/// The share of riders who found no vehicle: 1 - observed / demand, at least 0. Takes any estimator's result.
template <class Fit>
std::optional<double> stockout_ratio(const gvst_sample& sample, const Fit& fit) {
  if (!fit.demand_per_hour) return std::nullopt;
  return *fit.demand_per_hour > 0 ? std::max(0.0, 1 - sample.pick_ups_per_hour() / *fit.demand_per_hour) : 0.0;
}

namespace detail {

/// The shortest period in which a queue with these rates counts as steady: twenty times its relaxation time.
///
/// Each period starts empty and cuts off its longest waits. That inflates a steady-state estimate in proportion to the
/// relaxation time over the period: at this length, up to 6% from a capacity of 3, and up to 15% at a capacity of 1.
inline double steady_state_hours(double supply_per_hour, double demand_per_hour, int capacity) {
  // The chain's spectral gap, lambda + mu - 2 sqrt(lambda mu) cos(pi / (K + 1)), written so that it does not cancel.
  const double root_supply = std::sqrt(supply_per_hour);
  const double root_demand = std::sqrt(demand_per_hour);
  const double drift = root_demand - root_supply;
  const double sine = std::sin(std::numbers::pi / 2 / (capacity + 1.0));
  return 20 / (drift * drift + 4 * root_supply * root_demand * sine * sine);
}

inline constexpr std::size_t default_min_gvsts = 10;

/// Each method here scales up the riders of the time with stock. Real riders bunch just after drop-offs, and the
/// smaller that time's share, the more the scaling magnifies them.
inline constexpr double least_stocked_share = 1.0 / 3;

/// How far an estimate may lie from the demand that explains the observed flow. Where the unit is often full, one-sided
/// lies above that and Newton below, however large the sample; so does a two-sided search that went up the ridge.
inline constexpr double largest_flow_gap = 0.05;

/// Checks a sample, which a caller may have filled in, and gives its mean GVST; 0 where it has none.
inline double checked_mean(std::string_view function, const gvst_sample& sample) {
  if (sample.gvsts.empty()) return 0;
  const std::size_t count = sample.gvsts.size();
  check_positive(function, "the sample's hours", sample.hours);
  check(sample.periods >= 1, function, "the sample's periods", sample.periods, "at least 1");
  check(sample.drop_offs >= count, function, "the sample's drop_offs", sample.drop_offs, "at least its GVSTs");
  check(sample.pick_ups >= count, function, "the sample's pick_ups", sample.pick_ups, "at least its GVSTs");
  const double mean = checked_total<double>(function, sample.gvsts) / static_cast<double>(count);
  constexpr double rounding = 1 + 1e-9;
  check(mean <= sample.hours * rounding, function, "the mean GVST", mean, "in hours, and so within the sample's hours");
  return mean;
}

/// Why a sample gives no estimate, if it gives none. `waiting` is the time that the estimator divides by.
inline std::optional<estimate_status> lack_of_data(const gvst_sample& sample, std::size_t min_gvsts, double waiting) {
  if (sample.gvsts.empty() || sample.gvsts.size() < min_gvsts) return estimate_status::too_little_data;
  if (!std::isfinite(static_cast<double>(sample.gvsts.size()) / waiting)) return estimate_status::coarse_times;
  return std::nullopt;
}

/// The status of a fit that its solver had no quarrel with.
inline estimate_status steady_state_status(const gvst_sample& sample, double mean_gvst, double demand_per_hour,
                                           int capacity) {
  if (!passes_screen(sample)) return estimate_status::oversupplied;
  const double period = sample.hours / static_cast<double>(sample.periods);
  if (period < steady_state_hours(sample.drop_offs_per_hour(), demand_per_hour, capacity)) {
    return estimate_status::short_window;
  }
  const auto flow = rates_at_observed_flow(sample.drop_offs_per_hour(), mean_gvst, capacity);
  if (!flow || std::abs(demand_per_hour - flow->demand) > largest_flow_gap * flow->demand) {
    return estimate_status::poor_fit;
  }
  // This also catches an estimate so inflated that it makes a short window look long enough.
  if (sample.pick_ups_per_hour() < least_stocked_share * demand_per_hour) return estimate_status::extrapolated;
  return estimate_status::ok;
}

}  // namespace detail
}  // namespace flipq
