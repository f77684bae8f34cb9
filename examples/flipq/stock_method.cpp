#include "methods.hpp"
#include "totals.hpp"
#include "words.hpp"

#include <flipq/detail/parallel.hpp>
#include <flipq/detail/progress.hpp>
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

std::string empty_hour_letters(const flipq::unit_stock& stock, const std::vector<std::int64_t>& days) {
  std::string letters;
  for (const std::int64_t day : days) {
    for (int hour = 0; hour < 24; ++hour) {
      const double begin = flipq::detail::midnight_of(day) + hour * flipq::detail::seconds_per_hour;
      const std::optional<double> share = stock.empty_share({begin, begin + flipq::detail::seconds_per_hour});
      letters += share ? static_cast<char>('a' + std::lround(10 * *share)) : '.';
    }
  }
  return letters;
}

/// The interval of a unit's whole loss. The sum of its windows' intervals would be far too wide.
std::optional<flipq::interval> unit_lost_range(const flipq::unit_stock& stock, const flipq::unit_history& unit,
                                               const std::vector<flipq::time_span>& reported, const total& sum,
                                               int capacity) {
  const std::vector<flipq::time_span> spans = flipq::detail::intersection(reported, unit.in_service);
  const auto range = stock({unit, spans, sum.pick_ups, sum.drop_offs, sum.hours, capacity}).demand_interval;
  if (!range) return std::nullopt;
  const auto lost = [&](double rate) { return std::max(0.0, rate * sum.hours - static_cast<double>(sum.pick_ups)); };
  return flipq::interval{lost(range->low), lost(range->high)};
}

/// The report needs every unit; the summary only the worst.
void add_unit_details(method_result& result, const flipq::stock_fit& fit, const results& found, const options& asked,
                      const flipq::run_options& run) {
  std::vector<std::size_t> wanted = result.worst;
  if (asked.report) {
    wanted.resize(result.units.size());
    std::iota(wanted.begin(), wanted.end(), 0);
    result.empty_days = days_to_show(found.days, wanted.size());
    result.empty_hours.resize(wanted.size());
  }
  const std::vector<flipq::time_span> reported = reported_spans(without_overlaps(asked.plan), found.data.city);
  flipq::detail::progress_counter progress(run.progress, wanted.size());
  flipq::detail::parallel_for(wanted.size(), run.threads, [&](std::size_t i) {
    total& sum = result.units[wanted[i]];
    if (sum.lost) {
      const table_row& row = result.rows[wanted[i] * found.window_count];
      const flipq::unit_stock stock = fit.for_unit(row.unit_index);
      sum.lost_range = unit_lost_range(stock, found.data.city.units[row.unit_index], reported, sum, row.capacity);
      if (asked.report) result.empty_hours[wanted[i]] = empty_hour_letters(stock, result.empty_days);
    }
    progress.step();
  });
}

}  // namespace

method_result run_stock_method(const results& found, const options& asked, const flipq::run_options& run) {
  const auto stage = [&](double begin, double end) {
    return flipq::run_options{run.threads, flipq::detail::part_of(run.progress, begin, end)};
  };
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(found.data.city, stage(0, 0.3));
  method_result result = estimate_with(fit, found.data.city, asked, stage(0.3, 0.8));
  if (result.city.lost) {
    if (const auto lost = fit.total_lost(asked.plan, stage(0.8, 0.9))) result.city.lost_range = lost->range;
    add_unit_details(result, fit, found, asked, stage(0.9, 1));
  }
  if (!fit.converged() && any_estimate(result)) {
    result.warnings.push_back("the stock model had not converged after " +
                              counted(static_cast<std::size_t>(fit.rounds()), "round") +
                              ", so its estimates are doubtful; more days of trips, or --status, help it settle");
  }
  return result;
}

}  // namespace program
