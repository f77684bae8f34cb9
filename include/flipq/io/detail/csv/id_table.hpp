// Numbers the ids in a table's cells, without allocating for an id that was seen before.
#pragma once

#include <flipq/detail/cpu.hpp>
#include <flipq/io/detail/csv/csv_chunk.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

namespace flipq::io::detail {

inline std::uint64_t load_word(const char* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

/// Folds `value` into `hash`. The high bits of the result are the best mixed.
inline std::uint64_t mix(std::uint64_t hash, std::uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15;
  return (hash ^ hash >> 32) * 0xD6E8FEB86659FD93;
}

/// An id in two words: its bytes if there are at most 16, and otherwise a hash of its front and its last 8.
struct id_key {
  std::uint64_t low = 0;
  std::uint64_t high = 0;
  std::string_view text{};

  /// `cell` lies in a csv_chunk, whose padding lets 16 bytes be read whatever its length.
  FLIPQ_DETAIL_INLINE void assign(std::string_view cell) {
    static_assert(chunk_padding >= 16);
    static constexpr std::array<std::uint64_t, 4> ones_then_zeros{~std::uint64_t{0}, ~std::uint64_t{0}, 0, 0};
    text = cell;
    if (cell.size() > 16) {
      std::uint64_t front = mix(cell.size(), load_word(cell.data()));
      for (std::size_t at = 8; at + 8 < cell.size(); at += 8) {
        front = (std::rotl(front, 29) ^ load_word(cell.data() + at)) * 0x9E3779B97F4A7C15;
      }
      low = front;
      high = load_word(cell.data() + cell.size() - 8);
      return;
    }
    const char* const mask = reinterpret_cast<const char*>(ones_then_zeros.data()) + 16 - cell.size();
    low = load_word(cell.data()) & load_word(mask);
    high = load_word(cell.data() + 8) & load_word(mask + 8);
  }

  FLIPQ_DETAIL_INLINE static id_key of(std::string_view cell) {
    id_key key;
    key.assign(cell);
    return key;
  }

  [[nodiscard]] std::uint64_t hash() const { return mix(low, high * 0xC2B2AE3D27D4EB4F); }
};

/// Ids are numbered from 1 in the order of their first sight. The key of an empty cell is always 0.
class id_table {
 public:
  id_table() { add({}); }

  FLIPQ_DETAIL_INLINE std::uint32_t number_of(const id_key& key) {
    for (std::size_t at = key.hash() >> shift_;; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at] == vacant) return add(key);
      const entry& known = entries_[slots_[at]];
      const bool alike = ((known.low ^ key.low) | (known.high ^ key.high) | (known.size ^ key.text.size())) == 0;
      if (alike && (known.size <= 16 || texts_[slots_[at]] == key.text)) return slots_[at];
    }
  }

  /// One more than the highest number.
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] const std::string& text(std::size_t number) const { return texts_[number]; }
  [[nodiscard]] std::uint64_t low_word(std::size_t number) const { return entries_[number].low; }

 private:
  struct entry {
    std::uint64_t low;
    std::uint64_t high;
    std::size_t size;
  };
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};

  std::uint32_t add(const id_key& key) {
    const auto number = static_cast<std::uint32_t>(entries_.size());
    entries_.push_back({key.low, key.high, key.text.size()});
    texts_.emplace_back(key.text);
    // The slots are kept sparse, because each collision costs a mispredicted branch.
    if (entries_.size() * 8 > slots_.size()) {
      slots_.assign(slots_.size() * 2, vacant);
      --shift_;
      for (std::uint32_t earlier = 0; earlier < number; ++earlier) place(earlier);
    }
    place(number);
    return number;
  }

  void place(std::uint32_t number) {
    std::size_t at = id_key{entries_[number].low, entries_[number].high}.hash() >> shift_;
    while (slots_[at] != vacant) at = (at + 1) & (slots_.size() - 1);
    slots_[at] = number;
  }

  int shift_ = 64 - 10;
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(1 << 10, vacant);
  std::vector<entry> entries_;
  std::vector<std::string> texts_;
};

}  // namespace flipq::io::detail
