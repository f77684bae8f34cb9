// A simulated city as the estimator sees it, and scores against what really happened in it.
#pragma once

#include <flipq/city/estimate.hpp>
#include <flipq/simulate/city.hpp>
#include <flipq/stock/hidden_stock.hpp>
#include <flipq/trips/collect.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

using stock_city = flipq::city<std::size_t>;
using stock_rows = std::vector<flipq::row<std::size_t>>;

inline constexpr double an_hour = 3600;
inline constexpr double a_day = 86400;

inline stock_city city_of(const flipq::simulated_city& truth, bool with_ids = false) {
  using trip = flipq::simulated_trip;
  stock_city city =
      flipq::collect(truth.trips, flipq::fields{&trip::start, &trip::from, &trip::end, &trip::to, &trip::vehicle},
                     std::chrono::seconds(1));
  for (flipq::unit_history& unit : city.units) {
    if (!with_ids) unit.pick_up_vehicles = unit.drop_off_vehicles = {};
  }
  return city;
}

inline stock_rows stock_rows_of(const stock_city& city) { return flipq::estimate(city, {}, flipq::hidden_stock{}); }

inline int true_stock(const flipq::simulated_unit& unit, double time) {
  const auto after = std::partition_point(unit.stock.begin(), unit.stock.end(),
                                          [&](const flipq::stock_poll& change) { return change.time <= time; });
  return std::prev(after)->vehicles;
}

/// Polls every unit through `period`.
inline void add_polls(stock_city& city, const flipq::simulated_city& truth, flipq::time_span period, double every) {
  for (std::size_t index = 0; index < city.units.size(); ++index) {
    for (int poll = 0; poll * every < period.end - period.begin; ++poll) {
      const double time = period.begin + poll * every;
      city.units[index].polls.push_back({time, true_stock(truth.units[city.ids()[index]], time)});
    }
  }
  flipq::finish(city);
}

/// Riders lost for each one served.
inline double lost_share(const stock_rows& rows) {
  double lost = 0;
  double served = 0;
  for (const auto& row : rows) {
    lost += row.riders_lost().value_or(0);
    served += static_cast<double>(row.pick_ups);
  }
  return lost / served;
}

/// Errors are shares of the true demand, over the rows' own hours.
struct score {
  double error = 0;
  double bias = 0;
  double raw_error = 0;
  double covered = 0;  ///< Of the rows that really lost riders, those whose interval holds the truth.

  score(const stock_rows& rows, const stock_city& city, const flipq::simulated_city& truth) {
    double total = 0;
    double rows_with_loss = 0;
    for (const auto& row : rows) {
      if (!row.demand_per_hour) continue;
      double real = 0;
      for (const flipq::time_span& span : flipq::window_spans({}, row.window, city.at(row.unit).in_service)) {
        real += static_cast<double>(flipq::detail::within(truth.units[row.unit].requests, span).size());
      }
      total += real;
      bias += *row.demand_per_hour * row.hours - real;
      error += std::abs(*row.demand_per_hour * row.hours - real);
      raw_error += real - static_cast<double>(row.pick_ups);
      if (real == static_cast<double>(row.pick_ups)) continue;
      ++rows_with_loss;
      covered += row.demand_interval->contains(real / row.hours) ? 1 : 0;
    }
    error /= total;
    bias /= total;
    raw_error /= total;
    covered /= std::max(1.0, rows_with_loss);
  }
};
