#include "limits.hpp"

#include <flipq/estimate/busy_time.hpp>
#include <flipq/estimate/ks_test.hpp>
#include <flipq/estimate/newton.hpp>
#include <flipq/estimate/one_sided.hpp>
#include <flipq/estimate/two_sided.hpp>
#include <flipq/queue/likelihood.hpp>

#include <array>
#include <cmath>
#include <optional>
#include <random>

#include "figure.hpp"

namespace paper {
namespace {

constexpr int watched_capacity = 20;

/// Two months have 43 weekdays.
constexpr std::array<watched_unit, 9> watched_units{{
    {100, 115, 1, 50},
    {100, 155, 1, 50},
    {10, 10, 43},
    {1, 2, 43},
    {10, 20, 43},
    {10, 20, 43, 1, 60},
    {10, 20, 43, 1, 60, flipq::tie_rule::strictly_after},
    {100, 155, 43, 1, 1},
    {100, 155, 43, 1, 1, flipq::tie_rule::strictly_after},
}};

flipq::gvst_sample watch(const watched_unit& setting, std::uint64_t seed) {
  const double hours = 2 * setting.windows * setting.window_hours;
  flipq::unit_history unit =
      flipq::simulate_unit({setting.supply, setting.demand, watched_capacity, 0, hours, seed}).history;
  if (const double step = setting.clock_seconds; step > 0) {
    for (double& time : unit.drop_offs) time -= std::fmod(time, step);
    for (double& time : unit.pick_ups) time -= std::fmod(time, step);
  }
  const double length = 3600 * setting.window_hours;
  std::vector<flipq::time_span> spans(static_cast<std::size_t>(setting.windows));
  for (int i = 0; i < setting.windows; ++i) spans[i] = {2 * i * length, (2 * i + 1) * length};
  return flipq::extract_gvst(unit, spans, {setting.ties});
}

void count(limit_result& result, const flipq::demand_estimate& estimate,
           const std::optional<flipq::test_result>& test) {
  if (!estimate.demand_per_hour) return;
  result.errors.estimates.push_back(*estimate.demand_per_hour);
  result.trusted += estimate.status == flipq::estimate_status::ok ? 1 : 0;
  result.rejected += test && test->rejects() ? 1 : 0;
  result.covered += estimate.demand_interval.value().contains(result.setting.demand) ? 1 : 0;
}

void count(limit_result& result, const flipq::gvst_sample& sample, const flipq::queue_fit& fit) {
  if (!fit.demand_per_hour) return;
  const double demand = *fit.demand_per_hour;
  const auto slopes = flipq::gvst_likelihood(sample.gvsts, fit.capacity).derivatives(*fit.supply_per_hour, demand);
  const double margin = 1.96 / std::sqrt(-slopes.hessian[1][1]);
  count(result, {fit.status, demand, flipq::interval{demand - margin, demand + margin}}, flipq::ks_test(sample, fit));
}

}  // namespace

std::vector<limit_result> measure_limits(int replications, std::uint64_t seed,
                                         const std::function<void(double)>& progress) {
  std::vector<limit_result> results;
  for (const watched_unit& setting : watched_units) {
    const auto blank = [&](const char* method) {
      return limit_result{setting, {setting.demand, watched_capacity, 0, method, replications}};
    };
    std::array rows{blank("two-sided"), blank("one-sided"), blank("newton"), blank("busy-time")};
    // Settings that differ only in the clock see the same riders.
    std::mt19937_64 seeds(seed);
    for (int replication = 0; replication < replications; ++replication) {
      const flipq::gvst_sample sample = watch(setting, seeds());
      count(rows[0], sample, flipq::two_sided(sample, {.capacity = watched_capacity}));
      count(rows[1], sample, flipq::one_sided(sample, {.capacity = watched_capacity}));
      count(rows[2], sample, flipq::newton(sample, {.capacity = watched_capacity}));
      count(rows[3], flipq::busy_time(sample), flipq::calibrated_test(sample));
    }
    results.insert(results.end(), rows.begin(), rows.end());
    if (progress)
      progress(static_cast<double>(results.size()) / static_cast<double>(rows.size() * watched_units.size()));
  }
  return results;
}

void write_limits(std::ostream& out, const std::vector<limit_result>& results) {
  out << "lambda,mu,capacity,windows,window_hours,clock_seconds,ties,method,replications,estimates,mean,mae,"
         "ok_share,rejected_share,covered_share\n";
  for (const auto& [setting, errors, trusted, rejected, covered] : results) {
    const auto estimates = static_cast<double>(errors.estimates.size());
    out << number_text(setting.supply) << ',' << number_text(setting.demand) << ',' << errors.capacity << ','
        << setting.windows << ',' << number_text(setting.window_hours) << ',' << number_text(setting.clock_seconds)
        << (setting.ties == flipq::tie_rule::drop_off_first ? ",matched," : ",skipped,") << errors.method << ','
        << errors.replications << ',' << errors.estimates.size();
    if (errors.estimates.empty()) {
      out << ",,,,,\n";
      continue;
    }
    out << ',' << number_text(errors.mean()) << ',' << number_text(errors.mae());
    for (const int part : {trusted, rejected, covered}) out << ',' << number_text(part / estimates);
    out << '\n';
  }
}

}  // namespace paper
