// Small numerical tools: a sum that threads do not change, a window that pools thin counts, and the inverse of a
// precision matrix.
#pragma once

#include <flipq/detail/floats.hpp>
#include <flipq/detail/parallel.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

namespace flipq::detail {

/// The sum of `add(sum, i, memory)` over each i below `count`. Its groups are fixed, so threads change no rounding.
template <class Sum, class Add>
Sum sum_over(std::size_t count, unsigned threads, const Sum& zero, const Add& add) {
  std::vector<Sum> sums(std::clamp<std::size_t>(count / 4, 1, 16), zero);
  parallel_for(sums.size(), threads, [&](std::size_t group) {
    std::vector<float> memory;
    for (std::size_t i = group; i < count; i += sums.size()) add(sums[group], i, memory);
  });
  for (std::size_t group = 1; group < sums.size(); ++group) sums[0].add(sums[group]);
  return std::move(sums[0]);
}

/// Sums of `values` under a Gaussian window whose weight is 1 at its centre. Nothing lies beyond their ends,
/// unless they are `cyclic`, as the hours of a day are.
template <std::size_t Size>
floats<Size> window_sums(const floats<Size>& values, float deviation, bool cyclic = false) {
  const auto size = static_cast<int>(values.size());
  const int reach = std::min(static_cast<int>(std::ceil(3 * deviation)), size - 1);
  floats<Size> sums = 0 * values;
  for (int shift = -reach; shift <= reach; ++shift) {
    const float weight = std::exp(-static_cast<float>(shift * shift) / (2 * deviation * deviation));
    const int turn = (shift + size) % size, rest = size - turn;
    for (int i = 0; i < rest && (cyclic || shift >= 0); ++i) sums[i] += weight * values[turn + i];
    for (int i = 0; i < turn && (cyclic || shift < 0); ++i) sums[rest + i] += weight * values[i];
  }
  return sums;
}

/// Inverts a positive definite matrix in place by Gauss-Jordan elimination. Each unit does this several times, and
/// Eigen's Cholesky is slow enough at the default vector width to show in the whole job (docs/speed.md).
template <std::size_t Size>
struct inversion {
  float* matrix;

  template <class Lanes>
  FLIPQ_DETAIL_INLINE void run() {
    static_assert(Size % Lanes::width == 0);
    std::array<float, Size> pivot, column;
    for (std::size_t k = 0; k < Size; ++k) {
      const float inverse = 1 / matrix[k * Size + k];
      for (std::size_t j = 0; j < Size; ++j) pivot[j] = matrix[k * Size + j] * inverse;
      pivot[k] = inverse;
      for (std::size_t i = 0; i < Size; ++i) column[i] = std::exchange(matrix[i * Size + k], 0.0F);
      for (std::size_t i = 0; i < Size; ++i) {
        for (std::size_t j = 0; j < Size; j += Lanes::width) {
          Lanes::at(matrix + i * Size + j).all -= column[i] * Lanes::at(pivot.data() + j).all;
        }
      }
      std::copy(pivot.begin(), pivot.end(), matrix + k * Size);
    }
  }
};

}  // namespace flipq::detail
