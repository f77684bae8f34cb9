// Minimises a sum of squares within a box, for any small dense problem: Levenberg-Marquardt with an active set.
//
// It finds the local minimum that the start leads to.
#pragma once

#include <flipq/detail/check.hpp>

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <type_traits>
#include <utility>

namespace flipq {

/// With r the residuals and J_i the Jacobian's column for parameter x_i, each tolerance ends the search as converged.
struct least_squares_options {
  double residual_tolerance = 1e-12;  ///< max |r| <= this.
  double gradient_tolerance = 1e-8;   ///< |J_i . r| <= this x |J_i| |r|, for each x_i that no bound holds back.
  double step_tolerance = 1e-10;      ///< |step_i| <= this x (|x_i| + this), for each x_i.
  int max_iterations = 200;           ///< Steps tried, whether taken or not.
  double initial_damping = 1e-3;      ///< More makes the first steps shorter, and keeps the search nearer its start.
};

template <class Vector>
struct least_squares_result {
  Vector solution{};  ///< The best point found; always within the bounds.
  typename Vector::Scalar sum_of_squares = 0;
  bool converged = false;
  bool on_lower_bound = false;  ///< Of at least one parameter.
  bool on_upper_bound = false;
  int iterations = 0;
  /// The search stopped where the sum of squares still falls, though the Jacobian shows no way down. Not converged.
  bool wrong_jacobian = false;
};

namespace detail {

/// What the solver keeps of a point: the normal equations of the problem's linear model there.
template <class Vector>
struct least_squares_model {
  using scalar = typename Vector::Scalar;
  using matrix = Eigen::Matrix<scalar, Vector::RowsAtCompileTime, Vector::RowsAtCompileTime>;

  Vector point;
  Vector gradient;   ///< J' r.
  matrix curvature;  ///< J' J.
  scalar sum_of_squares = 0;
  scalar largest_residual = 0;

  template <class Problem>
  least_squares_model(Problem& problem, Vector at) : point(std::move(at)) {
    const auto& [residuals, jacobian] = problem(std::as_const(point));
    constexpr const char* function = "bounded_least_squares";
    check(residuals.size() > 0, function, "the number of residuals", residuals.size(), "at least 1");
    check(jacobian.rows() == residuals.size(), function, "the Jacobian's height", jacobian.rows(), "one per residual");
    check(jacobian.cols() == point.size(), function, "the Jacobian's width", jacobian.cols(), "one per parameter");
    gradient = jacobian.transpose().lazyProduct(residuals);
    curvature = jacobian.transpose().lazyProduct(jacobian);
    sum_of_squares = residuals.squaredNorm();
    largest_residual = residuals.cwiseAbs().maxCoeff();
  }

  [[nodiscard]] bool is_finite() const {
    using std::isfinite;
    return isfinite(sum_of_squares) && isfinite(curvature.trace());
  }

  /// The fall in the sum of squares that the linear model expects of `step`.
  [[nodiscard]] scalar predicted_fall(const Vector& step) const {
    return -step.dot(2 * gradient + curvature.lazyProduct(step));
  }
};

template <class Vector>
struct search_box {
  const Vector& lower;
  const Vector& upper;

