// Estimates from the trips alone, and compares that with what the polls show.
#pragma once

#include <flipq/check/scores.hpp>
#include <flipq/city/estimate.hpp>
#include <flipq/trips/finish.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace flipq::detail {

/// A poll speaks for the time until the next, and for an hour at most.
struct polled_spans {
  std::vector<time_span> covered{};
  std::vector<time_span> empty{};
};

/// No time for a unit that is often closed, whose trips cannot tell that from being empty.
inline polled_spans polled_spans_of(const unit_history& unit) {
  constexpr double steady_share = 0.99;
  const auto renting = std::count_if(unit.polls.begin(), unit.polls.end(), [](auto& poll) { return poll.renting; });
  polled_spans time;
  if (static_cast<double>(renting) < steady_share * static_cast<double>(unit.polls.size())) return time;
  const auto extend = [](std::vector<time_span>& spans, time_span span) {
    if (spans.empty() || spans.back().end < span.begin) spans.push_back(span);
    spans.back().end = span.end;
  };
  for (std::size_t i = 0; i + 1 < unit.polls.size(); ++i) {
    const stock_poll& poll = unit.polls[i];
    const time_span span{poll.time, std::min(unit.polls[i + 1].time, poll.time + seconds_per_hour)};
    if (poll.renting) extend(time.covered, span);
    if (poll.renting && poll.vehicles == 0) extend(time.empty, span);
  }
  time.covered = intersection(time.covered, unit.in_service);
  return time;
}

/// Rows whose time empty and riders lost are those of the polled time alone.
template <class Fit>
struct while_polled {
  const Fit& fit;
  const std::vector<polled_spans>& polled;

  [[nodiscard]] auto for_unit(std::size_t index) const {
    return [&covered = polled[index].covered, inner = estimator_for_unit(fit, index)](const window_data& whole) {
      const std::vector<time_span> spans = intersection(whole.spans, covered);
      window_data part{whole.unit, spans, 0, 0, total_hours(spans), whole.capacity};
      for (const time_span& span : spans) {
        part.pick_ups += within(whole.unit.pick_ups, span).size();
        part.drop_offs += within(whole.unit.drop_offs, span).size();
      }
      demand_estimate result = spans.empty() ? demand_estimate{} : inner(part);
      if (auto& demand = result.demand_per_hour) {
        *demand = (*demand * part.hours + static_cast<double>(whole.pick_ups - part.pick_ups)) / whole.hours;
      }
      return result;
    };
  }
};

/// Pearson's; none where either list never varies.
inline std::optional<double> correlation_of(std::span<const double> a, double mean_a, std::span<const double> b,
                                            double mean_b) {
  double aa = 0;
  double ab = 0;
  double bb = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    aa += (a[i] - mean_a) * (a[i] - mean_a);
    ab += (a[i] - mean_a) * (b[i] - mean_b);
    bb += (b[i] - mean_b) * (b[i] - mean_b);
  }
  constexpr double rounding = 1e-18;
  return std::min(aa, bb) > rounding ? std::optional(ab / std::sqrt(aa * bb)) : std::nullopt;
}

/// `estimator` after its for_city(), if it has one.
template <class City, class Estimator>
auto fitted_to(const City& city, const schedule& plan, const Estimator& estimator, const run_options& run) {
  if constexpr (fits_city<Estimator, City>) {
    return estimator_for_city(estimator, city, plan, run);
  } else {
    return estimator;
  }
}

/// `informed` is `estimator` fitted to the city with its polls.
template <class City, class Estimator, class Fit>
check_outcome<feed_scores> check_against_feed(const City& city, const schedule& plan, const Estimator& estimator,
                                              const Fit& informed, const run_options& run) {
  if (std::all_of(city.units.begin(), city.units.end(), [](const unit_history& unit) { return unit.polls.empty(); })) {
    return {.why_not = "there are no usable polls of availability"};
  }
  std::vector<polled_spans> polled;
  City trips_alone = city;
  for (unit_history& unit : trips_alone.units) {
    polled.push_back(polled_spans_of(unit));
    unit.polls = std::vector<stock_poll>();
  }
  finish(trips_alone, {.covered = city.covered, .threads = run.threads, .clock_step = city.clock_step});
  for (std::size_t index = 0; index < polled.size(); ++index) {
    polled[index].covered = intersection(polled[index].covered, trips_alone.units[index].in_service);
  }
  const run_options quiet{.threads = run.threads, .max_rows = run.max_rows};
  const Fit uninformed = fitted_to(trips_alone, plan, estimator, run);
  const auto rows = flipq::estimate(trips_alone, plan, while_polled<Fit>{uninformed, polled}, quiet);
  const auto informed_rows = flipq::estimate(city, plan, while_polled<Fit>{informed, polled}, quiet);

  feed_scores scores;
  std::vector<double> inferred;
  std::vector<double> shown;
  double lost = 0;
  double informed_lost = 0;
  std::optional<std::size_t> last_unit;
  bool any_polled = false;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const polled_spans& time = polled[rows[i].unit_index];
    const std::vector<time_span> spans = window_spans(plan, rows[i].window, time.covered);
    any_polled = any_polled || !spans.empty();
    if (spans.empty() || !rows[i].empty_share) continue;
    scores.empty_share += inferred.emplace_back(*rows[i].empty_share);
    scores.empty_share_of_feed += shown.emplace_back(total_hours(intersection(spans, time.empty)) / total_hours(spans));
    lost += rows[i].riders_lost().value_or(0);
    informed_lost += informed_rows[i].riders_lost().value_or(0);
    if (last_unit != rows[i].unit_index) ++scores.units;
    last_unit = rows[i].unit_index;
  }
  if (!any_polled) return {.why_not = "no unit that rents in 99% of its polls was polled in the chosen days and hours"};
  if (inferred.empty()) return {.why_not = "the method gives no share of time empty for the polled units"};
  constexpr std::size_t fewest_rows = 10;
  if (inferred.size() < fewest_rows) return {.why_not = "it needs ten polled rows; give more units or more windows"};
  scores.empty_share /= static_cast<double>(inferred.size());
  scores.empty_share_of_feed /= static_cast<double>(shown.size());
  scores.correlation = correlation_of(inferred, scores.empty_share, shown, scores.empty_share_of_feed);
  if (informed_lost > 0) scores.lost_ratio = lost / informed_lost;
  return {scores};
}

}  // namespace flipq::detail
