#include <flipq/trips/dockless.hpp>

#include <cmath>

#include "scooter_town.hpp"
#include "support/catch.hpp"

TEST_CASE("a simulated town's snapshots give back its pick-ups") {
  const bool stable_ids = GENERATE(true, false);
  const scooter_town town({.stable_ids = stable_ids});
  const flipq::dockless_city found = flipq::link_idle_periods(town.log, town.cells);
  CHECK(found.summary.stable_ids == stable_ids);

  double pick_ups = 0;
  double count_error = 0;
  for (std::size_t i = 0; i < found.city.units.size(); ++i) {
    const auto truth = town.truth.find(found.city.ids()[i]);
    const double expected = truth == town.truth.end() ? 0 : truth->second.pick_ups;
    pick_ups += expected;
    count_error += std::abs(static_cast<double>(found.city.units[i].pick_ups.size()) - expected);
  }
  CHECK(count_error / pick_ups < 0.03);
}
