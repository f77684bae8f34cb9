// A dataset whose units are grid cells, named as people read them.
#pragma once

#include <flipq/io/dataset.hpp>
#include <flipq/io/error.hpp>
#include <flipq/io/read_options.hpp>
#include <flipq/trips/city.hpp>
#include <flipq/trips/grid.hpp>

#include <string>
#include <utility>

namespace flipq::feeds::detail {

inline grid required_grid(const io::read_options& options, const std::string& source) {
  if (!options.grid_metres) {
    throw io::option_needed(source + ": its vehicles have positions and no stations; give --grid METRES, such as 800");
  }
  return grid(*options.grid_metres);
}

inline io::dataset dataset_of_cells(city<grid::cell> found, const grid& cells, const io::read_options& options) {
  io::dataset data{.grid_metres = cells.metres()};
  for (const grid::cell cell : found.ids()) {
    data.city.add(cells.name(cell));
    data.places.push_back({.location = cells.centre(cell)});
  }
  static_cast<city_history&>(data.city) = std::move(static_cast<city_history&>(found));
  if (!options.keep_trips) data.city.trips = {};
  return data;
}

}  // namespace flipq::feeds::detail
