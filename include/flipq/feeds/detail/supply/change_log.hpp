// A log that has a record only where something changed, made into regular polls.
#pragma once

#include <flipq/feeds/detail/supply/stations.hpp>
#include <flipq/trips/time.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <vector>

namespace flipq::feeds::detail {

/// The time in which a log was kept, from the sorted times of all its records. A silence is an outage, and no calm, if
/// it lasts over a day, or if the same hours are busy on the days around it.
inline std::vector<time_span> logged_time(const std::vector<double>& times) {
  constexpr double day = flipq::detail::seconds_per_day;
  constexpr double shortest_outage = flipq::detail::seconds_per_hour;
  constexpr std::size_t busy = 20;
  if (times.empty()) return {};
  std::vector<time_span> outages;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const time_span silence{times[i - 1], times[i]};
    if (silence.end - silence.begin < shortest_outage) continue;
    int days = 0;
    int busy_days = 0;
    for (const double shift : {-3 * day, -2 * day, -day, day, 2 * day, 3 * day}) {
      // The margin leaves out the polls at the two ends, which a logger that runs hourly has every day.
      const time_span other{silence.begin + shift + shortest_outage / 4, silence.end + shift - shortest_outage / 4};
      if (other.begin < times.front() || other.end > times.back()) continue;
      ++days;
      busy_days += flipq::detail::within(times, other).size() >= busy ? 1 : 0;
    }
    if (silence.end - silence.begin > day || 2 * busy_days > days) outages.push_back(silence);
  }
  return flipq::detail::without(std::vector<time_span>{{times.front(), times.back()}}, outages);
}

/// The seconds between the polls that are made from a log. They are rarer where they would far outnumber its records.
inline double poll_step(double seconds_to_fill, std::size_t records) {
  constexpr double usual = 600;
  constexpr double most_polls_per_record = 100;
  return std::max(usual, seconds_to_fill / (most_polls_per_record * static_cast<double>(records)));
}

/// Calls `visit` with each multiple of `step` that lies inside `span` and in `logged`.
template <class Visit>
void for_each_step(time_span span, const std::vector<time_span>& logged, double step, const Visit& visit) {
  auto part = std::partition_point(logged.begin(), logged.end(), [&](time_span one) { return one.end <= span.begin; });
  for (; part != logged.end() && part->begin < span.end; ++part) {
    const double first = std::floor(std::max(span.begin, part->begin) / step) + 1;
    for (int i = 0; (first + i) * step < std::min(span.end, part->end); ++i) visit((first + i) * step);
  }
}

/// In a log of changes a record seldom repeats the one before, a station's records come at uneven times, and most
/// times have only some of the stations. Polls that are rare, or irregular, or timed one by one, fail one of the three.
inline bool logs_changes(const std::vector<station>& stations, const std::vector<double>& distinct_times) {
  constexpr std::size_t fewest_pairs = 20;
  std::size_t pairs = 0;
  std::size_t repeats = 0;
  std::size_t even = 0;
  std::size_t chances = 0;
  for (const station& one : stations) {
    const std::vector<stock_poll>& polls = one.polls;
    for (std::size_t i = 1; i < polls.size(); ++i) {
      const double length = polls[i].time - polls[i - 1].time;
      stock_poll earlier = polls[i - 1];
      earlier.time = polls[i].time;
      ++pairs;
      repeats += earlier == polls[i] ? 1 : 0;
      even += i > 1 && std::abs(polls[i - 1].time - polls[i - 2].time - length) < length / 10 ? 1 : 0;
    }
    if (!polls.empty())
      chances += flipq::detail::within(distinct_times, {polls.front().time, polls.back().time}).size();
  }
  return pairs >= fewest_pairs && 4 * repeats < pairs && 3 * even < 2 * pairs && 5 * pairs < 4 * chances;
}

/// If the sorted polls are a log of changes, repeats each record until the next, and says so. A station's last record
/// holds for a day, or as long as its longest did, since the station may be gone.
inline bool fill_change_log(std::vector<station>& stations) {
  // Most feeds are regular polls, whose few distinct times are found without sorting them all.
  std::vector<double> distinct;
  std::vector<double> times;
  for (const station& one : stations) {
    for (const stock_poll& poll : one.polls) {
      if (!std::binary_search(distinct.begin(), distinct.end(), poll.time)) times.push_back(poll.time);
    }
    if (times.size() <= distinct.size() && &one != &stations.back()) continue;
    distinct.insert(distinct.end(), times.begin(), times.end());
    std::sort(distinct.begin(), distinct.end());
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    times.clear();
  }
  if (!logs_changes(stations, distinct)) return false;
  for (const station& one : stations) {
    for (const stock_poll& poll : one.polls) times.push_back(poll.time);
  }
  std::sort(times.begin(), times.end());
  const std::vector<time_span> logged = logged_time(times);
  const double seconds = flipq::detail::total_hours(logged) * flipq::detail::seconds_per_hour;
  const double step = poll_step(seconds * static_cast<double>(stations.size()), times.size());
  for (station& one : stations) {
    std::vector<stock_poll> filled;
    double longest = flipq::detail::seconds_per_day;
    for (std::size_t i = 0; i < one.polls.size(); ++i) {
      const stock_poll& record = one.polls[i];
      const double until = i + 1 < one.polls.size() ? one.polls[i + 1].time : record.time + longest;
      longest = std::max(longest, until - record.time);
      filled.push_back(record);
      for_each_step({record.time, until}, logged, step, [&](double time) { filled.emplace_back(record).time = time; });
    }
    one.polls = std::move(filled);
  }
  return true;
}

}  // namespace flipq::feeds::detail
