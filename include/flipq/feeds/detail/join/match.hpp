// Finds which listed station each known station is. Small numbers serve as ids in every system, so an equal id alone
// proves little: positions and names are heard as witnesses.
#pragma once

#include <flipq/feeds/detail/supply/stations.hpp>
#include <flipq/io/detail/stations/merge_stations.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/trips/grid.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

/// Stations are moved round the corner, but not further.
inline bool same_site(position a, position b) { return flipq::detail::metres_between(a, b) <= 500; }

struct sought_station {
  std::string_view id;
  std::string_view name;
  std::optional<position> location;
};

struct station_matches {
  std::vector<std::optional<std::size_t>> found;  ///< For each sought station, its index among the candidates.
  std::array<std::size_t, label_count> by_label{};
  std::size_t respelled = 0;  ///< Matched only as numbers.
  std::size_t refuted = 0;    ///< Unmatched in spite of an equal id.
  std::size_t confirmed = 0;  ///< Matched with a position or a name in support.

  [[nodiscard]] std::size_t count() const {
    return found.size() - static_cast<std::size_t>(std::count(found.begin(), found.end(), std::nullopt));
  }
};

class station_matcher {
 public:
  explicit station_matcher(const std::vector<station>& candidates) : candidates_(candidates) {
    for (std::size_t index = 0; index < candidates.size(); ++index) {
      for (std::size_t label = 0; label < label_count; ++label) {
        const std::string& text = candidates[index].labels[label];
        enter(exact_[label], text, index);
        enter(loose_[label], loosened(label, text), index);
      }
    }
  }

  /// The label that fits best is used first. Another adds a match only where a witness confirms it, or where it names
  /// stations that the first leaves alone, as when a system changed its ids between two files.
  /// `expected` is the label that the ids claim to be, which wins a close contest.
  [[nodiscard]] station_matches match(const std::vector<sought_station>& sought, std::size_t expected = 0) const {
    std::vector<trial> trials;
    for (std::size_t label = 0; label < name_label; ++label) trials.push_back(attempt(label, sought));
    const auto merit = [&](const trial& one) {
      return std::pair(one.confirmed, one.unrefuted * (one.label == expected ? 11 : 10));
    };
    std::stable_sort(trials.begin(), trials.end(), [&](const trial& a, const trial& b) { return merit(a) > merit(b); });
    trials.push_back(attempt(name_label, sought));

    station_matches result{std::vector<std::optional<std::size_t>>(sought.size())};
    std::vector<bool> refuted(sought.size());
    for (const trial& next : trials) {
      const bool trusted = next.refuted <= next.confirmed && !overlaps(next, result);
      for (const pairing& pair : next.pairs) {
        if (result.found[pair.sought]) continue;
        const bool accepted = pair.evidence == verdict::confirmed
                                  ? next.refuted <= next.confirmed || next.label == name_label
                                  : pair.evidence == verdict::unknown && trusted;
        if (!accepted) {
          refuted[pair.sought] = refuted[pair.sought] || pair.evidence == verdict::refuted;
          continue;
        }
        result.found[pair.sought] = pair.candidate;
        ++result.by_label[next.label];
        result.respelled += pair.respelled && next.label != name_label;
        result.confirmed += pair.evidence == verdict::confirmed;
      }
    }
    for (std::size_t i = 0; i < sought.size(); ++i) result.refuted += refuted[i] && !result.found[i];
    return result;
  }

 private:
  /// A label that two candidates share leads to neither.
  using label_index = std::unordered_map<std::string, std::optional<std::size_t>>;
  enum class verdict { refuted, unknown, confirmed };

  struct pairing {
    std::size_t sought;
    std::size_t candidate;
    verdict evidence;
    bool respelled;
  };

  struct trial {
    std::size_t label = 0;
    std::vector<pairing> pairs{};
    std::size_t confirmed = 0;
    std::size_t refuted = 0;
    std::size_t unrefuted = 0;
  };

  static std::string loosened(std::size_t label, std::string_view text) {
    return label == name_label ? io::detail::column_key(text) : io::detail::as_number(text).value_or(std::string(text));
  }

  static void enter(label_index& index, const std::string& text, std::size_t candidate) {
    if (text.empty()) return;
    const auto [entry, is_new] = index.try_emplace(text, candidate);
    if (!is_new) entry->second.reset();
  }

