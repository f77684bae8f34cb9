// The expected counts that the units add up, and from which the shared parameters are updated.
#pragma once

#include <flipq/stock/detail/model/parameters.hpp>

#include <algorithm>
#include <vector>

namespace flipq::detail::stock {

/// Events that were seen or inferred, and those that the parameters as they stand make due. Their ratio is an update.
template <class Values>
struct seen_and_due {
  Values seen;
  Values due;

  explicit seen_and_due(const Values& zero = {}) : seen(zero), due(zero) {}
  void add(const seen_and_due& other) {
    seen += other.seen;
    due += other.due;
  }
};

struct flow_statistics {
  seen_and_due<by_slot> trips;
  seen_and_due<double> echoes{};
  /// For each unit: the squared misses of its counts in blocks, against the counts due.
  std::vector<seen_and_due<double>> misses{};

  // Sums over units, for the profile's prior.
  float units = 0;
  by_bin profiles;    ///< Their logs, less the units' log sizes.
  bin_matrix spread;  ///< About the prior's mean.

  explicit flow_statistics(int slots) : trips(by_slot(slots)) {}
  void add(const flow_statistics& other) {
    trips.add(other.trips);
    echoes.add(other.echoes);
    misses.insert(misses.end(), other.misses.begin(), other.misses.end());
    units += other.units;
    profiles += other.profiles;
    spread += other.spread;
  }
};

struct statistics {
  by_flow<flow_statistics> flows;
  seen_and_due<by_grade> visits, landings;
  seen_and_due<double> slips_up{}, slips_down{};
  /// The trips lost that the round moved, summed in size over units and bins, against all the trips wanted.
  seen_and_due<double> movement{};
  double hours = 0;

  explicit statistics(int slots) : flows{flow_statistics(slots), flow_statistics(slots)} {}
  void add(const statistics& other) {
    for (const int flow : {riders, returns}) flows[flow].add(other.flows[flow]);
    visits.add(other.visits);
    landings.add(other.landings);
    slips_up.add(other.slips_up);
    slips_down.add(other.slips_down);
    movement.add(other.movement);
    hours += other.hours;
  }
};

}  // namespace flipq::detail::stock
