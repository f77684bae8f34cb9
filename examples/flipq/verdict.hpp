// The checks' scores in plain words.
#pragma once

#include "results.hpp"

#include <flipq/check/scores.hpp>

namespace program {

check_results put_in_words(const flipq::estimate_checks& checks, const results& found);

}  // namespace program
