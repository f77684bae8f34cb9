// The user's files, read.
#pragma once

#include "options.hpp"

#include <flipq/io/dataset.hpp>

namespace program {

flipq::io::dataset load_files(const options& asked);

}  // namespace program
