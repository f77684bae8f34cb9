// Runs the methods over the city. Each family of estimators is compiled in a source file of its own.
#pragma once

#include "options.hpp"
#include "results.hpp"

#include <flipq/stock/hidden_stock.hpp>

#include <functional>
#include <string>

namespace program {

/// Adds each of the asked methods to `found`, and tells its warnings. `fit` spares fitting the stock model again.
void run_methods(results& found, const options& asked, const flipq::stock_fit* fit = nullptr);

flipq::stock_fit fit_stock(const results& found, const options& asked);

method_result run_stock_method(const flipq::stock_fit& fit, const results& found, const options& asked,
                               const flipq::run_options& run);

std::function<flipq::demand_estimate(const flipq::window_data&)> gvst_estimator(const std::string& name);

/// `name` is two-sided, one-sided, newton or busy-time.
method_result run_gvst_method(const std::string& name, const results& found, const options& asked,
                              const flipq::run_options& run);

}  // namespace program
