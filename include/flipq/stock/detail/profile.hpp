// A unit's daily profile of demand: log rates with a Gaussian prior, which the city's units teach each other.
#pragma once

#include <flipq/detail/lanes.hpp>
#include <flipq/stock/detail/calendar.hpp>
#include <flipq/stock/detail/smooth.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

namespace flipq::detail::stock {

struct alignas(32) profile_matrix {
  std::array<profile_values, profile_bins> rows{};

  /// The matrix must be symmetric.
  [[nodiscard]] profile_values times(const profile_values& vector) const {
    profile_values result{};
    for (std::size_t i = 0; i < profile_bins; ++i) {
      for (std::size_t j = 0; j < profile_bins; ++j) result[j] += vector[i] * rows[i][j];
    }
    return result;
  }
};

/// Inverts a positive definite matrix in place by Gauss-Jordan elimination. Each unit does this many times, and Eigen
/// takes several times as long unless the caller compiles for wide vectors.
template <std::size_t Size>
struct inversion {
  std::array<std::array<float, Size>, Size>& rows;

  template <class Lanes>
  FLIPQ_DETAIL_INLINE void run() {
    static_assert(Size % Lanes::width == 0);
    for (std::size_t k = 0; k < Size; ++k) {
      std::array<float, Size> pivot = rows[k];
      const float inverse = 1 / pivot[k];
      pivot[k] = 1;
      for (float& value : pivot) value *= inverse;
      std::array<float, Size> column;
      for (std::size_t i = 0; i < Size; ++i) column[i] = std::exchange(rows[i][k], 0.0F);
      for (std::size_t i = 0; i < Size; ++i) {
        float* row = rows[i].data();
        for (std::size_t j = 0; j < Size; j += Lanes::width) {
          Lanes::at(row + j).all -= column[i] * Lanes::at(pivot.data() + j).all;
        }
      }
      rows[k] = pivot;
    }
  }
};

/// Adds `factor` times each of `terms` to its counterpart in `sums`.
template <std::size_t Size>
void add_scaled(std::array<float, Size>& sums, float factor, const std::array<float, Size>& terms) {
  for (std::size_t i = 0; i < Size; ++i) sums[i] += factor * terms[i];
}

/// What tells a unit's profile before its pick-ups are looked at: vehicles reach offices in the morning and leave
/// them in the evening.
struct profile_clues {
  static constexpr std::size_t count = 12;

  float log_level = 0;  ///< Of its flow of vehicles, against the city's daily shape.
  std::array<float, count> features{};
};

/// Sums over units, from which the prior is learnt.
struct profile_totals {
  using square = std::array<std::array<float, profile_clues::count>, profile_clues::count>;
  using loadings = std::array<profile_values, profile_clues::count>;

  float units = 0;
  square clue_products{};
  loadings clue_by_profile{};
  profile_matrix spread{};

  void add(const profile_totals& other) {
    units += other.units;
    for (std::size_t i = 0; i < profile_clues::count; ++i) {
      accumulate(clue_products[i], other.clue_products[i]);
      accumulate(clue_by_profile[i], other.clue_by_profile[i]);
    }
    for (std::size_t i = 0; i < profile_bins; ++i) accumulate(spread.rows[i], other.spread.rows[i]);
  }
};

class profile_prior {
 public:
  profile_prior() { learn({}); }

  [[nodiscard]] const profile_matrix& precision() const { return precision_; }

  [[nodiscard]] profile_values mean(const profile_clues& clues) const {
    profile_values result;
    result.fill(clues.log_level);
    for (std::size_t i = 0; i < profile_clues::count; ++i) add_scaled(result, clues.features[i], loadings_[i]);
    return result;
  }

  /// Adds a unit whose log rates have this posterior mean and covariance.
  void count(const profile_clues& clues, std::span<const float> logs, const profile_matrix& covariance,
             profile_totals& totals) const {
    profile_values off = mean(clues);
    profile_values shape;
    for (std::size_t i = 0; i < profile_bins; ++i) {
      off[i] = logs[i] - off[i];
      shape[i] = logs[i] - clues.log_level;
    }
    ++totals.units;
    for (std::size_t i = 0; i < profile_clues::count; ++i) {
      add_scaled(totals.clue_products[i], clues.features[i], clues.features);
      add_scaled(totals.clue_by_profile[i], clues.features[i], shape);
    }
    for (std::size_t i = 0; i < profile_bins; ++i) {
      add_scaled(totals.spread.rows[i], off[i], off);
      accumulate(totals.spread.rows[i], covariance.rows[i]);
    }
  }

