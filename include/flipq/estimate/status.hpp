// Whether an estimate can be trusted, and if not, why.
#pragma once

#include <string_view>

namespace flipq {

/// Later releases may add values.
enum class estimate_status {
  ok,
  too_little_data,  ///< Too few events for this method.
  not_covered,      ///< The data does not reach this window on any reported day.
  out_of_service,   ///< The unit, or the whole system, was closed for the whole of it.
  stray_unit,       ///< A unit with a trip or two, such as a station of a neighbouring system.
  coarse_times,     ///< The clock is rounded too far to order drop-offs and pick-ups.
  not_converged,    ///< The solver ran out of steps before it met its tolerance.
  not_identified,   ///< The likelihood is flat here, or the fit rests on an upper bound.
  oversupplied,     ///< Fails the paper's screen: pick-ups are under 0.8 of drop-offs.
  poor_fit,         ///< A test of fit rejects the model, or the estimate contradicts the counts.
  short_window,     ///< A steady-state method on windows too short to reach a steady state.
  mostly_empty,     ///< The unit was nearly always empty, so the estimate leans on the model.
  extrapolated,     ///< The method saw stock for under a third of the time, and took that part for the whole.
  weak_evidence,    ///< The unit's records say little of its stock, so the estimate rests on what is usual.
  from_polls,       ///< There are no trips: demand is read from the changes between polls, which miss some riders.
};

/// The word in the program's `status` column.
constexpr std::string_view to_string(estimate_status status) {
  switch (status) {
    case estimate_status::ok:
      return "ok";
    case estimate_status::too_little_data:
      return "too_little_data";
    case estimate_status::not_covered:
      return "not_covered";
    case estimate_status::out_of_service:
      return "out_of_service";
    case estimate_status::stray_unit:
      return "stray_unit";
    case estimate_status::coarse_times:
      return "coarse_times";
    case estimate_status::not_converged:
      return "not_converged";
    case estimate_status::not_identified:
      return "not_identified";
    case estimate_status::oversupplied:
      return "oversupplied";
    case estimate_status::poor_fit:
      return "poor_fit";
    case estimate_status::short_window:
      return "short_window";
    case estimate_status::mostly_empty:
      return "mostly_empty";
    case estimate_status::extrapolated:
      return "extrapolated";
    case estimate_status::weak_evidence:
      return "weak_evidence";
    case estimate_status::from_polls:
      return "from_polls";
  }
  return "unknown";
}

/// Of a Kolmogorov-Smirnov test of fit.
struct test_result {
  double statistic = 0;  ///< The largest distance between the sample's distribution function and the model's.
  double p_value = 1;

  [[nodiscard]] bool rejects(double significance = 0.05) const { return p_value < significance; }
};

/// A 95% interval, in the unit of the value that it goes with.
struct interval {
  double low = 0;
  double high = 0;

  [[nodiscard]] bool contains(double value) const { return low <= value && value <= high; }
  friend bool operator==(const interval&, const interval&) = default;
};

}  // namespace flipq
