#include "check_command.hpp"

#include "columns.hpp"
#include "methods.hpp"
#include "report.hpp"
#include "terminal.hpp"
#include "verdict.hpp"

#include <flipq/check/check.hpp>

namespace program {
namespace {

flipq::estimate_checks check_first_method(const options& asked, const flipq::city<std::string>& city) {
  progress_bar bar("Checking");
  const auto check = [&](const auto& estimator) {
    return flipq::check_estimates(city, asked.schedule, estimator, {asked.seed.value_or(flipq::check_options{}.seed)},
                                  {asked.reading.threads, bar.callback()});
  };
  const std::string& name = asked.methods.front();
  return name == "stock" ? check(flipq::hidden_stock{}) : check(gvst_estimator(name));
}

std::size_t write_measures(std::ostream& out, flipq::io::output_format format, const check_results& check) {
  flipq::io::table_writer table(out, format, {"check", "measure", "value", "grade"});
  std::size_t rows = 0;
  for (const check_finding& finding : check.findings) {
    for (const auto& [measure, value] : finding.measures) {
      table.begin_row().text(finding.name).text(measure).number(value).text(finding.grade).end_row();
    }
    rows += finding.measures.size();
  }
  table.finish();
  return rows;
}

void write_verdict(std::ostream& out, const check_results& check) {
  for (const check_finding& finding : check.findings) {
    out << finding.title << ": " << finding.grade << '\n';
    write_paragraph(out, finding.text, "  ");
  }
  out << "\nVerdict: " << check.grade << '\n';
  write_paragraph(out, check.verdict, "  ");
  if (!check.advice.empty()) out << "What would help most:\n";
  for (const std::string& advice : check.advice) write_paragraph(out, advice, "  - ");
}

/// The table has only the figures.
void tell_verdict(const check_results& check) {
  for (const check_finding& finding : check.findings) {
    if (finding.measures.empty()) say(finding.name + ": " + finding.text);
  }
  say("verdict: " + check.grade + ". " + check.verdict);
}

}  // namespace

void run_check(const options& asked, results& found, outputs& files) {
  if (asked.methods.size() > 1) say("of the methods, " + asked.methods.front() + " is checked; --method names another");
  const check_results& check =
      found.check.emplace(put_in_words(check_first_method(asked, found.data.city), asked, found));
  if (asked.report) run_methods(found, asked);
  if (!asked.wants_summary()) tell_verdict(check);
  files.write({.table = [&](std::ostream& out, auto format) { return write_measures(out, format, check); },
               .summary = [&](std::ostream& out) { write_verdict(out, check); },
               .report = [&](std::ostream& out) { write_report(out, asked, found); }});
}

}  // namespace program
