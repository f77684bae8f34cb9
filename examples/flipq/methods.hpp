// Runs one method over the city. Each family of estimators is compiled in a source file of its own.
#pragma once

#include "options.hpp"
#include "results.hpp"

#include <string>

namespace program {

method_result run_stock_method(const results& found, const options& asked, const flipq::run_options& run);

/// `name` is two-sided, one-sided, newton or busy-time.
method_result run_gvst_method(const std::string& name, const results& found, const options& asked,
                              const flipq::run_options& run);

}  // namespace program
