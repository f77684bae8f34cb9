#include "verdict.hpp"

#include "advice.hpp"
#include "words.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <string>
#include <utility>

namespace program {
namespace {

using flipq::trust;

void add_measures(check_finding& finding, std::initializer_list<std::pair<const char*, std::optional<double>>> all) {
  for (const auto& [name, value] : all) {
    if (value) finding.measures.emplace_back(name, *value);
  }
}

void describe(check_finding& finding, const flipq::replay_scores& scores) {
  add_measures(finding, {{"lost_share", scores.lost_share},
                         {"error", scores.error},
                         {"error_of_counts", scores.error_of_counts},
                         {"bias", scores.bias},
                         {"coverage", scores.coverage},
                         {"coverage_of_losses", scores.coverage_of_losses},
                         {"walked_share", scores.walked_share},
                         {"true_walked_share", scores.true_walked_share},
                         {"refused_ratio", scores.refused_ratio}});
  const std::string bias = percent(std::abs(scores.bias));
  std::string& text = finding.text;
  text = "Your trips were replayed on a fleet that loses " + percent(scores.lost_share) +
         " of them. Row by row the estimate misses the true demand by " + percent(scores.error) +
         ", and raw counts by " + percent(scores.error_of_counts) + ". Its total is " +
         (bias == percent(0) ? "right to within 0.1%. " : bias + (scores.bias < 0 ? " low. " : " high. "));
  if (scores.coverage) {
    text += "Its intervals hold the truth in " + percent(*scores.coverage) + " of the rows";
    if (scores.coverage_of_losses) text += ", and in " + percent(*scores.coverage_of_losses) + " of those with a loss";
    text += ". ";
  }
  if (scores.walked_share && scores.true_walked_share) {
    text += "It finds that " + percent(*scores.walked_share) + " of the lost riders walked, where " +
            percent(*scores.true_walked_share) + " did. ";
  }
  if (scores.refused_ratio) text += "It counts " + decimal(*scores.refused_ratio, 2) + " times the refused returns. ";
  text += "A replay flatters the model: real trucks are less tidy.";
}

void describe(check_finding& finding, const flipq::held_out_scores& scores) {
  add_measures(finding, {{"log_score", scores.log_score},
                         {"log_score_of_baseline", scores.log_score_of_baseline},
                         {"days", static_cast<double>(scores.days)}});
  const trust grade = scores.grade();
  const char* const how = grade == trust::good ? "better than" : grade == trust::fair ? "no better than" : "worse than";
  finding.text = "On " + counted(scores.days, "day") + " that it did not see, the fit predicts " + how +
                 " the same rates with no stock-outs: a log score of " + decimal(scores.log_score, 3) +
                 " a pick-up, against " + decimal(scores.log_score_of_baseline, 3) + '.';
}

void describe(check_finding& finding, const flipq::feed_scores& scores) {
  add_measures(finding, {{"correlation", scores.correlation},
                         {"lost_ratio", scores.lost_ratio},
                         {"empty_share", scores.empty_share},
                         {"empty_share_of_feed", scores.empty_share_of_feed},
                         {"units", static_cast<double>(scores.units)}});
  std::string& text = finding.text;
  text = "From trips alone, " + counted(scores.units, "unit") + " read as empty for " + percent(scores.empty_share) +
         " of the time, where the polls show " + percent(scores.empty_share_of_feed) + '.';
  if (scores.correlation) text += " Row by row the correlation is " + decimal(*scores.correlation, 2) + '.';
  if (scores.lost_ratio) {
    text += " Trips alone find " + decimal(*scores.lost_ratio, 2) + " times the riders lost with the polls.";
  }
  if (scores.grade() == trust::poor) text += " The trips and the feed disagree.";
}

template <class Scores>
check_finding finding_of(const char* name, const char* title, const flipq::check_outcome<Scores>& outcome) {
  if (!outcome.scores) return {name, title, "not run", "It could not run: " + outcome.why_not + '.'};
  check_finding finding{name, title, std::string(to_string(outcome.scores->grade()))};
  describe(finding, *outcome.scores);
  return finding;
}

template <class Scores>
bool graded(const flipq::check_outcome<Scores>& outcome, trust grade) {
  return outcome.scores && outcome.scores->grade() == grade;
}

std::string verdict_on(const flipq::estimate_checks& checks) {
  const std::optional<trust> grade = checks.grade();
  if (!grade) return "No check could run, so nothing speaks for these estimates.";
  if (graded(checks.replay, trust::poor)) {
    return checks.replay.scores->error >= checks.replay.scores->error_of_counts
               ? "Do not act on these rows: on a replay of your trips they do no better than raw counts."
               : "Do not act on these estimates: on a replay of your trips their intervals mislead.";
  }
  if (graded(checks.held_out, trust::poor)) {
    return "Do not act on these estimates: the stock-outs that they infer make other days harder to predict.";
  }
  if (grade == trust::poor) {
    return "Do not trust estimates from these trips alone, for the feed disagrees with them. Those with the feed are "
           "as good as the feed is.";
  }
  if (grade == trust::good) return "The estimates hold up in every check that ran, your own feed among them.";
  if (graded(checks.feed, trust::fair)) {
    return "From trips alone, take the estimates as a guide to where and when riders are lost, and their size as "
           "rough. Keep giving the feed.";
  }
  if (graded(checks.replay, trust::fair) || graded(checks.held_out, trust::fair)) {
    return "Take the estimates as a guide to where and when riders are lost, and their size as rough.";
  }
  return "The estimates pass the checks that ran, but only a feed tests them against your real trucks. They can still "
         "be well off.";
}

std::vector<std::string> advice_after(const flipq::estimate_checks& checks, const results& found, bool feed_unused) {
  constexpr std::size_t enough_days = 28;
  const record_kinds has(found.data.city);
  std::vector<std::string> advice;
  if (feed_unused || graded(checks.feed, trust::poor)) {
    advice.emplace_back("A feed with the trips' days, stations and clock (--time-zone, --utc).");
  } else if (!has.polls) {
    advice.emplace_back("A feed of availability (--status), even for a week or two.");
  }
  if (!has.vehicle_ids && !graded(checks.feed, trust::good)) {
    advice.emplace_back("Vehicle ids in the trips, which show what the trucks moved.");
  }
  if (const auto& replay = checks.replay.scores;
      replay && replay->error >= replay->error_of_counts && std::abs(replay->bias) < replay->error_of_counts) {
    advice.emplace_back("Wider windows (--window): the replay's total beats the counts, though its rows do not.");
  }
  const std::size_t days = flipq::reported_days({}, found.data.city.covered).size();
  if (days < enough_days) advice.push_back("More days: four weeks or more, where these are " + grouped(days) + '.');
  if (const auto note = note_on_missing_input(found)) advice.push_back(sentence(*note));
  return advice;
}

}  // namespace

check_results put_in_words(const flipq::estimate_checks& checks, const options& asked, const results& found) {
  const std::optional<trust> grade = checks.grade();
  const std::vector<flipq::unit_history>& units = found.data.city.units;
  const auto polled_with_trips = [](const flipq::unit_history& unit) {
    return !unit.polls.empty() && !unit.pick_ups.empty() && unit.polls.front().time <= unit.pick_ups.back() &&
           unit.pick_ups.front() <= unit.polls.back().time;
  };
  const bool feed_unused = !asked.status.empty() && std::none_of(units.begin(), units.end(), polled_with_trips);
  check_results words{
      {finding_of("replay", "Replay", checks.replay), finding_of("held_out", "Held-out days", checks.held_out),
       finding_of("feed", "Feed", checks.feed)},
      grade ? std::string(to_string(*grade)) : "unknown",
      verdict_on(checks),
      advice_after(checks, found, feed_unused)};
  if (feed_unused) words.verdict += " Your feed could not be compared: it does not fit the trips, as the warnings say.";
  if (!feed_unused && grade > trust::poor && !found.data.summary.warnings.empty()) {
    words.verdict += " The checks take the records as they are, so the warnings about them still stand.";
  }
  if (checks.estimate.doubtful()) words.verdict += " Most of the estimated loss rests on doubtful rows.";
  return words;
}

}  // namespace program
