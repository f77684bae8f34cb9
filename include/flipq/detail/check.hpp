// The one form of error for a broken precondition: function, argument, value, rule.
#pragma once

#include <cmath>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string_view>

// Missing values and open ends are NaN and infinity here, and overflow is caught by testing for them.
#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || defined(_M_FP_FAST)
#error "flipq is wrong under -ffast-math, -Ofast, -ffinite-math-only and /fp:fast: add -fno-fast-math for this file"
#endif

namespace flipq::detail {

template <class Value>
[[noreturn]] void reject(std::string_view function, std::string_view argument, const Value& value,
                         std::string_view rule) {
  std::ostringstream message;
  message.imbue(std::locale::classic());
  message.precision(12);
  message << "flipq::" << function << ": " << argument << " is " << value << ", but must be " << rule;
  throw std::invalid_argument(message.str());
}

template <class Value>
void check(bool holds, std::string_view function, std::string_view argument, const Value& value,
           std::string_view rule) {
  if (!holds) reject(function, argument, value, rule);
}

template <class Real>
void check_finite(std::string_view function, std::string_view argument, const Real& value) {
  using std::isfinite;
  check(isfinite(value), function, argument, value, "finite");
}

template <class Real>
void check_positive(std::string_view function, std::string_view argument, const Real& value) {
  using std::isfinite;
  check(isfinite(value) && value > 0, function, argument, value, "positive and finite");
}

template <class Real>
void check_non_negative(std::string_view function, std::string_view argument, const Real& value) {
  using std::isfinite;
  check(isfinite(value) && value >= 0, function, argument, value, "finite and at least 0");
}

inline void check_capacity(std::string_view function, int capacity) {
  check(capacity >= 1, function, "capacity", capacity, "at least 1");
}

}  // namespace flipq::detail
