// Times one two-sided fit of the paper's experiment, and writes its sample so that a peer can fit the same one.
// The fit runs to convergence, as the peer's does.
#include <flipq/estimate/two_sided.hpp>
#include <flipq/simulate/unit.hpp>

#include <algorithm>
#include <chrono>
#include <exception>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

void write_sample(const flipq::gvst_sample& sample, const std::string& path) {
  std::ofstream file(path);
  file << std::setprecision(17);
  for (const double gvst : sample.gvsts) file << gvst << '\n';
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

void time_fit(const flipq::gvst_sample& sample, int capacity) {
  using clock = std::chrono::steady_clock;
  std::vector<double> seconds;
  flipq::queue_fit fit;
  for (const auto stop = clock::now() + std::chrono::milliseconds(300); seconds.size() < 5 || clock::now() < stop;) {
    const auto start = clock::now();
    fit = flipq::two_sided(sample, {.capacity = capacity, .stop = flipq::ridge_stop::converged});
    seconds.push_back(std::chrono::duration<double>(clock::now() - start).count());
    if (!fit.converged) throw std::runtime_error("the fit did not converge");
  }
  std::sort(seconds.begin(), seconds.end());
  std::cout << std::setprecision(17) << "{\"seconds\": " << seconds[seconds.size() / 2]
            << ", \"capacity\": " << capacity << ", \"drop_off_rate\": " << sample.drop_offs_per_hour()
            << ", \"pick_up_rate\": " << sample.pick_ups_per_hour() << ", \"lambda\": " << fit.supply_per_hour.value()
            << ", \"mu\": " << fit.demand_per_hour.value() << ", \"iterations\": " << fit.iterations << "}\n";
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 2 || argc > 3) {
    std::cerr << "usage: flipq-bench-fit MU [SAMPLE_FILE]\n";
    return 2;
  }
  const flipq::unit_simulation setting{.demand_per_hour = std::stod(argv[1])};
  const flipq::gvst_sample sample = flipq::extract_gvst(flipq::simulate_unit(setting).history);
  if (argc == 3) write_sample(sample, argv[2]);
  time_fit(sample, setting.capacity);
} catch (const std::exception& error) {
  std::cerr << "flipq-bench-fit: " << error.what() << '\n';
  return 1;
}
