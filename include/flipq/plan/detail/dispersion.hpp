// How far the balance of a unit's riders and returns varies from day to day, against Poisson flows. Groups raise it.
// Round trips and regular riders lower it, and in real cities they mostly prevail.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

namespace flipq::detail::planning {

/// No unit counts as more dispersed than this, so that a workshop's batches do not speak for the city.
inline constexpr double most_dispersion = 4;

/// Everyone who came, served or not.
struct flow_counts {
  double riders = 0;
  double returns = 0;
  double inferred = 0;  ///< The part of both that is the fit's expectation, and so lacks its chance.

  void add(const flow_counts& other) {
    riders += other.riders;
    returns += other.returns;
    inferred += other.inferred;
  }
};

struct balance_variance {
  double found = 0;
  double poisson = 0;

  void add(const balance_variance& unit) {
    found += std::min(unit.found, most_dispersion * unit.poisson);
    poisson += unit.poisson;
  }
  /// 1 where there is nothing to tell, as on a single day.
  [[nodiscard]] double dispersion() const { return (found + 1) / (poisson + 1); }
};

/// `flows` is by slot and then day. Were they Poisson, a day's riders up to any slot would be binomial among its riders
/// and returns, whatever its weather.
inline balance_variance balance_of(std::span<const flow_counts> flows, std::size_t days) {
  balance_variance sum;
  std::vector<flow_counts> so_far(days);
  for (; !flows.empty(); flows = flows.subspan(days)) {
    flow_counts all;
    for (std::size_t day = 0; day < days; ++day) {
      so_far[day].add(flows[day]);
      all.add(so_far[day]);
    }
    if (all.riders <= 0 || all.returns <= 0) continue;
    const double per_event = 1 / (all.riders + all.returns);
    const double share = all.riders * per_event;
    for (const flow_counts& day : so_far) {
      const double events = day.riders + day.returns;
      const double excess = day.riders - share * events;
      // The day itself is part of `share`.
      const double of_one = share * (1 - share) * (1 - events * per_event);
      sum.found += excess * excess + of_one * day.inferred;
      sum.poisson += of_one * events;
    }
  }
  return sum;
}

}  // namespace flipq::detail::planning
