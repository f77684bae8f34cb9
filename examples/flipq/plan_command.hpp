// `flipq plan`: where the vehicles should stand.
#pragma once

#include "options.hpp"
#include "outputs.hpp"
#include "results.hpp"

namespace program {

void run_plan(const options& asked, results& found, outputs& files);

}  // namespace program
