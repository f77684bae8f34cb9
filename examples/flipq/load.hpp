// The user's files, read.
#pragma once

#include "options.hpp"
#include "results.hpp"

#include <flipq/io/dataset.hpp>

namespace program {

flipq::io::dataset load_files(const options& asked);

/// Results that hold `data` and no estimate yet. Tells the user what was read.
results take_input(flipq::io::dataset data, const options& asked);

}  // namespace program
