// When a unit was out of service: by its polls, or by a silence that an empty unit would not keep.
#pragma once

#include <flipq/trips/detail/coverage/activity.hpp>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <span>
#include <vector>

namespace flipq::detail {

/// Calls `visit(first, end, refuted)` for each unbroken run of polls that `bars` the given trips. One trip within it
/// may be the staff's, and more refute it.
template <class Bars, class Visit>
void for_each_barred_run(std::span<const stock_poll> polls, std::span<const double> trips, const Bars& bars,
                         const Visit& visit) {
  for (std::size_t first = 0, end = 0; first < polls.size(); first = end + 1) {
    end = first;
    while (end < polls.size() && bars(polls[end])) ++end;
    if (end > first) visit(first, end, within(trips, {polls[first].time, polls[end - 1].time}).size() > 1);
  }
}

inline bool bars_riders(const stock_poll& poll) { return !poll.renting; }

/// A poll that shows the unit closed speaks for the time halfway to the polls beside it, but not past a pick-up outside
/// its run. A run holds or falls whole: time that was chosen by its pick-ups would have an enormous rate.
inline void add_polled_closures(const unit_history& unit, std::vector<time_span>& closures) {
  const auto reach = [&](std::size_t poll, std::size_t neighbour) {
    constexpr double alone = 1800;
    constexpr double between_closed_polls = seconds_per_day / 2;
    if (neighbour >= unit.polls.size()) return alone;
    const double half = std::abs(unit.polls[neighbour].time - unit.polls[poll].time) / 2;
    return std::min(half, unit.polls[neighbour].renting ? alone : between_closed_polls);
  };
  const auto pick_up_from = [&](std::size_t poll) {
    return std::lower_bound(unit.pick_ups.begin(), unit.pick_ups.end(), unit.polls[poll].time);
  };
  for_each_barred_run(unit.polls, unit.pick_ups, bars_riders, [&](std::size_t first, std::size_t end, bool refuted) {
    if (refuted) return;
    const auto inside = pick_up_from(first), after = pick_up_from(end - 1);
    const double earliest = inside == unit.pick_ups.begin() ? -HUGE_VAL : *std::prev(inside) + 1;
    const double latest = after == unit.pick_ups.end() ? HUGE_VAL : *after;
    for (std::size_t i = first; i < end; ++i) {
      const double time = unit.polls[i].time;
      closures.push_back({std::max(earliest, time - reach(i, i - 1)), std::min(latest, time + reach(i, i + 1))});
    }
  });
}

/// With this many vehicles brought and none taken, a unit is evidently not empty. A weekend brings a dozen or so to an
/// open unit among offices.
inline constexpr std::size_t fewest_idle_returns = 25;

/// Whether `silence`, before the unit's first event or after its last, far outlasts every pause between its events. A
/// unit that trucks fill, or that rests at weekends, has such pauses while it is open.
inline bool outlasts_every_pause(const unit_history& unit, time_span period, time_span silence,
                                 const activity_clock& clock) {
  constexpr double margin = 3;
  const std::span<const double> pick_ups = within(unit.pick_ups, period);
  const std::span<const double> drop_offs = within(unit.drop_offs, period);
  std::vector<double> events(pick_ups.size() + drop_offs.size());
  std::merge(pick_ups.begin(), pick_ups.end(), drop_offs.begin(), drop_offs.end(), events.begin());
  const double longest = (clock.at(silence.end) - clock.at(silence.begin)) / margin;
  const auto too_long = [&](double from, double to) { return clock.at(to) - clock.at(from) > longest; };
  return std::adjacent_find(events.begin(), events.end(), too_long) == events.end();
}

/// Riders go on returning vehicles to an empty unit, so a day or more without a drop-off, where many were due, is a
/// closure. So is a week without any event where many were due, for units that only trucks fill, or a day before
/// such a unit opens or after it closes. And where vehicles go
/// on arriving for a day or more while none of the many pick-ups that were due comes, the unit is not renting.
inline void add_silent_closures(const unit_history& unit, time_span period, const activity_clock& clock,
                                std::vector<time_span>& closures) {
  constexpr double evident = 15;  // minus the log of the chance that evenly spread events all miss the silence
  const double whole = clock.at(period.end) - clock.at(period.begin);
  if (whole <= 0) return;
  const auto share_of = [&](time_span span) {
    return std::min(0.999, (clock.at(span.end) - clock.at(span.begin)) / whole);
  };
  const auto judge = [&](time_span silence, std::size_t events) {
    if (silence.hours() < 24 || events < 10) return;
    if (-std::log1p(-share_of(silence)) * static_cast<double>(events) < evident) return;
    // Polls that show the unit open overrule the silence while they last.
    auto poll = std::partition_point(unit.polls.begin(), unit.polls.end(),
                                     [&](const stock_poll& other) { return other.time < silence.begin; });
    for (; poll != unit.polls.end() && poll->time < silence.end; ++poll) {
      if (!poll->renting) continue;
      if (poll->time - silence.begin >= seconds_per_day) closures.push_back({silence.begin, poll->time});
      silence.begin = poll->time;
    }
    if (silence.hours() >= 24) closures.push_back(silence);
  };

  const auto judge_stillness = [&](time_span silence) {
    if (silence.hours() < 24) return;
    const bool at_an_end = silence.begin == period.begin || silence.end == period.end;
    const bool telling = silence.hours() >= 7 * 24 || (at_an_end && outlasts_every_pause(unit, period, silence, clock));
    judge(silence, unit.drop_offs.size() + (telling ? unit.pick_ups.size() : 0));
  };

  // Such a silence lies within a day-long break between pick-ups, and those are rare.
  double since = period.begin;
  const auto examine_break = [&](double until) {
    const std::span<const double> returns = within(unit.drop_offs, {since, until});
    // Far fewer returns than usual show a unit that is quiet on some days, as a beach is.
    if (returns.size() >= fewest_idle_returns &&
        static_cast<double>(4 * returns.size()) >=
            share_of({since, until}) * static_cast<double>(unit.drop_offs.size())) {
      judge({since, until}, unit.pick_ups.size());
    }
    for (const double drop_off : returns) {
      judge_stillness({since, drop_off});
      since = drop_off + 1;
    }
    judge_stillness({since, until});
  };
  for (const double pick_up : within(unit.pick_ups, period)) {
    if (pick_up - since >= seconds_per_day) examine_break(pick_up);
    since = pick_up + 1;
  }
  examine_break(period.end);
}

inline std::vector<time_span> service_spans(const unit_history& unit, const std::vector<time_span>& covered,
                                            const activity_clock& clock) {
  if (covered.empty()) return {};
  std::vector<time_span> closures;
  add_polled_closures(unit, closures);
  add_silent_closures(unit, {covered.front().begin, covered.back().end}, clock, closures);
  return without(covered, closures);
}

}  // namespace flipq::detail
