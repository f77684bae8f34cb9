// Fits without some of the days, and scores the fit on those.
#pragma once

#include <flipq/check/scores.hpp>
#include <flipq/city/estimate.hpp>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <string>
#include <vector>

namespace flipq::detail {

/// Its fit can leave days out, and score them.
template <class Estimator, class City>
concept scores_days = requires(const Estimator& estimator, const City& city, const schedule& plan,
                               const run_options& run) {
  estimator.for_city(city, plan, run).log_score(city, plan, run);
};

/// `seen` is the total of the city's own estimate.
template <class City, class Estimator>
check_outcome<held_out_scores> check_held_out(const City& city, const schedule& plan, const Estimator& estimator,
                                              const row_total& seen, const run_options& run) {
  if constexpr (scores_days<Estimator, City>) {
    if (!seen.lost) return {.why_not = "the method gives no estimate for these records"};
    // It shares no factor with a week's five or seven days, so the days of the week take turns.
    constexpr std::size_t one_in = 4;
    const std::vector<std::chrono::sys_days> days = reported_days(plan, city.covered);
    if (days.size() < one_in) {
      return {.why_not = "it needs four of the chosen days, and has " + std::to_string(days.size())};
    }
    schedule scored = plan;
    scored.windows = {daily_window{}};  // One that ran past midnight would teach the fit part of a scored day.
    schedule learnt = scored;
    // The first and the last day are often partial, so the turn starts in between.
    for (std::size_t i = 0; i < days.size(); ++i) (i % one_in == 2 ? learnt : scored).excluded.emplace_back(days[i]);
    const auto score = estimator.for_city(city, learnt, run).log_score(city, scored, {.threads = run.threads});
    if (score.pick_ups == 0) return {.why_not = "the days left out have no pick-up that the fit can score"};
    const auto pick_ups = static_cast<double>(score.pick_ups);
    return {held_out_scores{score.log_score / pick_ups, score.baseline / pick_ups,
                            learnt.excluded.size() - plan.excluded.size(), score.pick_ups,
                            *seen.lost / std::max(1.0, seen.demand())}};
  } else {
    return {.why_not = "the method does not predict other days"};
  }
}

}  // namespace flipq::detail
