// report/types.d.ts describes the JSON that is written here.
#include "report.hpp"

#include "json_text.hpp"
#include "report_page.hpp"
#include "terminal.hpp"
#include "words.hpp"

#include <flipq/version.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace program {
namespace {

/// A row in riders beyond those observed. Most are then 0, which keeps the page small, and none loses digits.
struct report_figures {
  std::optional<double> extra{};
  std::optional<double> low{};
  std::optional<double> high{};
  std::optional<double> empty{};
  std::optional<double> full{};
  std::optional<double> refused{};
  std::optional<double> refused_low{};
  std::optional<double> refused_high{};
  std::optional<double> walked{};
  std::optional<double> walk_ins{};
  std::string_view status{};
};

/// To a millionth, so that the many values that are nearly 0 take one byte.
std::optional<double> rounded(const std::optional<double>& value) {
  constexpr double parts = 1e6;
  return value ? std::optional(std::round(*value * parts) / parts + 0.0) : std::nullopt;
}

report_figures figures_of(const table_row& row) {
  report_figures figures{.empty = row.empty_share,
                         .full = row.full_share,
                         .refused = row.returns_refused,
                         .walked = row.riders_walked,
                         .status = to_string(row.status)};
  const auto beyond = [&](double rate) { return (rate - row.observed_per_hour().value_or(0)) * row.hours; };
  if (row.demand_per_hour) figures.extra = beyond(*row.demand_per_hour);
  if (row.demand_per_hour && row.first_choice_per_hour) {
    figures.walk_ins = (*row.demand_per_hour - *row.first_choice_per_hour) * row.hours;
  }
  if (row.refused_interval) {
    figures.refused_low = row.refused_interval->low;
    figures.refused_high = row.refused_interval->high;
  }
  if (row.demand_interval) {
    figures.low = beyond(row.demand_interval->low);
    figures.high = beyond(row.demand_interval->high);
  }
  return figures;
}

/// A total without an estimate takes the status of the unit's busiest row.
report_figures figures_of(const total& sum, std::span<const table_row> rows) {
  report_figures figures{
      .extra = sum.lost, .refused = sum.refused, .walked = sum.walked, .status = sum.doubtful() ? "doubtful" : "ok"};
  if (sum.lost_range) {
    figures.low = sum.lost_range->low;
    figures.high = sum.lost_range->high;
  }
  if (sum.refused_range) {
    figures.refused_low = sum.refused_range->low;
    figures.refused_high = sum.refused_range->high;
  }
  if (sum.empty_hours && sum.hours > 0) figures.empty = *sum.empty_hours / sum.hours;
  if (sum.full_hours && sum.hours > 0) figures.full = *sum.full_hours / sum.hours;
  if (!sum.lost) {
    const auto quieter = [](const table_row& a, const table_row& b) { return a.pick_ups < b.pick_ups; };
    figures.status = to_string(std::max_element(rows.begin(), rows.end(), quieter)->status);
  }
  return figures;
}

class report_data {
 public:
  report_data(const options& asked, const results& found, const std::function<void(json_text&)>& add_members)
      : asked_(asked), found_(found), units_(found.unit_count()) {
    std::iota(units_.begin(), units_.end(), 0);
    json_.object([&] {
      write_run();
      json_["units"].array(units_, [&](std::size_t unit) { json_.object([&] { write_unit(unit); }); });
      json_["methods"].array(found.methods, [&](const auto& method) { json_.object([&] { write_method(method); }); });
      json_["statuses"].array(statuses_);
      if (found.check) json_["check"].object([&] { write_check(*found.check); });
      if (add_members) add_members(json_);
    });
  }

  [[nodiscard]] const std::string& text() const { return json_.text(); }

 private:
  template <class Value>
  [[nodiscard]] std::span<const Value> of_unit(const std::vector<Value>& by_row, std::size_t unit) const {
    return std::span(by_row).subspan(unit * found_.window_count, found_.window_count);
  }

  void write_dates(std::string_view key, const std::vector<std::int64_t>& days) {
    json_[key].array(days, [&](std::int64_t day) { json_.value(date_text(day)); });
  }

  void write_position(flipq::position where) {
    json_.array(std::array{where.latitude, where.longitude},
                [&](double degrees) { json_.value(degrees, json_text::most_digits); });
  }

  void write_run() {
    json_["version"].value(flipq::version);
    json_["command"].value(asked_.command);
    json_["simulated"].value(asked_.is_demo());
    json_["gridMetres"].value(found_.data.grid_metres);
    json_["dayNoun"].value(day_noun(asked_.schedule.days));
    write_dates("days", found_.days);
    json_["windows"].array(asked_.schedule.windows, [&](const auto& window) { json_.value(window.label()); });
    json_["overlapping"].value(without_overlaps(asked_.schedule).windows != asked_.schedule.windows);
    json_["account"].array(row_account(found_.data.summary));
    json_["notes"].array(found_.data.summary.notes);
    json_["warnings"].array(found_.data.summary.warnings);
  }

  void write_range(std::string_view key, const std::optional<flipq::interval>& range) {
    if (range) json_[key].array(std::array{range->low, range->high});
  }

  void write_check(const check_results& check) {
    json_["grade"].value(check.grade);
    json_["verdict"].value(check.verdict);
    json_["advice"].array(check.advice);
    json_["findings"].array(check.findings, [&](const check_finding& finding) {
      json_.object([&] {
        json_["title"].value(finding.title);
        json_["grade"].value(finding.grade);
        json_["text"].value(finding.text);
      });
    });
  }

