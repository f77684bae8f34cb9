// Snapshots of a dockless fleet's parked vehicles, taken in any order and kept small.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/trips/grid.hpp>
#include <flipq/trips/position.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <vector>

namespace flipq {

/// Only an available vehicle is stock.
enum class vehicle_state : std::uint8_t { available, reserved, disabled };

struct idle_vehicle {
  std::string_view id;
  position location{};
  vehicle_state state = vehicle_state::available;
  std::optional<double> charge{};        ///< In any unit that the whole fleet shares, such as a share of 1.
  std::optional<double> range_metres{};  ///< Compared only with other ranges, never with `charge`.
};

namespace detail {

/// A charge and a range, which is another measure of it. NaN, which fails every comparison, where one is unknown.
struct battery {
  float charge = std::numeric_limits<float>::quiet_NaN();
  float range = std::numeric_limits<float>::quiet_NaN();

  [[nodiscard]] battery lower(battery other) const {
    return {std::fmin(charge, other.charge), std::fmin(range, other.range)};
  }
  [[nodiscard]] battery higher(battery other) const {
    return {std::fmax(charge, other.charge), std::fmax(range, other.range)};
  }

  /// Whether either measure is above `other`'s by over `share` of `full`'s.
  [[nodiscard]] bool exceeds(battery other, float share, battery full) const {
    return charge > other.charge + share * full.charge || range > other.range + share * full.range;
  }
};

/// Where a vehicle stood: the mean of its reported positions, in which GPS noise cancels.
struct parking_spot {
  position mean{};
  std::uint32_t sightings = 1;
  battery least_charge{};
  battery most_charge{};

  void absorb(const parking_spot& other) {
    sightings += other.sightings;
    const double share = static_cast<double>(other.sightings) / sightings;
    mean.latitude += share * (other.mean.latitude - mean.latitude);
    mean.longitude += share * std::remainder(other.mean.longitude - mean.longitude, 360);
    mean.longitude = std::remainder(mean.longitude, 360);
    least_charge = least_charge.lower(other.least_charge);
    most_charge = most_charge.higher(other.most_charge);
  }
};

/// One vehicle in one spot and state, in each of the polls from `first` to `last`.
struct sighting_run {
  std::uint32_t vehicle = 0;
  std::uint32_t first = 0;
  std::uint32_t last = 0;
  vehicle_state state = vehicle_state::available;
  parking_spot spot{};
};

struct fleet_record {
  std::vector<double> times;       ///< Of the polls, rising.
  std::vector<sighting_run> runs;  ///< By vehicle, then by time. Those of one vehicle do not overlap.

  /// Restores the order of `runs`. A vehicle that a poll lists twice counts once.
  void tidy() {
    const auto key = [](const sighting_run& run) {
      return std::tie(run.vehicle, run.first, run.last, run.state, run.spot.mean.latitude, run.spot.mean.longitude);
    };
    std::sort(runs.begin(), runs.end(), [&](const auto& a, const auto& b) { return key(a) < key(b); });
    std::size_t kept = 0;
    for (sighting_run run : runs) {
      if (kept > 0 && runs[kept - 1].vehicle == run.vehicle) run.first = std::max(run.first, runs[kept - 1].last + 1);
      if (run.first <= run.last) runs[kept++] = run;
    }
    runs.resize(kept);
  }
};

}  // namespace detail

/// Where polls are added in order of time, or in its reverse, memory grows with the moves and not with the polls.
class idle_log {
 public:
  /// Notes that the poll at `time`, in seconds on the local clock, listed `vehicle`.
  void add(double time, const idle_vehicle& vehicle) {
    const position place = vehicle.location;
    detail::check(std::abs(place.latitude) <= 90, "idle_log::add", "latitude", place.latitude, "-90 to 90");
    detail::check(std::abs(place.longitude) <= 180, "idle_log::add", "longitude", place.longitude, "-180 to 180");
    const std::uint32_t poll = poll_at(time);
    detail::parking_spot spot{place};
    const auto bounded = [](double level) { return static_cast<float>(std::clamp(level, 0., 1e9)); };
    if (vehicle.charge) spot.most_charge.charge = bounded(*vehicle.charge);
    if (vehicle.range_metres) spot.most_charge.range = bounded(*vehicle.range_metres);
    spot.least_charge = spot.most_charge;

    const auto [latest, is_new] = latest_run_.try_emplace(fingerprint(vehicle.id), runs_.size());
    auto number = static_cast<std::uint32_t>(latest_run_.size() - 1);
    if (!is_new) {
      detail::sighting_run& run = runs_[latest->second];
      if (poll >= run.first && poll <= run.last) return;
      if (poll == run.last + 1 && run.state == vehicle.state &&
          detail::metres_between(run.spot.mean, place) <= same_run_metres) {
        run.last = poll;
        run.spot.absorb(spot);
        return;
      }
      number = run.vehicle;
      latest->second = runs_.size();
    }
    runs_.push_back({number, poll, poll, vehicle.state, spot});
  }

  /// Notes a poll, which need not list any vehicle.
  void add(double time) { poll_at(time); }

  /// The number of different times.
  [[nodiscard]] std::size_t polls() const { return times_.size(); }

 private:
  static constexpr double same_run_metres = 50;

  /// FNV-1a. Ids that change make millions of strings, and 64 bits tell them apart as well.
  static std::uint64_t fingerprint(std::string_view id) {
    std::uint64_t hash = 0xcbf29ce484222325U;
    for (const char letter : id) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3U;
    return hash;
  }

  std::uint32_t poll_at(double time) {
    if (!times_.empty() && times_.back() == time) return static_cast<std::uint32_t>(times_.size() - 1);
    detail::check(std::abs(time) < 1e12, "idle_log::add", "time", time, "finite and within 30,000 years of 1970");
    const auto [entry, is_new] = poll_of_time_.try_emplace(time, static_cast<std::uint32_t>(times_.size()));
    if (is_new) times_.push_back(time);
    return entry->second;
  }

  /// Polls are numbered as they came, so a run falls apart where that was not the order of time.
  friend detail::fleet_record in_time_order(const idle_log& log) {
    detail::fleet_record record{log.times_, {}};
    std::sort(record.times.begin(), record.times.end());
    std::vector<std::uint32_t> rank(log.times_.size());
    for (std::uint32_t i = 0; i < rank.size(); ++i) rank[log.poll_of_time_.at(record.times[i])] = i;
    std::vector<std::uint32_t> ranks;
    for (detail::sighting_run run : log.runs_) {
      ranks.assign(rank.begin() + run.first, rank.begin() + run.last + 1);
      if (!std::is_sorted(ranks.begin(), ranks.end())) std::sort(ranks.begin(), ranks.end());
      for (std::size_t i = 0; i < ranks.size();) {
        run.first = run.last = ranks[i];
        while (++i < ranks.size() && ranks[i] == run.last + 1) ++run.last;
        run.spot.sightings = run.last - run.first + 1;
        record.runs.push_back(run);
      }
    }
    record.tidy();
    return record;
  }

  std::vector<double> times_;
  std::unordered_map<double, std::uint32_t> poll_of_time_;
  std::vector<detail::sighting_run> runs_;
  std::unordered_map<std::uint64_t, std::size_t> latest_run_;
};

}  // namespace flipq
