// What a simulation gives: the trips that an operator would publish, and all that those leave out.
#pragma once

#include <flipq/trips/history.hpp>
#include <flipq/trips/position.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace flipq {

struct simulated_trip {
  double start = 0;  ///< Whole seconds on the local clock.
  std::size_t from = 0;
  double end = 0;
  std::size_t to = 0;
  std::uint32_t vehicle = 0;
};

/// Every list of times is sorted.
struct simulated_unit {
  position location{};
  int capacity = 1;                 ///< Its docks; where those are unlimited, the most vehicles that it held.
  std::vector<double> requests{};   ///< When each rider came, served or not: the true demand.
  std::vector<stock_poll> stock{};  ///< The stock at the start and after each change.
  std::vector<double> lost{};       ///< Those of `requests` who found no vehicle.
  std::vector<double> walked{};     ///< Those of `lost` who took one at another unit.
  std::vector<double> walk_ins{};   ///< Those of `requests` who walked here. The rest had it as their first choice.
  std::vector<double> refused{};    ///< When riders who were bound for this unit found it full.
};

struct simulated_city {
  std::vector<simulated_trip> trips{};  ///< What an operator would publish.
  std::vector<simulated_unit> units{};
  time_span period{};
};

}  // namespace flipq
