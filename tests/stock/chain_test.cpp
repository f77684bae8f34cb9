// The chain and its likelihood against a sum over every path, and each vector width against the plain kernel.
#include "support/catch.hpp"

#include <flipq/detail/random.hpp>
#include <flipq/stock/detail/data/timeline_builder.hpp>
#include <flipq/stock/detail/inference/shared_update.hpp>
#include <flipq/stock/detail/inference/unit_fit.hpp>

#include <map>

namespace chain_test {

namespace stock = flipq::detail::stock;
using stock::returns;
using stock::riders;

constexpr double monday = 4 * 86400.0;

/// A unit and everything that its chain needs, with rates that differ from slot to slot.
struct fixture {
  flipq::unit_history unit;
  stock::shared_parameters shared;
  stock::timeline line;
  stock::unit_state state;

  fixture(flipq::unit_history records, stock::levels range)
      : unit(std::move(records)), shared(stock::starting_parameters({}, {unit.in_service, {}}, {})) {
    flipq::detail::random_stream random(3);
    for (stock::shared_flow& flow : shared.flows) {
      for (float& factor : flow.city) factor = static_cast<float>(random.uniform(0.5, 2));
      flow.echo = 2;
    }
    for (std::size_t i = 0; i < shared.moves.hazard.size(); ++i) {
      shared.moves.hazard[i] = static_cast<float>(random.uniform(0.05, 0.6));
      shared.moves.landing[i] = static_cast<float>(random.uniform(0.3, 2));
    }
    shared.moves.slip_up = 0.02F;
    shared.moves.slip_down = 0.04F;
    line = stock::timeline_builder(unit, range, {}, shared).build();
    state.landings = range.zeros();
    state.own[riders].log_profile = stock::by_bin::all(0.7F);
    state.own[returns].log_profile = stock::by_bin::all(0.2F);
    state.own[riders].log_dispersion = state.own[returns].log_dispersion = std::log(1.6F);
  }
};

/// Follows the records second by second from each start level. It takes from the timeline only where its steps begin.
class every_path {
 public:
  double total = 0;
  stock::by_flow<double> lost{};

  every_path(const fixture& given, double dispersion) : given_(given), dispersion_(dispersion) {
    const double length = given.unit.in_service[0].end - monday;
    // A step's hours are half its own length and half that of the step before.
    double before = 0;
    for (const stock::step& each : given.line.steps) {
      before = 2 * 3600 * (each.hours - (cuts_.size() > 1 ? stock::least_truck_hours : 0)) - before;
      cuts_.push_back(cuts_.back() + before);
    }
    REQUIRE(cuts_.back() == Approx(length).margin(0.1));
    landing_ = given.shared.moves.landing_at(given.line.range);
    for (int level = 0; level <= given.line.range.top; ++level) go_on(0, level, landing_[level], {});
  }

 private:
  struct outcome {
    double weight = 1;
    int level = 0;
    stock::by_flow<double> lost{};
  };

  [[nodiscard]] outcome follow(std::size_t step, int level) const {
    const int top = given_.line.range.top;
    outcome result{1, level};
    stock::by_flow<double> last{-1e9, -1e9};
    double log_weight = 0;
    for (int second = 0; second < std::lround(cuts_[step + 1]); ++second) {
      const bool inside = second >= std::lround(cuts_[step]);
      const auto own = [&](int flow) {
        return given_.state.own[flow].profile()[0] * given_.shared.flows[flow].city[second / 1800];
      };
      const auto echo = [&](int flow, double time) {
        return 2 * stock::echo_shape(static_cast<float>((time - last[1 - flow]) / 3600));
      };
      for (const int flow : {riders, returns}) {
        const std::vector<double>& times = stock::trips_of(given_.unit, flow);
        if (!std::binary_search(times.begin(), times.end(), monday + second)) continue;
        if (inside) result.level += flow == riders ? -1 : 1;
        if (inside && flow < given_.line.range.flows()) log_weight += std::log(own(flow) + echo(flow, second));
        if (result.level < 0 || result.level > top) return {0};
        last[flow] = second;
      }
      for (int flow = 0; inside && flow < given_.line.range.flows(); ++flow) {
        if (result.level == (flow == riders ? 0 : top)) {
          result.lost[flow] += own(flow) / 3600;
        } else {
          log_weight -= (own(flow) + echo(flow, second + 0.5)) / 3600;
        }
      }
    }
    result.weight = std::exp(log_weight / dispersion_);
    return result;
  }

