// The one screen that a run prints when it writes no table.
#pragma once

#include "options.hpp"
#include "results.hpp"

#include <ostream>

namespace program {

void write_summary(std::ostream& out, const options& asked, const results& found);

}  // namespace program
