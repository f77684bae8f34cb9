// One step of time in a unit's birth-death chain: returns raise the level, and riders lower it.
//
// The step is the second-order strong-stability-preserving Runge-Kutta method of n stages: with weight (n - 1) / n the
// chain makes n jumps, each with 1 / (n - 1) of the step's rates, and otherwise it stays. No chance turns negative, and
// the change of level has the flows' mean and variance. A jump is a group of geometric size, and groups are Poisson.
// `Value` is a number, or an array of them for several days.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace flipq::detail::planning {

/// Of a unit without a vehicle, and of one without a free dock.
template <class Value>
struct both_ends {
  Value empty;
  Value full;
};

template <class Value, class Real>
class birth_death {
 public:
  /// `followers` is the chance that a rider, or a return, is followed at once by another.
  explicit birth_death(Real followers = 0) : followers_(followers) {}

  /// `riders` and `returns` are those due in the step. Their sum is at most `events`.
  void set_step(const Value& riders, const Value& returns, Real events) {
    jumps_ = 2 + static_cast<int>(events * (1 - followers_));
    stay_ = 1 / static_cast<Real>(jumps_);
    const Real share = (1 - followers_) / static_cast<Real>(jumps_ - 1);
    down_ = riders * share;
    up_ = returns * share;
  }

  /// Takes the chance of each level from the start of the step to its end. Gives the shares of the step's riders who
  /// find the unit empty, and of its returns that find it full.
  both_ends<Value> forward(std::span<Value> chances) {
    const auto [moved, reaching] = copy_of(chances);
    const Value up = up_;
    const Value down = down_;
    const Real followers = followers_;
    const Value none = up * Real{0};
    both_ends<Value> failed{none, none};
    for (int jump = 0; jump < jumps_; ++jump) {
      // The chance that a group would still have a member to come, once it had brought the unit to a level.
      Value riders = none;
      for (std::size_t level = moved.size(); level-- > 0;) reaching[level] = riders = moved[level] + riders * followers;
      Value returns = none;
      Value from_below = none;
      for (std::size_t level = 0; level + 1 < moved.size(); ++level) {
        returns = moved[level] + returns * followers;
        const Value upwards = up * returns - down * reaching[level + 1];
        moved[level] += from_below - upwards;
        from_below = upwards;
      }
      failed.empty += riders * stay_;
      failed.full += (moved.back() + returns * followers) * stay_;
      moved.back() += from_below;
    }
    mix(chances, moved);
    return failed;
  }

  /// Takes the cost to come at each level from the end of the step to its start. `of_step` is the cost of failing all
  /// the step's riders, and all its returns.
  void backward(std::span<Value> costs, const both_ends<Value>& of_step) {
    const auto [moved, of_returns] = copy_of(costs);
    const Value up = up_;
    const Value down = down_;
    const Real followers = followers_;
    const Real share = 1 / static_cast<Real>(jumps_ - 1);
    for (int jump = 0; jump < jumps_; ++jump) {
      Value above = of_returns.back() = of_step.full * share;
      for (std::size_t level = moved.size() - 1; level-- > 0;) {
        of_returns[level] = above = up * (moved[level + 1] - moved[level]) + above * followers;
      }
      Value of_riders = of_step.empty * share;
      for (std::size_t level = 0; level + 1 < moved.size(); ++level) {
        const Value rise = moved[level + 1] - moved[level];
        moved[level] += of_returns[level] + of_riders;
        of_riders = of_riders * followers - down * rise;
      }
      moved.back() += of_returns.back() + of_riders;
    }
    mix(costs, moved);
  }

 private:
  /// Keeps the chances of remote levels clear of the subnormal numbers, on which some processors are slow.
  static constexpr Real trace = static_cast<Real>(1e-20);

  /// The copy, and as much room again.
  std::pair<std::span<Value>, std::span<Value>> copy_of(std::span<const Value> values) {
    if (scratch_.size() < 2 * values.size()) scratch_.resize(2 * values.size());
    std::copy(values.begin(), values.end(), scratch_.begin());
    return {{scratch_.data(), values.size()}, {scratch_.data() + values.size(), values.size()}};
  }

  void mix(std::span<Value> stayed, std::span<const Value> moved) const {
    const Real stay = stay_;
    for (std::size_t level = 0; level < stayed.size(); ++level) {
      stayed[level] = stayed[level] * stay + moved[level] * (1 - stay) + trace;
    }
  }

  Real followers_;
  Value down_{};
  Value up_{};
  Real stay_ = 0;
  int jumps_ = 0;
  std::vector<Value> scratch_;
};

}  // namespace flipq::detail::planning
