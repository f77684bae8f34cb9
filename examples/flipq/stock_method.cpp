#include "advice.hpp"
#include "methods.hpp"
#include "terminal.hpp"
#include "totals.hpp"
#include "words.hpp"

#include <flipq/stock/hidden_stock.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace program {
namespace {

/// The report spends a byte on each hour of each unit. Past this many, it keeps the latest days only.
constexpr std::size_t most_unit_hours = 3'500'000;
constexpr std::size_t fewest_days_shown = 7;

std::vector<std::int64_t> days_to_show(const std::vector<std::int64_t>& days, std::size_t units) {
  const std::size_t most = std::max(fewest_days_shown, most_unit_hours / (24 * std::max<std::size_t>(units, 1)));
  return {days.end() - static_cast<std::ptrdiff_t>(std::min(most, days.size())), days.end()};
}

/// `share_in(span)` for each hour of the days, in the letters of method_result::empty_hours.
template <class Share>
std::string hour_letters(const std::vector<std::int64_t>& days, const Share& share_in) {
  std::string letters;
  for (const std::int64_t day : days) {
    for (int hour = 0; hour < 24; ++hour) {
      const auto time = [&](int hours) {
        return flipq::to_seconds(std::chrono::days(day) + std::chrono::hours(hours));
      };
      const std::optional<double> share = share_in(flipq::time_span{time(hour), time(hour + 1)});
      letters += share ? static_cast<char>('a' + std::lround(10 * *share)) : '.';
    }
  }
  return letters;
}

void set_ranges(total& sum, const std::optional<flipq::failures>& failures) {
  if (!failures) return;
  sum.lost_range = failures->lost.range;
  if (failures->refused) sum.refused_range = failures->refused->range;
}

/// What the rows do not tell: a sum of their intervals would be far too wide. The report needs every unit, and the
/// summary only the worst.
void add_details(method_result& result, const flipq::stock_fit& fit, const results& found, const options& asked) {
  const flipq::schedule disjoint = flipq::without_overlaps(asked.schedule);
  set_ranges(result.city, fit.total_failures(disjoint, {asked.reading.threads}));
  std::vector<std::size_t> wanted = result.worst;
  if (asked.report) {
    wanted.resize(result.units.size());
    std::iota(wanted.begin(), wanted.end(), 0);
    result.empty_days = days_to_show(found.days, wanted.size());
    result.empty_hours.resize(wanted.size());
    result.full_hours.resize(wanted.size());
  }
  const auto spans = flipq::reported_spans(disjoint, found.data.city.covered);
  for (const std::size_t unit : wanted) {
    total& sum = result.units[unit];
    if (!sum.lost) continue;
    const flipq::unit_stock stock = fit.for_unit(result.rows[unit * found.window_count].unit_index);
    set_ranges(sum, stock.total_failures(spans));
    if (!asked.report) continue;
    result.empty_hours[unit] = hour_letters(result.empty_days, [&](auto span) { return stock.empty_share(span); });
    if (!sum.refused) continue;
    result.full_hours[unit] = hour_letters(result.empty_days, [&](auto span) { return stock.full_share(span); });
  }
}

}  // namespace

flipq::stock_fit fit_stock(const results& found, const options& asked) {
  progress_bar bar("Fitting the stock model");
  // Each window that is asked of the fit may run into an excluded date: the joined ones of the totals, and a plan's.
  flipq::schedule plan = flipq::without_overlaps(asked.schedule);
  plan.windows.insert(plan.windows.end(), asked.schedule.windows.begin(), asked.schedule.windows.end());
  if (asked.task == subcommand::plan) plan.windows.emplace_back(asked.planning.at, asked.planning.until);
  return flipq::hidden_stock{}.for_city(found.data.city, plan, {asked.reading.threads, bar.callback()});
}

method_result run_stock_method(const flipq::stock_fit& fit, const results& found, const options& asked,
                               const flipq::run_options& run) {
  method_result result = estimate_with(fit, found.data.city, asked, run);
  if (result.city.lost) add_details(result, fit, found, asked);
  if (!asked.is_demo()) {
    if (const auto advice = advice_on_evidence(fit.parameters(), result.city)) result.advice.push_back(*advice);
    if (const auto note = note_on_missing_input(found); note && asked.task == subcommand::estimate) {
      result.notes.push_back(*note);
    }
  }
  if (!fit.converged() && any_estimate(result)) {
    result.warnings.push_back("the stock model had not converged after " +
                              counted(static_cast<std::size_t>(fit.rounds()), "round") +
                              ", so its estimates are doubtful; more days of trips, or --status, help it settle");
  }
  return result;
}

}  // namespace program
