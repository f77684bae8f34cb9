// A seeded dockless town whose real demand is known, and the feed that its operator would publish.
#pragma once

#include <flipq/detail/random.hpp>
#include <flipq/trips/grid.hpp>
#include <flipq/trips/idle_log.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

struct town_options {
  std::uint64_t seed = 1;
  int days = 7;
  int vehicles = 150;
  double requests_per_cell_day = 30;
  double poll_seconds = 60;
  double jitter_metres = 10;
  bool stable_ids = true;
};

/// Riders leave the outskirts in the morning and the centre in the evening, and take any vehicle in their own cell.
/// Each night a van spreads a third of the fleet out again.
class scooter_town {
 public:
  struct cell_truth {
    double requests = 0;
    double pick_ups = 0;
  };

  static constexpr double start = 19814 * 86400.0;
  flipq::grid cells{800};
  flipq::idle_log log;
  std::map<flipq::grid::cell, cell_truth> truth;

  explicit scooter_town(const town_options& options) : options_(options), random_(options.seed), gps_(~options.seed) {
    const flipq::position middle = cells.centre(cells.cell_of({52.5, 13.4}));
    const auto degree = flipq::detail::degree_lengths_at(middle.latitude);
    for (int i = 0; i < 25; ++i) {
      const int north = i / 5 - 2;
      const int east = i % 5 - 2;
      sites_.push_back(
          {cells.cell_of({middle.latitude + 800 * north / degree.north, middle.longitude + 800 * east / degree.east}),
           std::abs(north) < 2 && std::abs(east) < 2, random_.uniform(0.4, 1.6)});
    }
    fleet_.resize(options.vehicles);
    for (scooter& one : fleet_) park(one, random_.below(sites_.size()), 0);
    double next_poll = 0;
    for (int tick = 0; tick <= options.days * 86400; tick += step) {
      if (tick >= next_poll) {
        poll(tick);
        next_poll += options.poll_seconds;
      }
      if (tick % 86400 == 3600) run_van(tick);
      for (std::size_t i = 0; i < sites_.size(); ++i) {
        if (random_.chance(rate(sites_[i], tick) * step)) request(i, tick);
      }
    }
  }

 private:
  static constexpr int step = 5;

  struct site {
    flipq::grid::cell cell;
    bool central;
    double size;
  };

  struct scooter {
    std::string id;
    std::size_t site = 0;
    flipq::position place;
    double parked_from = 0;
  };

  [[nodiscard]] double rate(const site& where, int time) const {
    const int hour = time % 86400 / 3600;
    const bool peak = where.central ? hour >= 16 && hour < 19 : hour >= 7 && hour < 10;
    return where.size * options_.requests_per_cell_day / 86400 * (peak ? 4 : hour >= 6 && hour < 22 ? 0.85 : 0.12);
  }

  void park(scooter& one, std::size_t at, double time) {
    const auto corners = cells.corners(sites_[at].cell);
    one.site = at;
    one.place = {random_.uniform(corners[0].latitude, corners[2].latitude),
                 random_.uniform(corners[0].longitude, corners[2].longitude)};
    one.parked_from = time;
    if (one.id.empty() || !options_.stable_ids) one.id = std::to_string(ids_);
    ++ids_;
  }

  void request(std::size_t at, int time) {
    ++truth[sites_[at].cell].requests;
    std::vector<scooter*> offered;
    for (scooter& one : fleet_) {
      if (one.site == at && one.parked_from <= time) offered.push_back(&one);
    }
    if (offered.empty()) return;
    ++truth[sites_[at].cell].pick_ups;
    std::size_t to = random_.below(sites_.size());
    if (sites_[to].central == sites_[at].central) to = random_.below(sites_.size());
    scooter& taken = *offered[random_.below(offered.size())];
    const flipq::position from = taken.place;
    park(taken, to, 0);
    taken.parked_from = time + 90 + flipq::detail::metres_between(from, taken.place) / random_.uniform(2.5, 4.5);
  }

  void run_van(int time) {
    for (scooter& one : fleet_) {
      if (one.parked_from <= time && random_.chance(1.0 / 3)) park(one, random_.below(sites_.size()), time + 3 * 3600);
    }
  }

  void poll(int time) {
    const auto degree = flipq::detail::degree_lengths_at(fleet_.front().place.latitude);
    for (const scooter& one : fleet_) {
      if (one.parked_from > time) continue;
      log.add(start + time, {one.id,
                             {one.place.latitude + options_.jitter_metres * gps_.normal() / degree.north,
                              one.place.longitude + options_.jitter_metres * gps_.normal() / degree.east}});
    }
  }

  town_options options_;
  flipq::detail::random_stream random_;
  flipq::detail::random_stream gps_;
  std::vector<site> sites_;
  std::vector<scooter> fleet_;
  std::size_t ids_ = 0;
};
