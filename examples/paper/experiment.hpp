// Runs estimators on many simulated units, and sums up their errors.
#pragma once

#include <flipq/estimate/estimator.hpp>
#include <flipq/queue/gvst.hpp>
#include <flipq/simulate/unit.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace paper {

/// One replication, as an estimator may see it: without the true rates.
struct observation {
  flipq::unit_run run;
  flipq::gvst_sample sample;
  int capacity = 1;
  std::uint64_t seed = 0;  ///< For an estimator's own random numbers.
};

struct method {
  std::string name;
  std::function<std::optional<double>(const observation&)> demand_per_hour;
};

/// Every combination is run, at a supply of 100 an hour.
struct design {
  std::vector<double> demands{};
  std::vector<int> capacities{20};
  std::vector<int> sample_sizes{5000};
  int replications = 200;
  std::uint64_t seed = 1;
};

/// One method at one combination.
struct outcome {
  double demand = 0;
  int capacity = 0;
  int sample_size = 0;
  std::string method{};
  int replications = 0;
  std::vector<double> estimates{};  ///< From the replications that gave one. The measures below need at least one.

  [[nodiscard]] double mean() const;
  [[nodiscard]] double rmse() const;
  [[nodiscard]] double mae() const;
  [[nodiscard]] double mape() const { return 100 * mae() / demand; }
};

/// A replication's sample depends only on the seed, its combination and its number, so every command and any number
/// of threads see the same ones.
std::vector<outcome> run_experiment(const design& plan, const std::vector<method>& methods,
                                    const flipq::run_options& run = {});

void write_outcomes(std::ostream& out, const std::vector<outcome>& outcomes);

}  // namespace paper
