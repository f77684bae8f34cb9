#include <flipq/detail/random.hpp>
#include <flipq/estimate/bounded_least_squares.hpp>

#include <cmath>
#include <utility>

#include "support/catch.hpp"

using Eigen::Matrix2d;
using Eigen::Vector2d;
using flipq::bounded_least_squares;

namespace {

using two_by_two = std::pair<Vector2d, Matrix2d> (*)(const Vector2d&);

const two_by_two rosenbrock = [](const Vector2d& x) {
  return std::pair(Vector2d(10 * (x[1] - x[0] * x[0]), 1 - x[0]), Matrix2d{{-20 * x[0], 10}, {-1, 0}});
};

Vector2d unbounded() { return {HUGE_VAL, HUGE_VAL}; }

}  // namespace

TEST_CASE("the solver follows Rosenbrock's valley to its minimum, or to a bound") {
  const Vector2d start(-1.2, 1);
  const auto free = bounded_least_squares(rosenbrock, start, -unbounded(), unbounded());
  CHECK(free.converged);
  CHECK(free.solution.isApprox(Vector2d(1, 1), 1e-8));
  CHECK_FALSE((free.on_lower_bound || free.on_upper_bound));

  const auto held = bounded_least_squares(rosenbrock, start, -unbounded(), {0.5, 9});
  CHECK(held.converged);
  CHECK(held.on_upper_bound);
  CHECK(held.solution.isApprox(Vector2d(0.5, 0.25), 1e-7));
  CHECK(held.sum_of_squares == Approx(0.25));
}

TEST_CASE("random linear problems of any size end at the conditions for a bounded minimum") {
  flipq::detail::random_stream random(5);
  for (int trial = 0; trial < 100; ++trial) {
    const auto size = static_cast<Eigen::Index>(1 + random.below(6));
    Eigen::MatrixXd matrix(1 + random.below(8), size);
    Eigen::VectorXd target(matrix.rows());
    for (Eigen::Index i = 0; i < matrix.size(); ++i) matrix.data()[i] = random.normal();
    for (double& value : target) value = 3 * random.normal();
    const auto problem = [&](const Eigen::VectorXd& x) {
      return std::pair(Eigen::VectorXd(matrix.lazyProduct(x) - target), matrix);
    };
    const Eigen::VectorXd start = Eigen::VectorXd::Zero(size);
    const auto result = bounded_least_squares(problem, start, start, Eigen::VectorXd::Ones(size));
    CAPTURE(trial);
    REQUIRE(result.converged);
    const Eigen::VectorXd residuals = problem(result.solution).first;
    for (Eigen::Index i = 0; i < size; ++i) {
      const double slope = matrix.col(i).dot(residuals);
      REQUIRE((result.solution[i] >= 0 && result.solution[i] <= 1));
      if (result.solution[i] > 0) REQUIRE(slope < 1e-5);
      if (result.solution[i] < 1) REQUIRE(slope > -1e-5);
    }
  }
}

TEST_CASE("the solver copes with an idle parameter and with points that have no value") {
  const two_by_two logarithm = [](const Vector2d& x) {
    return std::pair(Vector2d(std::log(x[0]) + 5, 0), Matrix2d{{1 / x[0], 0}, {0, 0}});
  };
  const auto found = bounded_least_squares(logarithm, Vector2d(3, 7), -unbounded(), unbounded());
  CHECK(found.converged);
  CHECK(found.solution.isApprox(Vector2d(std::exp(-5), 7), 1e-9));

  const two_by_two cliff = [](const Vector2d& x) {
    return std::pair(Vector2d(x[0] < 1 ? std::nan("") : x[0], 0), Matrix2d{{1, 0}, {0, 0}});
  };
  const auto stuck = bounded_least_squares(cliff, Vector2d(3, 7), -unbounded(), unbounded());
  CHECK_FALSE(stuck.converged);
  CHECK(stuck.solution[0] == Approx(1).epsilon(1e-3));
}

TEST_CASE("a wrong Jacobian is not taken for convergence") {
  const double factor = GENERATE(-1.0, 0.0);
  const Vector2d start = GENERATE(Vector2d(0, 0), Vector2d(-1.2, 1), Vector2d(3e6, 5));
  const auto wrong = [&](const Vector2d& x) {
    return std::pair(Vector2d(x - Vector2d(1, 5)), Matrix2d(factor * Matrix2d::Identity()));
  };
  const auto result = bounded_least_squares(wrong, start, -unbounded(), unbounded());
  CHECK_FALSE(result.converged);
  CHECK(result.wrong_jacobian);

  // Here the right Jacobian vanishes at the minimum, and the last steps fail too.
  const two_by_two bowl = [](const Vector2d& x) {
    return std::pair(Vector2d(x[0] * x[0] + 1, x[1] - 5), Matrix2d{{2 * x[0], 0}, {0, 1}});
  };
  CHECK_FALSE(bounded_least_squares(bowl, start, -unbounded(), unbounded()).wrong_jacobian);
}

TEST_CASE("the solver's start and bounds may be expressions") {
  const auto result = bounded_least_squares(rosenbrock, Vector2d::Zero(), -2 * Vector2d::Ones(), Vector2d::Constant(2));
  CHECK(result.solution.isApprox(Vector2d(1, 1), 1e-8));
}

TEST_CASE("the solver stops when its steps run out, or when the caller is content") {
  const Vector2d start(-1.2, 1);
  const auto cut = bounded_least_squares(rosenbrock, start, -unbounded(), unbounded(), {.max_iterations = 3});
  CHECK_FALSE(cut.converged);
  CHECK(cut.iterations == 3);
  const auto early = bounded_least_squares(rosenbrock, start, -unbounded(), unbounded(), {},
                                           [](const Vector2d& x) { return x[0] > 0; });
  CHECK(early.converged);
  CHECK((early.solution[0] > 0 && early.solution[0] < 0.9));
}

TEST_CASE("the solver refuses a start outside its bounds or its problem") {
  CHECK_THROWS_WITH(bounded_least_squares(rosenbrock, Vector2d(0, 0), {1, 0}, {2, 2}),
                    ContainsSubstring("a lower bound is 1"));
  CHECK_THROWS_WITH(bounded_least_squares(rosenbrock, Vector2d(0, 0), {0, 0}, {2, std::nan("")}),
                    ContainsSubstring("an upper bound is nan"));
  CHECK_THROWS_WITH(bounded_least_squares(rosenbrock, Vector2d(1e200, 0), -unbounded(), unbounded()),
                    ContainsSubstring("at the start is not finite"));
}
