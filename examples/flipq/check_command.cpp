#include "check_command.hpp"

#include <stdexcept>

namespace program {

void run_check(const options&, results&, outputs&) { throw std::runtime_error("check is not built yet"); }

}  // namespace program
