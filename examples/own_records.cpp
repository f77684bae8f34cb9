// A caller's own record type, the paper's method step by step, the stock at one moment, and a caller's own estimator.
#include <flipq/flipq.hpp>

#include <chrono>
#include <cstdio>
#include <exception>
#include <optional>
#include <string>
#include <vector>

using namespace std::chrono_literals;

struct Ride {
  std::chrono::local_seconds start, end;
  std::string from;
  std::optional<std::string> to;  // A ride that ends away from a station keeps its start.
  unsigned bike;
};

std::vector<Ride> load_rides() {
  const auto at = [](double time) { return std::chrono::local_seconds(std::chrono::seconds(std::llround(time))); };
  const flipq::simulated_city town = flipq::simulate_city({.units = 10, .requests_per_unit_day = 120});
  std::vector<Ride> rides;
  rides.reserve(town.trips.size());
  for (const auto& trip : town.trips) {
    rides.push_back({at(trip.start), at(trip.end), std::to_string(trip.from), std::to_string(trip.to), trip.vehicle});
  }
  return rides;
}

int main() try {
  auto city =
      flipq::collect(load_rides(), flipq::fields{&Ride::start, &Ride::from, &Ride::end, &Ride::to, &Ride::bike});
  const flipq::schedule evenings{.days = flipq::day_set::weekdays, .windows = {{16h, 19h}}};

  // The paper, step by step.
  const flipq::gvst_sample sample = flipq::extract_gvst(city.at("1"), evenings);
  const flipq::queue_fit queue = flipq::two_sided(sample, {.capacity = 30});
  std::printf("two-sided: %.1f an hour (%s), KS p = %.2g\n", queue.demand_per_hour.value(),
              to_string(queue.status).data(), flipq::ks_test(sample, queue).value().p_value);

  // Whatever else is known goes into the unit; then finish the city again.
  const double six_pm = flipq::to_seconds(std::chrono::local_days(2024y / 4 / 10) + 18h);
  city.at("1").capacity = 60;
  city.at("1").polls.push_back({.time = six_pm, .vehicles = 12});
  flipq::finish(city);

  // One fit serves any schedule and any moment.
  const flipq::stock_fit fit = flipq::hidden_stock{}.for_city(city);
  const flipq::unit_stock station = fit.for_unit(city.find("1").value());
  std::printf("at 18:05: empty with chance %.2f, %.1f riders an hour\n",
              station.probability_empty(six_pm + 300).value(), station.rate_per_hour(six_pm + 300).value());
  const flipq::lost_riders lost = fit.total_lost(evenings).value();
  std::printf("lost in the evenings: %.0f (%.0f to %.0f)\n", lost.riders, lost.range.low, lost.range.high);

  // Any function from a window to an estimate fits the same slot.
  const auto raw_count = [](const flipq::window_data& window) {
    return flipq::demand_estimate{flipq::estimate_status::ok, static_cast<double>(window.pick_ups) / window.hours};
  };
  std::printf("station 1: %.1f an hour by hidden stock, %.1f counted\n",
              flipq::estimate(city, evenings, fit)[1].demand_per_hour.value(),
              flipq::estimate(city, evenings, raw_count)[1].demand_per_hour.value());
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
