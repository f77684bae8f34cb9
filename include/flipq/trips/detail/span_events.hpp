// A unit's events in one stretch of time.
#pragma once

#include <flipq/trips/history.hpp>

#include <span>

namespace flipq::detail {

struct span_events {
  time_span span;
  std::span<const double> drop_offs;
  std::span<const double> pick_ups;
};

inline span_events events_in(const unit_history& unit, time_span span) {
  return {span, within(unit.drop_offs, span), within(unit.pick_ups, span)};
}

}  // namespace flipq::detail
