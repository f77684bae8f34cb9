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

/// A radix sort of the finite `times` by which of 2^24 equal parts of their range they lie in; std::sort then orders
/// each part that needs it. The worst case, as beside a stray date, is that of std::sort.
inline void sort_times(std::span<double> times) {
  constexpr std::size_t few = 32;
  if (std::is_sorted(times.begin(), times.end())) return;
  double lowest = times[0];
  double highest = times[0];
  for (const double time : times) {
    lowest = std::min(lowest, time);
    highest = std::max(highest, time);
  }
  if (times.size() <= few || highest - lowest < 1 || highest - lowest > 1e18)
    return std::sort(times.begin(), times.end());

  struct keyed {
    double time;
    std::uint32_t key;
  };
  const auto memory = std::make_unique_for_overwrite<keyed[]>(2 * times.size());
  std::span<keyed> from(memory.get(), times.size());
  std::span<keyed> to(memory.get() + times.size(), times.size());
  std::array<std::array<std::size_t, 256>, 3> next{};
  const double scale = ((1 << 24) - 1) / (highest - lowest);
  for (std::size_t i = 0; i < times.size(); ++i) {
    from[i] = {times[i], static_cast<std::uint32_t>((times[i] - lowest) * scale)};
    for (std::size_t byte = 0; byte < 3; ++byte) ++next[byte][from[i].key >> 8 * byte & 0xFF];
  }
  for (std::size_t byte = 0; byte < 3; ++byte, std::swap(from, to)) {
    std::exclusive_scan(next[byte].begin(), next[byte].end(), next[byte].begin(), std::size_t{0});
    for (const keyed& entry : from) to[next[byte][entry.key >> 8 * byte & 0xFF]++] = entry;
  }
  for (std::size_t i = 0; i < times.size(); ++i) times[i] = from[i].time;

  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i - 1] <= times[i]) continue;
    std::size_t first = i - 1;
    while (first > 0 && from[first - 1].key == from[i].key) --first;
    while (i + 1 < times.size() && from[i + 1].key == from[first].key) ++i;
    std::sort(times.data() + first, times.data() + i + 1);
  }
}

}  // namespace flipq::detail
