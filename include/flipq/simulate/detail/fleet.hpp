// The engine of the simulated city and of the replay: requests, drawn or real, served by a fleet in the order of time.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/detail/random.hpp>
#include <flipq/simulate/detail/site_map.hpp>
#include <flipq/simulate/truth.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

namespace flipq::detail {

/// How the system is run. city_simulation has the meanings.
struct fleet_rules {
  double fleet = 0;
  double trucks = 0;
  double breakdowns = 0;
  double docks = 0;
  double walking_metres = 0;
};

template <class Options>
fleet_rules checked_rules(std::string_view function, const Options& options) {
  check_positive(function, "fleet", options.fleet);
  check_non_negative(function, "trucks", options.trucks);
  check(options.breakdowns >= 0 && options.breakdowns <= 1, function, "breakdowns", options.breakdowns, "0 to 1");
  check(options.docks == 0 || (options.docks > 1 && std::isfinite(options.docks)), function, "docks", options.docks,
        "0, or finite and above 1");
  check_non_negative(function, "walking_metres", options.walking_metres);
  return {options.fleet, options.trucks, options.breakdowns, options.docks, options.walking_metres};
}

class fleet_engine {
 public:
  /// Draws from `random`, which must outlive it.
  fleet_engine(const fleet_rules& rules, time_span period, random_stream& random)
      : rules_(rules), random_(random), city_{.period = period} {}

  /// Stocks a site in proportion to its requests, give or take, as an operator who knows them roughly would.
  void add_site(position location, double requests_per_day, bool has_docks = true) {
    constexpr double fewest_docks = 8;
    const double target = std::max(1.0, std::ceil(rules_.fleet * requests_per_day * random_.uniform(0.6, 1.4)));
    site next{.target = static_cast<std::size_t>(target)};
    if (has_docks && rules_.docks > 0) {
      next.docks = static_cast<int>(std::max(fewest_docks, std::ceil(rules_.docks * target)));
    }
    while (next.vehicles.size() < next.target) next.vehicles.push_back(++vehicles_);
    city_.units.push_back({location, next.docks.value_or(1)});
    sites_.push_back(std::move(next));
    note_stock(sites_.size() - 1, city_.period.begin);
  }

  void place_sites(std::vector<std::optional<site_point>> points) { map_ = site_map(std::move(points)); }

  /// Where the ride's `seconds` are not given, they follow from the distance.
  void add_request(double time, std::size_t from, std::size_t to, std::optional<double> seconds = {}) {
    events_.push({time, event_kind::request, from, to, seconds});
  }

  /// Half of them come at night, and the rest at any hour.
  void add_trucks(double midnight) {
    constexpr double night_hours = 5;
    for (auto left = std::lround(rules_.trucks * static_cast<double>(sites_.size())); left > 0; --left) {
      const double hour = random_.uniform(0, random_.chance(0.5) ? night_hours : 24);
      const double time = std::floor(midnight + hour * seconds_per_hour);
      if (time >= city_.period.begin) events_.push({time, event_kind::truck});
    }
  }

  void run_until(double time) {
    while (!events_.empty() && events_.top().time < time) {
      const event next = events_.top();
      events_.pop();
      if (next.kind == event_kind::request) {
        request(next);
      } else if (next.kind == event_kind::walk_in) {
        walk_in(next);
      } else if (next.kind == event_kind::truck) {
        send_truck(next.time);
      } else {
        arrive(next);
      }
    }
  }

  simulated_city finish() && {
    run_until(city_.period.end);
    for (simulated_unit& unit : city_.units) std::sort(unit.walked.begin(), unit.walked.end());
    return std::move(city_);
  }

 private:
  static constexpr double walking_speed = 1.3;  // metres a second
  static constexpr double slowest_ride = 2.5;
  static constexpr double fastest_ride = 4.5;
  static constexpr double docking_seconds = 120;  // at the two ends of a ride together

  struct site {
    std::size_t target = 1;  // the stock that trucks restore
    std::optional<int> docks{};
    std::vector<std::uint32_t> vehicles{};

    [[nodiscard]] int level() const { return static_cast<int>(vehicles.size()); }
    [[nodiscard]] bool has_room() const { return !docks || level() < *docks; }
  };
  enum class event_kind { arrival, diverted_arrival, request, walk_in, truck };
  struct event {
    double time = 0;
    event_kind kind = event_kind::truck;
    std::size_t unit = 0;
    std::size_t subject = 0;          // a rider's destination, or the vehicle that arrives
    std::optional<double> seconds{};  // of a rider's trip
    std::size_t origin = 0;           // the trip that an arrival ends, or the unit that a walker left
    double since = 0;                 // when a walker left

