// Sorts times several times faster than std::sort, by using that they spread over their range.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace flipq::detail {

/// Deals the finite `times` into equal buckets, and finishes with an insertion sort that moves each only within its
/// bucket. A crowded bucket, as beside a stray date, goes to std::sort, so the worst case is that of std::sort.
inline void sort_times(std::span<double> times) {
  constexpr std::uint32_t crowded = 32;
  if (std::is_sorted(times.begin(), times.end())) return;
  double lowest = times[0];
  double highest = times[0];
  for (const double time : times) {
    lowest = std::min(lowest, time);
    highest = std::max(highest, time);
  }
  if (times.size() <= crowded || times.size() > 1U << 28U || highest - lowest < 1 || highest - lowest > 1e18) {
    return std::sort(times.begin(), times.end());
  }
  const std::size_t buckets = 4 * times.size();
  const double scale = static_cast<double>(buckets - 1) / (highest - lowest);
  const auto bucket_of = [&](double time) { return static_cast<std::uint32_t>((time - lowest) * scale); };

  std::vector<std::uint32_t> next(buckets + 1);
  for (const double time : times) ++next[bucket_of(time) + 1];
  std::vector<std::span<double>> crowds;
  for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
    if (next[bucket + 1] > crowded) crowds.push_back(times.subspan(next[bucket], next[bucket + 1]));
    next[bucket + 1] += next[bucket];
  }
  for (const double time : std::vector<double>(times.begin(), times.end())) times[next[bucket_of(time)]++] = time;
  for (const auto crowd : crowds) std::sort(crowd.begin(), crowd.end());

  for (std::size_t i = 1; i < times.size(); ++i) {
    const double time = times[i];
    std::size_t place = i;
    for (; place > 0 && times[place - 1] > time; --place) times[place] = times[place - 1];
    times[place] = time;
  }
}

}  // namespace flipq::detail
