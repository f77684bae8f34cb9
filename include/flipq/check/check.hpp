// How far an estimator can be trusted on a city's own records. docs/check.md has the method.
#pragma once

#include <flipq/check/detail/feed_check.hpp>
#include <flipq/check/detail/held_out_check.hpp>
#include <flipq/check/detail/replay_check.hpp>
#include <flipq/check/scores.hpp>
#include <flipq/city/estimate.hpp>
#include <flipq/city/totals.hpp>
#include <flipq/detail/progress.hpp>

#include <cstdint>

namespace flipq {

struct check_options {
  std::uint64_t seed = 1;  ///< Of the replay.
};

/// Runs each check that the records and the estimator allow: a replay of the city's `trips`, held-out days, and trips
/// alone against the polls. Overlapping windows are joined.
///
/// `estimator` is any that estimate() takes and that can be copied. It is run on other cities too, so give
/// `hidden_stock{}` and not a fit. Held-out days need `for_city(city, schedule, run).log_score(city, schedule, run)`.
template <class Id, class Hash, class Estimator>
estimate_checks check_estimates(const city<Id, Hash>& city, const schedule& plan, const Estimator& estimator,
                                const check_options& options = {}, const run_options& run = {}) {
  const auto quarter = [&](int number) {
    return run_options{run.threads, detail::part_of(run.progress, number / 4.0, (number + 1) / 4.0), run.max_rows};
  };
  const schedule apart = without_overlaps(plan);
  detail::check_schedule(apart);
  detail::check_row_count<Estimator>(city, apart, run);
  estimate_checks found;
  {
    const auto fit = detail::fitted_to(city, apart, estimator, quarter(0));
    found.estimate = total_of(flipq::estimate(city, apart, fit, {.threads = run.threads, .max_rows = run.max_rows}));
    found.feed = detail::check_against_feed(city, apart, estimator, fit, quarter(1));
  }
  found.held_out = detail::check_held_out(city, apart, estimator, found.estimate, quarter(2));
  found.replay = detail::check_by_replay(city, apart, estimator, found.estimate, options.seed, quarter(3));
  if (run.progress) run.progress(1);
  return found;
}

}  // namespace flipq
