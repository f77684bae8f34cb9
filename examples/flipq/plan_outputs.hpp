// A plan as a table, as a summary and as a report.
#pragma once

#include "options.hpp"
#include "plan_results.hpp"
#include "results.hpp"

#include <flipq/io/table_writer.hpp>

#include <cstddef>
#include <ostream>

namespace program {

/// Gives the number of rows.
std::size_t write_plan_table(std::ostream& out, flipq::io::output_format format, const results& found,
                             const plan_results& made);

void write_plan_summary(std::ostream& out, const options& asked, const results& found, const plan_results& made);

/// `found` has its methods' rows, and gains empty ones for the units of the plan that have no pick-up.
void write_plan_report(std::ostream& out, const options& asked, results& found, const plan_results& made);

}  // namespace program