  /// Whether a bound stops parameter `i` of `point` from moving the way of `direction`'s sign.
  [[nodiscard]] bool blocks(const Vector& point, Eigen::Index i, const typename Vector::Scalar& direction) const {
    return (direction <= 0 && point[i] <= lower[i]) || (direction >= 0 && point[i] >= upper[i]);
  }
};

template <class Vector>
bool is_stationary(const least_squares_model<Vector>& model, const search_box<Vector>& box, double tolerance) {
  for (Eigen::Index i = 0; i < model.point.size(); ++i) {
    const auto slope = model.gradient[i];
    const auto limit = static_cast<decltype(slope)>(tolerance * tolerance) * model.curvature(i, i);
    if (!box.blocks(model.point, i, -slope) && slope * slope > limit * model.sum_of_squares) return false;
  }
  return true;
}

/// Where the damped step leads. A parameter is held if its slope, or else the step, would take it through its bound.
template <class Vector>
Vector damped_trial(const least_squares_model<Vector>& model, const search_box<Vector>& box, const Vector& damping) {
  auto system = model.curvature;
  system.diagonal() += damping;
  Vector descent = -model.gradient;
  const auto hold_blocked = [&](const Vector& direction) {
    bool held = false;
    for (Eigen::Index i = 0; i < descent.size(); ++i) {
      if (direction[i] == 0 || !box.blocks(model.point, i, direction[i])) continue;
      system.row(i).setZero();
      system.col(i).setZero();
      system(i, i) = 1;
      descent[i] = 0;
      held = true;
    }
    return held;
  };
  Vector step = descent;
  hold_blocked(step);
  do {
    step = system.ldlt().solve(descent);
  } while (step.allFinite() && hold_blocked(step));
  return (model.point + step).cwiseMax(box.lower).cwiseMin(box.upper);
}

/// Whether a short move of one parameter lowers the sum of squares. It asks the residuals alone, and so tells a minimum
/// from a point where a wrong Jacobian has stranded the search. `scale` is the curvature along each parameter.
template <class Problem, class Vector>
bool falls_nearby(Problem& problem, const least_squares_model<Vector>& model, const search_box<Vector>& box,
                  const Vector& scale, const least_squares_options& options) {
  using scalar = typename Vector::Scalar;
  using std::abs, std::cbrt, std::sqrt;
  const scalar epsilon = std::numeric_limits<scalar>::epsilon();
  const auto slack = static_cast<scalar>(options.gradient_tolerance * options.gradient_tolerance);
  const scalar lower = model.sum_of_squares * (1 - sqrt(epsilon) - slack);
  const scalar share = cbrt(epsilon) + static_cast<scalar>(2 * options.step_tolerance);
  for (Eigen::Index i = 0; i < model.point.size(); ++i) {
    const scalar move =
        share * (abs(model.point[i]) + (scale[i] > 0 ? scalar(sqrt(model.sum_of_squares / scale[i])) : scalar(1)));
    for (const int sign : {-1, 1}) {
      Vector near_by = model.point;
      near_by[i] = std::clamp<scalar>(near_by[i] + static_cast<scalar>(sign) * move, box.lower[i], box.upper[i]);
      if (near_by[i] != model.point[i] && least_squares_model<Vector>(problem, near_by).sum_of_squares < lower)
        return true;
    }
  }
  return false;
}

template <class Vector>
void check_least_squares(const Vector& start, const search_box<Vector>& box, const least_squares_options& options) {
  constexpr const char* function = "bounded_least_squares";
  check(start.size() > 0, function, "the size of start", start.size(), "at least 1");
  check(box.lower.size() == start.size(), function, "the size of lower", box.lower.size(), "that of start");
  check(box.upper.size() == start.size(), function, "the size of upper", box.upper.size(), "that of start");
  for (Eigen::Index i = 0; i < start.size(); ++i) {
    check_finite(function, "start", start[i]);
    check(box.lower[i] <= start[i], function, "a lower bound", box.lower[i], "at most the start");
    check(box.upper[i] >= start[i], function, "an upper bound", box.upper[i], "at least the start");
  }
  check_non_negative(function, "residual_tolerance", options.residual_tolerance);
  check_non_negative(function, "gradient_tolerance", options.gradient_tolerance);
  check_non_negative(function, "step_tolerance", options.step_tolerance);
  check_positive(function, "initial_damping", options.initial_damping);
  check(options.max_iterations >= 0, function, "max_iterations", options.max_iterations, "at least 0");
}

struct never_done {
  bool operator()(const auto& /*point*/) const { return false; }
};

}  // namespace detail

/// An Eigen column vector of real numbers, or an expression that gives one.
template <class Vector>
concept parameter_vector =
    std::derived_from<typename Vector::PlainObject, Eigen::MatrixBase<typename Vector::PlainObject>> &&
        Vector::ColsAtCompileTime == 1 &&
    !std::is_integral_v<typename Vector::Scalar>;

/// `problem(x)` gives the residuals and their Jacobian, as a pair or any struct of two Eigen matrices. Parameters are
/// an Eigen column vector of fixed or dynamic size. A bound may be infinite. The search steps back from points where
/// the problem is not finite.
///
/// `done(x)` is a stopping rule of the caller's own. It is asked at the start and after each step taken, always
/// straight after `problem(x)`.
template <class Problem, parameter_vector Start, class Done = detail::never_done>
least_squares_result<typename Start::PlainObject> bounded_least_squares(
    Problem&& problem, const Start& from, const typename Start::PlainObject& lower,
    const typename Start::PlainObject& upper, const least_squares_options& options = {},
    Done done = {}) requires std::invocable<Problem&, const typename Start::PlainObject&> {
  using Vector = typename Start::PlainObject;
  const Vector start = from;  // NOLINT(performance-unnecessary-copy-initialization): `from` may be an expression.
  using scalar = typename Vector::Scalar;
  const detail::search_box<Vector> box{lower, upper};
  detail::check_least_squares(start, box, options);
  detail::least_squares_model<Vector> model(problem, start);
  detail::check(model.is_finite(), "bounded_least_squares", "the problem at the start", "not finite", "finite");

  bool content = false;  // for a reason that does not rest on the Jacobian
  const auto is_solved = [&] {
    content = done(std::as_const(model.point)) || model.largest_residual <= options.residual_tolerance;
    return content || detail::is_stationary(model, box, options.gradient_tolerance);
  };
  const auto step_tolerance = static_cast<scalar>(options.step_tolerance);
  least_squares_result<Vector> result{.converged = is_solved()};
  // Damping follows the largest curvature seen for each parameter, so the parameters' units do not matter.
  Vector scale = model.curvature.diagonal();
  auto damping = static_cast<scalar>(options.initial_damping);
  scalar growth = 2;
  bool walled = false;
  bool stalled = true;  // No step has been taken yet, or the last one tried was not.
  while (!result.converged && result.iterations < options.max_iterations) {
    ++result.iterations;
    const Vector point = detail::damped_trial<Vector>(model, box, damping * scale);
    if (!point.allFinite()) break;
    const Vector step = point - model.point;
    if ((step.array().abs() <= step_tolerance * (model.point.array().abs() + step_tolerance)).all()) {
      result.converged = !walled;  // Steps that shrank against points without a value prove no minimum.
      break;
    }
    detail::least_squares_model<Vector> trial(problem, point);
    const scalar fall = model.sum_of_squares - trial.sum_of_squares;
    stalled = !(trial.is_finite() && fall > 0);
    if (!stalled) {
      // Nielsen's rule: the better the linear model foretold the fall, the less the damping.
      const scalar fit = 2 * std::clamp<scalar>(fall / model.predicted_fall(step), 0, 1) - 1;
      damping *= std::max<scalar>(scalar(1) / 3, 1 - fit * fit * fit);
      growth = 2;
      walled = walled && damping > 1;
      model = std::move(trial);
      scale = scale.cwiseMax(model.curvature.diagonal());
      result.converged = is_solved();
    } else {
      walled = walled || !trial.is_finite();
      damping *= growth;
      growth *= 2;
    }
  }
  if (result.converged && stalled && !content) {
    result.wrong_jacobian = detail::falls_nearby(problem, model, box, scale, options);
    result.converged = !result.wrong_jacobian;
  }
  result.solution = model.point;
  result.sum_of_squares = model.sum_of_squares;
  result.on_lower_bound = (model.point.array() <= lower.array()).any();
  result.on_upper_bound = (model.point.array() >= upper.array()).any();
  return result;
}

}  // namespace flipq
