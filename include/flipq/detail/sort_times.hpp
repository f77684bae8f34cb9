// Sorts times several times faster than std::sort, by using that they spread over their range.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <span>
#include <utility>

namespace flipq::detail {

/// A time, the tag that travels with it, and which of many equal parts of the times' range it lies in.
struct keyed_time {
  double time;
  std::uint32_t tag;
  std::uint32_t key;

  friend bool operator<(const keyed_time& a, const keyed_time& b) {
    return a.time < b.time || (a.time == b.time && a.tag < b.tag);
  }
};

/// A radix sort by a key of `Bytes`, which uses `spare`; std::sort then orders each part that needs it. Gives whichever
/// of the two holds the result.
template <std::size_t Bytes>
std::span<keyed_time> sort_by_parts(std::span<keyed_time> from, std::span<keyed_time> spare) {
  std::array<std::array<std::size_t, 256>, Bytes> next{};
  for (const keyed_time& entry : from) {
    for (std::size_t byte = 0; byte < Bytes; ++byte) ++next[byte][entry.key >> 8 * byte & 0xFF];
  }
  for (std::size_t byte = 0; byte < Bytes; ++byte, std::swap(from, spare)) {
    std::exclusive_scan(next[byte].begin(), next[byte].end(), next[byte].begin(), std::size_t{0});
    for (const keyed_time& entry : from) spare[next[byte][entry.key >> 8 * byte & 0xFF]++] = entry;
  }
  for (std::size_t i = 1; i < from.size(); ++i) {
    if (!(from[i] < from[i - 1])) continue;
    std::size_t first = i - 1;
    while (first > 0 && from[first - 1].key == from[i].key) --first;
    while (i + 1 < from.size() && from[i + 1].key == from[first].key) ++i;
    std::sort(from.data() + first, from.data() + i + 1);
  }
  return from;
}

/// Sorts the finite `times`. `tags` is empty, or has one for each time, which moves with it and breaks ties. The worst
/// case, as beside a stray date, is that of std::sort.
inline void sort_times(std::span<double> times, std::span<std::uint32_t> tags = {}) {
  const std::size_t count = times.size();
  const auto entry = [&](std::size_t i) { return keyed_time{times[i], tags.empty() ? 0 : tags[i], 0}; };
  std::size_t in_order = 1;
  while (in_order < count && !(entry(in_order) < entry(in_order - 1))) ++in_order;
  if (in_order >= count) return;

  double lowest = times[0];
  double highest = times[0];
  for (const double time : times) {
    lowest = std::min(lowest, time);
    highest = std::max(highest, time);
  }
  constexpr std::size_t few = 32;
  const bool spread = count > few && highest - lowest >= 1 && highest - lowest <= 1e18;
  constexpr std::size_t most_for_two_bytes = 2048;
  const bool two_bytes = count <= most_for_two_bytes;
  const double scale = spread ? (two_bytes ? 0xFFFF : 0xFFFFFF) / (highest - lowest) : 0;
  const auto memory = std::make_unique_for_overwrite<keyed_time[]>(2 * count);
  std::span<keyed_time> sorted(memory.get(), count);
  for (std::size_t i = 0; i < count; ++i) {
    sorted[i] = entry(i);
    sorted[i].key = static_cast<std::uint32_t>((times[i] - lowest) * scale);
  }
  if (spread) {
    const std::span<keyed_time> spare(memory.get() + count, count);
    sorted = two_bytes ? sort_by_parts<2>(sorted, spare) : sort_by_parts<3>(sorted, spare);
  } else {
    std::sort(sorted.begin(), sorted.end());
  }
  for (std::size_t i = 0; i < count; ++i) times[i] = sorted[i].time;
  for (std::size_t i = 0; i < tags.size(); ++i) tags[i] = sorted[i].tag;
}

}  // namespace flipq::detail
