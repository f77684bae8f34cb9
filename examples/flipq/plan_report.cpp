// report/types.d.ts describes the JSON that is written here.
#include "json_text.hpp"
#include "plan_outputs.hpp"
#include "report.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace program {
namespace {

/// The page knows only the units that have rows. Gives the place in the city of each of them.
std::vector<std::size_t> give_every_unit_rows(results& found, const options& asked, const plan_results& made) {
  std::vector<std::size_t> listed;
  std::vector<bool> has_rows(made.order.size());
  for (std::size_t unit = 0; unit < found.unit_count(); ++unit)
    has_rows[listed.emplace_back(found.index_of(unit))] = true;
  for (const std::size_t index : made.order) {
    if (has_rows[index]) continue;
    listed.push_back(index);
    const flipq::unit_plan& unit = made.plan.units[index];
    for (method_result& method : found.methods) {
      for (const flipq::daily_window& window : asked.schedule.windows) {
        method.rows.push_back(
            {{unit.status}, found.data.city.ids()[index], index, window, unit.capacity, unit.capacity_inferred});
      }
      method.units.emplace_back();
      if (!method.histograms.empty()) method.histograms.resize(method.rows.size());
    }
  }
  return listed;
}

void write_unit_plan(json_text& json, const flipq::unit_plan& unit) {
  const auto write_curve = [&](std::string_view key, double flipq::expected_failures::*member) {
    json[key].array(unit.by_level, [&](const auto& one) { json.value(std::round(100 * one.*member) / 100); });
  };
  json["status"].value(to_string(unit.status));
  json["capacity"].value(unit.capacity);
  json["range"].array(std::array{unit.vehicles_low, unit.vehicles_high});
  json["riders"].value(unit.riders);
  write_curve("lostByLevel", &flipq::expected_failures::riders_lost);
  if (!unit.capacity_inferred) write_curve("refusedByLevel", &flipq::expected_failures::returns_refused);
  if (!unit.vehicles || !unit.failures) return;
  json["vehicles"].value(*unit.vehicles);
  if (unit.move) json["move"].value(*unit.move);
  json["saving"].value(unit.saving);
  json["lost"].value(unit.failures->riders_lost);
  if (!unit.capacity_inferred) json["refused"].value(unit.failures->returns_refused);
}

void write_plan(json_text& json, const plan_results& made, const std::vector<std::size_t>& listed) {
  const flipq::stock_plan& plan = made.plan;
  json["period"].value(made.period.label());
  json["fleet"].value(plan.fleet, json_text::most_digits);
  json["placed"].value(plan.placed, json_text::most_digits);
  if (plan.moves) json["moves"].value(*plan.moves, json_text::most_digits);
  json["riders"].value(plan.riders);
  json["lost"].value(plan.failures.riders_lost);
  if (made.has_docks) json["refused"].value(plan.failures.returns_refused);
  json["doubtful"].value(made.doubtful_failures);
  if (plan.failures_now) json["failuresNow"].value(plan.failures_now->total());
  json["fleetStep"].value(plan.fleet_step, json_text::most_digits);
  json["withAnyMoves"].value(plan.failures_with_any_moves.total());
  json["withMore"].value(plan.failures_with_more.total());
  json["withFewer"].value(plan.failures_with_fewer.total());
  json["warnings"].array(made.warnings);
  json["mostUseful"].array(made.most_useful, [&](std::size_t index) {
    json.value(std::find(listed.begin(), listed.end(), index) - listed.begin(), json_text::most_digits);
  });
  json["units"].array(listed,
                      [&](std::size_t index) { json.object([&] { write_unit_plan(json, plan.units[index]); }); });
}

}  // namespace

void write_plan_report(std::ostream& out, const options& asked, results& found, const plan_results& made) {
  // The page of a plan has no day-by-day chart.
  for (method_result& method : found.methods) method.empty_hours = method.full_hours = {};
  const std::vector<std::size_t> listed = give_every_unit_rows(found, asked, made);
  write_report(out, asked, found,
               [&](json_text& json) { json["plan"].object([&] { write_plan(json, made, listed); }); });
}

}  // namespace program
