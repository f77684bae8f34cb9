// The checks' scores in plain words.
#pragma once

#include "options.hpp"
#include "results.hpp"

#include <flipq/check/scores.hpp>

namespace program {

check_results put_in_words(const flipq::estimate_checks& checks, const options& asked, const results& found);

}  // namespace program
