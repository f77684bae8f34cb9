// The one screen that a run prints when it writes no table.
#pragma once

#include "options.hpp"
#include "results.hpp"

#include <cstddef>
#include <ostream>
#include <string>

namespace program {

/// How a screen names the city's unit `index`.
std::string unit_text(const results& found, std::size_t index);

/// Such as "20 weekdays, 2024-04-01 to 2024-04-26".
std::string period_text(const options& asked, const results& found);

void write_summary(std::ostream& out, const options& asked, const results& found);

}  // namespace program
