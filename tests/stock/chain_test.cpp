// The kernels, against plain sums over every path.
#include "support/catch.hpp"

#include <flipq/detail/random.hpp>
#include <flipq/stock/detail/chain.hpp>
#include <flipq/stock/detail/loss.hpp>
#include <flipq/stock/detail/profile.hpp>

#include <boost/math/distributions/negative_binomial.hpp>

namespace {

namespace stock = flipq::detail::stock;
using flipq::detail::random_stream;

struct chain_case {
  stock::chain_model model;
  std::vector<stock::chain_step> steps;
};

chain_case random_chain(std::uint64_t seed, std::size_t levels, std::size_t length) {
  random_stream random(seed);
  const auto draw = [&](double low, double high) { return static_cast<float>(random.uniform(low, high)); };
  chain_case made;
  for (std::size_t x = 0; x < levels; ++x) {
    made.model.start.push_back(draw(0.1, 1));
    made.model.landing.push_back(draw(0.1, 1) / static_cast<float>(levels));
    made.model.hazard.push_back(draw(0.1, 2));
    made.model.choice.push_back(draw(0.2, 1));
  }
  for (auto& chances : made.model.changes) chances = {draw(0.01, 0.2), 0.7F, draw(0.01, 0.2)};
  made.model.changes[0] = {0, 1, 0};
  made.model.poll_error = 0.1F;
  for (std::size_t i = 0; i < length; ++i) {
    const auto kind = static_cast<stock::event>(random.below(stock::event_kinds));
    made.steps.push_back({draw(1, 3), draw(0.01, 0.4), kind, kind == stock::event::pick_up && random.chance(0.5),
                          static_cast<std::uint16_t>(random.below(levels)),
                          static_cast<std::uint16_t>(random.below(3))});
  }
  return made;
}

struct chain_answer {
  std::vector<stock::step_posterior> steps;
  stock::chain_totals totals;

  explicit chain_answer(const chain_case& given) : steps(given.steps.size()) {
    totals.landings = totals.departures = totals.occupancy = std::vector<float>(given.model.start.size());
    totals.shared = true;
  }
};

/// Lanes is void for the widest that this processor has.
template <class Lanes>
chain_answer run_kernel(const chain_case& given, bool shared = true) {
  chain_answer answer(given);
  answer.totals.shared = shared;
  stock::chain_memory memory;
  stock::forward_backward kernel(given.model, given.steps, answer.steps, answer.totals, memory);
  if constexpr (std::is_void_v<Lanes>) {
    flipq::detail::run_widest(kernel);
  } else {
    kernel.run<Lanes>();
  }
  return answer;
}

/// Walks every path, and gives each thing that happens on one the weight of all the paths that go on from there.
struct every_path {
  const chain_case& given;
  std::vector<double> empty = std::vector<double>(given.steps.size());
  std::vector<double> visits = empty;
  std::vector<double> landings = std::vector<double>(given.model.start.size());
  std::vector<double> departures = landings;
  std::array<std::array<double, 3>, stock::event_kinds> changes{};

  [[nodiscard]] double evidence(const stock::chain_step& step, int level) const {
    double weight = level > 0 ? 1 : step.kind == stock::event::pick_up ? 0 : step.silence;
    if (step.kind == stock::event::poll)
      weight *= stock::poll_weight(given.model.poll_error, std::abs(level - step.polled));
    if (level < step.floor) weight *= stock::below_floor;
    return step.named ? weight * given.model.choice[level] : weight;
  }