    /// Only events that are alike in every way tie, so each standard library's heap gives the same order.
    friend bool operator>(const event& a, const event& b) {
      if (a.time != b.time) return a.time > b.time;
      return std::tie(a.kind, a.unit, a.subject, a.seconds, a.origin, a.since) >
             std::tie(b.kind, b.unit, b.subject, b.seconds, b.origin, b.since);
    }
  };

  /// A rider who finds no vehicle walks to the nearest one with the chance exp(-distance / walking_metres).
  void request(const event& rider) {
    city_.units[rider.unit].requests.push_back(rider.time);
    if (!sites_[rider.unit].vehicles.empty()) return ride(rider);
    city_.units[rider.unit].lost.push_back(rider.time);
    if (rules_.walking_metres == 0) return;
    const auto stocked = map_.nearest(rider.unit, random_.exponential(1 / rules_.walking_metres),
                                      [&](std::size_t unit) { return !sites_[unit].vehicles.empty(); });
    if (!stocked) return;
    const double time = rider.time + std::ceil(map_.metres(rider.unit, *stocked) / walking_speed);
    events_.push({time, event_kind::walk_in, *stocked, rider.subject, rider.seconds, rider.unit, rider.time});
  }

  /// One who finds that vehicle gone gives up.
  void walk_in(const event& rider) {
    if (sites_[rider.unit].vehicles.empty()) return;
    city_.units[rider.origin].walked.push_back(rider.since);
    city_.units[rider.unit].requests.push_back(rider.time);
    city_.units[rider.unit].walk_ins.push_back(rider.time);
    ride(rider);
  }

  void ride(const event& rider) {
    const double end = rider.time + (rider.seconds ? *rider.seconds : ride_seconds(rider.unit, rider.subject));
    const std::uint32_t vehicle = take(sites_[rider.unit]);
    events_.push({end, event_kind::arrival, rider.subject, vehicle, {}, city_.trips.size()});
    city_.trips.push_back({rider.time, rider.unit, end, rider.subject, vehicle});
    note_stock(rider.unit, rider.time);
  }

  double ride_seconds(std::size_t from, std::size_t to) {
    return std::floor(docking_seconds + map_.metres(from, to) / random_.uniform(slowest_ride, fastest_ride));
  }

  /// A rider who finds no free dock rides on to the nearest one, or tries any unit where there is no nearest.
  void arrive(const event& next) {
    simulated_trip& trip = city_.trips[next.origin];
    if (sites_[next.unit].has_room()) {
      (random_.chance(rules_.breakdowns) ? depot_ : sites_[next.unit].vehicles).push_back(trip.vehicle);
      return note_stock(next.unit, next.time);
    }
    if (next.kind == event_kind::arrival) city_.units[next.unit].refused.push_back(next.time);
    const auto free = map_.nearest(next.unit, HUGE_VAL, [&](std::size_t unit) { return sites_[unit].has_room(); });
    trip.to = free ? *free : random_.below(sites_.size());
    trip.end = next.time + ride_seconds(next.unit, trip.to);
    events_.push({trip.end, event_kind::diverted_arrival, trip.to, trip.vehicle, {}, next.origin});
  }

  /// Collects at the fullest of a few sites, and delivers to the emptiest of them.
  void send_truck(double time) {
    constexpr int further_sites_seen = 10;
    const auto surplus = [&](std::size_t unit) { return sites_[unit].level() - static_cast<int>(sites_[unit].target); };
    std::size_t source = random_.below(sites_.size());
    std::size_t sink = source;
    for (int look = 0; look < further_sites_seen; ++look) {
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
    const site& here = sites_[index];
    unit.capacity = std::max(unit.capacity, here.level());
    if (!unit.stock.empty() && unit.stock.back().time == time) unit.stock.pop_back();
    if (!unit.stock.empty() && unit.stock.back().vehicles == here.level()) return;
    unit.stock.push_back({time, here.level()});
    if (here.docks) unit.stock.back().free_docks = *here.docks - here.level();
  }

  fleet_rules rules_;
  random_stream& random_;
  simulated_city city_;
  site_map map_;
  std::vector<site> sites_;
  std::vector<std::uint32_t> depot_;
  std::priority_queue<event, std::vector<event>, std::greater<>> events_;
  std::uint32_t vehicles_ = 0;
};

}  // namespace flipq::detail
