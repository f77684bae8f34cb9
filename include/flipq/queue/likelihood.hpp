// The log-likelihood of a sample of GVSTs, with its gradient and Hessian.
//
// It treats the GVSTs as independent, which successive ones are not: an interval from this Hessian is far too narrow.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/queue/detail/sample_pass.hpp>
#include <flipq/queue/detail/series.hpp>

#include <array>
#include <cmath>
#include <ranges>
#include <span>
#include <string_view>
#include <vector>

namespace flipq {

/// Index 0 is the supply (lambda), and index 1 the demand (mu).
template <class Real = double>
struct likelihood_derivatives {
  std::array<Real, 2> gradient{};
  std::array<std::array<Real, 2>, 2> hessian{};
};

namespace detail {

/// The sum of `gvsts`, each of which is checked.
template <class Real>
Real checked_total(std::string_view function, std::span<const Real> gvsts) {
  using std::isfinite;
  Real total = 0;
  bool negative = false;
  for (const Real& y : gvsts) {
    total += y;
    negative |= y < 0;
  }
  if (negative || !isfinite(total)) {
    for (const Real& y : gvsts) check_non_negative(function, "a GVST", y);
    reject(function, "the sum of the GVSTs", total, "finite");
  }
  return total;
}

/// For `n` GVSTs that add up to `total`.
template <class Real>
likelihood_derivatives<Real> derivatives_from(const pass_totals<Real>& pass, const Real& n, const Real& total,
                                              const Real& lambda, const Real& mu, int capacity) {
  const stock_found<Real> stock(lambda, mu, capacity);
  const Real m = stock.mean();
  const Real v = stock.variance();
  const Real cross = n * v / (lambda * mu);
  return {{(pass.mean - n * m) / lambda, n * (1 + m) / mu - total},
          {{{(pass.excess - n * (v - m)) / (lambda * lambda), cross}, {cross, -n * (1 + m + v) / (mu * mu)}}}};
}

}  // namespace detail

/// Rates are in the inverse of the GVSTs' unit. Keeps a copy of the GVSTs.
template <class Real = double>
class gvst_likelihood {
 public:
  gvst_likelihood(std::span<const Real> gvsts, int capacity)
      : gvsts_(gvsts.begin(), gvsts.end()),
        total_(detail::checked_total("gvst_likelihood", gvsts)),
        capacity_(capacity),
        pass_(capacity) {
    detail::check_capacity("gvst_likelihood", capacity);
  }

  /// The log-likelihood.
  [[nodiscard]] Real value(const Real& supply, const Real& demand) const {
    using std::log;
    check_rates(supply, demand);
    const Real each = log(demand) - detail::stock_found<Real>(supply, demand, capacity_).log_weight();
    return size() * each - demand * total_ + pass_.template run<true>(gvsts_, supply).log_sum;
  }

  [[nodiscard]] likelihood_derivatives<Real> derivatives(const Real& supply, const Real& demand) const {
    check_rates(supply, demand);
    return detail::derivatives_from(pass_.template run<false>(gvsts_, supply), size(), total_, supply, demand,
                                    capacity_);
  }

 private:
  [[nodiscard]] Real size() const { return static_cast<Real>(gvsts_.size()); }

  void check_rates(const Real& supply, const Real& demand) const {
    detail::check_positive("gvst_likelihood", "supply", supply);
    detail::check_positive("gvst_likelihood", "demand", demand);
    detail::check_finite("gvst_likelihood", "supply times the sum of the GVSTs", Real(supply * total_));
  }

  std::vector<Real> gvsts_;
  Real total_;
  int capacity_;
  detail::sample_pass<Real> pass_;
};

template <std::ranges::contiguous_range Gvsts>
gvst_likelihood(const Gvsts&, int) -> gvst_likelihood<std::ranges::range_value_t<Gvsts>>;

}  // namespace flipq