  double from(std::size_t i, int level, double weight) {
    const auto levels = static_cast<int>(given.model.start.size());
    if (level < 0 || level >= levels || weight == 0) return 0;
    if (i == given.steps.size()) return weight;
    const stock::chain_step& step = given.steps[i];
    const auto kind = static_cast<std::size_t>(step.kind);
    const double truck = std::min(0.5F, step.visits * given.model.hazard[level]);
    if (level == 0) weight *= step.silence;
    double all = 0;
    for (int landed = -1; landed < levels; ++landed) {
      const int middle = landed < 0 ? level : landed;
      const double so_far =
          weight * (landed < 0 ? 1 - truck : truck * given.model.landing[landed]) * evidence(step, middle);
      double paths = 0;
      for (int j = 0; j < 3; ++j) {
        const int next = middle + static_cast<int>(stock::lowest_change[kind]) + j;
        const double onward = from(i + 1, next, so_far * given.model.changes[kind][j]);
        changes[kind][j] += onward;
        paths += onward;
      }
      empty[i] += paths * ((level == 0) + (middle == 0)) / 2;
      if (landed >= 0) {
        visits[i] += paths;
        landings[landed] += paths;
        departures[level] += paths;
      }
      all += paths;
    }
    return all;
  }
};

Approx near(double value) { return Approx(value).epsilon(1e-3).margin(1e-5); }

void check_same(const chain_answer& a, const chain_answer& b) {
  for (std::size_t i = 0; i < a.steps.size(); ++i) {
    REQUIRE(a.steps[i].empty == near(b.steps[i].empty));
    REQUIRE(a.steps[i].empty_foreseen == near(b.steps[i].empty_foreseen));
    REQUIRE(a.steps[i].visits == near(b.steps[i].visits));
  }
  for (std::size_t x = 0; x < a.totals.landings.size(); ++x) {
    REQUIRE(a.totals.landings[x] == near(b.totals.landings[x]));
    REQUIRE(a.totals.departures[x] == near(b.totals.departures[x]));
    REQUIRE(a.totals.occupancy[x] == near(b.totals.occupancy[x]));
  }
}

}  // namespace

TEST_CASE("forward-backward equals the sum over every path") {
  const int seed = GENERATE(range(1, 13));
  const chain_case given = random_chain(seed, 8, 4);
  every_path paths{given};
  double all = 0;
  for (int level = 0; level < 8; ++level) all += paths.from(0, level, given.model.start[level]);

  const chain_answer answer = run_kernel<flipq::detail::one_lane>(given);
  for (std::size_t i = 0; i < given.steps.size(); ++i) {
    CHECK(answer.steps[i].empty == near(paths.empty[i] / all));
    CHECK(answer.steps[i].visits == near(paths.visits[i] / all));
  }
  for (std::size_t x = 0; x < 8; ++x) {
    CHECK(answer.totals.landings[x] == near(paths.landings[x] / all));
    CHECK(answer.totals.departures[x] == near(paths.departures[x] / all));
  }
  for (std::size_t kind = 1; kind < stock::event_kinds; ++kind) {
    for (std::size_t j = 0; j < 3; ++j) CHECK(answer.totals.changes[kind][j] == near(paths.changes[kind][j] / all));
  }
}

TEST_CASE("every vector width gives the plain kernel's answer on a long chain") {
  const int levels = GENERATE(8, 16, 40, 96);
  const chain_case given = random_chain(levels, levels, 1500);
  const chain_answer plain = run_kernel<flipq::detail::one_lane>(given);
  check_same(run_kernel<flipq::detail::portable_lanes>(given), plain);
  check_same(run_kernel<void>(given), plain);
  check_same(run_kernel<void>(given, false), plain);
}

TEST_CASE("the inverse of the profile's precision gives back the identity") {
  const stock::profile_prior prior;
  stock::profile_matrix inverse = prior.precision();
  flipq::detail::run_widest(stock::inversion<stock::profile_bins>{inverse.rows});
  for (std::size_t i = 0; i < stock::profile_bins; ++i) {
    const stock::profile_values row = prior.precision().times(inverse.rows[i]);
    for (std::size_t j = 0; j < row.size(); ++j) REQUIRE(row[j] == Approx(i == j ? 1 : 0).margin(2e-3));
  }
}

TEST_CASE("the range of riders lost is the negative binomial's") {
  const double mean = GENERATE(0.3, 4.0, 60.0, 399.0, 401.0, 20000.0);
  const double variance = 3 * mean + 0.05 * 0.05 * mean * mean;
  const boost::math::negative_binomial count(mean * mean / (variance - mean), mean / variance);
  const flipq::interval range = stock::loss{mean, 3 * mean}.range(1);
  CHECK(range.low == Approx(quantile(count, 0.025)).margin(1).epsilon(0.005));
  CHECK(range.high == Approx(quantile(count, 0.975)).margin(1).epsilon(0.005));
}
