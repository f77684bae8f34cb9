// Prints the trips of a simulated city as CSV, in the order of their starts: a benchmark input of any length.
#include <flipq/simulate/city.hpp>

#include <charconv>
#include <chrono>
#include <cstdio>
#include <exception>
#include <optional>
#include <string_view>

namespace {

std::optional<int> count_from(std::string_view text, int most) {
  int value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || value < 1 || value > most) return std::nullopt;
  return value;
}

void print_time(double seconds) {
  namespace chrono = std::chrono;
  const chrono::sys_seconds time(chrono::seconds(static_cast<chrono::seconds::rep>(seconds)));
  const auto midnight = chrono::floor<chrono::days>(time);
  const chrono::year_month_day date(midnight);
  const auto second = static_cast<int>((time - midnight).count());
  std::printf("%04d-%02u-%02u %02d:%02d:%02d,", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
              static_cast<unsigned>(date.day()), second / 3600, second / 60 % 60, second % 60);
}

void print_city(int months, int units) {
  flipq::city_simulation options{.units = units};
  const std::chrono::sys_days end(options.first_day + std::chrono::months(months));
  options.days = static_cast<int>((end - std::chrono::sys_days(options.first_day)).count());
  const flipq::simulated_city city = flipq::simulate_city(options);

  std::puts("ride_id,started_at,ended_at,start_station_id,end_station_id,start_lat,start_lng,end_lat,end_lng");
  std::size_t ride = 0;
  for (const flipq::simulated_trip& trip : city.trips) {
    std::printf("R%09zu,", ++ride);
    print_time(trip.start);
    print_time(trip.end);
    const flipq::position from = city.units[trip.from].location;
    const flipq::position to = city.units[trip.to].location;
    std::printf("S%zu,S%zu,%.6f,%.6f,%.6f,%.6f\n", trip.from, trip.to, from.latitude, from.longitude, to.latitude,
                to.longitude);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const std::optional<int> months = argc > 1 ? count_from(argv[1], 120) : std::nullopt;
  const std::optional<int> units = argc > 2 ? count_from(argv[2], 10000) : 400;
  if (!months || !units || argc > 3) {
    std::fputs(
        "usage: flipq-bench-city MONTHS [UNITS] > FILE.csv\nMONTHS is 1 to 120. UNITS is 1 to 10000 (default 400).\n",
        stderr);
    return 2;
  }
  print_city(*months, *units);
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    std::perror("flipq-bench-city: standard output");
    return 1;
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "flipq-bench-city: %s\n", error.what());
  return 1;
}
