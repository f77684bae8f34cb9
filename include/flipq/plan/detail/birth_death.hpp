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
  /// `followers` is the chance that a rider, or a return, is followed at once by another. A step with fewer events than
  /// `quiet` is a single jump, which is quicker and of first order.
  explicit birth_death(Real followers = 0, Real quiet = 0) : followers_(followers), quiet_(quiet) {}

  /// `riders` and `returns` are those due in the step. Their sum is at most `events`.
  void set_step(const Value& riders, const Value& returns, Real events) {
    jumps_ = events < quiet_ ? 1 : 2 + static_cast<int>(events * (1 - followers_));
    share_ = 1 / static_cast<Real>(std::max(1, jumps_ - 1));
    down_ = riders * (share_ * (1 - followers_));
    up_ = returns * (share_ * (1 - followers_));
  }

  /// Takes the chance of each level from the start of the step to its end. Gives the shares of the step's riders who
  /// find the unit empty, and of its returns that find it full.
  both_ends<Value> forward(std::span<Value> chances) {
    both_ends<Value> failing{};
    step(chances, [&] {
      const both_ends<Value> one = followers_ > 0 ? jump_forward<true>(chances) : jump_forward<false>(chances);
      failing.empty += one.empty / static_cast<Real>(jumps_);
      failing.full += one.full / static_cast<Real>(jumps_);
    });
    return failing;
  }

  /// Takes the cost to come at each level from the end of the step to its start. `of_step` is the cost of failing all
  /// the step's riders, and all its returns.
  void backward(std::span<Value> costs, const both_ends<Value>& of_step) {
    const both_ends<Value> of_jump{of_step.empty * share_, of_step.full * share_};
    step(costs, [&] { followers_ > 0 ? jump_back<true>(costs, of_jump) : jump_back<false>(costs, of_jump); });
  }

 private:
  /// Keeps the values of remote levels clear of the subnormal numbers, on which some processors are slow.
  static constexpr Real trace = static_cast<Real>(1e-20);

  template <class Jump>
  void step(std::span<Value> values, const Jump& jump) {
    if (jumps_ > 1) stayed_.assign(values.begin(), values.end());
    for (int made = 0; made < jumps_; ++made) jump();
    if (jumps_ == 1) return;
    const Real stay = 1 / static_cast<Real>(jumps_);
    const std::span<const Value> stayed = stayed_;
    for (std::size_t level = 0; level < values.size(); ++level) {
      values[level] = stayed[level] * stay + values[level] * (1 - stay);
    }
  }

  /// `Groups` only saves time: without followers, the sums over levels have one term.
  template <bool Groups>
  both_ends<Value> jump_forward(std::span<Value> chances) {
    const Value up = up_;
    const Value down = down_;
    const Real followers = followers_;
    // By level, the chance that a group of riders finds it, or comes down to it with a member left. `returns` likewise.
    std::span<Value> riders = chances;
    if constexpr (Groups) {
      sums_.assign(chances.begin(), chances.end());
      riders = sums_;
      for (std::size_t level = riders.size() - 1; level-- > 0;) riders[level] += riders[level + 1] * followers;
    }
    const Value empty = riders.front();
    Value returns = chances.front();
    Value from_below{};
    for (std::size_t level = 0; level + 1 < chances.size(); ++level) {
      const Value upwards = up * returns - down * riders[level + 1];
      chances[level] += from_below - upwards + trace;
      from_below = upwards;
      returns = Groups ? chances[level + 1] + returns * followers : chances[level + 1];
    }
    chances.back() += from_below + trace;
    return {empty, returns};
  }

  template <bool Groups>
  void jump_back(std::span<Value> costs, const both_ends<Value>& of_jump) {
    const Value up = up_;
    const Value down = down_;
    const Real followers = followers_;
    if constexpr (Groups) {
      sums_.assign(costs.size(), of_jump.full);
      for (std::size_t level = costs.size() - 1; level-- > 0;) {
        sums_[level] = up * (costs[level + 1] - costs[level]) + sums_[level + 1] * followers;
      }
    }
    Value of_riders = of_jump.empty;
    for (std::size_t level = 0; level + 1 < costs.size(); ++level) {
      const Value rise = costs[level + 1] - costs[level];
      costs[level] += (Groups ? sums_[level] : up * rise) + of_riders + trace;
      of_riders = (Groups ? of_riders * followers : Value{}) - down * rise;
    }
    costs.back() += of_jump.full + of_riders + trace;
  }

  Real followers_;
  Real quiet_;
  Value down_{};
  Value up_{};
  Real share_ = 0;  // of the step's rates in a jump
  int jumps_ = 0;
  std::vector<Value> stayed_;
  std::vector<Value> sums_;
};

}  // namespace flipq::detail::planning
