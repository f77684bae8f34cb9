// Drives the program's readers of windows, dates, weekdays and columns.
#include "../../examples/flipq/option_values.hpp"

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(reinterpret_cast<const char*>(data), size);
  const auto require = [](const auto& is_sound) {
    try {
      if (!is_sound()) std::abort();
    } catch (const program::usage_error&) {
      // A refusal is a right answer; any other exception is a finding.
    }
  };
  require([&] { return !program::window_value(text).label().empty(); });
  require([&] { return program::date_value("--from", text).ok(); });
  require([&] { return program::weekend_value(text).size() < 7; });
  require([&] { return program::column_values({text}).size() == 1; });
  return 0;
}
