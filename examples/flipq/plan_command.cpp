#include "plan_command.hpp"

#include <stdexcept>

namespace program {

void run_plan(const options&, results&, outputs&) { throw std::runtime_error("plan is not built yet"); }

}  // namespace program
