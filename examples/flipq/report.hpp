// The HTML report: the embedded page, with the run's results in it as JSON.
#pragma once

#include "json_text.hpp"
#include "options.hpp"
#include "results.hpp"

#include <functional>
#include <ostream>

namespace program {

/// `add_members` may add to the results.
void write_report(std::ostream& out, const options& asked, const results& found,
                  const std::function<void(json_text&)>& add_members = {});

}  // namespace program
