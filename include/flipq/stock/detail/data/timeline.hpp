// A unit's records as the steps of its chain.
//
// Unrecorded moves come only between steps, so within one the trips fix the level but for where it starts. The unit can
// then be empty only while the trips have it at the step's lowest point, and full only at the highest.
#pragma once

#include <flipq/stock/detail/data/counts.hpp>

#include <cstdint>
#include <vector>

namespace flipq::detail::stock {

/// A stretch in which the unit was blocked if its step started at the flow's limit.
struct silence {
  double begin = 0;  ///< On the calendar's clock.
  float hours = 0;
  std::uint32_t step = 0;

  [[nodiscard]] double end() const { return begin + hours / hours_per_slot; }
};

/// A trip that may be an echo.
struct early_trip {
  int slot = 0;
  float shape = 0;  ///< echo_shape() at its time.
};

struct flow_records {
  float log_size = 0;
  std::vector<silence> silences{};
  std::vector<int> trips{};  ///< The slot of each.
  std::vector<early_trip> early_trips{};
  float echo_hours = 0;  ///< The integral of echo_shape() over the time in service.
};

struct step {
  /// The start levels from which the step just reaches empty, and just reaches full. None outside them is possible.
  by_flow<std::int16_t> limit{};
  std::int8_t change = 0;
  float hours = 0;              ///< In which a truck that is put at its start may really have come,
  float trips = 0;              ///< and the trips at which a slip may have.
  by_flow<float> echo_hours{};  ///< In its silences at each limit.
  std::int32_t evidence = -1;   ///< Where its weights start in timeline::evidence, if it has any.
};

struct timeline {
  levels range;
  std::vector<time_span> in_service{};
  by_bin drop_offs_per_hour{};
  by_flow<flow_records> flows{};  ///< Returns only where the range is bounded.
  int polls = 0;                  ///< Those that were used.
  std::vector<step> steps{};
  std::vector<std::size_t> run_ends{};  ///< Into `steps`. A run is an unbroken stretch in service.
  std::vector<float> evidence{};        ///< Of polls and ids: for some steps, a weight for each start level.
};

}  // namespace flipq::detail::stock
