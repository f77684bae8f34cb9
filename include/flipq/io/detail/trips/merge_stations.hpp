// Joins the spellings of a station's id, where the data shows that they are one station.
#pragma once

#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/text/coordinates.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/detail/trips/trip_units.hpp>
#include <flipq/trips/grid.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

namespace flipq::io::detail {

class station_merger {
 public:
  explicit station_merger(std::vector<unit_register::spelling> spellings)
      : all_(std::move(spellings)), joined_to_(all_.size()) {
    std::iota(joined_to_.begin(), joined_to_.end(), 0U);
  }

  unit_list merge(read_summary& summary) && {
    join_equal_text();
    join_numbers(summary);
    join_names(summary);
    report_oddities(summary);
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

  void join_numbers(read_summary& summary) {
    const auto twins = numeric_twins();
    const auto apart = [&](const auto& pair) { return !share_a_column(pair.first, pair.second); };
    const bool columns_were_rewritten = twins.size() >= 3 && std::all_of(twins.begin(), twins.end(), apart);
    std::vector<std::string> merged;
    std::vector<std::string> doubtful;
    for (const auto& pair : twins) {
      const auto [copy, original] = pair;
      const verdict found = compare(copy, original);
      if (found == verdict::different) continue;
      const bool only_point_zero = without_point_zero(all_[copy].id) == all_[original].id;
      const bool same = found == verdict::same || columns_were_rewritten || (only_point_zero && apart(pair));
      (same ? merged : doubtful).push_back(in_quotes(all_[copy].id) + " and " + in_quotes(all_[original].id));
      if (same) join(copy, original);
    }
    if (!merged.empty()) {
      summary.warnings.push_back(
          "merged " + counted(merged, "pair") +
          " of ids that are one station spelt in two ways, as a tool that reads ids as numbers leaves them");
    }
    if (!doubtful.empty()) {
      summary.warnings.push_back("kept apart " + counted(doubtful, "pair") +
                                 " of ids that are equal as numbers, since nothing shows that they are one station");
    }
  }

  /// A table that has only names joins one that has ids and names.
  void join_names(read_summary& summary) {
    std::unordered_map<std::string, std::uint32_t> owner;  // 0 where several stations have the name.
    for (std::uint32_t i = 1; i < all_.size(); ++i) {
      if (stands(i) && !all_[i].name.empty() && !owner.emplace(all_[i].name, i).second) owner[all_[i].name] = 0;
    }
    std::vector<std::string> merged;
    for (std::uint32_t i = 1; i < all_.size(); ++i) {
      const auto named =
          stands(i) && all_[i].name.empty() && !as_number(all_[i].id) ? owner.find(all_[i].id) : owner.end();
      if (named == owner.end() || named->second == 0) continue;
      merged.push_back(in_quotes(all_[i].id));
      join(i, named->second);
    }
    if (!merged.empty())
      summary.notes.push_back("joined " + counted(merged, "station name") + " to the ids that other rows give them");
  }

  /// Whether a third or more of the fixes are far from the rest, which a few wild ones are not.
  static bool is_scattered(const std::vector<position>& fixes) {
    constexpr std::size_t fewest = 4;
    if (fixes.size() < 2 * fewest) return false;
    const position middle = median_position(fixes);
    const auto is_far = [&](position fix) { return flipq::detail::metres_between(fix, middle) > 1000; };
    const auto far = static_cast<std::size_t>(std::count_if(fixes.begin(), fixes.end(), is_far));
    return far >= fewest && 3 * far >= fixes.size();
  }

  void report_oddities(read_summary& summary) const {
    std::vector<std::string> swapped;
    std::vector<std::string> unplaced;
    std::vector<std::string> legacy;
    std::vector<std::string> scattered;
    for (const auto& unit : all_) {
      if (unit.swapped && !unit.id.empty()) swapped.push_back(in_quotes(unit.id));
      if (unit.bad_fix && unit.fixes.empty() && !unit.id.empty()) unplaced.push_back(in_quotes(unit.id));
      if (!unit.id.empty() && is_scattered(unit.fixes)) scattered.push_back(in_quotes(unit.id));
      if (unit.legacy_text) legacy.push_back(in_quotes(unit.name.empty() ? unit.id : unit.name));
    }
    if (!swapped.empty())
      summary.warnings.push_back("latitude and longitude were swapped for " + counted(swapped, "station") +
                                 ", and are put back");
    if (!unplaced.empty()) {
      summary.warnings.push_back("the trips give no position for " + counted(unplaced, "station") +
                                 ": the coordinates are 0,0, out of range or unreadable");
    }
    if (!scattered.empty()) {
      summary.warnings.push_back(
          "the trips place " + counted(scattered, "station") +
          " at spots over 1 km apart: such an id may serve several stations, or rides that had none");
    }
    if (!legacy.empty()) {
      summary.warnings.push_back("read " + counted(legacy, "station name") +
                                 " as Windows-1252, since the encoding is not UTF-8; if the names look wrong, give "
                                 "--encoding, such as cp949, shift_jis or cp1251");
    }
  }

  std::vector<unit_register::spelling> all_;
  std::vector<std::uint32_t> joined_to_;
  unit_list list_;
};

}  // namespace flipq::io::detail
