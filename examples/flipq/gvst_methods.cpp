#include "methods.hpp"
#include "totals.hpp"
#include "words.hpp"

#include <flipq/city/methods.hpp>
#include <flipq/queue/distribution.hpp>

#include <algorithm>
#include <cmath>

namespace program {
namespace {

/// An estimator that goes on with what `for_unit(index)` gives. That is called from several threads, and can take note
/// of the unit on the way.
template <class ForUnit>
struct unit_by_unit {
  ForUnit for_unit;
};
template <class ForUnit>
unit_by_unit(ForUnit) -> unit_by_unit<ForUnit>;

/// Empty where there is nothing to draw.
std::optional<gvst_histogram> histogram_of(const flipq::gvst_sample& sample) {
  const double longest = sample.gvsts.empty() ? 0 : *std::max_element(sample.gvsts.begin(), sample.gvsts.end());
  if (longest <= 0) return std::nullopt;
  gvst_histogram histogram{.bin_hours = longest / gvst_histogram::bins};
  for (const double gvst : sample.gvsts) {
    ++histogram.counts[std::min(gvst_histogram::bins - 1, static_cast<std::size_t>(gvst / histogram.bin_hours))];
  }
  return histogram;
}

void add_fitted_counts(gvst_histogram& histogram, const flipq::queue_fit& fit, std::size_t sample_size) {
  const auto distribution = flipq::fitted_distribution(fit);
  if (!distribution) return;
  double below = 0;
  for (std::size_t bin = 1; bin <= gvst_histogram::bins; ++bin) {
    const double share = cdf(*distribution, static_cast<double>(bin) * histogram.bin_hours);
    histogram.fitted.push_back(std::round(10 * (share - below) * static_cast<double>(sample_size)));
    below = share;
  }
}

void warn_of_short_windows(method_result& result, const std::string& name) {
  std::size_t estimates = 0;
  std::size_t too_short = 0;
  for (const table_row& row : result.rows) {
    estimates += row.demand_per_hour ? 1 : 0;
    too_short += flipq::window_too_short(row) ? 1 : 0;
  }
  if (too_short == 0) return;
  result.warnings.push_back(name + " assumes a steady state, and the window is too short for one in " +
                            grouped(too_short) + " of its " + counted(estimates, "estimate") +
                            ", which tends to overstate demand; --method stock needs no steady state");
}

/// The two fitted rates of the steady-state method `name`. Busy-time fits no distribution.
flipq::queue_fit fit_queue(const std::string& name, const flipq::gvst_sample& sample, int capacity) {
  if (name == "two-sided") return flipq::two_sided(sample, {.capacity = capacity});
  if (name == "one-sided") return flipq::one_sided(sample, {.capacity = capacity});
  return name == "newton" ? flipq::newton(sample, {.capacity = capacity}) : flipq::queue_fit{};
}

/// Repeats the method on each row's sample, since a row keeps only one of the two fitted rates.
std::vector<std::optional<gvst_histogram>> histograms_of(const flipq::unit_history& unit,
                                                         const flipq::schedule& schedule, const std::string& name) {
  const int capacity = unit.capacity ? *unit.capacity : flipq::inferred_capacity(unit);
  std::vector<std::optional<gvst_histogram>> histograms;
  for (const flipq::daily_window& window : schedule.windows) {
    const flipq::gvst_sample sample = flipq::extract_gvst(unit, flipq::window_spans(schedule, window, unit.in_service));
    auto& histogram = histograms.emplace_back(histogram_of(sample));
    if (histogram) add_fitted_counts(*histogram, fit_queue(name, sample, capacity), sample.gvsts.size());
  }
  return histograms;
}

}  // namespace

std::function<flipq::demand_estimate(const flipq::window_data&)> gvst_estimator(const std::string& name) {
  if (name == "two-sided") return flipq::two_sided_method{};
  if (name == "one-sided") return flipq::one_sided_method{};
  if (name == "newton") return flipq::newton_method{};
  return flipq::busy_time_method{};
}

method_result run_gvst_method(const std::string& name, const results& found, const options& asked,
                              const flipq::run_options& run) {
  const flipq::city<std::string>& city = found.data.city;
  std::vector<std::vector<std::optional<gvst_histogram>>> by_unit(city.units.size());
  const auto for_unit = [&](std::size_t index) {
    if (asked.report && by_unit[index].empty()) by_unit[index] = histograms_of(city.units[index], asked.schedule, name);
    return gvst_estimator(name);
  };
  method_result result = estimate_with(unit_by_unit{for_unit}, city, asked, run);
  for (std::size_t i = 0; asked.report && i < result.rows.size(); ++i) {
    const table_row& row = result.rows[i];
    result.histograms.push_back(row.demand_per_hour ? by_unit[row.unit_index][i % found.window_count] : std::nullopt);
  }
  if (name != "busy-time") warn_of_short_windows(result, name);
  return result;
}

}  // namespace program
