#include "experiment.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <future>
#include <mutex>
#include <random>
#include <thread>

#include "figure.hpp"
#include "published.hpp"

namespace paper {
namespace {

observation observe(flipq::unit_simulation setting, std::uint64_t seed, std::size_t replication) {
  std::seed_seq mixer{seed,
                      seed >> 32U,
                      static_cast<std::uint64_t>(1000 * setting.demand_per_hour),
                      static_cast<std::uint64_t>(setting.capacity),
                      static_cast<std::uint64_t>(setting.gvsts),
                      static_cast<std::uint64_t>(replication)};
  std::array<std::uint32_t, 3> words{};
  mixer.generate(words.begin(), words.end());
  setting.seed = std::uint64_t{words[0]} << 32U | words[1];
  observation seen{flipq::simulate_unit(setting), {}, setting.capacity, words[2]};
  seen.sample = flipq::extract_gvst(seen.run.history);
  return seen;
}

/// Calls `job` with each number below `count`.
void share_out(std::size_t count, const flipq::run_options& run, const std::function<void(std::size_t)>& job) {
  std::atomic<std::size_t> next = 0;
  std::size_t done = 0;
  std::mutex reporting;
  const auto work = [&] {
    for (std::size_t index = next++; index < count; index = next++) {
      job(index);
      const std::scoped_lock lock(reporting);
      if (run.progress) run.progress(static_cast<double>(++done) / static_cast<double>(count));
    }
  };
  const unsigned threads = run.threads > 0 ? run.threads : std::max(1U, std::thread::hardware_concurrency());
  std::vector<std::future<void>> workers(std::min<std::size_t>(threads, count));
  for (auto& worker : workers) worker = std::async(std::launch::async, work);
  for (auto& worker : workers) worker.get();
}

std::vector<flipq::unit_simulation> combinations(const design& plan) {
  std::vector<flipq::unit_simulation> settings;
  for (const double demand : plan.demands) {
    for (const int capacity : plan.capacities) {
      for (const int size : plan.sample_sizes)
        settings.push_back({100, demand, capacity, static_cast<std::size_t>(size)});
    }
  }
  return settings;
}

double average(const std::vector<double>& values, const auto& measure) {
  double total = 0;
  for (const double value : values) total += measure(value);
  return total / static_cast<double>(values.size());
}

}  // namespace

double outcome::mean() const {
  return average(estimates, [](double value) { return value; });
}

double outcome::rmse() const {
  return std::sqrt(average(estimates, [&](double value) { return (value - demand) * (value - demand); }));
}

double outcome::mae() const {
  return average(estimates, [&](double value) { return std::abs(value - demand); });
}

std::vector<outcome> run_experiment(const design& plan, const std::vector<method>& methods,
                                    const flipq::run_options& run) {
  const std::vector<flipq::unit_simulation> settings = combinations(plan);
  const auto replications = static_cast<std::size_t>(plan.replications);
  std::vector<std::optional<double>> values(settings.size() * replications * methods.size());
  share_out(settings.size() * replications, run, [&](std::size_t job) {
    const observation seen = observe(settings[job / replications], plan.seed, job % replications);
    for (std::size_t m = 0; m < methods.size(); ++m)
      values[job * methods.size() + m] = methods[m].demand_per_hour(seen);
  });

  std::vector<outcome> outcomes;
  for (std::size_t s = 0; s < settings.size(); ++s) {
    for (std::size_t m = 0; m < methods.size(); ++m) {
      outcome& result =
          outcomes.emplace_back(outcome{settings[s].demand_per_hour, settings[s].capacity,
                                        static_cast<int>(settings[s].gvsts), methods[m].name, plan.replications});
      for (std::size_t job = s * replications; job < (s + 1) * replications; ++job) {
        if (const auto& value = values[job * methods.size() + m]) result.estimates.push_back(*value);
      }
    }
  }
  return outcomes;
}

void write_outcomes(std::ostream& out, const std::vector<outcome>& outcomes) {
  const auto field = [&](std::optional<double> value) { out << ',' << (value ? number_text(*value) : ""); };
  out << "mu,capacity,sample_size,method,replications,estimates,mean,rmse,mape,mae,paper_mean,paper_mae\n";
  for (const outcome& row : outcomes) {
    out << number_text(row.demand) << ',' << row.capacity << ',' << row.sample_size << ',' << row.method << ','
        << row.replications << ',' << row.estimates.size();
    for (const auto measure : {&outcome::mean, &outcome::rmse, &outcome::mape, &outcome::mae}) {
      field(row.estimates.empty() ? std::nullopt : std::optional((row.*measure)()));
    }
    const bool as_published = row.capacity == published_capacity && row.sample_size == published_sample_size;
    const published_result theirs = as_published ? published(row.method, row.demand) : published_result{};
    field(theirs.mean);
    field(theirs.mae);
    out << '\n';
  }
}

}  // namespace paper
