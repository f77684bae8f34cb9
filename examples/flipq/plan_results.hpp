// A plan, in the form that the table, the summary and the report read.
#pragma once

#include <flipq/plan/stock_plan.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace program {

/// Units go by their place in the city.
struct plan_results {
  flipq::stock_plan plan{};
  flipq::daily_window period{};
  std::vector<std::size_t> order{};        ///< All the units, by id.
  std::vector<std::size_t> most_useful{};  ///< Those whose move, or without --now whose stock, saves most.
  double doubtful_failures = 0;            ///< The part of the plan's failures at units whose status is not ok.
  bool has_docks = false;                  ///< Whether any unit has a given capacity, and so can refuse a return.
  std::vector<std::string> warnings{};
};

}  // namespace program
