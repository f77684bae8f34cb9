// What the checks find, and where each draws the line between good, fair and poor.
#pragma once

#include <flipq/city/totals.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace flipq {

/// From worst to best.
enum class trust { poor, fair, good };

constexpr std::string_view to_string(trust grade) {
  return grade == trust::good ? "good" : grade == trust::fair ? "fair" : "poor";
}

/// The estimate against the known truth of a replay. A row without an estimate stands at its count.
struct replay_scores {
  double lost_share = 0;             ///< Of the replay's requests.
  double error = 0;                  ///< Σ|estimate - truth| / Σtruth of the demand, over the rows.
  double error_of_counts = 0;        ///< The same for the pick-ups alone.
  double bias = 0;                   ///< Σ(estimate - truth) / Σtruth.
  std::optional<double> coverage{};  ///< The share of the intervals that hold the truth.
  /// The same over the rows that lose a rider, truly or by the estimate. The other rows are easy to get right.
  std::optional<double> coverage_of_losses{};
  std::optional<double> walked_share{};  ///< Of the lost riders, by the estimate. Needs locations.
  std::optional<double> true_walked_share{};
  std::optional<double> refused_ratio{};  ///< The returns refused, estimated over true. Needs capacities.

  /// Poor if it is no better than the counts, or its intervals mislead. Good if they hold, and it finds the loss.
  [[nodiscard]] trust grade() const {
    constexpr double good_coverage = 0.85;
    constexpr double poor_coverage = 0.6;
    constexpr double good_share_of_loss_missed = 0.25;
    if (error >= error_of_counts || coverage_of_losses.value_or(1) < poor_coverage) return trust::poor;
    const bool finds_loss = std::abs(bias) <= good_share_of_loss_missed * error_of_counts;
    return finds_loss && coverage_of_losses.value_or(0) >= good_coverage ? trust::good : trust::fair;
  }
};

/// How well a fit predicts days that it has not seen. Higher scores are better.
struct held_out_scores {
  double log_score = 0;              ///< Per pick-up.
  double log_score_of_baseline = 0;  ///< With the same rates, and units that are never empty.
  std::size_t days = 0;
  std::size_t pick_ups = 0;
  double lost_share = 1;  ///< Of the demand, in the estimate that is checked.

  /// Fair where the two are level, or the estimate is close to the counts. In a city that never runs out, allowing for
  /// stock-outs can only cost.
  [[nodiscard]] trust grade() const {
    constexpr double level = 0.001;
    constexpr double slight_loss = 0.02;
    const double gain = log_score - log_score_of_baseline;
    return gain > level ? trust::good : gain >= -level || lost_share < slight_loss ? trust::fair : trust::poor;
  }
};

/// The estimate from trips alone against the polls, over the units that rent in 99% of their polls and the time that
/// those cover.
struct feed_scores {
  std::optional<double> correlation{};  ///< Of the share of time empty, over the rows. None where either never varies.
  std::optional<double> lost_ratio{};   ///< The riders lost without the polls, over those lost with them.
  double empty_share = 0;               ///< The mean of the rows, from trips alone.
  double empty_share_of_feed = 0;
  std::size_t units = 0;

  /// Good too where both find next to no time empty, since the other measures are then noise.
  [[nodiscard]] trust grade() const {
    constexpr double next_to_never = 0.002;
    constexpr double good_correlation = 0.85;
    constexpr double poor_correlation = 0.5;
    constexpr double good_factor = 1.25;
    constexpr double poor_factor = 2;
    if (std::max(empty_share, empty_share_of_feed) < next_to_never) return trust::good;
    const auto within = [](double a, double b, double factor) { return a <= factor * b && b <= factor * a; };
    const double ratio = lost_ratio.value_or(1);
    if (correlation.value_or(0) < poor_correlation || !within(ratio, 1, poor_factor) ||
        !within(empty_share, empty_share_of_feed, poor_factor)) {
      return trust::poor;
    }
    return correlation >= good_correlation && within(ratio, 1, good_factor) ? trust::good : trust::fair;
  }
};

template <class Scores>
struct check_outcome {
  std::optional<Scores> scores{};
  std::string why_not{};  ///< Why the check could not run, where there are no scores.
};

struct estimate_checks {
  row_total estimate{};  ///< The city's own, whose loss the replay imitates.
  check_outcome<replay_scores> replay{};
  check_outcome<held_out_scores> held_out{};
  check_outcome<feed_scores> feed{};

  /// The worst of the checks that ran; none where none did. Only a feed tests real operations, so without one it is
  /// fair at best.
  [[nodiscard]] std::optional<trust> grade() const {
    std::optional<trust> worst;
    const trust best = feed.scores ? trust::good : trust::fair;
    const auto add = [&](const auto& outcome) {
      if (outcome.scores) worst = std::min(worst.value_or(best), outcome.scores->grade());
    };
    add(replay);
    add(held_out);
    add(feed);
    return worst;
  }
};

}  // namespace flipq