  /// The mean by ridge regression. The covariance is the units' own, mixed with a smooth one that rules where units are
  /// few.
  void learn(const profile_totals& totals) {
    profile_totals::square normal = totals.clue_products;
    for (std::size_t i = 0; i < normal.size(); ++i) normal[i][i] += 2;
    inversion<profile_clues::count>{normal}.run<one_lane>();
    loadings_ = {};
    for (std::size_t i = 0; i < normal.size(); ++i) {
      for (std::size_t j = 0; j < normal.size(); ++j) add_scaled(loadings_[i], normal[i][j], totals.clue_by_profile[j]);
    }
    const float own = 0.8F / (totals.units + 20);
    for (std::size_t i = 0; i < profile_bins; ++i) {
      for (std::size_t j = 0; j < profile_bins; ++j) {
        precision_.rows[i][j] = own * (totals.spread.rows[i][j] + totals.spread.rows[j][i]) / 2 +
                                (1 - own * totals.units) * smooth_covariance(i, j);
      }
    }
    run_widest(inversion<profile_bins>{precision_.rows});
  }

 private:
  /// A level, one for each kind of day, a swell over some hours, a ripple over about one, and each bin's own part.
  static float smooth_covariance(std::size_t a, std::size_t b) {
    const auto hour = [](std::size_t bin) {
      return bin < slots_per_day ? static_cast<float>(bin) / 2 + 0.25F : static_cast<float>(bin - slots_per_day) + 0.5F;
    };
    const float apart = std::min(std::abs(hour(a) - hour(b)), 24 - std::abs(hour(a) - hour(b)));
    const float swell = std::exp(-apart * apart / 18);
    if ((a < slots_per_day) != (b < slots_per_day)) return 0.3F + 0.1F * swell;
    return 0.35F + 0.25F * swell + 0.12F * std::exp(-apart) + (a == b ? 0.03F : 0);
  }

  profile_totals::loadings loadings_;
  profile_matrix precision_;
};

/// The Gaussian posterior of one unit's log rates, given Poisson counts (variational: Opper and Archambeau, 2009).
class profile_posterior {
 public:
  [[nodiscard]] const profile_matrix& covariance() const { return covariance_; }

  /// One Newton step from `logs`, at which `expected` pick-ups were due and `seen` came. Gives the change.
  profile_values step(const profile_prior& prior, const profile_values& mean, std::span<const float> logs,
                      const profile_values& seen, const profile_values& expected, bool prior_changed) {
    if (prior_changed || is_stale(expected)) {
      covariance_ = prior.precision();
      for (std::size_t i = 0; i < profile_bins; ++i) covariance_.rows[i][i] += expected[i];
      run_widest(inversion<profile_bins>{covariance_.rows});
      curvature_ = expected;
    }
    profile_values pull;
    for (std::size_t i = 0; i < profile_bins; ++i) pull[i] = mean[i] - logs[i];
    pull = prior.precision().times(pull);
    for (std::size_t i = 0; i < profile_bins; ++i) pull[i] += seen[i] - expected[i];
    profile_values change = covariance_.times(pull);
    for (float& value : change) value = std::clamp(value, -1.0F, 1.0F);
    return change;
  }

 private:
  /// The inverse is the costly part of a step, and is kept until a diagonal term has moved by a tenth.
  [[nodiscard]] bool is_stale(const profile_values& expected) const {
    for (std::size_t i = 0; i < profile_bins; ++i) {
      const float whole = curvature_[i] + 1 / covariance_.rows[i][i];
      if (!(std::abs(expected[i] - curvature_[i]) < 0.1F * whole)) return true;
    }
    return false;
  }

  profile_matrix covariance_;
  profile_values curvature_{};
};

}  // namespace flipq::detail::stock
