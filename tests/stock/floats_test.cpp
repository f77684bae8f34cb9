// The model's arrays against Eigen's, at sizes with and without a rest after the last whole pack.
#include "support/catch.hpp"

#include <flipq/detail/floats.hpp>
#include <flipq/detail/random.hpp>

#include <Eigen/Core>

namespace floats_test {

using flipq::detail::floats;

template <std::size_t Size>
Eigen::ArrayXf copy_of(const floats<Size>& values) {
  return Eigen::ArrayXf::Map(values.data(), static_cast<Eigen::Index>(values.size()));
}

template <std::size_t Size>
floats<Size> drawn(floats<Size> values, std::uint64_t seed) {
  flipq::detail::random_stream random(seed);
  for (float& value : values) value = static_cast<float>(random.uniform(0.5, 2));
  return values;
}

TEST_CASE("arithmetic on floats is that of Eigen's arrays") {
  for (const std::size_t size : {1U, 3U, 4U, 6U, 48U, 51U}) {
    const floats<> a = drawn(floats<>(size), 1), b = drawn(floats<>(size), 2);
    const Eigen::ArrayXf x = copy_of(a), y = copy_of(b);
    CHECK(copy_of((3 - a) / b + 2 / a * (b - 0.25F)).isApprox((3 - x) / y + 2 / x * (y - 0.25F)));
    CHECK(copy_of(smaller(a, b) + 2 * larger(a, 1)).isApprox(x.min(y) + 2 * x.max(1)));
    CHECK(copy_of(exp(a) + sqrt(abs(a - b))).isApprox(x.exp() + (x - y).abs().sqrt()));
    CHECK(a.mean() == Approx(x.mean()));
    CHECK(a.largest() == x.maxCoeff());
  }
}

TEST_CASE("a matrix of floats is stored by columns") {
  const auto left = drawn(floats<5>(), 1);
  const auto right = drawn(floats<3>(), 2), vector = drawn(floats<3>(), 3);
  CHECK(copy_of(outer(left, right).part<5>(10)).isApprox(copy_of(left) * right[2]));
  CHECK(copy_of(times(outer(left, right), vector)).isApprox(copy_of(left) * (copy_of(right) * copy_of(vector)).sum()));
}

}  // namespace floats_test
