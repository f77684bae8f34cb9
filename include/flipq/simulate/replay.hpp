// Real trips as the requests of a fleet that is too small, so that a real city's demand is known. It owes nothing to
// any estimator's model.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/simulate/detail/fleet.hpp>
#include <flipq/simulate/truth.hpp>
#include <flipq/trips/finish.hpp>
#include <flipq/trips/schedule.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <tuple>
#include <vector>

namespace flipq {

/// The members that city_simulation has too mean the same there.
struct replay_options {
  std::uint64_t seed = 1;
  double fleet = 0.25;
  double trucks = 0.4;
  double breakdowns = 0.01;
  double docks = 0;           ///< Limits only the units that have a capacity, whatever its value.
  double walking_metres = 0;  ///< Only between units that have a location.
  /// Moves each request to a random day of its kind. That erases the real system's stock-outs, which would otherwise
  /// stay in the requests as silences; and its weather and groups with them.
  bool shuffle_days = true;
};

namespace detail {

inline bool covers(std::span<const time_span> spans, double time) {
  const auto span = std::partition_point(spans.begin(), spans.end(), [&](time_span one) { return one.end <= time; });
  return span != spans.end() && span->contains(time);
}

/// Weekdays, weekend days and excluded days are the three kinds.
inline void shuffle_days(std::vector<city_trip>& trips, const std::vector<time_span>& covered, const schedule& plan,
                         random_stream& random) {
  const schedule ordinary{.excluded = plan.excluded};
  const std::int64_t first = day_of(covered.front().begin);
  std::vector<std::size_t> kinds(static_cast<std::size_t>(day_of(covered.back().end) - first + 1));
  std::array<std::vector<std::int64_t>, 3> days_of_kind;
  for (const time_span& span : window_spans({}, {}, covered)) {
    const std::int64_t day = day_of(span.begin);
    kinds[day - first] = !reports_day(ordinary, day) ? 2 : is_weekend(plan, day) ? 1 : 0;
    std::vector<std::int64_t>& alike = days_of_kind[kinds[day - first]];
    if (alike.empty() || alike.back() != day) alike.push_back(day);
  }
  for (city_trip& trip : trips) {
    const std::int64_t day = day_of(trip.start);
    const std::vector<std::int64_t>& alike = days_of_kind[kinds[day - first]];
    double shift = 0;
    do {  // Its own day is among them, so this ends.
      shift = midnight_of(alike[random.below(alike.size())] - day);
    } while (!covers(covered, trip.start + shift));
    trip.start += shift;
    trip.end += shift;
  }
}

/// The requests of a city, ready to be served by one fleet after another.
class replayer {
 public:
  /// `city` must outlive it.
  replayer(const city_history& city, const replay_options& options, const schedule& plan)
      : city_(city), requests_per_day_(city.units.size()) {
    check(!city.covered.empty(), "replay", "the time that the city covers", 0, "some, as finish() finds it");
    check_trips("replay", city);
    const double days = total_hours(city.covered) / 24;
    for (const city_trip& trip : city.trips) {
      if (!covers(city.covered, trip.start)) continue;
      const double start = std::floor(trip.start);
      requests_.push_back({trip.start, trip.from, trip.to, std::max(start + 1, std::floor(trip.end))});
      requests_per_day_[trip.from] += 1 / days;
    }
    check(!requests_.empty(), "replay", "the number of the city's trips", 0, "at least 1");
    sort_requests();  // So that the order of the records changes nothing.
    if (!options.shuffle_days) return;
    random_stream random(~options.seed);
    shuffle_days(requests_, city.covered, plan, random);
    sort_requests();
  }

  [[nodiscard]] std::size_t request_count() const { return requests_.size(); }

  [[nodiscard]] simulated_city run(const replay_options& options) const {
    random_stream random(options.seed);
    const time_span period{std::floor(city_.covered.front().begin), city_.covered.back().end};
    fleet_engine engine(checked_rules("replay", options), period, random);
    for (std::size_t index = 0; index < city_.units.size(); ++index) {
      const unit_history& unit = city_.units[index];
      engine.add_site(unit.location.value_or(position{}), requests_per_day_[index], unit.capacity.has_value());
    }
    engine.place_sites(site_points(city_));
    std::int64_t last_day = day_of(period.begin) - 1;
    for (const city_trip& request : requests_) {
      const double start = std::floor(request.start);
      if (day_of(start) > last_day) engine.add_trucks(midnight_of(last_day = day_of(start)));
      engine.run_until(start);
      engine.add_request(start, request.from, request.to, request.end - start);
    }
    return std::move(engine).finish();
  }

 private:
  void sort_requests() {
    std::sort(requests_.begin(), requests_.end(), [](const city_trip& a, const city_trip& b) {
      return a.start != b.start ? a.start < b.start : std::tie(a.from, a.to, a.end) < std::tie(b.from, b.to, b.end);
    });
  }

  const city_history& city_;
  std::vector<city_trip> requests_;
  std::vector<double> requests_per_day_;
};

}  // namespace detail

/// Replays the `trips` of a finished city that start in the time that it covers. The result's units are the city's, in
/// their order. Of `plan`, only `weekend` and `excluded` matter: they are the kinds of day within which it shuffles.
inline simulated_city replay(const city_history& city, const replay_options& options = {}, const schedule& plan = {}) {
  return detail::replayer(city, options, plan).run(options);
}

}  // namespace flipq
