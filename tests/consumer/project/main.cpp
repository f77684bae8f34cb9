#include "rides.hpp"

#include <flipq/flipq.hpp>
#ifdef WITH_FEEDS
#include <flipq/feeds/load.hpp>
#endif

#include <exception>
#include <iostream>

#if defined(NDEBUG) || defined(__OPTIMIZE__)
#error "flipq's own build type reached the consumer"
#endif

int main() try {
  const std::vector<Ride> rides = simulated_rides();
  const auto city = flipq::collect(rides, flipq::fields{&Ride::start, &Ride::from, &Ride::end, &Ride::to});

  std::size_t pick_ups = 0;
  double riders_lost = 0;
  for (const auto& row : flipq::estimate(city, flipq::schedule{}, flipq::hidden_stock{})) {
    pick_ups += row.pick_ups;
    riders_lost += row.riders_lost().value_or(0);
  }
  std::cout << rides.size() << " rides, " << pick_ups << " pick-ups, " << riders_lost << " riders lost\n";
#ifdef WITH_FEEDS
  if (pick_ups_through_a_file(rides) != rides.size()) return 1;
#endif
  return pick_ups == rides.size() && riders_lost > 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
