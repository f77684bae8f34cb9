// Changes of stock that leave no trip record: trucks, breakdowns and missing rows. The city sets how often each
// happens; a unit's own visits then bend the levels at which trucks come to it, and those that they leave.
#pragma once

#include <flipq/stock/detail/calendar.hpp>
#include <flipq/stock/detail/chain.hpp>
#include <flipq/stock/detail/outline.hpp>
#include <flipq/stock/detail/smooth.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

namespace flipq::detail::stock {

/// Units of different sizes are pooled by fullness: 0 is empty, and the rest go by the log of level over scale.
inline constexpr std::size_t fullness_grades = 24;
/// Operators treat large units unlike small ones, so each doubling of scale has its own grades.
inline constexpr std::size_t size_classes = 5;
using grade_values = std::array<float, size_classes * fullness_grades>;

/// The levels of one unit, as the pooled figures see them.
struct level_grades {
  std::vector<std::uint8_t> grade;
  std::vector<float> plain;  ///< A broad guess at the level, adding up to 1.

  level_grades() = default;
  explicit level_grades(const level_range& levels) : grade(levels.count), plain(levels.count) {
    const auto size_class =
        static_cast<std::size_t>(std::clamp(std::log2(levels.scale / 1.5F), 0.0F, size_classes - 1.0F));
    for (std::size_t x = 0; x < levels.count; ++x) {
      const float fullness = static_cast<float>(x) / levels.scale;
      if (fullness > 0) grade[x] = static_cast<std::uint8_t>(std::clamp(14.5F + 4 * std::log(fullness), 1.0F, 23.0F));
      grade[x] += static_cast<std::uint8_t>(size_class * fullness_grades);
      plain[x] = std::exp(-std::min(10.0F, fullness / 3)) * (x < levels.fitting ? 1 : 0.02F);
    }
    rescale(plain, 1);
  }
};

/// How many visits a pooled figure's starting guess is worth.
inline constexpr float guess_weight = 5;

struct move_totals {
  std::array<float, slots_per_day> visits{}, visits_due{};
  grade_values departures{}, occupancy{}, landings{}, landings_due{};
  std::array<std::array<double, 3>, event_kinds> changes{};
  double wrong_polls = 0;

  void add(const move_totals& other) {
    accumulate(visits, other.visits);
    accumulate(visits_due, other.visits_due);
    accumulate(departures, other.departures);
    accumulate(occupancy, other.occupancy);
    accumulate(landings, other.landings);
    accumulate(landings_due, other.landings_due);
    for (std::size_t kind = 0; kind < event_kinds; ++kind) accumulate(changes[kind], other.changes[kind]);
    wrong_polls += other.wrong_polls;
  }
};

/// `seen` over `due` for each grade, drawn towards the same grade of all sizes, and that towards `mean`.
inline grade_values pooled_ratios(const grade_values& seen, const grade_values& due, float mean) {
  grade_values ratios{};
  for (std::size_t grade = 0; grade < fullness_grades; ++grade) {
    float all_seen = guess_weight;
    float all_due = guess_weight / mean;
    for (std::size_t i = grade; i < ratios.size(); i += fullness_grades) {
      all_seen += seen[i];
      all_due += due[i];
    }
    for (std::size_t i = grade; i < ratios.size(); i += fullness_grades) {
      ratios[i] = (seen[i] + guess_weight) / (due[i] + guess_weight * all_due / all_seen);
    }
  }
  return ratios;
}

class city_moves {
 public:
  city_moves() { learn({}); }

  std::array<float, slots_per_day> by_time{};  ///< Truck visits by half hour; their mean is 1.
  grade_values hazard{};                       ///< Visits an hour, by the fullness found.
  grade_values landing{};                      ///< Times level_grades::plain, the level left.
  change_table changes{};
  float poll_error = 0;

  /// Calls `visit` with a reference to each parameter that no unit bends. All are positive.
  template <class Visit>
  void for_each(Visit& visit) {
    for (float& value : by_time) visit(value);
    for (std::size_t kind = 1; kind < event_kinds; ++kind) {
      for (float& value : changes[kind]) visit(value);
    }
    visit(poll_error);
  }

