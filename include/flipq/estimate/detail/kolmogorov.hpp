// The Kolmogorov-Smirnov test of numbers that should be uniform on 0..1.
#pragma once

#include <flipq/estimate/status.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <span>
#include <vector>

namespace flipq::detail {

/// P(K > x) for Kolmogorov's limiting distribution, by whichever of its two series has converged after three terms.
inline double kolmogorov_survival(double x) {
  using std::numbers::pi;
  if (x < 0.1) return 1;
  if (x < 1.18) {
    const double q = std::exp(-pi * pi / (8 * x * x));
    const double q8 = q * q * q * q * q * q * q * q;
    return 1 - std::sqrt(2 * pi) / x * q * (1 + q8 + q8 * q8 * q8);
  }
  const double q = std::exp(-2 * x * x);
  const double q3 = q * q * q;
  return 2 * q * (1 - q3 + q3 * q3 * q * q);
}

/// Tests `values / scale`, of which there is at least one.
inline test_result uniformity_test(std::span<const double> values, double scale = 1) {
  // No sorting is needed. In a bin 1 / n wide the sample's distribution function outruns the model's, so the distance
  // is greatest at the bin's first or last value.
  struct bin {
    double first = HUGE_VAL;
    double last = -HUGE_VAL;
    double count = 0;
  };
  const auto n = static_cast<double>(values.size());
  std::vector<bin> bins(values.size() + 1);
  for (const double value : values) {
    const double place = std::clamp(value * (n / scale), 0.0, n);
    bin& into = bins[static_cast<std::size_t>(place)];
    into = {std::min(into.first, place), std::max(into.last, place), into.count + 1};
  }
  double distance = 0;
  double before = 0;
  for (const bin& each : bins) {
    if (each.count > 0) distance = std::max({distance, each.first - before, before + each.count - each.last});
    before += each.count;
  }
  // Stephens's correction makes the limiting distribution serve for small samples.
  const double root = std::sqrt(n);
  return {distance / n, kolmogorov_survival((root + 0.12 + 0.11 / root) * distance / n)};
}

}  // namespace flipq::detail
