#include "plan_outputs.hpp"

#include "columns.hpp"
#include "summary.hpp"
#include "words.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace program {
namespace {

/// Such as "1,234.5".
std::string failures_text(double failures) {
  const auto tenths = std::llround(10 * std::abs(failures));
  return (failures < 0 && tenths > 0 ? "-" : "") + grouped(tenths / 10) + '.' + std::to_string(tenths % 10);
}

std::string kinds_text(const flipq::expected_failures& failures, bool has_docks) {
  if (!has_docks) return failures_text(failures.riders_lost) + " riders lost a day";
  return failures_text(failures.total()) + " failures a day: " + failures_text(failures.riders_lost) +
         " riders lost, " + failures_text(failures.returns_refused) + " returns refused";
}

void write_plan_headline(std::ostream& out, const options& asked, const results& found, const plan_results& made) {
  constexpr double least_doubt = 0.005;
  const flipq::stock_plan& plan = made.plan;
  const double failures = plan.failures.total();
  const double with_any_moves = plan.failures_with_any_moves.total();
  const auto change = [&](const flipq::expected_failures& other) {
    const std::string text = failures_text(other.total() - with_any_moves);
    return text.front() == '-' ? text : '+' + text;
  };
  write_paragraph(out, made.period.label() + ", from " + period_text(asked, found), "Plan for      ");
  out << "Vehicles      " << grouped(plan.placed) << " placed, of a fleet of " << grouped(plan.fleet)
      << (plan.moves ? "; " + grouped(*plan.moves) + " to carry" : "") << '\n';
  out << "Riders        " << grouped(plan.riders) << " a day\n";
  write_paragraph(out, kinds_text(plan.failures, made.has_docks), "With plan     ");
  if (made.doubtful_failures > least_doubt * failures) {
    out << "              " << percent(made.doubtful_failures / failures) << " of them where the demand is doubtful\n";
  }
  if (plan.failures_now) write_paragraph(out, kinds_text(*plan.failures_now, made.has_docks), "Without it    ");
  const bool moves_run_out = with_any_moves != failures;
  if (moves_run_out)
    out << "Any moves     " << failures_text(with_any_moves) << " failures a day, were there no limit\n";
  if (plan.fleet_step == 0) return;
  write_paragraph(out,
                  (moves_run_out ? "with any moves, " : "") + counted(plan.fleet_step, "vehicle") +
                      " more: " + change(plan.failures_with_more) +
                      " failures a day; as many fewer: " + change(plan.failures_with_fewer),
                  "Fleet's size  ");
}

void write_most_useful(std::ostream& out, const results& found, const plan_results& made) {
  const bool has_now = made.plan.moves.has_value();
  if (made.most_useful.empty()) {
    out << '\n' << (has_now ? "No move is worth making." : "No vehicle saves a failure.") << '\n';
    return;
  }
  const auto is_doubtful = [&](std::size_t index) {
    return made.plan.units[index].status != flipq::estimate_status::ok;
  };
  const bool any_doubtful = std::any_of(made.most_useful.begin(), made.most_useful.end(), is_doubtful);
  std::vector<text_row> rows{
      {"Move", "Open with", "No truck within", "Saves", found.grid ? "Cell's centre" : "Station"}};
  for (const std::size_t index : made.most_useful) {
    const flipq::unit_plan& unit = made.plan.units[index];
    const int move = unit.move.value_or(0);
    rows.push_back({has_now ? (move > 0 ? "bring " : "take ") + grouped(std::abs(move)) : "",
                    grouped(unit.vehicles.value_or(0)),
                    grouped(unit.vehicles_low) +
                        (unit.vehicles_high > unit.vehicles_low ? " to " + grouped(unit.vehicles_high) : ""),
                    failures_text(unit.saving) + (is_doubtful(index) ? "?"
                                                  : any_doubtful     ? " "
                                                                     : ""),
                    unit_text(found, index)});
  }
  out << '\n'
      << (has_now ? "The moves that save most failures a day" : "Where vehicles save most failures a day")
      << (any_doubtful ? " (? is doubtful)" : "") << ":\n";
  write_columns(out, rows);
}

}  // namespace

std::size_t write_plan_table(std::ostream& out, flipq::io::output_format format, const results& found,
                             const plan_results& made) {
  flipq::io::table_writer table(
      out, format,
      {"unit", "name", "latitude", "longitude", "capacity", "capacity_source", "vehicles", "vehicles_low",
       "vehicles_high", "move", "riders_lost", "returns_refused", "status", "failures_saved"});
  const auto if_known = [](bool known, double value) { return known ? std::optional(value) : std::nullopt; };
  for (const std::size_t index : made.order) {
    const flipq::unit_plan& unit = made.plan.units[index];
    const flipq::io::place& place = found.data.places[index];
    const flipq::position where = place.location.value_or(flipq::position{});
    const flipq::expected_failures failures = unit.failures.value_or(flipq::expected_failures{});
    const bool planned = unit.vehicles.has_value();
    table.begin_row(place.location, found.outline_of(place)).text(found.data.city.ids()[index]).text(place.name);
    table.number(if_known(place.location.has_value(), where.latitude));
    table.number(if_known(place.location.has_value(), where.longitude));
    table.number(unit.capacity).text(unit.capacity_inferred ? "inferred" : "given");
    table.number(unit.vehicles).number(unit.vehicles_low).number(unit.vehicles_high).number(unit.move);
    table.number(if_known(planned, failures.riders_lost));
    table.number(if_known(planned && !unit.capacity_inferred, failures.returns_refused));
    table.text(to_string(unit.status)).number(if_known(planned, unit.saving)).end_row();
  }
  table.finish();
  return made.order.size();
}

void write_plan_summary(std::ostream& out, const options& asked, const results& found, const plan_results& made) {
  write_plan_headline(out, asked, found, made);
  write_most_useful(out, found, made);
  if (!asked.report) out << "\nAdd --output FILE.csv for the whole plan, or --report FILE.html for a map.\n";
}

}  // namespace program
