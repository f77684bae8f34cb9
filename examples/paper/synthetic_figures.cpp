#include "synthetic_figures.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "published.hpp"

namespace paper {
namespace {

using outcome_list = std::vector<outcome>;
using outcome_measure = std::function<double(const outcome&)>;

constexpr const char* demand_label = "true demand per hour";

/// The outcomes with an estimate that share the first one's value of `setting`.
outcome_list like_first(outcome_list outcomes, int outcome::*setting) {
  const int wanted = outcomes.empty() ? 0 : outcomes.front().*setting;
  std::erase_if(outcomes, [&](const outcome& row) { return row.*setting != wanted || row.estimates.empty(); });
  return outcomes;
}

outcome_list at_first_size(const outcome_list& outcomes) {
  return like_first(like_first(outcomes, &outcome::capacity), &outcome::sample_size);
}

std::map<double, outcome_list> by_demand(const outcome_list& outcomes) {
  std::map<double, outcome_list> groups;
  for (const outcome& row : outcomes) groups[row.demand].push_back(row);
  return groups;
}

/// A line for each method. Of outcomes that share an x, the highest is drawn.
std::vector<series> lines(const outcome_list& outcomes, const outcome_measure& x, const outcome_measure& y) {
  std::vector<series> result;
  std::map<std::string, std::map<double, double>> heights;
  for (const outcome& row : outcomes) {
    if (!heights.contains(row.method)) result.push_back({row.method});
    double& height = heights[row.method].try_emplace(x(row), y(row)).first->second;
    height = std::max(height, y(row));
  }
  for (series& line : result) {
    for (const auto& [at, height] : heights[line.name]) line.points.push_back({at, height});
  }
  return result;
}

/// Our errors against demand, with the paper's as dashes of the same colour.
panel error_panel(const outcome_list& outcomes) {
  panel plot{"Mean absolute error (dashed: the paper's)", demand_label, "riders per hour",
             lines(outcomes, &outcome::demand, &outcome::mae)};
  if (outcomes.empty() || outcomes[0].capacity != published_capacity ||
      outcomes[0].sample_size != published_sample_size) {
    plot.title = "Mean absolute error";
    return plot;
  }
  for (const series& ours : std::vector(plot.content)) {
    series theirs{ours.name, mark::dashes};
    for (const point& at : ours.points) {
      if (const auto mae = published(ours.name, at.x).mae) theirs.points.push_back({at.x, *mae});
    }
    plot.content.push_back(theirs);
  }
  return plot;
}

panel bias_panel(const outcome_list& outcomes) {
  return {"Bias", demand_label, "mean estimate - truth",
          lines(outcomes, &outcome::demand, [](const outcome& row) { return row.mean() - row.demand; })};
}

panel histogram_panel(double demand, const outcome_list& outcomes) {
  double narrowest = HUGE_VAL;
  for (const outcome& row : outcomes) narrowest = std::min(narrowest, row.rmse());
  const double width = std::max(1.0, std::round(narrowest));
  panel plot{"True demand " + number_text(demand), "estimate", "% of replications"};
  double highest = 0;
  for (const outcome& row : outcomes) {
    std::map<long, double> bins;
    for (const double value : row.estimates) {
      bins[std::lround((value - demand) / width)] += 100.0 / static_cast<double>(row.estimates.size());
    }
    series& outline = plot.content.emplace_back(series{row.method, mark::outline});
    const long last = bins.rbegin()->first;
    for (long bin = bins.begin()->first; bin <= last + 1; ++bin) {
      const double edge = demand + (static_cast<double>(bin) - 0.5) * width;
      outline.points.insert(outline.points.end(), {{edge, bins[bin - 1]}, {edge, bins[bin]}});
      highest = std::max(highest, bins[bin]);
    }
  }
  plot.content.push_back({"", mark::dashes, {{demand, 0}, {demand, highest}}});
  return plot;
}

/// A row for each demand, and a panel for each measure of error.
figure sensitivity(figure drawing, const outcome_list& outcomes, const outcome_measure& x, const std::string& x_label) {
  for (const auto& [demand, rows] : by_demand(outcomes)) {
    const std::string at = ", demand " + number_text(demand);
    drawing.panels.push_back({"RMSE" + at, x_label, "riders per hour", lines(rows, x, &outcome::rmse)});
    drawing.panels.push_back({"MAPE" + at, x_label, "%", lines(rows, x, &outcome::mape)});
    drawing.panels.push_back({"MAE" + at, x_label, "riders per hour", lines(rows, x, &outcome::mae)});
  }
  return drawing;
}

}  // namespace

std::vector<figure> methods_figures(const outcome_list& outcomes) {
  outcome_list shown = at_first_size(outcomes);
  const figure errors{
      "methods.svg", "The queue estimators on simulated units", {error_panel(shown), bias_panel(shown)}, 2};
  figure histograms{"histograms.svg", "Estimates across replications (dashed: the truth)", {}, 4};
  for (const auto& [demand, rows] : by_demand(shown)) histograms.panels.push_back(histogram_panel(demand, rows));
  return {errors, histograms};
}

std::vector<figure> baselines_figures(const outcome_list& outcomes) {
  const outcome_list shown = at_first_size(outcomes);
  const auto only = [&](const std::set<std::string>& names) {
    outcome_list rows = shown;
    std::erase_if(rows, [&](const outcome& row) { return !names.contains(row.method); });
    return rows;
  };
  // Raw counts are so far off that they would flatten the other errors.
  std::set<std::string> names{"two-sided", "one-sided", "gaussian-process", "quantile-network", "hours-with-stock"};
  const panel errors = error_panel(only(names));
  names.insert("raw-counts");
  return {{"baselines.svg", "Against the censored models", {errors, bias_panel(only(names))}, 2}};
}

std::vector<figure> capacity_figures(const outcome_list& outcomes) {
  return {sensitivity({"capacity.svg", "Error against capacity"}, like_first(outcomes, &outcome::sample_size),
                      &outcome::capacity, "capacity")};
}

std::vector<figure> sample_size_figures(const outcome_list& outcomes) {
  return {sensitivity({"sample-size.svg", "Error against sample size"}, like_first(outcomes, &outcome::capacity),
                      &outcome::sample_size, "GVSTs")};
}

std::vector<figure> stopping_figures(const outcome_list& outcomes) {
  outcome_list shown = outcomes;
  // A fixed number of steps is so far off that it would flatten the other rules.
  std::erase_if(shown, [](const outcome& row) {
    return row.estimates.empty() || !published("two-sided", row.demand).mae || row.method == "five-steps";
  });
  const auto against_paper = [](const outcome& row) {
    const double growth = std::sqrt(static_cast<double>(published_sample_size) / row.sample_size);
    return row.mae() / (published("two-sided", row.demand).mae.value() * growth);
  };
  const std::string label = "the worst MAE / the paper's";
  return {{"stopping.svg",
           "Rules for ending the two-sided search (1: the published accuracy, scaled by the root of the sample size)",
           {{"By demand", demand_label, label, lines(shown, &outcome::demand, against_paper)},
            {"By capacity", "capacity", label, lines(shown, &outcome::capacity, against_paper)},
            {"By sample size", "GVSTs", label, lines(shown, &outcome::sample_size, against_paper)}}}};
}

}  // namespace paper
