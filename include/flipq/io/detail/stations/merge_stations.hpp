// Joins the spellings of a station's id where the data shows that they are one, and drops ids that are no station.
#pragma once

#include <flipq/io/detail/stations/station_faults.hpp>
#include <flipq/io/detail/stations/station_names.hpp>
#include <flipq/io/detail/stations/unit_register.hpp>
#include <flipq/io/detail/text/coordinates.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/trips/grid.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

namespace flipq::io::detail {

class station_merger {
 public:
  station_merger(std::vector<unit_register::spelling> spellings, station_faults& faults)
      : all_(std::move(spellings)), joined_to_(all_.size()), faults_(faults) {
    std::iota(joined_to_.begin(), joined_to_.end(), 0U);
  }

  unit_list merge() && {
    join_equal_text();
    join_numbers();
    join_names();
    drop_false_stations();
    find_reused_ids();
    find_oddities();
    std::vector<std::uint32_t> final_number(all_.size());
    for (std::uint32_t i = 1; i < all_.size(); ++i) {
      if (!stands(i)) continue;
      final_number[i] = static_cast<std::uint32_t>(list_.ids.size());
      list_.ids.push_back(all_[i].id);
      list_.places.push_back({all_[i].name, location(i)});
    }
    for (std::uint32_t i = 1; i < all_.size(); ++i) list_.final_number.push_back(final_number[root(i)]);
    return std::move(list_);
  }

 private:
  enum class verdict { same, different, unknown };

  [[nodiscard]] bool stands(std::uint32_t i) const { return joined_to_[i] == i && !all_[i].id.empty(); }

  [[nodiscard]] std::uint32_t root(std::uint32_t i) const {
    while (joined_to_[i] != i) i = joined_to_[i];
    return i;
  }

  [[nodiscard]] std::optional<position> location(std::uint32_t i) const {
    return all_[i].fixes.empty() ? std::nullopt : std::optional(median_position(all_[i].fixes));
  }

  void join(std::uint32_t from, std::uint32_t into) {
    joined_to_[from] = into;
    auto& kept = all_[into];
    if (kept.name.empty()) kept.name = all_[from].name;
    kept.fixes.insert(kept.fixes.end(), all_[from].fixes.begin(), all_[from].fixes.end());
    kept.columns.insert(kept.columns.end(), all_[from].columns.begin(), all_[from].columns.end());
  }

  /// The same text can come in two encodings.
  void join_equal_text() {
    std::unordered_map<std::string_view, std::uint32_t> first;
    for (std::uint32_t i = 1; i < all_.size(); ++i) {
      const auto [known, is_new] = first.emplace(all_[i].id, i);
      if (!is_new) join(i, known->second);
    }
  }

  [[nodiscard]] verdict compare(std::uint32_t a, std::uint32_t b) const {
    constexpr double same_spot_metres = 30;
    constexpr double same_name_metres = 500;
    const auto here = location(a);
    const auto there = location(b);
    const double metres = here && there ? flipq::detail::metres_between(*here, *there) : NAN;
    if (!all_[a].name.empty() && !all_[b].name.empty()) {
      const bool same_name = column_key(all_[a].name) == column_key(all_[b].name);
      if (same_name) return metres > same_name_metres ? verdict::different : verdict::same;
      return metres < same_spot_metres ? verdict::unknown : verdict::different;
    }
    if (here && there) return metres < same_spot_metres ? verdict::same : verdict::different;
    return verdict::unknown;
  }

  /// A tool rewrites a whole column, so its spelling and the original never meet in one.
  [[nodiscard]] bool share_a_column(std::uint32_t a, std::uint32_t b) const {
    const auto& mine = all_[a].columns;
    const auto& theirs = all_[b].columns;
    return std::find_first_of(mine.begin(), mine.end(), theirs.begin(), theirs.end()) != mine.end();
  }

  /// Pairs of ids that are equal as numbers. The second of each is the spelling that no tool would have made.
  [[nodiscard]] std::vector<std::pair<std::uint32_t, std::uint32_t>> numeric_twins() const {
    std::map<std::string, std::vector<std::uint32_t>> groups;
    for (std::uint32_t i = 1; i < all_.size(); ++i) {
      if (const auto number = stands(i) ? as_number(all_[i].id) : std::nullopt) groups[*number].push_back(i);
    }
    const auto originality = [&](std::uint32_t i) {
      return std::pair(!all_[i].id.ends_with(".0") && !is_grouped(all_[i].id), all_[i].id.size());
    };
    std::vector<std::pair<std::uint32_t, std::uint32_t>> twins;
    for (auto& group : groups) {
      auto& members = group.second;
      std::stable_sort(members.begin(), members.end(), [&](auto a, auto b) { return originality(a) > originality(b); });
      for (std::size_t i = 1; i < members.size(); ++i) twins.emplace_back(members[i], members[0]);
    }
    return twins;
  }

  void join_numbers() {
    const auto twins = numeric_twins();
    const auto apart = [&](const auto& pair) { return !share_a_column(pair.first, pair.second); };
    const bool columns_were_rewritten = twins.size() >= 3 && std::all_of(twins.begin(), twins.end(), apart);
    for (const auto& pair : twins) {
      const auto [copy, original] = pair;
      const verdict found = compare(copy, original);
      if (found == verdict::different) continue;
      const bool only_point_zero = without_point_zero(all_[copy].id) == all_[original].id;
      const bool same = found == verdict::same || columns_were_rewritten || (only_point_zero && apart(pair));
      (same ? faults_.merged_numbers : faults_.doubtful_numbers).emplace_back(all_[copy].id, all_[original].id);
      if (same) join(copy, original);
    }
  }

