#include "estimate_command.hpp"

#include "demo.hpp"
#include "load.hpp"
#include "methods.hpp"
#include "report.hpp"
#include "summary.hpp"

#include <flipq/io/estimate_writer.hpp>

#include <array>
#include <span>
#include <utility>

namespace program {
namespace {

/// They follow the writer's own. Only the demo has the first.
constexpr std::array<const char*, 7> further_columns{
    "true_per_hour",         "full_share",  "returns_refused", "riders_walked",
    "first_choice_per_hour", "refused_low", "refused_high"};

std::array<std::optional<double>, further_columns.size()> further_values(const table_row& row,
                                                                         const std::optional<double>& truth) {
  const auto& range = row.refused_interval;
  return {truth,
          row.full_share,
          row.returns_refused,
          row.riders_walked,
          row.first_choice_per_hour,
          range ? std::optional(range->low) : std::nullopt,
          range ? std::optional(range->high) : std::nullopt};
}

std::size_t write_estimates(std::ostream& out, flipq::io::output_format format, const options& asked,
                            const results& found) {
  const std::size_t first_column = asked.is_demo() ? 0 : 1;
  flipq::io::estimate_writer writer(out, format, {further_columns.begin() + first_column, further_columns.end()});
  writer.write_each(found.unit_count(), asked.reading.threads, [&](flipq::io::estimate_writer& part, std::size_t unit) {
    const std::size_t index = found.index_of(unit);
    const flipq::io::place& place = found.data.places[index];
    const std::vector<flipq::position> outline = found.outline_of(place);
    const flipq::io::unit_label label{found.data.city.ids()[index], place.name, place.location, outline};
    for (std::size_t i = unit * found.window_count; i < (unit + 1) * found.window_count; ++i) {
      for (const method_result& method : found.methods) {
        const table_row& row = method.rows[i];
        std::optional<double> truth;
        if (asked.is_demo() && row.hours > 0) truth = found.true_riders[i] / row.hours;
        const auto values = further_values(row, truth);
        part.write(label, method.name, row, std::span(values).subspan(first_column));
      }
    }
  });
  writer.finish();
  return found.methods.size() * found.methods.front().rows.size();
}

void write_outputs(const options& asked, const results& found, outputs& files) {
  files.write({.table = [&](std::ostream& out, auto format) { return write_estimates(out, format, asked, found); },
               .summary = [&](std::ostream& out) { write_summary(out, asked, found); },
               .report = [&](std::ostream& out) { write_report(out, asked, found); }});
}

}  // namespace

void run_estimate(const options& asked, results& found, outputs& files) {
  run_methods(found, asked);
  write_outputs(asked, found, files);
}

void run_demo(const options& asked, outputs& files) {
  demo_city demo = make_demo(asked);
  results found = take_input(std::move(demo.data), asked);
  run_methods(found, asked);
  add_truth(found, demo.truth, asked.schedule);
  write_outputs(asked, found, files);
}

}  // namespace program
