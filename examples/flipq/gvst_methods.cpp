#include "methods.hpp"
#include "totals.hpp"
#include "words.hpp"

#include <flipq/city/methods.hpp>
#include <flipq/detail/parallel.hpp>
#include <flipq/queue/distribution.hpp>

#include <algorithm>
#include <cmath>

namespace program {
namespace {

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

/// `fit` repeats the method on a row's sample, since a row keeps only one of the two fitted rates.
template <class Fit>
void add_histograms(method_result& result, const results& found, const options& asked, const Fit& fit) {
  result.histograms.resize(result.rows.size());
  flipq::detail::parallel_for(result.rows.size(), asked.reading.threads, [&](std::size_t i) {
    const table_row& row = result.rows[i];
    if (!row.demand_per_hour) return;
    const flipq::unit_history& unit = found.data.city.units[row.unit_index];
    const flipq::gvst_sample sample = flipq::detail::match_periods(
        unit, flipq::window_spans(asked.plan, row.window, unit.in_service), flipq::method_options{}.ties);
    auto& histogram = result.histograms[i] = histogram_of(sample);
    if (histogram) add_fitted_counts(*histogram, fit(sample, row.capacity), sample.gvsts.size());
  });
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

template <class Method, auto Fit>
method_result run_steady_state(const std::string& name, const results& found, const options& asked,
                               const flipq::run_options& run) {
  method_result result = estimate_with(Method{}, found.data.city, asked, run);
  warn_of_short_windows(result, name);
  if (asked.report) {
    add_histograms(result, found, asked,
                   [](const flipq::gvst_sample& sample, int capacity) { return Fit(sample, {.capacity = capacity}); });
  }
  return result;
}

}  // namespace

method_result run_gvst_method(const std::string& name, const results& found, const options& asked,
                              const flipq::run_options& run) {
  if (name == "two-sided") return run_steady_state<flipq::two_sided_method, flipq::two_sided>(name, found, asked, run);
  if (name == "one-sided") return run_steady_state<flipq::one_sided_method, flipq::one_sided>(name, found, asked, run);
  if (name == "newton") return run_steady_state<flipq::newton_method, flipq::newton>(name, found, asked, run);
  method_result result = estimate_with(flipq::busy_time_method{}, found.data.city, asked, run);
  // Busy-time fits no distribution.
  if (asked.report) add_histograms(result, found, asked, [](const auto&, int) { return flipq::queue_fit{}; });
  return result;
}

}  // namespace program
