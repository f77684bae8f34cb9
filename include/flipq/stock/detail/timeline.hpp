// A unit's records as the steps of its chain, and each step's silence as pieces in which the rate is constant.
#pragma once

#include <flipq/stock/detail/calendar.hpp>
#include <flipq/stock/detail/chain.hpp>
#include <flipq/stock/detail/vehicles.hpp>
#include <flipq/trips/history.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

namespace flipq::detail::stock {

/// The time since the unit's last drop-off is told in lags, which end after these many seconds.
inline constexpr std::array<double, 8> lag_ends{90, 450, 900, 1800, 3600, 7200, 14400, HUGE_VAL};
inline constexpr std::size_t lags = lag_ends.size();

/// Burstiness is measured on the counts of blocks of this many slots.
inline constexpr std::size_t slots_per_block = 6;

struct moment {
  std::uint32_t slot = 0;
  std::uint8_t bin = 0;
  std::uint8_t lag = 0;
};

struct piece {
  double begin = 0;
  float hours = 0;
  std::uint32_t step = 0;
  moment when{};
};

struct timeline {
  std::vector<chain_step> steps;
  std::vector<piece> pieces;
  std::vector<moment> pick_ups;
  std::vector<std::uint32_t> run_ends;    ///< Into `steps`: a run is one stretch in service.
  std::vector<std::uint32_t> block_ends;  ///< Likewise.
};

class timeline_builder {
 public:
  /// `pace` is a rough rate for each half hour of a weekday and of a weekend day; it sets how finely silences are cut.
  timeline_builder(const unit_history& unit, const stays& known, const calendar& days, std::span<const float> pace,
                   std::size_t levels)
      : unit_(unit), stays_(known), days_(days), pace_(pace), levels_(levels) {}

  timeline build() && {
    const std::size_t events = unit_.pick_ups.size() + unit_.drop_offs.size();
    const auto slots = static_cast<std::size_t>(2 * total_hours(unit_.in_service));
    line_.steps.reserve(events + events / 2 + slots / 3);
    line_.pieces.reserve(3 * events + slots + slots / 4);
    line_.pick_ups.reserve(unit_.pick_ups.size());
    for (const time_span& span : unit_.in_service) add_run(span);
    return std::move(line_);
  }

 private:
  /// A truck comes only in the middle of a step, so a step must be short beside the time between riders.
  static constexpr double most_awaited = 0.7;

  static double time_at(const std::vector<double>& times, std::size_t i) {
    return i < times.size() ? times[i] : HUGE_VAL;
  }
  [[nodiscard]] double poll_time() const { return poll_ < unit_.polls.size() ? unit_.polls[poll_].time : HUGE_VAL; }

  void add_run(time_span span) {
    while (time_at(unit_.drop_offs, drop_) < span.begin) take_drop_off();
    while (time_at(unit_.pick_ups, pick_) < span.begin) take_pick_up();
    while (poll_time() < span.begin) ++poll_;
    now_ = span.begin;
    offset_ = days_.offset(now_);
    enter(days_.slot(now_, offset_));
    last_poll_ = -HUGE_VAL;
    while (true) {
      const double drop_off = time_at(unit_.drop_offs, drop_);
      const double pick_up = time_at(unit_.pick_ups, pick_);
      const double trip = std::min(drop_off, pick_up);
      if (poll_time() < std::min(trip, span.end)) {
        add_poll(trip);
        continue;
      }
      if (trip >= span.end) break;
      wait_until(trip);
      last_poll_ = -HUGE_VAL;
      if (drop_off <= pick_up) {
        close(event::drop_off);
        take_drop_off();
      } else {
        line_.pick_ups.push_back(when_);
        close(event::pick_up);
        line_.steps.back().named = !stays_.chosen.empty() && stays_.chosen[pick_];
        take_pick_up();
      }
    }
    wait_until(span.end);
    close(event::mark);
    line_.run_ends.push_back(step_count());
    line_.block_ends.push_back(step_count());
  }