  /// Restores the sums that a change to the parameters may have broken.
  void normalise() {
    rescale(by_time, slots_per_day);
    for (auto& chances : changes) rescale(chances, 1);
    poll_error = std::clamp(poll_error, 1e-4F, 0.5F);
  }

  [[nodiscard]] std::vector<float> landing_at(const level_grades& levels) const {
    std::vector<float> chances = levels.plain;
    for (std::size_t x = 0; x < chances.size(); ++x) chances[x] *= landing[levels.grade[x]];
    rescale(chances, 1);
    return chances;
  }

  /// Adds a unit's visits by level.
  void count(const level_grades& levels, const chain_totals& unit, move_totals& totals) const {
    const std::vector<float> due = landing_at(levels);
    const float visits = sum_of(unit.landings);
    for (std::size_t x = 0; x < due.size(); ++x) {
      const std::size_t grade = levels.grade[x];
      totals.departures[grade] += unit.departures[x];
      totals.occupancy[grade] += unit.occupancy[x];
      totals.landings[grade] += unit.landings[x];
      totals.landings_due[grade] += visits * due[x] / landing[grade];
    }
    for (std::size_t kind = 0; kind < event_kinds; ++kind) accumulate(totals.changes[kind], unit.changes[kind]);
    totals.wrong_polls += unit.wrong_polls;
  }

  void learn(const move_totals& totals) {
    const float weight = guess_weight;
    const bell hours(2);
    const std::vector<float> visits = hours.cyclic_sums(totals.visits);
    const std::vector<float> due = hours.cyclic_sums(totals.visits_due);
    const float overall = (sum_of(visits) + weight) / (sum_of(due) + weight);
    for (std::size_t i = 0; i < slots_per_day; ++i) by_time[i] = (visits[i] + weight) / (overall * due[i] + weight);

    constexpr float usual_hazard = 0.3F / 24;
    const float mean = (sum_of(totals.departures) + weight) / (sum_of(totals.occupancy) + weight / usual_hazard);
    hazard = pooled_ratios(totals.departures, totals.occupancy, mean);
    const float landed = (sum_of(totals.landings) + weight) / (sum_of(totals.landings_due) + weight);
    landing = pooled_ratios(totals.landings, totals.landings_due, landed);
    for (float& value : landing) value /= landed;

    // Starting guesses, as counts: a poll, a pick-up and a drop-off. A mark changes nothing.
    constexpr change_table guessed{{{0, 1, 0}, {0.2F, 200, 0.2F}, {0.4F, 200, 0.4F}, {2, 200, 0.4F}}};
    for (std::size_t kind = 0; kind < event_kinds; ++kind) {
      for (std::size_t j = 0; j < 3; ++j)
        changes[kind][j] = guessed[kind][j] + static_cast<float>(totals.changes[kind][j]);
    }
    poll_error = static_cast<float>(totals.wrong_polls + 4) / sum_of(changes[static_cast<std::size_t>(event::poll)]);
    normalise();
  }
};

/// Sets a unit's hazard and landing for each level, from the city's and from its own visits. Neighbouring levels are
/// not smoothed: each round would blur them further, until a refill could not be told from an empty unit.
inline void fit_unit_moves(const city_moves& city, const level_grades& levels, const chain_totals& seen,
                           std::span<float> hazard, std::span<float> landing) {
  constexpr float hazard_weight = 2;  // of the city's figures, in visits
  constexpr float landing_weight = 10;
  std::vector<float> due(hazard.size());
  for (std::size_t x = 0; x < due.size(); ++x) due[x] = seen.occupancy[x] * city.hazard[levels.grade[x]];
  const float factor = (sum_of(seen.departures) + hazard_weight) / (sum_of(due) + hazard_weight);
  const std::vector<float> usual = city.landing_at(levels);
  for (std::size_t x = 0; x < due.size(); ++x) {
    hazard[x] = city.hazard[levels.grade[x]] * (seen.departures[x] + hazard_weight) / (due[x] + hazard_weight / factor);
    landing[x] = seen.landings[x] + landing_weight * usual[x];
  }
  rescale(landing, 1);
}

}  // namespace flipq::detail::stock
