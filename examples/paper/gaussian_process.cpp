#include "gaussian_process.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace paper {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The kernel at each distance from 0 to size - 1.
VectorXd kernel_by_distance(Index size, const process_parameters& parameters) {
  const ArrayXd distance = ArrayXd::LinSpaced(size, 0, static_cast<double>(size - 1)) / parameters.length;
  // Cutting off the far tail keeps slow subnormal numbers out of the products.
  return parameters.signal * parameters.signal * (distance < 10).select((-0.5 * distance.square()).exp(), 0);
}

/// F with F F' equal to the kernel matrix to rounding, by Cholesky's method with pivots. A smooth kernel needs few
/// columns, which is what makes thousands of fits affordable.
MatrixXd kernel_factor(const VectorXd& kernel) {
  const Index size = kernel.size();
  MatrixXd factor(size, size);
  VectorXd unexplained = VectorXd::Constant(size, kernel[0]);
  Index rank = 0;
  for (Index pivot = 0; rank < size && unexplained.maxCoeff(&pivot) > 1e-12 * kernel[0]; ++rank) {
    VectorXd column(size);
    for (Index i = 0; i < size; ++i) column[i] = kernel[std::abs(i - pivot)];
    column -= factor.leftCols(rank) * factor.row(pivot).head(rank).transpose();
    factor.col(rank) = column / std::sqrt(unexplained[pivot]);
    unexplained -= factor.col(rank).cwiseAbs2();
  }
  return factor.leftCols(rank);
}

/// The log of one count's likelihood averaged over its cavity N(m, v), and derivatives of that log.
struct tilt {
  double log_mass;
  double slope;        ///< In m.
  double curvature;    ///< Minus the second derivative in m.
  double noise_slope;  ///< In log noise.
};

tilt tilt_of(double count, bool censored, double m, double v, double noise) {
  const double t = v + noise * noise;
  const double z = (m - count) / std::sqrt(t);
  const double log_density = -0.5 * (z * z + std::log(2 * std::numbers::pi));
  if (!censored) return {log_density - 0.5 * std::log(t), -z / std::sqrt(t), 1 / t, (z * z - 1) * noise * noise / t};
  // Far below the count, Phi(z) underflows and its asymptotic series takes over.
  const double log_mass = z > -30 ? std::log(0.5 * std::erfc(-z / std::numbers::sqrt2))
                                  : log_density + std::log((1 - (1 - 3 / (z * z)) / (z * z)) / -z);
  const double r = std::exp(log_density - log_mass);
  return {log_mass, r / std::sqrt(t), std::clamp(r * (z + r), 0.0, 1.0) / t, -r * z * noise * noise / t};
}

/// Stands in for each likelihood with a site exp(shift f - precision f^2 / 2). The sites outlast a run, so that the
/// next one, at nearby parameters, starts close to its answer.
class expectation_propagation {
 public:
  explicit expectation_propagation(const censored_series& series)
      : series_(series),
        size_(static_cast<Index>(series.counts.size())),
        precision_(VectorXd::Zero(size_)),
        shift_(VectorXd::Zero(size_)) {}

  process_posterior run(const process_parameters& parameters, double tolerance) {
    const VectorXd kernel = kernel_by_distance(size_, parameters);
    const MatrixXd factor = kernel_factor(kernel);
    for (Index i = 0; i < size_; ++i) {
      if (series_.censored[i]) continue;
      precision_[i] = 1 / (parameters.noise * parameters.noise);
      shift_[i] = series_.counts[i] * precision_[i];
    }
    process_posterior result;
    for (int sweep = 0; sweep < 500 && !result.converged; ++sweep) {
      update_posterior(factor, result);
      // All sites move at once, which can overshoot; shorter moves later on settle any oscillation.
      result.converged = update_sites(parameters.noise, sweep < 30 ? 0.8 : 0.3, result) <= tolerance;
    }
    add_kernel_gradient(kernel, parameters.length, result);
    result.mean.assign(mean_.begin(), mean_.end());
    result.variance.assign(variance_.begin(), variance_.end());
    return result;
  }

 private:
  /// The posterior covariance is F (I + F' T F)^-1 F', with T the sites' precisions; root_' root_ is that.
  void update_posterior(const MatrixXd& factor, process_posterior& result) {
    const MatrixXd weighted = precision_.asDiagonal() * factor;
    MatrixXd system = factor.transpose() * weighted;
    system.diagonal().array() += 1;
    const Eigen::LLT<MatrixXd> cholesky(system);
    root_ = cholesky.matrixL().solve(factor.transpose());
    variance_ = root_.colwise().squaredNorm();
    mean_ = root_.transpose() * (root_ * shift_);
    result.log_evidence = 0.5 * shift_.dot(mean_) - cholesky.matrixLLT().diagonal().array().log().sum();
  }