  /// A table that has only names joins one that has ids and names.
  void join_names() {
    std::unordered_map<std::string, std::uint32_t> owner;  // 0 where several stations have the name.
    for (std::uint32_t i = 1; i < all_.size(); ++i) {
      if (stands(i) && !all_[i].name.empty() && !owner.emplace(all_[i].name, i).second) owner[all_[i].name] = 0;
    }
    for (std::uint32_t i = 1; i < all_.size(); ++i) {
      const auto named =
          stands(i) && all_[i].name.empty() && !as_number(all_[i].id) ? owner.find(all_[i].id) : owner.end();
      if (named == owner.end() || named->second == 0) continue;
      faults_.joined_names.push_back(all_[i].id);
      join(i, named->second);
    }
  }

  /// Whether the fixes lie at many spots, as a station's do not even if it has moved.
  static bool is_diffuse(const std::vector<position>& fixes) {
    constexpr double apart_metres = 250;
    constexpr std::size_t many = 6;
    if (fixes.size() < many) return false;
    const auto lengths = flipq::detail::degree_lengths_at(fixes[0].latitude);
    std::vector<position> spots;
    for (std::size_t i = 0; i < fixes.size() && spots.size() < many; ++i) {
      const auto is_close = [&](position spot) {
        return lengths.square_metres(spot, fixes[i]) < apart_metres * apart_metres;
      };
      if (std::none_of(spots.begin(), spots.end(), is_close)) spots.push_back(fixes[i]);
    }
    return spots.size() == many;
  }

  /// Ends outside any station may have a catch-all id, the id of a rental zone, or their vehicle's number. Where
  /// nearly all units are alike in that, it is how this city names or draws its units.
  void drop_false_stations() {
    std::vector<std::uint32_t> labelled;
    std::vector<std::uint32_t> diffuse;
    std::vector<std::uint32_t> vehicles;
    std::size_t others = 0;
    const auto label = [&](std::uint32_t i) -> std::string& {
      return all_[i].name.empty() ? all_[i].id : all_[i].name;
    };
    for (std::uint32_t i = 1; i < all_.size(); ++i) {
      if (!stands(i)) continue;
      if (is_vehicle_label(label(i))) {
        vehicles.push_back(i);
      } else if (is_catch_all_label(label(i))) {
        labelled.push_back(i);
      } else if (is_diffuse(all_[i].fixes)) {
        diffuse.push_back(i);
      } else {
        ++others;
      }
    }
    constexpr std::size_t a_network = 3;
    if (others < a_network) return;
    // Several ids that are each called a virtual station are marked spots, which do hold vehicles.
    if (labelled.size() > 1) std::erase_if(labelled, [&](std::uint32_t i) { return !is_diffuse(all_[i].fixes); });
    if (diffuse.size() < others) labelled.insert(labelled.end(), diffuse.begin(), diffuse.end());
    for (const std::uint32_t i : vehicles) {
      faults_.vehicle_spots.push_back(label(i));
      all_[i].id.clear();
    }
    for (const std::uint32_t i : labelled) faults_.catch_alls.push_back(std::exchange(all_[i].id, {}));
  }

  /// Ids that pass their names on to each other. One alone may be a slip in a row.
  void find_reused_ids() {
    std::unordered_set<std::string_view> given_up;
    for (const auto& unit : all_) {
      if (!unit.later_name.empty()) given_up.insert(unit.name);
    }
    for (std::uint32_t i = 1; i < all_.size(); ++i) {
      if (stands(i) && given_up.contains(all_[i].later_name)) faults_.reused_ids.push_back(all_[i].id);
    }
    if (faults_.reused_ids.size() == 1) faults_.reused_ids.clear();
  }

  /// Whether a third or more of the fixes are far from the rest, which a few wild ones are not.
  static bool is_scattered(const std::vector<position>& fixes) {
    constexpr std::size_t fewest = 4;
    if (fixes.size() < 2 * fewest) return false;
    const position middle = median_position(fixes);
    const auto lengths = flipq::detail::degree_lengths_at(middle.latitude);
    const auto is_far = [&](position fix) { return lengths.square_metres(fix, middle) > 1000 * 1000; };
    const auto strays = static_cast<std::size_t>(std::count_if(fixes.begin(), fixes.end(), is_far));
    return strays >= fewest && 3 * strays >= fixes.size();
  }

  void find_oddities() {
    for (const auto& unit : all_) {
      if (unit.id.empty()) continue;
      if (unit.swapped) faults_.swapped.push_back(unit.id);
      if (unit.bad_fix && unit.fixes.empty()) faults_.unplaced.push_back(unit.id);
      if (is_scattered(unit.fixes)) faults_.scattered.push_back(unit.id);
      if (unit.copied) faults_.copied_names.push_back(unit.id);
      if (unit.legacy_text) faults_.legacy_names.push_back(unit.name.empty() ? unit.id : unit.name);
    }
  }

  std::vector<unit_register::spelling> all_;
  std::vector<std::uint32_t> joined_to_;
  station_faults& faults_;
  unit_list list_;
};

}  // namespace flipq::io::detail
