// Random numbers whose stream is the same on every standard library, which std's distributions do not promise.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>

namespace flipq::detail {

/// The SplitMix64 generator of Steele, Lea and Flood (2014).
class random_stream {
 public:
  /// The seed is scrambled, so that neighbouring seeds give unrelated streams.
  explicit random_stream(std::uint64_t seed) : state_(seed) { state_ = bits(); }

  std::uint64_t bits() {
    std::uint64_t z = state_ += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31U);
  }

  /// In the open interval from 0 to 1.
  double uniform() { return (static_cast<double>(bits() >> 12U) + 0.5) * 0x1p-52; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  bool chance(double probability) { return uniform() < probability; }
  std::size_t below(std::size_t count) { return bits() % count; }
  double exponential(double rate) { return -std::log(uniform()) / rate; }

  double normal() {
    const double radius = std::sqrt(2 * exponential(1));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

 private:
  std::uint64_t state_;
};

}  // namespace flipq::detail
