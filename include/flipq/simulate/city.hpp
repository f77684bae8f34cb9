// A small docked city whose real demand is known: daily peaks, weather, groups, trucks and breakdowns.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/detail/random.hpp>
#include <flipq/trips/history.hpp>
#include <flipq/trips/position.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numeric>
#include <queue>
#include <tuple>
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
};

struct simulated_trip {
  double start = 0;  ///< Whole seconds on the local clock.
  std::size_t from = 0;
  double end = 0;
  std::size_t to = 0;
  std::uint32_t vehicle = 0;
};

struct simulated_unit {
  position location{};
  int capacity = 1;                 ///< The most vehicles that it held; no return is refused.
  std::vector<double> requests{};   ///< When each rider came, served or not: the truth. Sorted.
  std::vector<stock_poll> stock{};  ///< The stock at the start and after each change.
};

struct simulated_city {
  std::vector<simulated_trip> trips{};  ///< What an operator would publish.
  std::vector<simulated_unit> units{};
  time_span period{};
};

namespace detail {

class city_simulator {
 public:
  explicit city_simulator(const city_simulation& options) : options_(options), random_(options.seed) {
    const double begin = to_seconds(std::chrono::sys_days(options.first_day));
    city_.period = {begin, begin + options.days * seconds_per_day};
    for (int i = 0; i < options.units; ++i) add_site();
  }

  simulated_city run() && {
    for (int day = 0; day < options_.days; ++day) {
      const double midnight = city_.period.begin + day * seconds_per_day;
      plan_day(midnight);
      while (!events_.empty() && events_.top().time < midnight + seconds_per_day) {
        const event next = events_.top();
        events_.pop();
        happen(next);
      }
    }
    return std::move(city_);
  }

 private:
  struct site {
    double east, north;  // metres from the centre
    double size;         // requests per day
    double work;         // 1 among offices, 0 among homes
    std::size_t target;  // the stock that trucks restore
    std::vector<std::uint32_t> vehicles;
  };
  enum class event_kind { arrival, request, truck };
  struct event {
    double time;
    event_kind kind;
    std::size_t unit;
    std::size_t detail;  // a request's destination, or the vehicle that arrives

    friend bool operator>(const event& a, const event& b) {
      return std::tie(a.time, a.kind, a.unit, a.detail) > std::tie(b.time, b.kind, b.unit, b.detail);
    }
  };

  /// Sites lie on a sunflower spiral, with offices in the middle.
  void add_site() {
    constexpr double golden_angle = 2.399963229728653;
    constexpr position centre{48.0, 8.0};
    const auto rank = static_cast<double>(sites_.size());
    const double radius = 260 * std::sqrt(rank + 0.5) + random_.uniform(-60, 60);
    site next{radius * std::cos(golden_angle * rank), radius * std::sin(golden_angle * rank), 0, 0, 0, {}};
    next.size = options_.requests_per_unit_day * std::exp(0.5 * random_.normal() - 0.125);
    next.work = std::clamp(0.9 - 1.1 * rank / options_.units + random_.uniform(-0.2, 0.2), 0.05, 0.95);
    next.target = static_cast<std::size_t>(std::ceil(options_.fleet * next.size * random_.uniform(0.6, 1.4)));
    while (next.vehicles.size() < next.target) next.vehicles.push_back(++vehicles_);
    largest_size_ = std::max(largest_size_, next.size);
    city_.units.push_back({{centre.latitude + next.north / 111190, centre.longitude + next.east / 74400}});
    sites_.push_back(std::move(next));
    note_stock(sites_.size() - 1, city_.period.begin);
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
    for (auto left = std::lround(options_.trucks * options_.units); left > 0; --left) {
      const double hour = random_.uniform(0, random_.chance(0.5) ? 5 : 24);
      events_.push({std::floor(midnight + hour * seconds_per_hour), event_kind::truck, 0, 0});
    }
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
      events_.push({std::floor(time), event_kind::request, from, to});
      time += random_.exponential(1.0 / 20);
    } while (random_.chance(options_.followers));
  }