  void go_on(std::size_t step, int level, double weight, stock::by_flow<double> so_far) {
    if (step == given_.line.steps.size()) {
      total += weight;
      for (const int flow : {riders, returns}) lost[flow] += weight * so_far[flow];
      return;
    }
    const stock::step& next = given_.line.steps[step];
    const stock::shared_moves& moves = given_.shared.moves;
    const int top = given_.line.range.top;
    const double up = level < top ? next.trips * moves.slip_up : 0, down = level > 0 ? next.trips * moves.slip_down : 0;
    for (int start = 0; start <= top; ++start) {
      double chance = 0;
      for (const auto& [found, slip] : {std::pair(level - 1, down), {level, 1 - up - down}, {level + 1, up}}) {
        if (slip == 0) continue;
        const double odds = next.hours * moves.hazard[given_.line.range.grade(found)];
        chance += slip * ((found == start ? 1 : 0) + odds * landing_[start]) / (1 + odds);
      }
      const auto [entry, is_new] = known_.try_emplace({step, start});
      if (is_new) entry->second = follow(step, start);
      const outcome& after = entry->second;
      if (after.weight == 0) continue;
      go_on(step + 1, after.level, weight * chance * after.weight,
            {so_far[0] + after.lost[0], so_far[1] + after.lost[1]});
    }
  }

  const fixture& given_;
  double dispersion_;
  std::vector<double> cuts_{0};
  stock::by_level landing_;
  std::map<std::pair<std::size_t, int>, outcome> known_;
};

TEST_CASE("the likelihood and the trips lost equal the sum over every path, at both ends of the chain") {
  const bool bounded = GENERATE(true, false);
  fixture given({.pick_ups = {monday + 640, monday + 2000, monday + 2100, monday + 5600, monday + 9000},
                 .drop_offs = {monday + 600, monday + 2500, monday + 4000, monday + 5300},
                 .in_service = {{monday, monday + 5 * 3600}}},
                {3, bounded, 2});
  REQUIRE(given.line.steps.size() >= 3);
  std::vector<float> memory;
  stock::unit_fit fit(given.shared, given.line, given.state, memory);
  CHECK(fit.log_likelihood(false) == Approx(std::log(every_path(given, 1).total)).margin(2e-3));
  const every_path tempered(given, 1.6);
  CHECK(fit.log_likelihood(true) == Approx(std::log(tempered.total)).margin(2e-3));
  fit.expect();
  for (int flow = 0; flow < given.line.range.flows(); ++flow) {
    CHECK(tempered.lost[flow] / tempered.total > 0.1);
    CHECK(given.state.lost[flow].sum() == Approx(tempered.lost[flow] / tempered.total).epsilon(2e-3));
  }
}

TEST_CASE("every vector width gives the plain kernel's answer on a long chain") {
  flipq::detail::random_stream random(1);
  flipq::unit_history records{.in_service = {{monday, monday + 2 * 86400}}};
  for (double time = monday; (time += random.exponential(1.0 / 900)) < records.in_service[0].end;) {
    (random.chance(0.5) ? records.pick_ups : records.drop_offs).push_back(time);
    if (random.chance(0.05)) records.polls.push_back({time + 1e-3, static_cast<int>(random.below(20))});
  }
  const fixture given(records, {18, true, 5});
  const stock::chain_moves moves{given.shared.moves.hazard_at(given.line.range),
                                 given.shared.moves.landing_at(given.line.range), 0.01F, 0.02F};
  std::vector<stock::step_weights> weights;
  for (const stock::step& each : given.line.steps) weights.push_back({1 + each.hours, 1 + each.trips});
  const auto results = [&](const auto& run) {
    std::vector<stock::step_posterior> posterior(weights.size());
    stock::chain_counts counts{true, given.line.range.zeros(), given.line.range.zeros(), given.line.range.zeros()};
    std::vector<float> memory;
    stock::forward_backward chain(given.line, moves, given.line.steps, weights, posterior, counts, memory);
    run(chain);
    std::vector<double> all{chain.log_likelihood(), counts.slips_up, counts.slips_down, counts.trips_up,
                            counts.trips_down};
    for (const auto* levels : {&counts.landings, &counts.visits, &counts.visits_due})
      all.insert(all.end(), levels->begin(), levels->end());
    for (const auto& each : posterior) all.insert(all.end(), {each.at_limit[0], each.at_limit[1], each.visits});
    return all;
  };
  const std::vector<double> plain = results([](auto& chain) { chain.template run<flipq::detail::one_lane>(); });
  for (const auto& tuned : {results([](auto& chain) { chain.template run<flipq::detail::portable_lanes>(); }),
                            results([](auto& chain) { flipq::detail::run_widest(chain); })}) {
    for (std::size_t i = 0; i < plain.size(); ++i) REQUIRE(tuned[i] == Approx(plain[i]).epsilon(1e-3).margin(1e-6));
  }
}

TEST_CASE("the inverse of the profile's precision gives back the identity") {
  Eigen::MatrixXf matrix(stock::bins, stock::bins);
  for (int a = 0; a < stock::bins; ++a) {
    for (int b = 0; b < stock::bins; ++b) matrix(a, b) = stock::smooth_covariance(a, b);
  }
  Eigen::MatrixXf inverse = matrix;
  flipq::detail::run_widest(flipq::detail::inversion<stock::bins>{inverse.data()});
  CHECK(Eigen::MatrixXf(matrix.lazyProduct(inverse)).isIdentity(1e-3F));
}

}  // namespace chain_test
