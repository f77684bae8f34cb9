// Finds rides that were read twice, as when a month is there both whole and in parts.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/io/detail/trips/id_table.hpp>
#include <flipq/io/detail/trips/trip_record.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <unordered_set>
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

  FLIPQ_DETAIL_INLINE std::uint64_t operator()(const trip_record& record) const {
    // One booking may cover several vehicles.
    const std::uint64_t vehicle = by_vehicle_ ? record.vehicle : 0;
    if (has_id(record)) {
      return mix(mix(std::uint64_t{record.ride} << 32 | record.unit[0], 0), vehicle << 32 ^ ticks(record.time[0], 600));
    }
    std::uint64_t hash = mix(std::uint64_t{record.unit[1]} << 32 | record.unit[0], 0);
    hash = mix(hash, ticks(record.time[0], step_));
    if (by_end_time_ && !std::isnan(record.time[1])) hash = mix(hash, ticks(record.time[1], step_));
    return mix(hash, vehicle);
  }

  /// Whether rows with this hash are one ride even within a file. Otherwise they may be friends riding together.
  [[nodiscard]] bool is_conclusive(const trip_record& record) const {
    return has_id(record) || (by_vehicle_ && record.vehicle != 0 && step_ == 1);
  }

 private:
  [[nodiscard]] bool has_id(const trip_record& record) const { return by_id_ && record.ride != 0; }
  /// A spreadsheet that shows only minutes has rounded to the second first.
  [[nodiscard]] std::uint64_t ticks(double time, std::uint64_t step) const {
    return static_cast<std::uint64_t>(static_cast<std::int64_t>(time + (step_ == 60 ? 0.5 : 0))) / step;
  }

  bool by_id_ = true;
  bool by_vehicle_ = true;
  bool by_end_time_ = true;
  std::uint64_t step_ = 1;
};

/// A Bloom filter whose bits for one hash lie in one word.
class hash_filter {
 public:
  /// `count` is the number of hashes that it will hold.
  explicit hash_filter(std::size_t count)
      : words_(std::bit_ceil(count / 6 + 2)), shift_(std::countl_zero(words_.size()) + 1) {}

  /// Gives whether the hash may have been added before.
  bool add(std::uint64_t hash) {
    const bool known = may_hold(hash);
    words_[hash >> shift_] |= bits_of(hash);
    return known;
  }

  [[nodiscard]] bool may_hold(std::uint64_t hash) const { return (~words_[hash >> shift_] & bits_of(hash)) == 0; }

  void prefetch([[maybe_unused]] std::uint64_t hash) const {
#if defined(__GNUC__)
    __builtin_prefetch(&words_[hash >> shift_], 1, 2);
#endif
  }

 private:
  static std::uint64_t bits_of(std::uint64_t hash) {
    const auto bit = [&](int at) { return std::uint64_t{1} << (hash >> at & 63); };
    return bit(12) | bit(18) | bit(24) | bit(30);
  }

  std::vector<std::uint64_t> words_;
  int shift_;
};

struct ride_suspect {
  std::uint64_t hash;
  trip_record* record;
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
    if (known_id || in_this_table <= kept || (i > 0 && identity.is_conclusive(record))) {
      record.state = finding::duplicate;
    } else if (++kept > 1 && record.ride == 0 && record.vehicle == 0 && record.state == finding::none) {
      record.state = finding::look_alike;
    }
  }
}

/// The hashes of each block's records.
using block_hashes = std::vector<std::vector<std::uint64_t>>;

/// Of the hashes whose low bits are `share`, every one that occurs twice, and a few that do not. `shares` is a power
/// of two.
inline std::vector<std::uint64_t> possible_repeats(const block_hashes& hashes, std::size_t share, std::size_t shares) {
  std::size_t count = 0;
  for (const auto& block : hashes) count += block.size();
  hash_filter seen(count / shares);
  std::vector<std::uint64_t> repeats;
  std::vector<std::uint64_t> own;
  for (const auto& block : hashes) {
    own.resize(block.size());
    std::size_t size = 0;
    for (const std::uint64_t hash : block) {
      own[size] = hash;
      size += (hash & (shares - 1)) == share ? 1 : 0;
    }
    // The filter outgrows the cache. Asking for a block's words first lets the waits for them overlap.
    for (std::size_t i = 0; i < size; ++i) seen.prefetch(own[i]);
    for (std::size_t i = 0; i < size; ++i) {
      if (seen.add(own[i])) repeats.push_back(own[i]);
    }
  }
  return repeats;
}

inline hash_filter filter_of_repeats(const block_hashes& hashes, unsigned threads) {
  std::vector<std::vector<std::uint64_t>> repeats(std::bit_floor(std::min(flipq::detail::thread_count(threads), 8U)));
  flipq::detail::parallel_for(repeats.size(), threads,
                              [&](std::size_t i) { repeats[i] = possible_repeats(hashes, i, repeats.size()); });
  std::size_t count = 0;
  for (const auto& some : repeats) count += some.size();
  hash_filter filter(4 * count);
  for (const auto& some : repeats) {
    for (const std::uint64_t hash : some) filter.add(hash);
  }
  return filter;
}

/// Two passes through small filters leave the few rows that need comparing, without a table of every ride.
inline void mark_duplicates(std::vector<trip_table>& tables, unsigned threads) {
  const ride_identity identity(tables);
  std::vector<std::pair<std::uint32_t, trip_block*>> blocks;
  for (std::uint32_t table = 0; table < tables.size(); ++table) {
    for (trip_block& block : tables[table].blocks) blocks.emplace_back(table, &block);
  }
  block_hashes hashes(blocks.size());
  flipq::detail::parallel_for(blocks.size(), threads, [&](std::size_t i) {
    const std::vector<trip_record>& records = blocks[i].second->records;
    hashes[i].resize(records.size());
    std::transform(records.begin(), records.end(), hashes[i].begin(), identity);
  });
  const hash_filter repeated = filter_of_repeats(hashes, threads);
  std::vector<std::vector<ride_suspect>> by_block(blocks.size());
  flipq::detail::parallel_for(blocks.size(), threads, [&](std::size_t i) {
    for (std::size_t row = 0; row < hashes[i].size(); ++row) {
      if (!repeated.may_hold(hashes[i][row])) continue;
      trip_record& record = blocks[i].second->records[row];
      if (record.is_kept()) by_block[i].push_back({hashes[i][row], &record, blocks[i].first});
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
