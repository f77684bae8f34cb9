// `flipq check`: how far to trust the estimates for the files that were read.
#pragma once

#include "options.hpp"
#include "outputs.hpp"
#include "results.hpp"

namespace program {

void run_check(const options& asked, results& found, outputs& files);

}  // namespace program
