// Drives decoding, scanning, columns, times and the trip loader. The first byte chooses the options, and a form feed
// parts two files.
#include <flipq/io/trips.hpp>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

namespace {

namespace io = flipq::io;

void require(bool holds) {
  if (!holds) std::abort();
}

/// What was read, or why it was refused.
std::string outcome(std::string_view text, const io::read_options& options, const io::local_clock& clock,
                    std::size_t chunk_bytes) {
  try {
    io::detail::trip_loader loader(options, clock);
    const std::size_t cut = std::min(text.find('\f'), text.size());
    for (const std::string_view file : {text.substr(0, cut), text.substr(cut)}) {
      io::detail::table table(io::text_source("file", std::string(file)), chunk_bytes);
      if (loader.accepts(table) || loader.tables() == 0) loader.add(table);
    }
    const io::dataset data = std::move(loader).finish().data;
    std::size_t accounted = data.summary.trips;
    std::string result;
    for (const io::row_tally& skipped : data.summary.skipped) {
      accounted += skipped.count;
      result += skipped.reason + std::to_string(skipped.count) + '@' + std::to_string(skipped.first_line);
    }
    require(accounted == data.summary.rows && data.places.size() == data.city.units.size());
    for (const std::string& id : data.city.ids()) {
      require(!id.empty() && io::detail::valid_utf8(id) == id);
      result += id;
      for (const auto* times : {&data.city.at(id).pick_ups, &data.city.at(id).drop_offs}) {
        for (const double time : *times) {
          require(std::abs(time) < 1e12);
          result += std::to_string(time);
        }
      }
    }
    return result;
  } catch (const io::input_error& error) {
    return error.what();
  }
}

/// The tuned scanner and the quick reader of times must agree with the plain ones.
void compare_kernels(std::string_view text) {
  io::detail::cell_index plain;
  io::detail::cell_index fast;
  io::detail::scan_plain(text, ',', plain);
  io::detail::scan(text, ',', fast);
  require(plain.row_count == fast.row_count && plain.bytes() == fast.bytes() && plain.lines() == fast.lines());
  io::detail::iso_time_reader quick;
  for (std::size_t i = 0; i < plain.rows[plain.row_count].cell; ++i) {
    require(plain.starts[i] == fast.starts[i]);
    const std::string_view cell = text.substr(plain.starts[i], plain.starts[i + 1] - plain.starts[i] - 1);
    const auto general = io::detail::parse_timestamp(cell);
    double seconds = 0;
    std::optional<int> offset;
    if (quick.read(cell, seconds, offset))
      require(general && general->seconds == seconds && general->utc_offset == offset);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const std::string_view text(reinterpret_cast<const char*>(data) + 1, size - 1);
  io::read_options options{.threads = 1};
  if ((data[0] & 1) != 0) options.grid_metres = 20'000;
  if ((data[0] & 2) != 0) options.dates = io::date_order::day_first;
  if ((data[0] & 4) != 0) options.columns = {{"start_time", "1"}, {"duration_minutes", "2"}};
  if ((data[0] & 16) != 0) {
    options.columns = {{"start_time", "1"}, {"duration_minutes", "2"}, {"start_unit", "3"}, {"end_unit", "4"}};
  }
  const io::local_clock clock = (data[0] & 8) != 0 ? io::local_clock(7200, {{1729990800, 3600}}) : io::local_clock();
  compare_kernels(text);
  require(outcome(text, options, clock, 2048) == outcome(text, options, clock, 1 + data[0] / 4));
  return 0;
}
