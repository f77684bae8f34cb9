#include "demo.hpp"

#include <flipq/simulate/city.hpp>
#include <flipq/trips/finish.hpp>
#include <flipq/trips/grid.hpp>

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

namespace program {
namespace {

std::string street_name(std::size_t site) {
  constexpr std::array<std::string_view, 11> places{"Market", "Harbour", "Mill",    "College", "Garden", "Castle",
                                                    "Canal",  "Museum",  "Orchard", "Foundry", "Willow"};
  constexpr std::array<std::string_view, 6> kinds{"Square", "Street", "Park", "Bridge", "Gate", "Lane"};
  return std::string(places[site % places.size()]) + ' ' + std::string(kinds[site % kinds.size()]);
}

/// Adds the stations, or the cells that hold them. Gives the unit of each simulated site.
std::vector<std::size_t> add_units(demo_city& demo, const flipq::simulated_city& simulated, const options& asked) {
  std::optional<flipq::grid> grid;
  if (asked.reading.grid_metres) grid.emplace(*asked.reading.grid_metres);
  std::vector<std::size_t> units;
  for (const flipq::simulated_unit& site : simulated.units) {
    std::string id = (units.size() < 9 ? "S0" : "S") + std::to_string(units.size() + 1);
    flipq::io::place place{street_name(units.size()), site.location};
    if (grid) {
      const flipq::grid::cell cell = grid->cell_of(site.location);
      id = grid->name(cell);
      place = {.location = grid->centre(cell)};
    }
    const std::size_t unit = demo.data.city.add(id);
    demo.data.places.resize(demo.data.city.units.size(), place);
    demo.truth.resize(demo.data.city.units.size());
    using truth = flipq::simulated_unit;
    for (const auto list : {&truth::requests, &truth::walked, &truth::refused}) {
      std::vector<double>& times = demo.truth[unit].*list;
      const auto added = times.insert(times.end(), (site.*list).begin(), (site.*list).end());
      std::inplace_merge(times.begin(), added, times.end());
    }
    demo.data.city.units[unit].capacity = asked.capacity || grid ? asked.capacity : site.capacity;
    demo.data.city.units[unit].location = place.location;
    units.push_back(unit);
  }
  return units;
}

double count_within(const std::vector<double>& times, const std::vector<flipq::time_span>& spans) {
  const auto before = [&](double time) { return std::lower_bound(times.begin(), times.end(), time); };
  std::ptrdiff_t count = 0;
  for (const flipq::time_span& span : spans) count += before(span.end) - before(span.begin);
  return static_cast<double>(count);
}

}  // namespace

demo_city make_demo(const options& asked) {
  flipq::city_simulation simulation{.docks = 2.5, .walking_metres = 300};
  simulation.seed = asked.seed.value_or(simulation.seed);
  const flipq::simulated_city simulated = flipq::simulate_city(simulation);

  demo_city demo{{.grid_metres = asked.reading.grid_metres}};
  const std::vector<std::size_t> units = add_units(demo, simulated, asked);
  flipq::io::read_summary& summary = demo.data.summary;
  for (const flipq::simulated_trip& trip : simulated.trips) {
    ++summary.rows;
    if (trip.end - trip.start < asked.reading.min_duration_seconds) continue;
    ++summary.trips;
    demo.data.city.units[units[trip.from]].pick_ups.push_back(trip.start);
    demo.data.city.units[units[trip.to]].drop_offs.push_back(trip.end);
  }
  flipq::finish(demo.data.city, {.covered = {simulated.period}, .threads = asked.reading.threads});

  summary.notes.emplace_back("the city is simulated; the estimate sees only its trips, docks and positions");
  if (summary.trips < summary.rows) {
    summary.skipped.push_back({"shorter than --min-duration", summary.rows - summary.trips});
  }
  if (!asked.stations.empty() || !asked.status.empty() || !asked.reading.columns.empty() || asked.reading.dates ||
      asked.reading.time_zone || asked.reading.encoding || asked.reading.trips_in_utc) {
    summary.warnings.emplace_back(
        "the demo reads no file, so --stations, --status, --column, --date-order, --encoding, --utc and "
        "--time-zone have no effect");
  }
  return demo;
}

void add_truth(results& found, const std::vector<flipq::simulated_unit>& truth, const flipq::schedule& plan) {
  const flipq::city_history& city = found.data.city;
  for (const table_row& row : found.methods.front().rows) {
    const auto spans = flipq::window_spans(plan, row.window, city.units[row.unit_index].in_service);
    found.true_riders.push_back(count_within(truth[row.unit_index].requests, spans));
  }
  const flipq::schedule disjoint = flipq::without_overlaps(plan);
  for (std::size_t unit = 0; unit < found.unit_count(); ++unit) {
    const std::size_t index = found.index_of(unit);
    const auto spans = flipq::reported_spans(disjoint, city.units[index].in_service);
    found.true_unit_riders.push_back(count_within(truth[index].requests, spans));
    found.true_walked += count_within(truth[index].walked, spans);
    found.true_refused += count_within(truth[index].refused, spans);
  }
}

}  // namespace program
