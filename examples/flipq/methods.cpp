#include "methods.hpp"

#include "terminal.hpp"
#include "totals.hpp"

#include <flipq/city/from_polls.hpp>

#include <algorithm>
#include <map>

namespace program {
namespace {

/// Names the status of most pick-ups, so that an empty column is never a riddle.
std::string why_no_estimate(const method_result& method) {
  std::map<flipq::estimate_status, std::size_t> counts;
  for (const table_row& row : method.rows) counts[row.status] += row.pick_ups;
  const auto most = std::max_element(counts.begin(), counts.end(), [](auto a, auto b) { return a.second < b.second; });
  const std::string reason = most == counts.end() ? "no unit has a pick-up" : std::string(to_string(most->first));
  return "the " + method.name + " method gives no estimate (" + reason + "); the table holds the counts alone";
}

method_result run_method(const std::string& name, const results& found, const options& asked,
                         const flipq::stock_fit* fit) {
  std::optional<flipq::stock_fit> own_fit;
  if (name == "stock" && fit == nullptr) fit = &own_fit.emplace(fit_stock(found, asked));
  progress_bar bar("Estimating (" + name + ')');
  const flipq::run_options run{asked.reading.threads, bar.callback()};
  if (name == "stock") return run_stock_method(*fit, found, asked, run);
  if (name == "polls") return estimate_with(flipq::from_polls_method{}, found.data.city, asked, run);
  return run_gvst_method(name, found, asked, run);
}

}  // namespace

void run_methods(results& found, const options& asked, const flipq::stock_fit* fit) {
  for (const std::string& name : found.data.polls_only ? std::vector<std::string>{"polls"} : asked.methods) {
    method_result result = run_method(name, found, asked, fit);
    result.name = name;
    if (!found.days.empty() && !any_estimate(result)) result.warnings.push_back(why_no_estimate(result));
    for (const std::string& note : result.notes) say(note);
    for (const std::string& warning : result.warnings) warn(warning);
    found.methods.push_back(std::move(result));
  }
}

}  // namespace program
