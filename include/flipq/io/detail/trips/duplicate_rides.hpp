// Finds rides that were read twice, as when a month is there both whole and in parts.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/io/detail/csv/id_table.hpp>
#include <flipq/io/detail/trips/trip_record.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <unordered_set>
#include <utility>
#include <vector>

namespace flipq::io::detail {

/// A hash that two rows share if they can be one ride.
///
/// An id alone does not do, since some operators number each file's rides from 1. So a ride is its id with the place
/// and rough time of its start. Where any table lacks ids, a ride is its places and times, as finely as all tables give
/// them.
class ride_identity {
 public:
  explicit ride_identity(const std::vector<trip_table>& tables) {
    for (const trip_table& table : tables) {
      if (table.blocks.empty()) continue;
      by_id_ = by_id_ && table.layout.ride && !table.layout.ride_is_row_number;
      by_vehicle_ = by_vehicle_ && table.layout.vehicle;
      by_end_time_ = by_end_time_ && table.layout.ends[1].time;
      if (!table.evidence.has_seconds) step_ = 60;
    }
  }

  FLIPQ_DETAIL_INLINE std::uint64_t operator()(const trip_block& block, std::size_t row) const {
    const trip_record& record = block.records[row];
    // One booking may cover several vehicles.
    const std::uint64_t vehicle = by_vehicle_ ? block.vehicle_of(row) : 0;
    if (has_id(record)) {
      return mix(mix(std::uint64_t{record.ride} << 32 | record.unit[0], 0),
                 vehicle << 32 ^ seconds(record.time[0]) / 600);
    }
    std::uint64_t hash = mix(std::uint64_t{record.unit[1]} << 32 | record.unit[0], 0);
    hash = mix(hash, ticks(record.time[0]));
    if (by_end_time_ && !std::isnan(record.time[1])) hash = mix(hash, ticks(record.time[1]));
    return mix(hash, vehicle);
  }

  /// Whether rows with this hash are one ride even within a file. Otherwise they may be friends riding together.
  [[nodiscard]] bool is_conclusive(const trip_record& record, std::uint32_t vehicle) const {
    return has_id(record) || (by_vehicle_ && vehicle != 0 && step_ == 1);
  }

 private:
  [[nodiscard]] bool has_id(const trip_record& record) const { return by_id_ && record.ride != 0; }
  /// A spreadsheet that shows only minutes has rounded to the second first.
  [[nodiscard]] std::uint64_t seconds(double time) const {
    return static_cast<std::uint64_t>(static_cast<std::int64_t>(time + (step_ == 60 ? 0.5 : 0)));
  }
  [[nodiscard]] std::uint64_t ticks(double time) const { return step_ == 60 ? seconds(time) / 60 : seconds(time); }

  bool by_id_ = true;
  bool by_vehicle_ = true;
  bool by_end_time_ = true;
  std::uint64_t step_ = 1;
};

/// A Bloom filter whose bits for one key lie in one word.
class key_filter {
 public:
  /// `count` is the number of keys that it will hold.
  explicit key_filter(std::size_t count)
      : words_(std::bit_ceil(count / 4 + 2)), shift_(std::countl_zero(words_.size()) + 1) {}

  /// Gives whether the key may have been added before.
  bool add(std::uint32_t key) {
    const bool known = may_hold(key);
    words_[spread(key) >> shift_] |= bits_of(spread(key));
    return known;
  }

  [[nodiscard]] bool may_hold(std::uint32_t key) const {
    return (~words_[spread(key) >> shift_] & bits_of(spread(key))) == 0;
  }

 private:
  static std::uint64_t spread(std::uint32_t key) { return key * 0x9E3779B97F4A7C15; }
  static std::uint64_t bits_of(std::uint64_t hash) {
    const auto bit = [&](int at) { return std::uint64_t{1} << (hash >> at & 63); };
    return bit(18) | bit(24) | bit(30) | bit(36);
  }

  std::vector<std::uint64_t> words_;
  int shift_;
};

struct ride_suspect {
  std::uint64_t hash;
  trip_record* record;
  std::uint32_t vehicle;
  std::uint32_t table;
};

/// Marks the duplicates among rows that share a hash, which are in the order of reading. Where nothing is conclusive,
/// the rides are as many as the one file with most such rows has.
inline void judge_rides(std::span<const ride_suspect> group, const ride_identity& identity) {
  std::unordered_set<std::uint32_t> ids;
  std::size_t kept = 0;
  std::size_t in_this_table = 0;
  for (std::size_t i = 0; i < group.size(); ++i) {
    trip_record& record = *group[i].record;
    if (i > 0 && group[i].table != group[i - 1].table) in_this_table = 0;
    const bool known_id = record.ride != 0 && !ids.insert(record.ride).second;
    const bool known_here = known_id && in_this_table >= kept;
    if (!known_here) ++in_this_table;
    if (known_id || in_this_table <= kept || (i > 0 && identity.is_conclusive(record, group[i].vehicle))) {
      record.state = finding::duplicate;
    } else if (++kept > 1 && record.ride == 0 && group[i].vehicle == 0 && record.state == finding::none) {
      record.state = finding::look_alike;
    }
  }
}

/// The keys of one block's records, sorted into parts. The filter of one part of all blocks then fits in the cache.
class ride_keys {
 public:
  static constexpr std::size_t parts = 32;

