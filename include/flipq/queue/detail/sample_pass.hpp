// The one pass over the sample that the likelihood needs. It depends on lambda alone.
//
// For each GVST y, with z = lambda y, k has weights z^k / k! on 0 .. K - 1: sum S, mean E, variance V, and a share B on
// k = K - 1, which is Erlang's loss probability. Then E = z (1 - B) and V - E = -z B (K - 1 - E).
#pragma once

#include <flipq/detail/cpu.hpp>
#include <flipq/queue/detail/series.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <numbers>
#include <span>
#include <type_traits>
#include <vector>

namespace flipq::detail {

/// Totals over the sample.
template <class Real>
struct pass_totals {
  Real mean = 0;     ///< Of E.
  Real excess = 0;   ///< Of V - E.
  Real log_sum = 0;  ///< Of log S; only where it was asked for.
};

/// The plain pass, for any real type and any capacity.
template <class Real>
pass_totals<Real> plain_pass(std::span<const Real> gvsts, const Real& lambda, int capacity) {
  pass_totals<Real> totals;
  for (const Real& y : gvsts) {
    const Real z = lambda * y;
    const exponential_series<Real> series = sum_exponential(z, capacity);
    const Real sum = series.before_last + series.last;
    const Real mean = z * (series.before_last / sum);
    totals.mean += mean;
    totals.excess -= z * (series.last / sum) * (static_cast<Real>(capacity - 1) - mean);
    totals.log_sum += series.log_sum();
  }
  return totals;
}

#if defined(__GNUC__)
using narrow_vector = double __attribute__((vector_size(16)));
using wide_vector = double __attribute__((vector_size(32)));
#define FLIPQ_DETAIL_UNROLL _Pragma("GCC unroll 8")
#else
using narrow_vector = double;
using wide_vector = double;
#define FLIPQ_DETAIL_UNROLL
#endif

/// The pass in doubles, by Horner's rule on blocks that stay in vector registers.
class blocked_pass {
 public:
  explicit blocked_pass(int capacity) : scale_(capacity / std::numbers::e) {
    if (capacity < 2 || capacity > largest_capacity) return;
    coefficients_.resize(static_cast<std::size_t>(capacity), 1);
    for (int k = 1; k < capacity; ++k) coefficients_[k] = coefficients_[k - 1] * (scale_ / k);
  }

  [[nodiscard]] bool usable() const { return !coefficients_.empty(); }

  /// The totals are not finite where S overflows; the plain pass then has the answer.
  template <bool WithLog>
  [[nodiscard]] pass_totals<double> run(std::span<const double> gvsts, double lambda, bool wide = has_avx2()) const {
    return wide ? run_wide<WithLog>(gvsts, lambda) : sweep<narrow_vector, WithLog>(gvsts, lambda);
  }

 private:
  /// S is a polynomial in u = z / scale. Its coefficients then lie between 0.01 and exp(K / e), where 1 / k!
  /// underflows.
  static constexpr int largest_capacity = 1500;
  /// Independent chains of multiply-adds, which hide each other's latency.
  static constexpr std::size_t chains = 6;

  template <bool WithLog>
  [[nodiscard]] FLIPQ_DETAIL_AVX2 pass_totals<double> run_wide(std::span<const double> gvsts, double lambda) const {
    return sweep<wide_vector, WithLog>(gvsts, lambda);
  }

  template <class Vector, bool WithLog>
  [[nodiscard]] FLIPQ_DETAIL_INLINE pass_totals<double> sweep(std::span<const double> gvsts, double lambda) const {
    constexpr std::size_t lanes = sizeof(Vector) / sizeof(double);
    constexpr std::size_t block = chains * lanes;
    Vector sums[2] = {};
    pass_totals<double> totals;
    const std::size_t whole = gvsts.size() - gvsts.size() % block;
    for (std::size_t first = 0; first < whole; first += block) {
      add_block<Vector, WithLog>(&gvsts[first], lambda, sums, totals.log_sum);
    }
    if (whole < gvsts.size()) {
      double rest[block] = {};  // A GVST of 0 adds nothing to any total.
      std::copy(gvsts.begin() + static_cast<std::ptrdiff_t>(whole), gvsts.end(), rest);
      add_block<Vector, WithLog>(rest, lambda, sums, totals.log_sum);
    }
    double by_lane[2][lanes];
    std::memcpy(by_lane, sums, sizeof(by_lane));
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      totals.mean += by_lane[0][lane];
      totals.excess += by_lane[1][lane];
    }
    return totals;
  }

  template <class Vector, bool WithLog>
  FLIPQ_DETAIL_INLINE void add_block(const double* gvsts, double lambda, Vector (&sums)[2], double& log_sum) const {
    constexpr std::size_t lanes = sizeof(Vector) / sizeof(double);
    const auto top = static_cast<unsigned>(coefficients_.size() - 1);
    Vector u[chains];
    Vector before_last[chains];
    Vector power[chains];
    FLIPQ_DETAIL_UNROLL for (std::size_t i = 0; i < chains; ++i) {
      Vector y;
      std::memcpy(&y, gvsts + i * lanes, sizeof(y));
      power[i] = u[i] = y * (lambda / scale_);
      before_last[i] = Vector{} + coefficients_[top - 1];
    }
    for (unsigned k = top - 1; k-- > 0;) {
      FLIPQ_DETAIL_UNROLL for (std::size_t i = 0; i < chains; ++i) {
        before_last[i] = before_last[i] * u[i] + coefficients_[k];
      }
    }
    for (unsigned bit = std::bit_floor(top) / 2; bit != 0; bit /= 2) {
      FLIPQ_DETAIL_UNROLL for (std::size_t i = 0; i < chains; ++i) {
        power[i] *= power[i];
        if ((top & bit) != 0) power[i] *= u[i];
      }
    }
    FLIPQ_DETAIL_UNROLL for (std::size_t i = 0; i < chains; ++i) {
      const Vector last = power[i] * coefficients_[top];
      const Vector sum = before_last[i] + last;
      const Vector z_over_sum = u[i] * scale_ / sum;
      const Vector mean = before_last[i] * z_over_sum;
      sums[0] += mean;
      sums[1] -= last * z_over_sum * (static_cast<double>(top) - mean);
      if constexpr (WithLog) {
        double by_lane[lanes];
        std::memcpy(by_lane, &sum, sizeof(by_lane));
        for (const double value : by_lane) log_sum += std::log(value);
      }
    }
  }

  double scale_;
  std::vector<double> coefficients_;
};

/// Picks the quickest pass that is right for the real type, the capacity and the sample.
template <class Real>
class sample_pass {
 public:
  explicit sample_pass(int capacity) : capacity_(capacity), blocked_(std::is_same_v<Real, double> ? capacity : 1) {}

  template <bool WithLog>
  [[nodiscard]] pass_totals<Real> run(std::span<const Real> gvsts, const Real& lambda) const {
    if constexpr (std::is_same_v<Real, double>) {
      if (blocked_.usable()) {
        const pass_totals<double> totals = blocked_.run<WithLog>(gvsts, lambda);
        if (std::isfinite(totals.mean + totals.excess + totals.log_sum)) return totals;
      }
    }
    return plain_pass(gvsts, lambda, capacity_);
  }

 private:
  int capacity_;
  blocked_pass blocked_;
};

}  // namespace flipq::detail
