// The simulated city of `flipq demo`, in the form of files that were read.
#pragma once

#include "options.hpp"
#include "results.hpp"

#include <flipq/io/dataset.hpp>
#include <flipq/simulate/truth.hpp>

#include <vector>

namespace program {

struct demo_city {
  flipq::io::dataset data{};
  std::vector<flipq::simulated_unit> truth{};  ///< The `requests`, `walked` and `refused` of each of the city's units.
};

demo_city make_demo(const options& asked);

/// Counts the requests in the time that each row, and each unit's total, covers.
void add_truth(results& found, const std::vector<flipq::simulated_unit>& truth, const flipq::schedule& plan);

}  // namespace program