  static std::optional<std::size_t> look_up(const label_index& index, const std::string& text) {
    const auto entry = index.find(text);
    return entry == index.end() ? std::nullopt : entry->second;
  }

  /// Whether a tenth or more of a trial's stations are matched already, and to others: its ids are then a rival
  /// numbering, whose further matches are chance.
  static bool overlaps(const trial& next, const station_matches& so_far) {
    const auto rivals = std::count_if(next.pairs.begin(), next.pairs.end(), [&](const pairing& pair) {
      return so_far.found[pair.sought] && so_far.found[pair.sought] != pair.candidate;
    });
    return rivals > 0 && 10 * static_cast<std::size_t>(rivals) >= next.pairs.size();
  }

  [[nodiscard]] verdict judge(const sought_station& one, std::size_t candidate, std::size_t label) const {
    const std::optional<std::size_t> namesake = look_up(loose_[name_label], loosened(name_label, one.name));
    if (label != name_label && namesake == candidate) return verdict::confirmed;
    if (const std::optional<position> there = candidates_[candidate].location; there && one.location) {
      // Either file may have latitude and longitude swapped.
      const bool near = same_site(*one.location, *there) || same_site(*one.location, io::detail::swapped(*there));
      if (!near) return verdict::refuted;
      if (!namesake || label == name_label || !candidates_[*namesake].location ||
          flipq::detail::metres_between(*one.location, *there) <=
              flipq::detail::metres_between(*one.location, *candidates_[*namesake].location)) {
        return verdict::confirmed;
      }
    }
    if (label == name_label) return verdict::confirmed;
    return namesake ? verdict::refuted : verdict::unknown;
  }

  /// One station may be renamed, but where hardly any two names are alike, the list is of another system.
  [[nodiscard]] bool names_disagree(const std::vector<pairing>& pairs,
                                    const std::vector<sought_station>& sought) const {
    constexpr std::size_t telling_letters = 8;
    std::size_t compared = 0;
    std::size_t alike = 0;
    for (const pairing& pair : pairs) {
      const sought_station& one = sought[pair.sought];
      const std::string a = loosened(name_label, one.name);
      const std::string b = loosened(name_label, candidates_[pair.candidate].labels[name_label]);
      if (a.empty() || b.empty() || one.name == one.id) continue;
      ++compared;
      alike += a.find(b.substr(0, telling_letters)) != std::string::npos ||
               b.find(a.substr(0, telling_letters)) != std::string::npos;
    }
    return compared >= 10 && 5 * alike < compared;
  }

  [[nodiscard]] trial attempt(std::size_t label, const std::vector<sought_station>& sought) const {
    trial result{label};
    std::vector<bool> taken(candidates_.size());
    std::vector<pairing> respelled;
    for (std::size_t i = 0; i < sought.size(); ++i) {
      // Trip files without ids have names in their place.
      const std::string text(label == name_label && !sought[i].name.empty() ? sought[i].name : sought[i].id);
      if (const auto same = look_up(exact_[label], text)) {
        result.pairs.push_back({i, *same, judge(sought[i], *same, label), false});
        taken[*same] = true;
      } else if (const auto alike = look_up(loose_[label], loosened(label, text))) {
        respelled.push_back({i, *alike, judge(sought[i], *alike, label), true});
      }
    }
    // Where "81" and "081" are both in use, only a witness can show that they are one.
    for (const pairing& pair : respelled) {
      if (!taken[pair.candidate] || pair.evidence == verdict::confirmed) result.pairs.push_back(pair);
    }
    if (names_disagree(result.pairs, sought)) {
      for (pairing& pair : result.pairs) {
        if (pair.evidence == verdict::unknown) pair.evidence = verdict::refuted;
      }
    }
    for (const pairing& pair : result.pairs) {
      result.confirmed += pair.evidence == verdict::confirmed;
      ++(pair.evidence == verdict::refuted ? result.refuted : result.unrefuted);
    }
    return result;
  }

  const std::vector<station>& candidates_;
  std::array<label_index, label_count> exact_;
  std::array<label_index, label_count> loose_;
};

}  // namespace flipq::feeds::detail