  void take_drop_off() {
    if (!stays_.begins.empty() && stays_.begins[drop_]) ++present_;
    last_drop_off_ = unit_.drop_offs[drop_++];
    when_.lag = 0;
  }

  void take_pick_up() {
    if (!stays_.ends.empty() && stays_.ends[pick_]) --present_;
    ++pick_;
  }

  /// A poll says nothing new when those beside it agree with it and no trip comes between. One an hour is kept even so.
  void add_poll(double next_trip) {
    const std::size_t index = poll_++;
    const stock_poll& poll = unit_.polls[index];
    if (!poll.renting) return;
    if (poll_time() < std::min(next_trip, last_poll_ + seconds_per_hour) && unit_.polls[index + 1].renting &&
        unit_.polls[index - 1].vehicles == poll.vehicles && unit_.polls[index + 1].vehicles == poll.vehicles) {
      return;
    }
    last_poll_ = poll.time;
    wait_until(poll.time);
    const bool in_range = static_cast<std::size_t>(poll.vehicles) < levels_;
    close(in_range ? event::poll : event::mark);
    if (in_range) {
      line_.steps.back().polled = static_cast<std::uint16_t>(poll.vehicles);
      line_.steps.back().floor = 0;
    } else {
      line_.steps.back().floor = static_cast<std::uint16_t>(levels_ / 2);
    }
  }

  void enter(std::size_t slot) {
    when_.slot = static_cast<std::uint32_t>(slot);
    when_.bin = static_cast<std::uint8_t>(days_.bin(slot));
    slot_end_ = calendar::end_of(slot, offset_);
    pace_per_second_ = pace_[days_.half_hour(slot)] / seconds_per_hour;
  }

  void wait_until(double time) {
    while (now_ < time) {
      while (last_drop_off_ + lag_ends[when_.lag] <= now_ && when_.lag + 1U < lags) ++when_.lag;
      if (now_ >= slot_end_) {
        enter(when_.slot + 1);
        if (when_.slot % slots_per_block == 0) {
          close(event::mark);
          line_.block_ends.push_back(step_count());
        }
      }
      double end = std::min(time, slot_end_);
      if (when_.lag + 1U < lags) end = std::min(end, last_drop_off_ + lag_ends[when_.lag]);
      const bool cut = awaited_ + (end - now_) * pace_per_second_ > most_awaited;
      if (cut) end = std::min(end, now_ + 1 + (most_awaited - awaited_) / pace_per_second_);
      line_.pieces.push_back({now_, static_cast<float>((end - now_) / seconds_per_hour), step_count(), when_});
      awaited_ += (end - now_) * pace_per_second_;
      now_ = end;
      if (cut && now_ < time) close(event::mark);
    }
  }

  void close(event kind) {
    const auto floor = std::clamp<std::ptrdiff_t>(present_, 0, static_cast<std::ptrdiff_t>(levels_ / 2));
    line_.steps.push_back({.kind = kind, .floor = static_cast<std::uint16_t>(floor)});
    awaited_ = 0;
  }

  [[nodiscard]] std::uint32_t step_count() const { return static_cast<std::uint32_t>(line_.steps.size()); }

  const unit_history& unit_;
  const stays& stays_;
  const calendar& days_;
  std::span<const float> pace_;
  std::size_t levels_;
  timeline line_;
  std::size_t pick_ = 0, drop_ = 0, poll_ = 0;
  std::ptrdiff_t present_ = 0;  // vehicles in a stay
  moment when_{};
  double now_ = 0, offset_ = 0, slot_end_ = 0;
  double last_drop_off_ = -1e15;  // long ago, but finite
  double last_poll_ = -HUGE_VAL;  // the last one kept, unless a trip has come since
  double pace_per_second_ = 0;
  double awaited_ = 0;  // pick-ups that the open step's silence would have had, at that pace
};

}  // namespace flipq::detail::stock
