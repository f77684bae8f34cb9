// Which of an estimator's optional steps it has, and whether one of them was written in a form that cannot be called.
#pragma once

#include <flipq/estimate/estimator.hpp>
#include <flipq/trips/schedule.hpp>

#include <cstddef>
#include <type_traits>

namespace flipq::detail {

template <class Estimator, class City>
concept fits_city_on_schedule = requires(const Estimator& estimator, const City& city, const schedule& plan,
                                         const run_options& run) {
  estimator.for_city(city, plan, run);
};

template <class Estimator, class City>
concept fits_city = fits_city_on_schedule<Estimator, City> ||
    requires(const Estimator& estimator, const City& city, const run_options& run) {
  estimator.for_city(city, run);
};

template <class Estimator, class City>
concept checks_city = requires(const Estimator& estimator, const City& city) {
  estimator.check_city(city);
};

template <class Estimator>
concept fits_unit = requires(const Estimator& estimator, std::size_t index) {
  estimator.for_unit(index);
};

template <class Estimator>
concept reads_polls = Estimator::reads_polls;

// A name that two bases have is ambiguous, whatever it stands for in each. That finds overloads and templates too.
struct step_names {
  int for_city, for_unit, check_city;
};

template <class Estimator>
struct beside_step_names : Estimator, step_names {};

template <class Estimator>
concept derivable = std::is_class_v<Estimator> && !std::is_final_v<Estimator>;

// clang-format off
template <class Estimator>
concept names_for_city = requires { &Estimator::for_city; } ||
                         (derivable<Estimator> && !requires { &beside_step_names<Estimator>::for_city; });
template <class Estimator>
concept names_for_unit = requires { &Estimator::for_unit; } ||
                         (derivable<Estimator> && !requires { &beside_step_names<Estimator>::for_unit; });
template <class Estimator>
concept names_check_city = requires { &Estimator::check_city; } ||
                           (derivable<Estimator> && !requires { &beside_step_names<Estimator>::check_city; });
// clang-format on

template <class Estimator, class City>
decltype(auto) estimator_for_city(const Estimator& estimator, const City& city, const schedule& plan,
                                  const run_options& run) {
  if constexpr (fits_city_on_schedule<Estimator, City>) {
    return estimator.for_city(city, plan, run);
  } else {
    return estimator.for_city(city, run);
  }
}

template <class Estimator>
decltype(auto) estimator_for_unit(const Estimator& estimator, std::size_t index) {
  if constexpr (fits_unit<Estimator>) {
    return estimator.for_unit(index);
  } else {
    return (estimator);
  }
}

/// Stops the build with one message if `Estimator`, which has no usable for_city, cannot fill rows.
template <class Estimator, class City>
constexpr bool check_estimator_shape() {
  if constexpr (names_for_city<Estimator> && !fits_city<Estimator, City>) {
    static_assert(fits_city<Estimator, City>,
                  "flipq::estimate: write for_city(const city_history&, const run_options&) const, or "
                  "for_city(const city_history&, const schedule&, const run_options&) const");
  } else if constexpr (names_check_city<Estimator> && !checks_city<Estimator, City>) {
    static_assert(checks_city<Estimator, City>, "flipq::estimate: write check_city(const city_history&) const");
  } else if constexpr (names_for_unit<Estimator> && !fits_unit<Estimator>) {
    static_assert(fits_unit<Estimator>, "flipq::estimate: write for_unit(std::size_t index) const");
  } else {
    using last_step = std::remove_reference_t<decltype(estimator_for_unit(std::declval<const Estimator&>(), 0))>;
    static_assert(window_estimator<last_step>,
                  "flipq::estimate: an estimator, or what its for_city and for_unit give, must have "
                  "demand_estimate operator()(const window_data&) const");
    return window_estimator<last_step>;
  }
  return false;
}

}  // namespace flipq::detail
