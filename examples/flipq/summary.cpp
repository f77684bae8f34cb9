#include "summary.hpp"

#include "terminal.hpp"
#include "totals.hpp"
#include "words.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <numeric>
#include <span>
#include <sstream>
#include <string>
#include <vector>

namespace program {
namespace {

constexpr std::size_t screen_width = 80;
constexpr double nearly_all = 0.95;

using text_row = std::vector<std::string>;

/// UTF-8 `text`, cut to `most` characters.
std::string shortened(std::string text, std::size_t most) {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((static_cast<unsigned char>(text[i]) & 0xC0U) != 0x80) starts.push_back(i);
  }
  if (starts.size() > most) text.replace(starts[most - 3], std::string::npos, "...");
  return text;
}

/// Right-aligns every column but the last, which holds names of any script. Leaves out a column with only a heading.
void write_columns(std::ostream& out, const std::vector<text_row>& rows) {
  std::vector<std::size_t> widths(rows.front().size() - 1);
  for (std::size_t column = 0; column < widths.size(); ++column) {
    for (std::size_t i = 1; i < rows.size(); ++i) widths[column] = std::max(widths[column], rows[i][column].size());
    if (widths[column] > 0) widths[column] = std::max(widths[column], rows.front()[column].size());
  }
  for (const text_row& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < widths.size(); ++column) {
      if (widths[column] > 0) line += std::string(2 + widths[column] - row[column].size(), ' ') + row[column];
    }
    constexpr std::size_t shortest_name = 12;
    const std::size_t used = std::min(line.size() + 2, screen_width - shortest_name);
    out << line << "  " << shortened(row.back(), screen_width - used) << '\n';
  }
}

std::string range_text(const std::optional<flipq::interval>& range, double offset = 0) {
  return range ? grouped(offset + range->low) + " to " + grouped(offset + range->high) : "";
}

std::string unit_text(const results& found, std::size_t unit) {
  const std::size_t index = found.index_of(unit);
  const std::string& id = found.data.city.ids()[index];
  const auto& [name, location] = found.data.places[index];
  if (found.grid && location) {
    std::ostringstream centre;
    centre << std::fixed << std::setprecision(4) << location->latitude << ", " << location->longitude;
    return name.empty() ? centre.str() : centre.str() + ' ' + printable(name);
  }
  return printable(name.empty() || name == id ? id : id + ' ' + name);
}

std::string period_text(const options& asked, const results& found) {
  if (found.days.empty()) return "none of the chosen days";
  std::string text = counted(found.days.size(), day_noun(asked.schedule.days)) + ", " + date_text(found.days.front());
  if (found.days.size() > 1) text += " to " + date_text(found.days.back());
  const auto& windows = asked.schedule.windows;
  if (windows == flipq::hourly_windows()) return text;
  if (windows.size() > 2) return text + ", " + counted(windows.size(), "window");
  for (const flipq::daily_window& window : windows) text += ", " + window.label();
  return text;
}

std::string loss_text(const total& city) {
  if (!city.lost) return "no estimate; the status column of --output says why";
  std::string text = grouped(*city.lost);
  if (city.lost_range) text += " (95% interval " + range_text(city.lost_range) + ')';
  if (city.pick_ups > 0) text += ", " + percent(*city.lost / city.demand()) + " of demand";
  return city.doubtful() ? text + "; doubtful" : text;
}

void write_headline(std::ostream& out, const options& asked, const results& found) {
  const method_result& method = found.methods.front();
  out << "Period        " << period_text(asked, found) << '\n';
  out << "Trips served  " << grouped(method.city.pick_ups) << " from "
      << counted(found.unit_count(), found.grid ? "cell" : "station") << '\n';
  out << "Riders lost   " << loss_text(method.city) << '\n';
  if (const double share = method.city.estimated_share(); method.city.lost && share < nearly_all) {
    out << "              counted only where there is an estimate: " << percent(share) << " of the trips\n";
  }
  if (asked.is_demo()) {
    const double truth = std::accumulate(found.true_unit_riders.begin(), found.true_unit_riders.end(), 0.0);
    out << "Truly lost    " << grouped(truth - static_cast<double>(method.city.pick_ups))
        << ", known because the city is simulated\n";
  }
}

void write_ranking(std::ostream& out, const options& asked, const results& found) {
  const method_result& method = found.methods.front();
  if (method.worst.empty()) return;
  const std::string noun = found.grid ? "Cell's centre" : "Station";
  std::vector<text_row> rows{asked.is_demo()
                                 ? text_row{"True", "Observed", "Estimated", "95% interval", "Worst hours", noun}
                                 : text_row{"Served", "Lost", "95% interval", "Worst hours", noun}};
  // The comparison of methods needs half of the ranking's lines.
  const std::size_t room = found.methods.size() > 1 ? ranking_length / 2 : ranking_length;
  const auto worst = std::span(method.worst).first(std::min(room, method.worst.size()));
  const bool any_doubtful =
      std::any_of(worst.begin(), worst.end(), [&](auto unit) { return method.units[unit].doubtful(); });
  for (const std::size_t unit : worst) {
    const total& sum = method.units[unit];
    const double base = asked.is_demo() ? static_cast<double>(sum.pick_ups) : 0;
    const char* const mark = sum.doubtful() ? "?" : any_doubtful ? " " : "";
    text_row row{grouped(sum.pick_ups), grouped(base + *sum.lost) + mark, range_text(sum.lost_range, base),
                 sum.worst_hours->label(), unit_text(found, unit)};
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

}  // namespace

void write_summary(std::ostream& out, const options& asked, const results& found) {
  const method_result& method = found.methods.front();
  write_headline(out, asked, found);
  if (const std::string error = error_text(found, method, false); !error.empty()) {
    out << "Error         " << error << " by unit and window; raw counts: " << error_text(found, method, true) << '\n';
  }
  write_ranking(out, asked, found);
  if (found.methods.size() > 1) {
    write_comparison(out, found);
  } else if (method.city.lost && !asked.report) {
    out << "\nAdd --output FILE.csv for every row, or --report FILE.html for a map.\n";
  }
}

}  // namespace program
