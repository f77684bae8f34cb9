#include "load.hpp"

#include "terminal.hpp"
#include "words.hpp"

#include <flipq/feeds/load.hpp>

#include <utility>

namespace program {
namespace {

std::int64_t day_number(std::chrono::sys_days day) { return day.time_since_epoch().count(); }

std::vector<std::int64_t> day_numbers(const flipq::schedule& plan, const flipq::city_history& city) {
  std::vector<std::int64_t> days;
  for (const auto day : flipq::reported_days(plan, city.covered)) days.push_back(day_number(day));
  return days;
}

/// A mistyped date would otherwise pass unnoticed.
void add_schedule_warnings(results& found, const flipq::schedule& plan) {
  const std::vector<std::int64_t> covered = day_numbers({}, found.data.city);
  if (covered.empty()) return;
  const std::string period = "the data runs from " + date_text(covered.front()) + " to " + date_text(covered.back());
  std::vector<std::string>& warnings = found.data.summary.warnings;
  if (found.days.empty()) warnings.push_back("--days, --from, --to and --exclude-date leave no day: " + period);
  for (const std::chrono::year_month_day date : plan.excluded) {
    const std::int64_t day = day_number(date);
    if (day < covered.front() || day > covered.back()) {
      warnings.push_back("--exclude-date " + date_text(day) + " has no effect: " + period);
    }
  }
}

/// Refuses a table that would not fit in memory before the long work, and warns of units too small for an estimate.
void check_units(results& found, const options& asked) {
  constexpr std::size_t few_pick_ups = 10;
  std::size_t units = 0;
  std::size_t quiet = 0;
  for (const flipq::unit_history& unit : found.data.city.units) {
    units += unit.pick_ups.empty() ? 0 : 1;
    quiet += !unit.pick_ups.empty() && unit.pick_ups.size() < few_pick_ups ? 1 : 0;
  }
  const std::string larger_units = found.grid ? "a larger --grid" : "cells with --grid";
  const std::size_t rows = units * found.window_count * asked.methods.size();
  if (const std::size_t limit = flipq::run_options{}.max_rows; rows > limit) {
    throw flipq::io::input_error(counted(units, "unit") + " in " + counted(found.window_count, "window") + " give " +
                                 grouped(rows) + " rows, and the limit is " + grouped(limit) + "; use " + larger_units +
                                 ", or fewer windows with --window");
  }
  if (2 * quiet <= units) return;
  found.data.summary.warnings.push_back("most units are too small to estimate: " + grouped(quiet) + " of " +
                                        grouped(units) + " have under " + grouped(few_pick_ups) +
                                        " pick-ups; give more days, or use " + larger_units);
}

void check_polls_suffice(const options& asked) {
  const std::string lack = " needs trips, and these files hold only availability";
  if (asked.task == subcommand::check) throw flipq::io::input_error("check" + lack);
  if (asked.task == subcommand::plan) throw flipq::io::input_error("plan" + lack);
  if (!asked.only_stock()) throw usage_error("--method" + lack);
}

void tell_what_was_read(const flipq::io::read_summary& summary) {
  for (const std::string& note : summary.notes) say(note);
  for (const std::string& line : row_account(summary)) say(line);
  for (const std::string& warning : summary.warnings) warn(warning);
}

}  // namespace

flipq::io::dataset load_files(const options& asked) {
  progress_bar bar("Reading");
  flipq::io::read_options reading = asked.reading;
  reading.progress = bar.callback();
  return flipq::feeds::load(
      {.trips = asked.files, .stations = asked.stations, .status = asked.status, .capacity = asked.capacity}, reading);
}

results take_input(flipq::io::dataset data, const options& asked) {
  if (data.polls_only) check_polls_suffice(asked);
  results found{.data = std::move(data), .window_count = asked.schedule.windows.size()};
  if (found.data.grid_metres) found.grid.emplace(*found.data.grid_metres);
  found.days = day_numbers(asked.schedule, found.data.city);
  add_schedule_warnings(found, asked.schedule);
  check_units(found, asked);
  if (asked.task == subcommand::plan && asked.schedule.windows != flipq::hourly_windows()) {
    found.data.summary.warnings.emplace_back("--window does not change a plan, which runs from --at to --until");
  }
  tell_what_was_read(found.data.summary);
  return found;
}

}  // namespace program
