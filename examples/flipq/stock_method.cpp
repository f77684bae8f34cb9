#include "advice.hpp"
#include "methods.hpp"
#include "terminal.hpp"
#include "totals.hpp"
#include "words.hpp"

#include <flipq/stock/hidden_stock.hpp>

#include <algorithm>
#include <cmath>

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

/// What a unit's rows do not tell. The sum of its windows' intervals would be far too wide.
struct unit_details {
  std::optional<flipq::interval> lost_range{};
  std::optional<flipq::interval> refused_range{};
  std::string empty_hours{};
  std::string full_hours{};
};

unit_details details_of(const flipq::unit_stock& stock, const flipq::unit_history& unit,
                        const flipq::schedule& disjoint, const std::vector<std::int64_t>& days) {
  unit_details details;
  const std::vector<flipq::time_span> spans = flipq::reported_spans(disjoint, unit.in_service);
  if (const auto range = stock({unit, spans, 0, 0, 1}).demand_interval) details.lost_range = range;
  details.empty_hours = hour_letters(days, [&](flipq::time_span span) { return stock.empty_share(span); });
  return details;
}

/// The rows, and in the same pass over the units what the summary and the report add to them.
method_result rows_and_details(const flipq::stock_fit& fit, const results& found, const options& asked,
                               const flipq::run_options& run) {
  const flipq::city<std::string>& city = found.data.city;
  const flipq::schedule disjoint = flipq::without_overlaps(asked.schedule);
  const auto days = asked.report ? days_to_show(found.days, city.units.size()) : std::vector<std::int64_t>{};
  std::vector<unit_details> by_unit(city.units.size());
  const auto for_unit = [&](std::size_t index) {
    flipq::unit_stock stock = fit.for_unit(index);
    by_unit[index] = details_of(stock, city.units[index], disjoint, days);
    return stock;
  };
  method_result result = estimate_with(unit_by_unit{for_unit}, city, asked, run);
  if (!result.city.lost) return result;
  result.empty_days = days;
  for (std::size_t unit = 0; unit < result.units.size(); ++unit) {
    total& sum = result.units[unit];
    unit_details details;
    if (sum.lost) details = std::move(by_unit[result.rows[unit * found.window_count].unit_index]);
    sum.lost_range = details.lost_range;
    sum.refused_range = details.refused_range;
    if (!asked.report) continue;
    result.empty_hours.push_back(std::move(details.empty_hours));
    result.full_hours.push_back(std::move(details.full_hours));
  }
  return result;
}

}  // namespace

flipq::stock_fit fit_stock(const results& found, const options& asked) {
  progress_bar bar("Fitting the stock model");
  return flipq::hidden_stock{}.for_city(found.data.city, {asked.reading.threads, bar.callback()});
}

method_result run_stock_method(const flipq::stock_fit& fit, const results& found, const options& asked,
                               const flipq::run_options& run) {
  method_result result =
      asked.wants_totals() ? rows_and_details(fit, found, asked, run) : estimate_with(fit, found.data.city, asked, run);
  if (result.city.lost) {
    if (const auto lost = fit.total_lost(asked.schedule, {run.threads})) result.city.lost_range = lost->range;
  }
  if (!asked.is_demo()) {
    if (const auto advice = advice_on_evidence(found.data.city, result.city)) result.advice.push_back(*advice);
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