  void happen(const event& next) {
    if (next.kind == event_kind::truck) return send_truck(next.time);
    site& here = sites_[next.unit];
    if (next.kind == event_kind::arrival) {
      (random_.chance(options_.breakdowns) ? depot_ : here.vehicles).push_back(static_cast<std::uint32_t>(next.detail));
    } else {
      city_.units[next.unit].requests.push_back(next.time);
      if (here.vehicles.empty()) return;
      const site& there = sites_[next.detail];
      const double metres = std::hypot(here.east - there.east, here.north - there.north);
      const double end = next.time + std::floor(120 + metres / random_.uniform(2.5, 4.5));
      const std::uint32_t vehicle = take(here);
      city_.trips.push_back({next.time, next.unit, end, next.detail, vehicle});
      events_.push({end, event_kind::arrival, next.detail, vehicle});
    }
    note_stock(next.unit, next.time);
  }

  /// Collects at the fullest of a few sites, and delivers to the emptiest of them.
  void send_truck(double time) {
    const auto surplus = [&](std::size_t unit) {
      return static_cast<double>(sites_[unit].vehicles.size()) - static_cast<double>(sites_[unit].target);
    };
    std::size_t source = random_.below(sites_.size());
    std::size_t sink = source;
    for (int look = 0; look < 10; ++look) {
      const std::size_t unit = random_.below(sites_.size());
      if (surplus(unit) > surplus(source)) source = unit;
      if (surplus(unit) < surplus(sink)) sink = unit;
    }
    while (surplus(source) > 0) depot_.push_back(take(sites_[source]));
    for (; surplus(sink) < 0 && !depot_.empty(); depot_.pop_back()) sites_[sink].vehicles.push_back(depot_.back());
    note_stock(source, time);
    note_stock(sink, time);
  }

  std::uint32_t take(site& here) {
    std::swap(here.vehicles[random_.below(here.vehicles.size())], here.vehicles.back());
    const std::uint32_t vehicle = here.vehicles.back();
    here.vehicles.pop_back();
    return vehicle;
  }

  void note_stock(std::size_t index, double time) {
    simulated_unit& unit = city_.units[index];
    const auto level = static_cast<int>(sites_[index].vehicles.size());
    unit.capacity = std::max(unit.capacity, level);
    if (!unit.stock.empty() && unit.stock.back().time == time) unit.stock.pop_back();
    if (unit.stock.empty() || unit.stock.back().vehicles != level) unit.stock.push_back({time, level});
  }

  city_simulation options_;
  random_stream random_;
  simulated_city city_;
  std::vector<site> sites_;
  std::vector<std::uint32_t> depot_;
  std::priority_queue<event, std::vector<event>, std::greater<>> events_;
  std::uint32_t vehicles_ = 0;
  double largest_size_ = 0;
};

}  // namespace detail

inline simulated_city simulate_city(const city_simulation& options = {}) {
  constexpr std::string_view name = "simulate_city";
  detail::check(options.units >= 1, name, "units", options.units, "at least 1");
  detail::check(options.days >= 1, name, "days", options.days, "at least 1");
  detail::check(options.first_day.ok(), name, "first_day", "no date", "a day of the calendar");
  detail::check_positive(name, "requests_per_unit_day", options.requests_per_unit_day);
  detail::check_positive(name, "fleet", options.fleet);
  detail::check_non_negative(name, "trucks", options.trucks);
  detail::check(options.breakdowns >= 0 && options.breakdowns <= 1, name, "breakdowns", options.breakdowns, "0 to 1");
  detail::check(options.followers >= 0 && options.followers < 1, name, "followers", options.followers,
                "at least 0 and below 1");
  return detail::city_simulator(options).run();
}

}  // namespace flipq
