#include "load.hpp"

#include "terminal.hpp"

#include <flipq/feeds/load.hpp>

namespace program {

flipq::io::dataset load_files(const options& asked) {
  progress_bar bar("Reading");
  flipq::io::read_options reading = asked.reading;
  reading.progress = bar.callback();
  return flipq::feeds::load(
      {.trips = asked.files, .stations = asked.stations, .status = asked.status, .capacity = asked.capacity}, reading);
}

}  // namespace program
