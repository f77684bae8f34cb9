// Speeds up a slow fixed-point iteration, such as EM, without changing its fixed point.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

namespace flipq::detail {

/// Nesterov's extrapolation, restarted whenever the iteration turns back (O'Donoghue and Candes, 2015).
class momentum {
 public:
  /// `point` is where the iteration was evaluated and `image` what it gave. Moves `point` to where to evaluate next.
  void advance(std::span<float> point, std::span<const float> image) {
    if (last_image_.empty()) {
      last_image_.assign(image.begin(), image.end());
      last_pull_.resize(image.size());
    }
    float agreement = 0;
    float reversal = 0;
    for (std::size_t i = 0; i < point.size(); ++i) {
      const float pull = image[i] - point[i];
      agreement += pull * (image[i] - last_image_[i]);
      reversal -= (pull + last_pull_[i] / 2) * last_pull_[i];
      last_pull_[i] = pull;
    }
    if (reversal > 0) {
      // The iteration undoes most of its last step, and may swing for ever. Half a step ends that.
      run_ = 0;
      for (std::size_t i = 0; i < point.size(); ++i) last_image_[i] = point[i] += last_pull_[i] / 2;
      return;
    }
    run_ = agreement > 0 ? run_ + 1 : 0;
    const float push = std::min(strongest, run_ / (run_ + 3));
    for (std::size_t i = 0; i < point.size(); ++i) {
      point[i] = image[i] + std::clamp(push * (image[i] - last_image_[i]), -longest, longest);
      last_image_[i] = image[i];
    }
  }

 private:
  static constexpr float strongest = 0.9F;
  static constexpr float longest = 0.5F;  // the parameters are logarithms

  std::vector<float> last_image_;
  std::vector<float> last_pull_;
  float run_ = 0;
};

}  // namespace flipq::detail
