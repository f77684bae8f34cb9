// Arrays of floats with arithmetic element by element, as Eigen's arrays have.
//
// Eigen compiles a type and a loop for each expression, in every file that includes it. These evaluate at once, so each
// operator is compiled once (docs/speed.md).
#pragma once

#include <flipq/detail/lanes.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <type_traits>
#include <vector>

namespace flipq::detail {

/// Zeros, unless they are given. The sizes of two operands must be equal.
template <std::size_t Size = std::dynamic_extent>
class floats {
  static constexpr bool dynamic = Size == std::dynamic_extent;
  using lanes = portable_lanes;

 public:
  floats() = default;
  explicit floats(std::size_t size, float value = 0) requires dynamic : values_(size, value) {}
  static FLIPQ_DETAIL_INLINE floats all(float value) requires(!dynamic) {
    floats result;
    result.set_each(value, [](auto, auto b) { return b; });
    return result;
  }

  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] float* data() { return values_.data(); }
  [[nodiscard]] const float* data() const { return values_.data(); }
  [[nodiscard]] auto begin() { return values_.begin(); }
  [[nodiscard]] auto end() { return values_.end(); }
  float& operator[](std::size_t i) { return values_[i]; }
  float operator[](std::size_t i) const { return values_[i]; }

  template <std::size_t Length>
  [[nodiscard]] floats<Length> part(std::size_t first) const {
    floats<Length> result;
    std::copy_n(data() + first, Length, result.data());
    return result;
  }
  template <std::size_t Length>
  void set_part(std::size_t first, const floats<Length>& values) {
    std::copy_n(values.data(), Length, data() + first);
  }

  [[nodiscard]] float sum() const {
    lanes::pack packed{};
    for (std::size_t i = 0; i < whole_packs(); i += lanes::width) packed += lanes::at(data() + i).all;
    float total = lanes::sum(packed);
    for (std::size_t i = whole_packs(); i < size(); ++i) total += values_[i];
    return total;
  }
  [[nodiscard]] float mean() const { return sum() / static_cast<float>(size()); }
  [[nodiscard]] float largest() const { return *std::max_element(values_.begin(), values_.end()); }

  // NOLINTBEGIN(bugprone-macro-parentheses)
#define FLIPQ_DETAIL_ELEMENTWISE(name, value)                                \
  friend FLIPQ_DETAIL_INLINE floats name(floats left, const floats& right) { \
    left.set_each(right, [](auto a, auto b) { return value; });              \
    return left;                                                             \
  }                                                                          \
  friend FLIPQ_DETAIL_INLINE floats name(floats left, float right) {         \
    left.set_each(right, [](auto a, auto b) { return value; });              \
    return left;                                                             \
  }                                                                          \
  friend FLIPQ_DETAIL_INLINE floats name(float left, floats right) {         \
    right.set_each(left, [](auto b, auto a) { return value; });              \
    return right;                                                            \
  }
  FLIPQ_DETAIL_ELEMENTWISE(operator+, (a + b))
  FLIPQ_DETAIL_ELEMENTWISE(operator-, (a - b))
  FLIPQ_DETAIL_ELEMENTWISE(operator*, (a * b))
  FLIPQ_DETAIL_ELEMENTWISE(operator/, (a / b))
  FLIPQ_DETAIL_ELEMENTWISE(smaller, b < a ? b : a)
  FLIPQ_DETAIL_ELEMENTWISE(larger, a < b ? b : a)
#undef FLIPQ_DETAIL_ELEMENTWISE
  // NOLINTEND(bugprone-macro-parentheses)

  FLIPQ_DETAIL_INLINE floats& operator+=(const floats& other) {
    return set_each(other, [](auto a, auto b) { return a + b; });
  }
  FLIPQ_DETAIL_INLINE floats& operator-=(const floats& other) {
    return set_each(other, [](auto a, auto b) { return a - b; });
  }
  FLIPQ_DETAIL_INLINE floats& operator*=(const floats& other) {
    return set_each(other, [](auto a, auto b) { return a * b; });
  }

  friend floats abs(const floats& values) { return larger(values, 0 - values); }
  friend floats exp(floats values) {
    for (float& value : values) value = std::exp(value);
    return values;
  }
  friend floats sqrt(floats values) {
    for (float& value : values) value = std::sqrt(value);
    return values;
  }

 private:
  [[nodiscard]] std::size_t whole_packs() const { return size() - size() % lanes::width; }

  /// `rule` takes two packs, and two floats.
  template <class Other, class Rule>
  FLIPQ_DETAIL_INLINE floats& set_each(const Other& other, Rule rule) {
    float* const own = data();
    const std::size_t packed = whole_packs(), count = size();
    if constexpr (std::is_same_v<Other, float>) {
      const lanes::pack same = other - lanes::pack{};
      for (std::size_t i = 0; i < packed; i += lanes::width)
        lanes::at(own + i).all = rule(lanes::at(own + i).all, same);
      for (std::size_t i = packed; i < count; ++i) own[i] = rule(own[i], other);
    } else {
      const float* const theirs = other.data();
      for (std::size_t i = 0; i < packed; i += lanes::width) {
        lanes::at(own + i).all = rule(lanes::at(own + i).all, lanes::at(theirs + i).all);
      }
      for (std::size_t i = packed; i < count; ++i) own[i] = rule(own[i], theirs[i]);
    }
    return *this;
  }

  std::conditional_t<dynamic, std::vector<float>, std::array<float, dynamic ? 1 : Size>> values_{};
};

/// A matrix is its columns, one after the other.
template <std::size_t Size, std::size_t Columns>
floats<Size / Columns> times(const floats<Size>& matrix, const floats<Columns>& vector) {
  constexpr std::size_t rows = Size / Columns;
  floats<rows> product;
  for (std::size_t column = 0; column < Columns; ++column) {
    for (std::size_t row = 0; row < rows; ++row) product[row] += matrix[column * rows + row] * vector[column];
  }
  return product;
}

template <std::size_t Rows, std::size_t Columns>
floats<Rows * Columns> outer(const floats<Rows>& left, const floats<Columns>& right) {
  floats<Rows * Columns> product;
  for (std::size_t column = 0; column < Columns; ++column) product.set_part(column * Rows, left * right[column]);
  return product;
}

}  // namespace flipq::detail
