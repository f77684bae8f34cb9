// The HTML report: the embedded page, with the run's results in it as JSON.
#pragma once

#include "options.hpp"
#include "results.hpp"

#include <ostream>

namespace program {

void write_report(std::ostream& out, const options& asked, const results& found);

}  // namespace program
