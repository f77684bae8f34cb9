// Drives the search for trips in JSON, and their conversion to a table.
#include <flipq/feeds/detail/tables/json_table.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace io = flipq::io;
  const std::string text(reinterpret_cast<const char*>(data), size);
  io::byte_source source = io::text_source("trips.json", text);
  try {
    auto table = flipq::feeds::detail::json_trips(source, {});
    const std::string read = io::detail::read_all(table ? *table : source, std::size_t{1} << 28);
    if (!table) {
      if (read != text) std::abort();  // Other JSON must be left as it was.
      return 0;
    }
    io::detail::csv_chunk chunk{read, read.size(), {}};
    chunk.find_rows(',');
    if (chunk.index.bytes() != read.size()) std::abort();
    for (std::size_t i = 0; i < chunk.row_count(); ++i) {
      if (!chunk.row(i).whole().empty() && chunk.row(i).size() != chunk.row(0).size()) std::abort();
    }
  } catch (const io::input_error&) {
    return 0;
  }
  return 0;
}
