#include "plan_command.hpp"

#include "methods.hpp"
#include "plan_outputs.hpp"
#include "plan_results.hpp"
#include "terminal.hpp"
#include "totals.hpp"
#include "words.hpp"

#include <flipq/feeds/stock_snapshot.hpp>
#include <flipq/io/error.hpp>
#include <flipq/plan/plan_stock.hpp>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <string>
#include <vector>

namespace program {
namespace {

/// Such as "2 stations (a, b)". The table has the rest of a long list.
std::string counted_and_named(const std::vector<std::string>& ids, const results& found) {
  constexpr std::size_t most_named = 20;
  std::string names;
  for (const std::string& id : std::span(ids).first(std::min(ids.size(), most_named))) {
    names += (names.empty() ? "" : ", ") + id;
  }
  if (ids.size() > most_named) names += " and " + grouped(ids.size() - most_named) + " more";
  return counted(ids.size(), found.grid ? "cell" : "station") + " (" + names + ')';
}

template <class Test>
std::vector<std::string> ids_where(const plan_results& made, const results& found, const Test& test) {
  std::vector<std::string> ids;
  for (const std::size_t index : made.order) {
    if (test(made.plan.units[index])) ids.push_back(found.data.city.ids()[index]);
  }
  return ids;
}

std::vector<std::optional<int>> read_stock_now(const options& asked, const results& found, plan_results& made) {
  const planning_options& planning = asked.planning;
  if (!planning.now) return {};
  flipq::feeds::stock_snapshot now = flipq::feeds::read_stock(*planning.now, found.data, asked.stations, asked.reading);
  for (const std::string& note : now.summary.notes) say(note);
  made.warnings = now.summary.warnings;
  for (const flipq::io::row_tally& fault : now.summary.skipped) {
    made.warnings.push_back("skipped " + counted(fault.count, "record") + " of --now: " + fault.reason + " (first at " +
                            fault.first_file + ", line " + std::to_string(fault.first_line) + ')');
  }
  if (!now.unmatched.empty()) {
    made.warnings.push_back("--now has " + counted_and_named(now.unmatched, found) +
                            " that the trips lack; the vehicles there are no part of the plan");
  }
  std::int64_t standing = 0;
  for (const std::optional<int>& vehicles : now.vehicles) standing += vehicles.value_or(0);
  if (planning.fleet && planning.moves && standing - *planning.fleet > *planning.moves) {
    throw usage_error("--moves " + std::to_string(*planning.moves) + " cannot bring the " + grouped(standing) +
                      " vehicles of --now down to --fleet " + std::to_string(*planning.fleet));
  }
  return std::move(now.vehicles);
}

void add_plan_warnings(plan_results& made, const results& found) {
  const flipq::stock_plan& plan = made.plan;
  const auto add = [&](const auto& test, const std::string& before, const std::string& after) {
    const std::vector<std::string> ids = ids_where(made, found, test);
    if (!ids.empty()) made.warnings.push_back(before + counted_and_named(ids, found) + after);
  };
  const auto is_closed = [](const flipq::unit_plan& unit) {
    return unit.status == flipq::estimate_status::out_of_service;
  };
  const std::string left_out = "; those get no move, and are left out of the fleet and the totals";
  add([&](const flipq::unit_plan& unit) { return !unit.vehicles && !is_closed(unit); }, "--now gives no stock for ",
      " of the trips" + left_out);
  add([&](const flipq::unit_plan& unit) { return !unit.vehicles && is_closed(unit); }, "the chosen days show ",
      " closed" + left_out);
  const auto is_blind = [](const flipq::unit_plan& unit) { return unit.status == flipq::estimate_status::not_covered; };
  if (std::any_of(plan.units.begin(), plan.units.end(), is_blind)) {
    made.warnings.push_back(
        "part of " + made.period.label() +
        " is missing from every chosen day, so the plan lacks its riders; give more days, or change --at and --until");
  }
  add([](const flipq::unit_plan& unit) { return unit.vehicles > unit.capacity; },
      "--moves are too few to bring the stock down to the capacity at ", "");

  std::int64_t docks = 0;
  std::size_t inferred = 0;
  for (const flipq::unit_plan& unit : plan.units) {
    docks += unit.vehicles ? unit.capacity : 0;
    inferred += unit.capacity_inferred ? 1 : 0;
  }
  if (inferred > 0) {
    made.warnings.push_back("no capacity is given for " + counted(inferred, found.grid ? "cell" : "station") +
                            ", so the plan assumes that no return is refused there, and places at most the largest "
                            "swing of stock seen in a day" +
                            (found.grid ? "" : "; --stations or --capacity gives the docks"));
  }
  if (plan.placed < plan.fleet) {
    const std::string why = plan.fleet > docks ? "the fleet is larger than all the " + grouped(docks) +
                                                     (inferred > 0 ? " places" : " docks") + ", and "
                                               : "";
    made.warnings.push_back("left " + grouped(plan.fleet - plan.placed) + " of " + counted(plan.fleet, "vehicle") +
                            " unplaced: " + why + "no further one" + (plan.moves ? " within the moves" : "") +
                            " would fail fewer riders");
  }
}

void sum_up(plan_results& made, const flipq::city<std::string>& city) {
  constexpr double least_shown = 0.05;  // A smaller saving would be written as 0.0.
  const std::vector<flipq::unit_plan>& units = made.plan.units;
  made.order.resize(units.size());
  std::iota(made.order.begin(), made.order.end(), 0);
  std::sort(made.order.begin(), made.order.end(), [&](auto a, auto b) { return city.ids()[a] < city.ids()[b]; });
  for (const std::size_t index : made.order) {
    const flipq::unit_plan& unit = units[index];
    if (!unit.failures) continue;
    if (unit.saving >= least_shown) made.most_useful.push_back(index);
    if (unit.status != flipq::estimate_status::ok) made.doubtful_failures += unit.failures->total();
    made.has_docks = made.has_docks || !unit.capacity_inferred;
  }
  std::stable_sort(made.most_useful.begin(), made.most_useful.end(),
                   [&](auto a, auto b) { return units[a].saving > units[b].saving; });
  made.most_useful.resize(std::min(made.most_useful.size(), ranking_length));
}

}  // namespace

void run_plan(const options& asked, results& found, outputs& files) {
  const planning_options& planning = asked.planning;
  const flipq::city<std::string>& city = found.data.city;
  plan_results made{.period = {planning.at, planning.until}};
  if (flipq::window_spans(asked.schedule, made.period, city.covered).empty()) {
    throw flipq::io::input_error("there is no day to plan from: the data does not cover " + made.period.label() +
                                 " on any of the chosen days");
  }
  const flipq::plan_options wanted{planning.fleet, made.period, read_stock_now(asked, found, made), planning.moves};
  const flipq::stock_fit fit = fit_stock(found, asked);
  {
    progress_bar bar("Planning");
    made.plan = flipq::plan_stock(city, fit, asked.schedule, wanted, {asked.reading.threads, bar.callback()});
  }
  sum_up(made, city);
  add_plan_warnings(made, found);
  for (const std::string& warning : made.warnings) warn(warning);
  if (asked.report) run_methods(found, asked, &fit);
  files.write({.table = [&](std::ostream& out, auto format) { return write_plan_table(out, format, found, made); },
               .summary = [&](std::ostream& out) { write_plan_summary(out, asked, found, made); },
               .report = [&](std::ostream& out) { write_plan_report(out, asked, found, made); }});
}

}  // namespace program
