// Demand from the time in which the unit is known to have stock.
//
// While a dropped-off vehicle is still unmatched, every rider is served and seen. So demand = matched pick-ups / that
// time. This needs no capacity, no steady state and no Poisson drop-offs. It does need riders to come as often in the
// rest of the window, and no truck to take the vehicles that it counts on.
#pragma once

#include <flipq/estimate/detail/kolmogorov.hpp>
#include <flipq/estimate/estimator.hpp>
#include <flipq/estimate/queue_fit.hpp>

#include <cmath>
#include <cstddef>
#include <optional>

namespace flipq {

struct busy_time_options {
  std::size_t min_gvsts = detail::default_min_gvsts;  ///< Fewer give no estimate.
  double significance = 0.05;                         ///< Of calibrated_test(); 0 turns it off.
};

/// Tests that the matched pick-ups are uniform on the busy clock, as Poisson riders make them. Nothing is fitted and
/// the times are independent, so the p-value holds. None where the sample has no pick-up in its busy time.
inline std::optional<test_result> calibrated_test(const gvst_sample& sample) {
  detail::check_non_negative("calibrated_test", "the sample's busy_hours", sample.busy_hours);
  for (const double time : sample.busy_clock) {
    detail::check(time >= 0 && time <= sample.busy_hours, "calibrated_test", "a time of busy_clock", time,
                  "from 0 to busy_hours");
  }
  if (!std::isnormal(static_cast<double>(sample.busy_clock.size()) / sample.busy_hours)) return std::nullopt;
  return detail::uniformity_test(sample.busy_clock, sample.busy_hours);
}

namespace detail {

inline void check_significance(std::string_view function, double significance) {
  check(significance >= 0 && significance < 1, function, "significance", significance, "at least 0 and below 1");
}

/// The 95% interval for the mean of a Poisson count of at least 1. This is Byar's form of the exact one, from which it
/// differs by under 0.2% from a count of 10.
inline interval poisson_interval(double count) {
  const auto gamma_quantile = [](double shape, double normal_quantile) {
    const double root = 1 - 1 / (9 * shape) + normal_quantile / (3 * std::sqrt(shape));
    return shape * root * root * root;
  };
  constexpr double z = 1.959963984540054;
  return {gamma_quantile(count, -z), gamma_quantile(count + 1, z)};
}

}  // namespace detail

/// The status is poor_fit where calibrated_test() rejects, or where more riders were served than the interval allows;
/// and extrapolated where the unit was known to have stock for under a third of the time.
inline demand_estimate busy_time(const gvst_sample& sample, const busy_time_options& options = {}) {
  detail::check_significance("busy_time", options.significance);
  detail::checked_mean("busy_time", sample);
  detail::check_non_negative("busy_time", "the sample's busy_hours", sample.busy_hours);
  if (const auto lack = detail::lack_of_data(sample, options.min_gvsts, sample.busy_hours)) return {.status = *lack};

  const auto matched = static_cast<double>(sample.gvsts.size());
  const interval riders = detail::poisson_interval(matched);
  const interval range{riders.low / sample.busy_hours, riders.high / sample.busy_hours};
  const auto test = calibrated_test(sample);
  estimate_status status = estimate_status::ok;
  if (range.high < sample.pick_ups_per_hour() || (test && test->rejects(options.significance))) {
    status = estimate_status::poor_fit;
  } else if (sample.busy_hours < detail::least_stocked_share * sample.hours) {
    status = estimate_status::extrapolated;
  }
  return {.status = status, .demand_per_hour = matched / sample.busy_hours, .demand_interval = range};
}

}  // namespace flipq
