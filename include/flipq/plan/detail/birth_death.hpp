// One step of time in a unit's birth-death chain: returns raise the level, and riders lower it.
//
// The step is the second-order strong-stability-preserving Runge-Kutta method of n stages: with weight (n - 1) / n the
// chain makes n jumps, each with 1 / (n - 1) of the step's rates, and otherwise it stays. No chance turns negative, and
// the change of level has a Poisson flow's mean and variance. `Value` is a number, or an array of them for several
// days.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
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
  /// `riders` and `returns` are those due in the step. Their sum is at most `events`.
  void set_step(const Value& riders, const Value& returns, Real events) {
    jumps_ = 2 + static_cast<int>(events);
    stay_ = 1 / static_cast<Real>(jumps_);
    const Real share = 1 / static_cast<Real>(jumps_ - 1);
    down_ = riders * share;
    up_ = returns * share;
  }

  /// Takes the chance of each level from the start of the step to its end. Gives the shares of it spent at the ends.
  both_ends<Value> forward(std::span<Value> chances) {
    const std::span<Value> moved = copy_of(chances);
    const Value up = up_;
    const Value down = down_;
    const Value none = up * Real{0};
    both_ends<Value> time{none, none};
    for (int jump = 0; jump < jumps_; ++jump) {
      time.empty += moved.front() * stay_;
      time.full += moved.back() * stay_;
      Value from_below = none;
      for (std::size_t level = 0; level + 1 < moved.size(); ++level) {
        const Value upwards = up * moved[level] - down * moved[level + 1];
        moved[level] += from_below - upwards;
        from_below = upwards;
      }
      moved.back() += from_below;
    }
    mix(chances, moved);
    return time;
  }

  /// Takes the cost to come at each level from the end of the step to its start. `of_step` is the cost of spending the
  /// whole step at either end.
  void backward(std::span<Value> costs, const both_ends<Value>& of_step) {
    const std::span<Value> moved = copy_of(costs);
    const Value up = up_;
    const Value down = down_;
    const Real share = 1 / static_cast<Real>(jumps_ - 1);
    for (int jump = 0; jump < jumps_; ++jump) {
      Value of_riders = of_step.empty * share;
      for (std::size_t level = 0; level + 1 < moved.size(); ++level) {
        const Value rise = moved[level + 1] - moved[level];
        moved[level] += up * rise + of_riders;
        of_riders = -down * rise;
      }
      moved.back() += of_step.full * share + of_riders;
    }
    mix(costs, moved);
  }

 private:
  /// Keeps the chances of remote levels clear of the subnormal numbers, on which some processors are slow.
  static constexpr Real trace = static_cast<Real>(1e-20);

  std::span<Value> copy_of(std::span<const Value> values) {
    if (scratch_.size() < values.size()) scratch_.resize(values.size());
    std::copy(values.begin(), values.end(), scratch_.begin());
    return {scratch_.data(), values.size()};
  }

  void mix(std::span<Value> stayed, std::span<const Value> moved) const {
    const Real stay = stay_;
    for (std::size_t level = 0; level < stayed.size(); ++level) {
      stayed[level] = stayed[level] * stay + moved[level] * (1 - stay) + trace;
    }
  }

  Value down_{};
  Value up_{};
  Real stay_ = 0;
  int jumps_ = 0;
  std::vector<Value> scratch_;
};

}  // namespace flipq::detail::planning
