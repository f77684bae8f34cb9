#include <flipq/simulate/city.hpp>
#include <flipq/trips/collect.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <sstream>
#include <string>

#include "experiment.hpp"
#include "limits.hpp"
#include "methods.hpp"
#include "support/catch.hpp"
#include "survey.hpp"
#include "synthetic_figures.hpp"

namespace {

std::string outcomes_csv(const std::vector<paper::outcome>& outcomes) {
  std::ostringstream text;
  paper::write_outcomes(text, outcomes);
  return text.str();
}

}  // namespace

TEST_CASE("errors are summed up beside the paper's, and a method without estimates has empty fields") {
  const std::string csv = outcomes_csv({{125, 20, 5000, "newton", 2, {124, 132}}, {125, 30, 5000, "newton", 2, {}}});
  CHECK_THAT(csv,
             ContainsSubstring("\n125,20,5000,newton,2,2,128,5,3.2,4,125.08,2.61\n125,30,5000,newton,2,0,,,,,,\n"));
}

TEST_CASE("an experiment depends on its seed and not on its threads") {
  paper::design plan{.demands = {105, 155}, .sample_sizes = {300}, .replications = 5};
  const auto run = [&](unsigned threads) {
    return outcomes_csv(paper::run_experiment(plan, paper::queue_methods(), {.threads = threads}));
  };
  const std::string first = run(1);
  CHECK(run(3) == first);
  plan.seed = 2;
  CHECK(run(1) != first);
}

TEST_CASE("stopping at the observed flow keeps the published accuracy where convergence loses it") {
  const auto outcomes = paper::run_experiment({.demands = {115}, .replications = 60}, paper::stopping_rules());
  const auto mae = [&](const std::string& rule) {
    return std::find_if(outcomes.begin(), outcomes.end(), [&](const auto& row) { return row.method == rule; })->mae();
  };
  CHECK(mae("observed-flow") < 1.25 * 2.26);
  CHECK(mae("converged") > 2 * 2.26);
}

TEST_CASE("hourly windows inflate a steady-state estimate and leave busy-time near the truth") {
  const auto results = paper::measure_limits(20, 1);
  const auto balanced = [&](const std::string& method) {
    return *std::find_if(results.begin(), results.end(), [&](const auto& row) {
      return row.setting.supply == row.setting.demand && row.errors.method == method;
    });
  };
  CHECK(balanced("one-sided").errors.mean() == Approx(15.6).epsilon(0.05));  // As an implementation in SciPy gives.
  CHECK(balanced("one-sided").trusted == 0);
  CHECK(balanced("busy-time").errors.mean() == Approx(10).epsilon(0.05));
  CHECK(balanced("busy-time").covered > 15);
  std::ostringstream csv;
  paper::write_limits(csv, {{.setting = {1, 2, 3, 4, 60}, .errors = {2, 20, 0, "newton", 5, {1, 5}}, .covered = 1}});
  CHECK_THAT(csv.str(), ContainsSubstring("\n1,2,20,3,4,60,matched,newton,5,2,3,2,0,0,0.5\n"));
}

TEST_CASE("figures keep text as text, and hold no missing number however little there is to draw") {
  CHECK_THAT(paper::to_svg({"f.svg", "<b> & co"}), ContainsSubstring("&lt;b> &amp; co"));
  std::vector<paper::figure> figures{paper::survey_figure({paper::survey{}}, "f.svg")};
  for (const int size : {3, 50}) {
    const auto outcomes =
        paper::run_experiment({.demands = {105}, .sample_sizes = {size}, .replications = 1}, paper::queue_methods());
    for (const auto draw : {paper::methods_figures, paper::baselines_figures, paper::capacity_figures,
                            paper::sample_size_figures, paper::stopping_figures}) {
      for (const auto& drawing : draw(outcomes)) figures.push_back(drawing);
    }
  }
  for (const auto& drawing : figures) {
    CHECK_THAT(paper::to_svg(drawing), !ContainsSubstring("nan") && !ContainsSubstring("inf"));
  }
}

TEST_CASE("a regression gives its line, or none where there is none") {
  const auto line = paper::regress({{0, 1}, {1, 2}, {2, 5}}).value();
  CHECK(line.slope == Approx(2));
  CHECK(line.intercept == Approx(2.0 / 3));
  CHECK(line.r_squared == Approx(12.0 / 13));
  CHECK_FALSE(paper::regress({{0, 1}, {1, 2}}));
  CHECK_FALSE(paper::regress({{0.1, 1}, {0.1, 2}, {0.1, 3}}));
}

TEST_CASE("a survey keeps the units that pass the screen and the test") {
  using trip = flipq::simulated_trip;
  const flipq::fields where{&trip::start, [](const trip& each) { return std::to_string(each.from); }, &trip::end,
                            [](const trip& each) { return std::to_string(each.to); }};
  const auto city = flipq::collect(flipq::simulate_city({.units = 20, .requests_per_unit_day = 80}).trips, where,
                                   std::chrono::seconds(1));
  const auto found =
      paper::survey_window(city, {std::chrono::hours(8), std::chrono::hours(9)}, flipq::ridge_stop::observed_flow);
  CHECK(found.with_gvsts > found.screened);  // Offices fill up in the morning.
  CHECK(found.kept.size() >= 3);
  CHECK(static_cast<int>(found.kept.size()) <= found.pass_ks);
  for (const auto& unit : found.kept) CHECK(unit.demand >= unit.observed);
  std::ostringstream csv;
  paper::write_surveys(csv, {found});
  CHECK_THAT(csv.str(), ContainsSubstring("\n08:00-09:00,,supply_on_demand,"));
}