  ride_keys() = default;
  ride_keys(const trip_block& block, const ride_identity& identity) : keys_(block.records.size()) {
    std::vector<std::uint64_t> hashes(keys_.size());
    std::array<std::uint32_t, parts> sizes{};
    for (std::size_t row = 0; row < hashes.size(); ++row) ++sizes[part_of(hashes[row] = identity(block, row))];
    std::exclusive_scan(sizes.begin(), sizes.end(), ends_.begin() + 1, std::uint32_t{0});
    for (const std::uint64_t hash : hashes) keys_[ends_[part_of(hash) + 1]++] = key_of(hash);
  }

  [[nodiscard]] std::span<const std::uint32_t> part(std::size_t i) const {
    return std::span(keys_).subspan(ends_[i], ends_[i + 1] - ends_[i]);
  }

  static std::uint32_t key_of(std::uint64_t hash) { return static_cast<std::uint32_t>(hash >> 27); }

 private:
  static std::size_t part_of(std::uint64_t hash) { return hash >> 59; }

  std::vector<std::uint32_t> keys_;
  std::array<std::uint32_t, parts + 1> ends_{};
};

struct repeated_keys {
  key_filter filter;         ///< Holds every key that occurs twice, and a few that do not.
  std::vector<bool> blocks;  ///< Whether each has such a key.
};

/// The keys of one part that occur more than once, each with its block.
inline std::vector<std::pair<std::uint32_t, std::size_t>> repeats_in(const std::vector<ride_keys>& blocks,
                                                                     std::size_t part) {
  std::vector<std::uint32_t> keys;
  std::vector<std::size_t> ends;
  ends.reserve(blocks.size());
  for (const ride_keys& block : blocks) {
    keys.insert(keys.end(), block.part(part).begin(), block.part(part).end());
    ends.push_back(keys.size());
  }
  key_filter seen(keys.size());
  key_filter again(keys.size() / 2);
  for (const std::uint32_t key : keys) {
    if (seen.add(key)) again.add(key);
  }
  std::vector<std::pair<std::uint32_t, std::size_t>> likely;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (again.may_hold(keys[i]))
      likely.emplace_back(keys[i], std::upper_bound(ends.begin(), ends.end(), i) - ends.begin());
  }
  std::sort(likely.begin(), likely.end());
  std::vector<std::pair<std::uint32_t, std::size_t>> repeats;
  for (std::size_t i = 0; i < likely.size(); ++i) {
    const auto shares_key = [&](std::size_t other) {
      return other < likely.size() && likely[other].first == likely[i].first;
    };
    if (shares_key(i - 1) || shares_key(i + 1)) repeats.push_back(likely[i]);
  }
  return repeats;
}

inline repeated_keys find_repeats(const std::vector<ride_keys>& blocks, unsigned threads) {
  std::array<std::vector<std::pair<std::uint32_t, std::size_t>>, ride_keys::parts> repeats;
  flipq::detail::parallel_for(repeats.size(), blocks.size() > 1 ? threads : 1,
                              [&](std::size_t part) { repeats[part] = repeats_in(blocks, part); });
  std::size_t count = 0;
  for (const auto& some : repeats) count += some.size();
  repeated_keys found{key_filter(2 * count), std::vector<bool>(blocks.size())};
  for (const auto& some : repeats) {
    for (const auto& [key, block] : some) {
      found.filter.add(key);
      found.blocks[block] = true;
    }
  }
  return found;
}

/// Two passes through small filters leave the few rows that need comparing, without a table of every ride. `keys` are
/// those of the tables' blocks, in order.
inline void mark_duplicates(std::vector<trip_table>& tables, const ride_identity& identity, std::vector<ride_keys> keys,
                            unsigned threads) {
  const repeated_keys repeated = find_repeats(std::exchange(keys, {}), threads);
  std::vector<std::pair<std::uint32_t, trip_block*>> blocks;
  for (std::uint32_t table = 0; table < tables.size(); ++table) {
    for (trip_block& block : tables[table].blocks) blocks.emplace_back(table, &block);
  }
  std::vector<std::vector<ride_suspect>> by_block(blocks.size());
  flipq::detail::parallel_for(blocks.size(), threads, [&](std::size_t i) {
    if (!repeated.blocks[i]) return;
    trip_block& block = *blocks[i].second;
    for (std::size_t row = 0; row < block.records.size(); ++row) {
      const std::uint64_t hash = identity(block, row);
      if (!repeated.filter.may_hold(ride_keys::key_of(hash)) || !block.records[row].is_kept()) continue;
      by_block[i].push_back({hash, &block.records[row], block.vehicle_of(row), blocks[i].first});
    }
  });
  std::vector<ride_suspect> suspects;
  for (const auto& some : by_block) suspects.insert(suspects.end(), some.begin(), some.end());
  std::stable_sort(suspects.begin(), suspects.end(), [](const auto& a, const auto& b) { return a.hash < b.hash; });
  for (auto first = suspects.begin(), last = first; first != suspects.end(); first = last) {
    last = std::find_if(first, suspects.end(), [&](const ride_suspect& other) { return other.hash != first->hash; });
    if (last - first > 1) judge_rides({first, last}, identity);
  }
}

}  // namespace flipq::io::detail
