// Sums over a bell-shaped window, for pooling thin counts with their neighbours'.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

namespace flipq::detail::stock {

inline float sum_of(std::span<const float> values) {
  return static_cast<float>(std::accumulate(values.begin(), values.end(), 0.0));
}

/// Adds each of `terms` to its counterpart in `sums`.
template <class Values>
void accumulate(Values& sums, const Values& terms) {
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += terms[i];
}

/// Scales `values` to add up to `total`.
inline void rescale(std::span<float> values, float total) {
  const float factor = total / sum_of(values);
  for (float& value : values) value *= factor;
}

/// A Gaussian window whose weight is 1 at its centre.
class bell {
 public:
  explicit bell(float deviation) : reach_(static_cast<std::size_t>(std::ceil(3 * deviation))) {
    for (std::size_t i = 0; i <= 2 * reach_; ++i) {
      const float distance = (static_cast<float>(i) - static_cast<float>(reach_)) / deviation;
      weights_.push_back(std::exp(-distance * distance / 2));
    }
  }

  /// Nothing lies beyond the ends of `values`.
  [[nodiscard]] std::vector<float> sums(std::span<const float> values) const {
    std::vector<float> padded(values.size() + 2 * reach_);
    std::copy(values.begin(), values.end(), padded.begin() + static_cast<std::ptrdiff_t>(reach_));
    return convolved(padded);
  }

  /// `values` go round, as the hours of a day do. The window must be shorter than two rounds.
  [[nodiscard]] std::vector<float> cyclic_sums(std::span<const float> values) const {
    std::vector<float> padded(values.size() + 2 * reach_);
    for (std::size_t i = 0; i < padded.size(); ++i) padded[i] = values[(i + values.size() - reach_) % values.size()];
    return convolved(padded);
  }

 private:
  [[nodiscard]] std::vector<float> convolved(const std::vector<float>& padded) const {
    std::vector<float> result(padded.size() - 2 * reach_);
    for (std::size_t shift = 0; shift < weights_.size(); ++shift) {
      const float weight = weights_[shift];
      for (std::size_t i = 0; i < result.size(); ++i) result[i] += weight * padded[i + shift];
    }
    return result;
  }

  std::size_t reach_;
  std::vector<float> weights_;
};

}  // namespace flipq::detail::stock