  /// Adds each site's part of the evidence, moves the sites by `share` of the way to matching their tilted moments,
  /// and gives the largest distance that was left.
  double update_sites(double noise, double share, process_posterior& result) {
    double largest = 0;
    result.gradient[2] = 0;
    for (Index i = 0; i < size_; ++i) {
      const double v = 1 / (1 / variance_[i] - precision_[i]);
      const double m = v * (mean_[i] / variance_[i] - shift_[i]);
      const tilt tilted = tilt_of(series_.counts[i], series_.censored[i], m, v, noise);
      result.log_evidence +=
          tilted.log_mass - 0.5 * (std::log(variance_[i] / v) + mean_[i] * mean_[i] / variance_[i] - m * m / v);
      result.gradient[2] += tilted.noise_slope;
      if (!series_.censored[i]) continue;
      const double kept = 1 - v * tilted.curvature;
      const double precision_change = tilted.curvature / kept - precision_[i];
      const double shift_change = (tilted.slope + m * tilted.curvature) / kept - shift_[i];
      largest = std::max({largest, std::abs(precision_change) * noise * noise, std::abs(shift_change) * noise});
      precision_[i] += share * precision_change;
      shift_[i] += share * shift_change;
    }
    return largest;
  }

  /// At a fixed point the gradient is trace((a a' - T + T Sigma T) dK) / 2, with a = shift - T mean.
  void add_kernel_gradient(const VectorXd& kernel, double length, process_posterior& result) const {
    const VectorXd a = shift_ - precision_.cwiseProduct(mean_);
    const MatrixXd weighted = root_ * precision_.asDiagonal();
    const MatrixXd both = weighted.transpose() * weighted;
    result.gradient[0] = -kernel[0] * precision_.sum();
    result.gradient[1] = 0;
    for (Index j = 0; j < size_; ++j) {
      for (Index i = 0; i < size_; ++i) {
        const double term = (a[i] * a[j] + both(i, j)) * kernel[std::abs(i - j)];
        const double distance = static_cast<double>(i - j) / length;
        result.gradient[0] += term;
        result.gradient[1] += 0.5 * term * distance * distance;
      }
    }
  }

  const censored_series& series_;
  Index size_;
  VectorXd precision_;
  VectorXd shift_;
  MatrixXd root_;
  VectorXd mean_;
  VectorXd variance_;
};

/// One parameter under resilient propagation, which follows only the gradient's sign: the evidence is steep in the
/// noise and nearly flat in the length, and this needs no scale for either.
class climber {
 public:
  climber(double start, double lowest, double highest) : value_(start), lowest_(lowest), highest_(highest) {}

  [[nodiscard]] double value() const { return value_; }

  [[nodiscard]] bool is_settled(double slope) const {
    return std::abs(slope) < 0.01 || step_ < 1e-3 || value_ == (slope > 0 ? highest_ : lowest_);
  }

  void climb(double slope) {
    const double agreement = slope * last_slope_;
    last_slope_ = agreement < 0 ? 0 : slope;
    if (agreement != 0) step_ = std::min(1.0, step_ * (agreement < 0 ? 0.5 : 1.2));
    if (agreement >= 0) value_ = std::clamp(value_ * std::exp(std::copysign(step_, slope)), lowest_, highest_);
  }

 private:
  double value_;
  double lowest_;
  double highest_;
  double step_ = 0.25;
  double last_slope_ = 0;
};

}  // namespace

process_posterior infer_process(const censored_series& series, const process_parameters& parameters) {
  return expectation_propagation(series).run(parameters, 1e-9);
}

process_fit fit_process(const censored_series& series) {
  const standard_scale scale(series, 2);
  censored_series standard = series;
  for (double& count : standard.counts) count = scale.apply(count);

  const auto size = static_cast<double>(series.counts.size());
  std::array<climber, 3> search{{{1, 0.01, 30}, {1 + size / 10, 0.5, 10 * size}, {1, 0.03, 30}}};
  expectation_propagation propagation(standard);
  process_fit fit;
  for (int step = 0; step < 300 && !fit.converged; ++step) {
    fit.parameters = {search[0].value(), search[1].value(), search[2].value()};
    const process_posterior posterior = propagation.run(fit.parameters, 1e-4);
    fit.demand = posterior.mean;
    fit.converged = posterior.converged;
    for (std::size_t i = 0; i < search.size(); ++i) {
      fit.converged = fit.converged && search[i].is_settled(posterior.gradient[i]);
      search[i].climb(posterior.gradient[i]);
    }
  }
  for (double& value : fit.demand) value = scale.undo(value);
  return fit;
}

}  // namespace paper
