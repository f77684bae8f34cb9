// From trips to the riders that a city loses, and where.
#include <flipq/flipq.hpp>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <exception>

int main() try {
  // Any range of any record will do. These come from a simulated city, with their times in seconds.
  using trip = flipq::simulated_trip;
  const flipq::simulated_city town = flipq::simulate_city();
  const auto city = flipq::collect(town.trips, flipq::fields{&trip::start, &trip::from, &trip::end, &trip::to},
                                   std::chrono::seconds(1));

  // A row for each station and hour.
  auto rows = flipq::estimate(city, {.days = flipq::day_set::weekdays}, flipq::hidden_stock{});

  std::sort(rows.begin(), rows.end(), [](const auto& a, const auto& b) { return a.riders_lost() > b.riders_lost(); });
  std::puts("station  window       trips/h  demand/h  95% interval  empty  status");
  for (std::size_t i = 0; i < 8; ++i) {
    const auto& row = rows[i];
    const flipq::interval range = row.demand_interval.value();
    std::printf("%7zu  %s  %7.1f  %8.1f  %4.1f to %4.1f  %4.0f%%  %s\n", row.unit, row.window.label().c_str(),
                row.observed_per_hour().value(), row.demand_per_hour.value(), range.low, range.high,
                100 * row.empty_share.value(), to_string(row.status).data());
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
