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

/// All the events of `unit` in `spans`. A span without any need have no entry.
struct found_events {
  const unit_history* unit = nullptr;
  std::span<const time_span> spans{};
  std::span<const span_events> events{};

  [[nodiscard]] bool are_of(const unit_history& other, std::span<const time_span> its_spans) const {
    return unit == &other && spans.data() == its_spans.data() && spans.size() == its_spans.size();
  }
};

inline span_events events_in(const unit_history& unit, time_span span) {
  return {span, within(unit.drop_offs, span), within(unit.pick_ups, span)};
}

}  // namespace flipq::detail
