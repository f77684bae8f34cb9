// Drives the walk through compressed streams and archives.
#include <flipq/feeds/detail/archives/walk.hpp>

#include "../support/scratch_folder.hpp"

#include <cstddef>
#include <cstdint>
#include <string>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const scratch_folder folder;
  folder.write("input", {reinterpret_cast<const char*>(data), size});
  try {
    flipq::feeds::detail::for_each_entry({(folder / "input").string()}, {[](flipq::feeds::detail::entry& entry) {
                                           flipq::io::detail::read_all(entry.bytes, std::size_t{1} << 20);
                                         }});
  } catch (const flipq::io::input_error&) {
    // Refusing damaged input is right.
  }
  return 0;
}
