// A small docked city whose real demand is known: daily peaks, weather, groups, trucks and breakdowns.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/detail/random.hpp>
#include <flipq/simulate/detail/fleet.hpp>
#include <flipq/simulate/truth.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace flipq {

struct city_simulation {
  std::uint64_t seed = 1;
  int units = 40;
  int days = 28;
  std::chrono::year_month_day first_day{std::chrono::year(2024), std::chrono::month(4), std::chrono::day(1)};
  double requests_per_unit_day = 40;  ///< On average; units differ.
  double fleet = 0.25;                ///< Vehicles per daily request.
  double trucks = 0.4;                ///< Truck moves per unit and day.
  double breakdowns = 0.01;           ///< The chance that a trip ends with its vehicle out of use.
  double followers = 0.1;             ///< The chance that a rider is followed by another of the same group.
  /// A unit's docks per vehicle that trucks keep there, and at least 8; 0 is no limit. A rider who finds none free
  /// rides on to the nearest.
  double docks = 0;
  /// A rider who finds no vehicle walks to the nearest with the chance exp(-distance / this); with 0, nobody does.
  double walking_metres = 0;
};

namespace detail {

/// Draws the sites and their requests.
class city_simulator {
 public:
  explicit city_simulator(const city_simulation& options)
      : options_(options),
        random_(options.seed),
        begin_(to_seconds(std::chrono::sys_days(options.first_day))),
        engine_(checked_rules("simulate_city", options), {begin_, begin_ + options.days * seconds_per_day}, random_) {
    std::vector<std::optional<site_point>> points(options.units);
    for (std::optional<site_point>& point : points) point = add_site();
    engine_.place_sites(std::move(points));
  }

  simulated_city run() && {
    for (int day = 0; day < options_.days; ++day) {
      const double midnight = begin_ + day * seconds_per_day;
      plan_day(midnight);
      engine_.run_until(midnight + seconds_per_day);
    }
    return std::move(engine_).finish();
  }

 private:
  struct site {
    double size;  // requests per day
    double work;  // 1 among offices, 0 among homes
  };

  /// Sites lie on a sunflower spiral, with offices in the middle.
  site_point add_site() {
    constexpr double golden_angle = 2.399963229728653;
    constexpr position centre{48.0, 8.0};
    const auto rank = static_cast<double>(sites_.size());
    const double radius = 260 * std::sqrt(rank + 0.5) + random_.uniform(-60, 60);
    const site_point point{radius * std::cos(golden_angle * rank), radius * std::sin(golden_angle * rank)};
    const double size = options_.requests_per_unit_day * std::exp(0.5 * random_.normal() - 0.125);
    sites_.push_back({size, std::clamp(0.9 - 1.1 * rank / options_.units + random_.uniform(-0.2, 0.2), 0.05, 0.95)});
    largest_size_ = std::max(largest_size_, size);
    engine_.add_site({centre.latitude + point.north / 111190, centre.longitude + point.east / 74400}, size);
    return point;
  }

  void plan_day(double midnight) {
    const bool weekday = is_weekday(day_of(midnight));
    const double weather = std::exp(0.2 * random_.normal() - 0.02) * (weekday ? 1.05 : 0.85);
    for (std::size_t unit = 0; unit < sites_.size(); ++unit) {
      const double groups = weather * sites_[unit].size * (1 - options_.followers);
      for (double sum = random_.exponential(1); sum < groups;) {
        plan_group(unit, midnight, weekday);
        sum += random_.exponential(1);
      }
    }
    engine_.add_trucks(midnight);
  }

  void plan_group(std::size_t from, double midnight, bool weekday) {
    const bool commutes = weekday && random_.chance(0.55);
    const bool to_work = !random_.chance(sites_[from].work);
    const double peak = to_work ? 8.3 : 17.6;
    const double hour = commutes ? peak + 0.9 * random_.normal() : 14.5 + 4.2 * random_.normal();
    double time = midnight + std::fmod(hour + 48, 24) * seconds_per_hour;
    std::size_t to = 0;
    double appeal = 0;
    do {
      to = random_.below(sites_.size());
      const double purpose = to_work ? sites_[to].work : 1 - sites_[to].work;
      appeal = sites_[to].size / largest_size_ * (commutes ? purpose : 1);
    } while (!random_.chance(appeal));
    do {
      engine_.add_request(std::floor(time), from, to);
      time += random_.exponential(1.0 / 20);
    } while (random_.chance(options_.followers));
  }

  city_simulation options_;
  random_stream random_;
  double begin_;
  fleet_engine engine_;
  std::vector<site> sites_;
  double largest_size_ = 0;
};

}  // namespace detail

inline simulated_city simulate_city(const city_simulation& options = {}) {
  constexpr std::string_view name = "simulate_city";
  detail::check(options.units >= 1, name, "units", options.units, "at least 1");
  detail::check(options.days >= 1, name, "days", options.days, "at least 1");
  detail::check(options.first_day.ok(), name, "first_day", "no date", "a day of the calendar");
  detail::check_positive(name, "requests_per_unit_day", options.requests_per_unit_day);
  detail::check(options.followers >= 0 && options.followers < 1, name, "followers", options.followers,
                "at least 0 and below 1");
  return detail::city_simulator(options).run();
}

}  // namespace flipq
