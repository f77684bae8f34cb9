// The flipq program: reads trips or simulates them, runs the methods, and writes what was asked for.
#include "demo.hpp"
#include "heap.hpp"
#include "load.hpp"
#include "methods.hpp"
#include "options.hpp"
#include "outputs.hpp"
#include "terminal.hpp"
#include "words.hpp"

#include <flipq/detail/parallel.hpp>
#include <flipq/io/error.hpp>

#include <algorithm>
#include <exception>
#include <map>
#include <new>
#include <utility>

namespace program {
namespace {

constexpr int exit_unusable = 1;
constexpr int exit_wrong_call = 2;

std::vector<std::int64_t> reported_days(const flipq::schedule& plan, const flipq::city_history& city) {
  std::vector<std::int64_t> days;
  for (const flipq::time_span& span : flipq::window_spans(plan, {}, city.covered)) {
    days.push_back(flipq::detail::day_of(span.begin));
  }
  days.erase(std::unique(days.begin(), days.end()), days.end());
  return days;
}

/// A mistyped date would otherwise pass unnoticed.
void add_schedule_warnings(results& found, const flipq::schedule& plan) {
  const std::vector<std::int64_t> covered = reported_days({}, found.data.city);
  if (covered.empty()) return;
  const std::string period = "the data runs from " + date_text(covered.front()) + " to " + date_text(covered.back());
  std::vector<std::string>& warnings = found.data.summary.warnings;
  if (found.days.empty()) warnings.push_back("--days, --from, --to and --exclude-date leave no day: " + period);
  for (const std::chrono::year_month_day date : plan.excluded) {
    const std::int64_t day = flipq::detail::day_number(date);
    if (day < covered.front() || day > covered.back()) {
      warnings.push_back("--exclude-date " + date_text(day) + " has no effect: " + period);
    }
  }
}

void tell_what_was_read(const flipq::io::read_summary& summary) {
  for (const std::string& note : summary.notes) say(note);
  for (const std::string& line : row_account(summary)) say(line);
  for (const std::string& warning : summary.warnings) warn(warning);
}

/// Names the status of most pick-ups, so that an empty column is never a riddle.
std::string why_no_estimate(const method_result& method) {
  std::map<flipq::estimate_status, std::size_t> counts;
  for (const table_row& row : method.rows) counts[row.status] += row.pick_ups;
  const auto most = std::max_element(counts.begin(), counts.end(), [](auto a, auto b) { return a.second < b.second; });
  const std::string reason = most == counts.end() ? "no unit has a pick-up" : std::string(to_string(most->first));
  return "the " + method.name + " method gives no estimate (" + reason + "); the table holds the counts alone";
}

method_result run_method(const std::string& name, const results& found, const options& asked) {
  progress_bar bar("Estimating (" + name + ')');
  const flipq::run_options run{asked.reading.threads, bar.callback()};
  method_result result =
      name == "stock" ? run_stock_method(found, asked, run) : run_gvst_method(name, found, asked, run);
  result.name = name;
  if (!found.days.empty() && !any_estimate(result)) result.warnings.push_back(why_no_estimate(result));
  return result;
}

void run_command(const options& asked) {
  use_huge_pages(flipq::detail::thread_count(asked.reading.threads));
  outputs files(asked);
  demo_city input = asked.demo ? make_demo(asked) : demo_city{load_files(asked)};
  results found{.data = std::move(input.data), .window_count = asked.plan.windows.size()};
  if (found.data.grid_metres) found.grid.emplace(*found.data.grid_metres);
  found.days = reported_days(asked.plan, found.data.city);
  add_schedule_warnings(found, asked.plan);
  tell_what_was_read(found.data.summary);

  for (const std::string& name : asked.methods) {
    found.methods.push_back(run_method(name, found, asked));
    for (const std::string& warning : found.methods.back().warnings) warn(warning);
  }
  if (asked.demo) add_truth(found, input.requests, asked.plan);
  files.write(found);
}

int fail(std::string_view message, int status) {
  say("error: " + std::string(message));
  return status;
}

}  // namespace
}  // namespace program

int main(int argc, char** argv) {
  try {
    if (const auto asked = program::parse_options(argc, argv)) program::run_command(*asked);
    return 0;
  } catch (const program::usage_error& error) {
    return program::fail(std::string(error.what()) + " (see --help)", program::exit_wrong_call);
  } catch (const flipq::io::option_needed& error) {
    return program::fail(error.what(), program::exit_wrong_call);
  } catch (const std::bad_alloc&) {
    return program::fail("out of memory", program::exit_unusable);
  } catch (const std::exception& error) {
    return program::fail(error.what(), program::exit_unusable);
  }
}