  void write_unit(std::size_t unit) {
    const flipq::io::place& place = found_.data.places[found_.index_of(unit)];
    const auto rows = of_unit(found_.methods.front().rows, unit);
    json_["id"].value(rows.front().unit);
    json_["name"].value(place.name);
    if (place.location) {
      json_["at"];
      write_position(*place.location);
    }
    if (found_.grid) json_["corners"].array(found_.outline_of(place), [&](auto corner) { write_position(corner); });
    json_["capacity"].value(rows.front().capacity);
    json_["inferred"].value(rows.front().capacity_inferred);

    const total& sum = found_.methods.front().units[unit];
    const auto write_counts = [&](std::string_view key, auto member, auto whole) {
      std::vector<double> values;
      for (const table_row& row : rows) values.push_back(static_cast<double>(row.*member));
      values.push_back(static_cast<double>(whole));
      json_[key].array(values);
    };
    write_counts("hours", &table_row::hours, sum.hours);
    write_counts("pickUps", &table_row::pick_ups, sum.pick_ups);
    write_counts("dropOffs", &table_row::drop_offs, sum.drop_offs);
    if (asked_.is_demo()) {
      const auto by_window = of_unit(found_.true_riders, unit);
      std::vector<double> truth(by_window.begin(), by_window.end());
      truth.push_back(found_.true_unit_riders[unit]);
      json_["truth"].array(truth);
    }
    // The GVST methods come last, and share their samples.
    write_histograms("histograms", found_.methods.back(), unit, [](const gvst_histogram& histogram) {
      std::vector<double> values(1 + histogram.counts.size(), histogram.bin_hours);
      std::copy(histogram.counts.begin(), histogram.counts.end(), values.begin() + 1);
      return values;
    });
  }

  /// Keyed by window, since most windows of most units have none.
  template <class Values>
  void write_histograms(std::string_view key, const method_result& method, std::size_t unit, const Values& values_of) {
    if (method.histograms.empty()) return;
    json_[key].object([&] {
      for (std::size_t window = 0; window < found_.window_count; ++window) {
        const auto& histogram = of_unit(method.histograms, unit)[window];
        const std::vector<double> values = histogram ? values_of(*histogram) : std::vector<double>{};
        if (values.empty()) continue;
        json_[std::to_string(window)].array(values, [&](double value) { json_.value(value, 3); });
      }
    });
  }

  void write_method(const method_result& method) {
    json_["name"].value(method.name);
    json_["warnings"].array(method.warnings);
    json_["served"].value(method.city.pick_ups);
    json_["servedWithEstimate"].value(method.city.estimated_pick_ups);
    json_["lost"].value(method.city.lost, json_text::most_digits);
    json_["doubtfulLost"].value(method.city.doubtful_lost);
    write_range("lostRange", method.city.lost_range);
    json_["walked"].value(method.city.walked, json_text::most_digits);
    json_["refused"].value(method.city.refused, json_text::most_digits);
    write_range("refusedRange", method.city.refused_range);
    json_["advice"].array(method.advice);
    json_["worst"].array(method.worst);
    write_dates("emptyDays", method.empty_days);
    json_["units"].array(units_, [&](std::size_t unit) { json_.object([&] { write_estimates(method, unit); }); });
  }

  void write_estimates(const method_result& method, std::size_t unit) {
    const auto rows = of_unit(method.rows, unit);
    std::vector<report_figures> figures;
    for (const table_row& row : rows) figures.push_back(figures_of(row));
    figures.push_back(figures_of(method.units[unit], rows));

    const auto write_column = [&](std::string_view key, std::optional<double> report_figures::*member) {
      if (std::none_of(figures.begin(), figures.end(), [&](const auto& one) { return (one.*member).has_value(); })) {
        return;
      }
      json_[key].array(figures, [&](const report_figures& one) { json_.value(rounded(one.*member)); });
    };
    write_column("extra", &report_figures::extra);
    write_column("low", &report_figures::low);
    write_column("high", &report_figures::high);
    write_column("empty", &report_figures::empty);
    write_column("full", &report_figures::full);
    write_column("refused", &report_figures::refused);
    write_column("refusedLow", &report_figures::refused_low);
    write_column("refusedHigh", &report_figures::refused_high);
    write_column("walked", &report_figures::walked);
    write_column("walkIns", &report_figures::walk_ins);
    std::string letters;
    for (const report_figures& one : figures) letters += letter_of(one.status);
    json_["status"].value(letters);
    if (const auto& worst = method.units[unit].worst_hours) json_["worstHours"].value(worst->label());
    if (!method.empty_hours.empty()) json_["emptyHours"].value(method.empty_hours[unit]);
    if (!method.full_hours.empty()) json_["fullHours"].value(method.full_hours[unit]);
    write_histograms("fitted", method, unit, [](const gvst_histogram& histogram) { return histogram.fitted; });
  }

  char letter_of(std::string_view status) {
    auto known = std::find(statuses_.begin(), statuses_.end(), status);
    if (known == statuses_.end()) known = statuses_.insert(known, status);
    return static_cast<char>('a' + (known - statuses_.begin()));
  }

  const options& asked_;
  const results& found_;
  std::vector<std::size_t> units_;
  std::vector<std::string_view> statuses_;
  json_text json_;
};

}  // namespace

void write_report(std::ostream& out, const options& asked, const results& found,
                  const std::function<void(json_text&)>& add_members) {
  for (const std::string_view piece : page_before_data()) out << piece;
  out << report_data(asked, found, add_members).text();
  for (const std::string_view piece : page_after_data()) out << piece;
}

}  // namespace program
