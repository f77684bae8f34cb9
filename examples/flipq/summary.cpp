#include "summary.hpp"

#include "columns.hpp"
#include "terminal.hpp"
#include "words.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <sstream>
#include <string>
#include <vector>

namespace program {
namespace {

constexpr std::size_t screen_lines = 23;  // and the prompt
constexpr std::size_t shortest_ranking = 4;

std::string range_text(const std::optional<flipq::interval>& range, double offset = 0) {
  return range ? grouped(offset + range->low) + " to " + grouped(offset + range->high) : "";
}

std::string days_and_hours_text(const options& asked, const results& found) {
  std::string text = period_text(asked, found);
  const auto& windows = asked.schedule.windows;
  if (found.days.empty() || windows == flipq::hourly_windows()) return text;
  if (windows.size() > 2) return text + ", " + counted(windows.size(), "window");
  for (const flipq::daily_window& window : windows) text += ", " + window.label();
  return text;
}

std::string count_text(double count, const std::optional<flipq::interval>& range) {
  return grouped(count) + (range ? " (95% interval " + range_text(range) + ')' : "");
}

void write_line(std::ostream& out, std::string label, const std::string& text) {
  constexpr std::size_t label_width = 17;
  label.resize(label_width, ' ');
  write_paragraph(out, text, label);
}

void write_failures(std::ostream& out, const total& city) {
  constexpr double nearly_all = 0.95;
  constexpr double worth_telling = 0.005;
  if (!city.lost) return write_line(out, "Riders lost", "no estimate; the status column of --output says why");
  const double lost = *city.lost;
  write_line(out, "Riders lost",
             count_text(lost, city.lost_range) +
                 (city.pick_ups > 0 ? ", " + percent(lost / city.demand()) + " of demand" : ""));
  if (city.estimated_share() < nearly_all) {
    write_line(out, "",
               "counted only where there is an estimate: " + percent(city.estimated_share()) + " of the trips");
  }
  if (city.walked) {
    write_line(out, "",
               grouped(*city.walked) + " walked to a neighbour; the system lost " +
                   grouped(std::max(0.0, std::round(lost) - std::round(*city.walked))));
  }
  if (city.doubtful_lost > worth_telling * lost) {
    write_line(out, "", "doubtful rows carry " + percent(city.doubtful_lost / lost) + " of this loss");
  }
  if (city.refused) write_line(out, "Returns refused", count_text(*city.refused, city.refused_range));
}

void write_truth(std::ostream& out, const results& found) {
  const total& city = found.methods.front().city;
  const double riders = std::accumulate(found.true_unit_riders.begin(), found.true_unit_riders.end(), 0.0);
  std::string text = grouped(riders - static_cast<double>(city.pick_ups));
  // Within a cell, neither a walk nor a full station shows.
  if (!found.grid && city.walked) text += ", of whom " + grouped(found.true_walked) + " walked";
  if (!found.grid && city.refused) text += "; " + grouped(found.true_refused) + " returns refused";
  write_line(out, "Truly lost", text);
}

void write_ranking(std::ostream& out, const options& asked, const results& found, std::size_t room) {
  const method_result& method = found.methods.front();
  if (method.worst.empty()) return;
  const std::string noun = found.grid ? "Cell's centre" : "Station";
  std::vector<text_row> rows{asked.is_demo()
                                 ? text_row{"True", "Observed", "Estimated", "95% interval", "Worst hours", noun}
                                 : text_row{"Served", "Lost", "95% interval", "Worst hours", noun}};
  const auto worst = std::span(method.worst).first(std::min(room, method.worst.size()));
  const bool any_doubtful =
      std::any_of(worst.begin(), worst.end(), [&](auto unit) { return method.units[unit].doubtful(); });
  for (const std::size_t unit : worst) {
    const total& sum = method.units[unit];
    const double base = asked.is_demo() ? static_cast<double>(sum.pick_ups) : 0;
    const char* const mark = sum.doubtful() ? "?" : any_doubtful ? " " : "";
    text_row row{grouped(sum.pick_ups), grouped(base + *sum.lost) + mark, range_text(sum.lost_range, base),
                 sum.worst_hours->label(), unit_text(found, found.index_of(unit))};
    if (asked.is_demo()) row.insert(row.begin(), grouped(found.true_unit_riders[unit]));
    rows.push_back(row);
  }
  out << '\n'
      << (asked.is_demo() ? "Demand in riders where most were lost" : "Where most riders were lost") << ", by the "
      << method.name << " method" << (any_doubtful ? " (? is doubtful)" : "") << ":\n";
  write_columns(out, rows);
}

/// Σ|estimate - truth| / Σtruth over the rows, where a row without an estimate stands at its count.
std::string error_text(const results& found, const method_result& method, bool counts_alone) {
  double error = 0;
  double truth = 0;
  for (std::size_t i = 0; i < found.true_riders.size(); ++i) {
    const table_row& row = method.rows[i];
    const bool has_estimate = row.demand_per_hour && !counts_alone;
    const double riders = has_estimate ? *row.demand_per_hour * row.hours : static_cast<double>(row.pick_ups);
    error += std::abs(riders - found.true_riders[i]);
    truth += found.true_riders[i];
  }
  return truth > 0 ? percent(error / truth) : "";
}

void write_comparison(std::ostream& out, const results& found) {
  std::vector<text_row> rows{{"Lost", "Of which doubtful", "Trips with an estimate", "Error", "Method"}};
  for (const method_result& method : found.methods) {
    const total& city = method.city;
    rows.push_back({city.lost ? grouped(*city.lost) : "-", city.lost ? grouped(city.doubtful_lost) : "-",
                    percent(city.estimated_share()), error_text(found, method, false), method.name});
  }
  out << '\n';
  write_columns(out, rows);
}

void write_headline(std::ostream& out, const options& asked, const results& found) {
  const method_result& method = found.methods.front();
  write_line(out, "Period", days_and_hours_text(asked, found));
  write_line(out, found.data.polls_only ? "Pick-ups seen" : "Trips served",
             grouped(method.city.pick_ups) + " from " + counted(found.unit_count(), found.grid ? "cell" : "station"));
  write_failures(out, method.city);
  if (found.data.polls_only) write_line(out, "", "read from the changes between polls, which miss some riders");
  if (asked.is_demo()) write_truth(out, found);
  if (const std::string error = error_text(found, method, false); !error.empty()) {
    write_line(out, "Error", error + " by unit and window; raw counts: " + error_text(found, method, true));
  }
}

void write_ending(std::ostream& out, const options& asked, const results& found) {
  const method_result& method = found.methods.front();
  std::vector<std::string> lines = method.advice;
  if (found.methods.size() > 1) {
    write_comparison(out, found);
  } else if (method.city.lost && !asked.report) {
    lines.emplace_back("Add --output FILE.csv for every row, or --report FILE.html for a map.");
  }
  if (asked.is_demo()) lines.emplace_back("Next, on your own trips: flipq check FILE, and flipq plan FILE --fleet N.");
  if (!lines.empty() && found.methods.size() == 1) out << '\n';
  for (const std::string& line : lines) write_paragraph(out, line);
}

}  // namespace

std::string unit_text(const results& found, std::size_t index) {
  const std::string& id = found.data.city.ids()[index];
  const auto& [name, location] = found.data.places[index];
  if (found.grid && location) {
    const std::string centre = decimal(location->latitude, 4) + ", " + decimal(location->longitude, 4);
    return name.empty() ? centre : centre + ' ' + printable(name);
  }
  return printable(name.empty() || name == id ? id : id + ' ' + name);
}

std::string period_text(const options& asked, const results& found) {
  if (found.days.empty()) return "none of the chosen days";
  const std::string text =
      counted(found.days.size(), day_noun(asked.schedule.days)) + ", " + date_text(found.days.front());
  return found.days.size() > 1 ? text + " to " + date_text(found.days.back()) : text;
}

void write_summary(std::ostream& out, const options& asked, const results& found) {
  std::ostringstream headline;
  std::ostringstream ending;
  write_headline(headline, asked, found);
  write_ending(ending, asked, found);
  // The ranking takes what is left of the screen.
  constexpr std::size_t ranking_headings = 3;
  const std::string others = headline.str() + ending.str();
  const auto used = static_cast<std::size_t>(std::count(others.begin(), others.end(), '\n')) + ranking_headings;
  out << headline.str();
  write_ranking(out, asked, found, std::max(used + shortest_ranking, screen_lines) - used);
  out << ending.str();
}

}  // namespace program
