// The paper's estimators and busy-time, in the form that flipq::estimate() takes.
//
// Where several doubts apply to a row, its status is the first of: not_converged, not_identified, oversupplied,
// poor_fit, short_window, extrapolated. None of them hides the value.
#pragma once

#include <flipq/city/row.hpp>
#include <flipq/estimate/busy_time.hpp>
#include <flipq/estimate/estimator.hpp>
#include <flipq/estimate/ks_test.hpp>
#include <flipq/estimate/newton.hpp>
#include <flipq/estimate/one_sided.hpp>
#include <flipq/estimate/two_sided.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>

namespace flipq {

struct method_options {
  std::size_t min_gvsts = detail::default_min_gvsts;  ///< Fewer give no estimate.
  tie_rule ties = tie_rule::drop_off_first;
  double significance = 0.05;  ///< Of the test of fit: ks_test(), or calibrated_test() for busy-time. 0 turns it off.
};

/// The GVSTs of the window that estimate() hands to an estimator.
inline gvst_sample extract_gvst(const window_data& data, const gvst_options& options = {}) {
  if (!data.cache_.are_of(data.unit, data.spans)) return extract_gvst(data.unit, data.spans, options);
  return detail::match_periods(data.unit, data.spans, options.ties, std::min(data.pick_ups, data.drop_offs),
                               data.cache_);
}

namespace detail {

/// Calls `estimator` with the window's sample, unless the counts already show that it is too small.
template <class Estimator>
demand_estimate from_sample(const window_data& data, const method_options& options, const Estimator& estimator) {
  check_significance("estimate", options.significance);
  if (std::min(data.pick_ups, data.drop_offs) < options.min_gvsts) return {};
  return estimator(extract_gvst(data, {options.ties}));
}

/// A steady-state method: `estimator` with `settings`, and then the paper's test.
template <class Settings>
demand_estimate tested_fit(const window_data& data, const method_options& options,
                           queue_fit (&estimator)(const gvst_sample&, const Settings&), Settings settings = {}) {
  settings.capacity = data.capacity;
  settings.min_gvsts = options.min_gvsts;
  return from_sample(data, options, [&](const gvst_sample& sample) {
    const queue_fit fit = estimator(sample, settings);
    demand_estimate result{.status = fit.status, .demand_per_hour = fit.demand_per_hour};
    const bool testable = fit.status == estimate_status::ok || fit.status == estimate_status::short_window ||
                          fit.status == estimate_status::extrapolated;
    if (testable && options.significance > 0) {
      const auto test = ks_test(sample, fit);
      if (test && test->rejects(options.significance)) result.status = estimate_status::poor_fit;
    }
    return result;
  });
}

}  // namespace detail

struct one_sided_method {
  method_options options{};
  demand_estimate operator()(const window_data& data) const { return detail::tested_fit(data, options, one_sided); }
};

struct newton_method {
  method_options options{};
  demand_estimate operator()(const window_data& data) const { return detail::tested_fit(data, options, newton); }
};

struct two_sided_method {
  method_options options{};
  ridge_stop stop = ridge_stop::observed_flow;
  /// A template for the reason that two_sided() is one.
  template <std::same_as<double> Real = double>
  demand_estimate operator()(const window_data& data) const {
    return detail::tested_fit<two_sided_options>(data, options, two_sided<Real>, {.stop = stop});
  }
};

struct busy_time_method {
  method_options options{};
  demand_estimate operator()(const window_data& data) const {
    return detail::from_sample(data, options, [&](const gvst_sample& sample) {
      return busy_time(sample, {.min_gvsts = options.min_gvsts, .significance = options.significance});
    });
  }
};

/// Whether a row of a steady-state method has a value from a window too short for it, whichever status it shows.
template <class Id>
bool window_too_short(const row<Id>& result) {
  if (result.status == estimate_status::short_window) return true;
  if (!result.demand_per_hour || *result.demand_per_hour <= 0 || result.drop_offs == 0) return false;
  const double supply = static_cast<double>(result.drop_offs) / result.hours;
  const double window_hours = to_seconds(result.window.length()) / detail::seconds_per_hour;
  return window_hours < detail::steady_state_hours(supply, *result.demand_per_hour, result.capacity);
}

}  // namespace flipq
