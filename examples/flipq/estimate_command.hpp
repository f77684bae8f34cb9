// `flipq estimate` and `flipq demo`.
#pragma once

#include "options.hpp"
#include "outputs.hpp"
#include "results.hpp"

namespace program {

void run_estimate(const options& asked, results& found, outputs& files);
void run_demo(const options& asked, outputs& files);

}  // namespace program
