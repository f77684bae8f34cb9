#include "survey.hpp"

#include <flipq/city/estimate.hpp>
#include <flipq/city/methods.hpp>

#include <algorithm>
#include <array>

namespace paper {
namespace {

struct regression {
  const char* name;
  const char* x_label;
  double unit_rates::*x;
  const char* y_label;
  double unit_rates::*y;

  [[nodiscard]] std::vector<point> points(const survey& found) const {
    std::vector<point> result;
    result.reserve(found.kept.size());
    for (const unit_rates& unit : found.kept) result.push_back({unit.*x, unit.*y});
    return result;
  }
};

constexpr std::array<regression, 3> regressions{{
    {"demand_on_observed", "observed pick-ups per hour", &unit_rates::observed, "estimated demand",
     &unit_rates::demand},
    {"supply_on_demand", "estimated demand per hour", &unit_rates::demand, "estimated supply", &unit_rates::supply},
    {"one_sided_on_two_sided", "two-sided demand per hour", &unit_rates::demand, "one-sided demand",
     &unit_rates::one_sided},
}};

panel scatter_panel(const survey& found, const regression& relation) {
  const std::vector<point> points = relation.points(found);
  double low = HUGE_VAL;
  double high = 0;
  double diagonal = 0;
  for (const point& at : points) {
    low = std::min(low, at.x);
    high = std::max(high, at.x);
    diagonal = std::max(diagonal, at.y);
  }
  diagonal = std::min(diagonal, high);
  panel plot{found.cell_metres ? number_text(*found.cell_metres) + " m" : found.window,
             relation.x_label,
             relation.y_label,
             {{"unit", mark::dots, points}, {"", mark::dashes, {{0, 0}, {diagonal, diagonal}}}}};
  if (const auto line = regress(points)) {
    plot.title += ": slope " + number_text(line->slope, 2) + ", R² " + number_text(line->r_squared, 2);
    const auto on_line = [&](double x) { return point{x, line->intercept + line->slope * x}; };
    plot.content.insert(plot.content.begin(), {"least squares", mark::outline, {on_line(low), on_line(high)}});
  } else {
    plot.title += ": too few units for a line";
  }
  return plot;
}

}  // namespace

std::optional<straight_line> regress(const std::vector<point>& points) {
  const auto varies = [&](double point::*coordinate) {
    return std::any_of(points.begin(), points.end(), [&](point at) { return at.*coordinate != points[0].*coordinate; });
  };
  if (points.size() < 3 || !varies(&point::x) || !varies(&point::y)) return std::nullopt;
  const auto count = static_cast<double>(points.size());
  point centre;
  for (const point& at : points) centre = {centre.x + at.x / count, centre.y + at.y / count};
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (const point& at : points) {
    xx += (at.x - centre.x) * (at.x - centre.x);
    xy += (at.x - centre.x) * (at.y - centre.y);
    yy += (at.y - centre.y) * (at.y - centre.y);
  }
  return straight_line{xy / xx, centre.y - xy / xx * centre.x, xy * xy / (xx * yy)};
}

survey survey_window(const flipq::city<std::string>& city, const flipq::daily_window& window, flipq::ridge_stop stop) {
  const flipq::schedule weekdays{.days = flipq::day_set::weekdays, .windows = {window}};
  survey found{.window = window.label()};
  // The rows settle each unit's capacity, and leave out strays and clocks that are too coarse.
  for (const auto& row : flipq::estimate(city, weekdays, flipq::one_sided_method{}, {.threads = 1})) {
    if (!row.demand_per_hour) continue;
    ++found.with_gvsts;
    const flipq::gvst_sample sample = flipq::extract_gvst(city.units[row.unit_index], weekdays);
    if (!flipq::passes_screen(sample)) continue;
    const flipq::queue_fit fit = flipq::two_sided(sample, {.capacity = row.capacity, .stop = stop});
    const unit_rates rates{sample.pick_ups_per_hour(), fit.demand_per_hour.value(), fit.supply_per_hour.value(),
                           *row.demand_per_hour};
    const bool identified = fit.converged && fit.status != flipq::estimate_status::not_identified;
    const bool passes = !flipq::ks_test(sample, fit).value().rejects();
    ++found.screened;
    found.on_bound += fit.on_bound ? 1 : 0;
    found.supply_as_observed += rates.supply <= sample.drop_offs_per_hour() ? 1 : 0;
    found.unidentified += identified ? 0 : 1;
    found.short_window += fit.status == flipq::estimate_status::short_window ? 1 : 0;
    found.pass_ks += passes ? 1 : 0;
    if (identified && passes) found.kept.push_back(rates);
  }
  return found;
}

void write_surveys(std::ostream& out, const std::vector<survey>& surveys) {
  out << "window,cell_metres,regression,slope,intercept,r_squared,units,"
         "with_10_gvsts,pass_screen,pass_ks,ks_share,on_bound,supply_as_observed,not_identified,short_window\n";
  for (const survey& found : surveys) {
    for (const regression& relation : regressions) {
      out << found.window << ',' << (found.cell_metres ? number_text(*found.cell_metres) : "") << ',' << relation.name;
      const auto line = regress(relation.points(found));
      for (const auto part : {&straight_line::slope, &straight_line::intercept, &straight_line::r_squared}) {
        out << ',' << (line ? number_text((*line).*part) : "");
      }
      out << ',' << found.kept.size() << ',' << found.with_gvsts << ',' << found.screened << ',' << found.pass_ks << ','
          << (found.screened > 0 ? number_text(static_cast<double>(found.pass_ks) / found.screened) : "") << ','
          << found.on_bound << ',' << found.supply_as_observed << ',' << found.unidentified << ',' << found.short_window
          << '\n';
    }
  }
}

figure survey_figure(const std::vector<survey>& surveys, const std::string& file_name) {
  figure drawing{file_name, "Two-sided fits that pass the screen and the KS test, on weekdays (dashed: equality)"};
  for (const survey& found : surveys) {
    for (const regression& relation : regressions) drawing.panels.push_back(scatter_panel(found, relation));
  }
  return drawing;
}

}  // namespace paper
