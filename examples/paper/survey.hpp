// The paper's procedure on real trips: screen, fit, test, and regress across the units that remain.
#pragma once

#include <flipq/estimate/two_sided.hpp>
#include <flipq/trips/city.hpp>
#include <flipq/trips/schedule.hpp>

#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "figure.hpp"

namespace paper {

struct straight_line {
  double slope = 0;
  double intercept = 0;
  double r_squared = 0;
};

/// Ordinary least squares. None with under three points, or where x or y does not vary.
std::optional<straight_line> regress(const std::vector<point>& points);

/// Rates per hour.
struct unit_rates {
  double observed = 0;
  double demand = 0;
  double supply = 0;
  double one_sided = 0;
};

/// One window of the weekdays.
struct survey {
  std::string window{};
  std::optional<double> cell_metres{};
  int with_gvsts = 0;  ///< Units with at least ten.
  int screened = 0;    ///< Those of them that pass the screen. Each count below is among these.
  int on_bound = 0;
  int supply_as_observed = 0;  ///< The supply rests on its lower bound.
  int unidentified = 0;        ///< Or not converged.
  int short_window = 0;
  int pass_ks = 0;
  std::vector<unit_rates> kept{};  ///< The identified fits that pass the KS test.
};

survey survey_window(const flipq::city<std::string>& city, const flipq::daily_window& window, flipq::ridge_stop stop);

/// A row for each survey and regression.
void write_surveys(std::ostream& out, const std::vector<survey>& surveys);

/// A row of panels for each survey.
figure survey_figure(const std::vector<survey>& surveys, const std::string& file_name);

}  // namespace paper
