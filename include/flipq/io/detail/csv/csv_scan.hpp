// Finds the cells and rows of delimited text.
//
// Quoting is that of RFC 4180, read as leniently as spreadsheets do: a quote opens a cell only at the cell's start,
// and is an ordinary character elsewhere. A line ends with LF, CR LF or CR.
#pragma once

#include <flipq/detail/cpu.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <string_view>
#include <vector>

#if FLIPQ_DETAIL_HAS_AVX2_PATH
#include <immintrin.h>
#endif

namespace flipq::io::detail {

/// Where the cells of a text lie. The vectors only grow, so that one index serves many texts without allocating.
struct cell_index {
  struct row_start {
    std::uint32_t cell = 0;  ///< An index into `starts`.
    std::uint32_t line = 0;  ///< The line ends before it.
  };

  /// The offset of each cell; it ends one byte before the next starts. The LF of a CR LF ends an empty row.
  std::vector<std::uint32_t> starts;
  /// One for each whole row, and one for whatever follows the last.
  std::vector<row_start> rows;
  std::size_t row_count = 0;

  /// The bytes and the lines that the whole rows take up.
  [[nodiscard]] std::size_t bytes() const { return starts[rows[row_count].cell]; }
  [[nodiscard]] std::size_t lines() const { return rows[row_count].line; }

  /// Makes room for `more` entries after the given numbers of cells and rows.
  void make_room(std::size_t cell_count, std::size_t rows_so_far, std::size_t more) {
    if (starts.size() <= cell_count + more) starts.resize(2 * (cell_count + more));
    if (rows.size() <= rows_so_far + more) rows.resize(2 * (rows_so_far + more));
  }
};

/// The definition of the format, a byte at a time.
inline void scan_plain(std::string_view text, char separator, cell_index& index) {
  enum class state { cell_start, bare, quoted, after_quote };
  state now = state::cell_start;
  std::uint32_t cells = 0;
  std::uint32_t lines = 0;
  index.row_count = 0;
  index.make_room(0, 0, 1);
  for (std::uint32_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool line_end = c == '\n' || c == '\r';
    if (line_end && (c == '\r' || at == 0 || text[at - 1] != '\r')) ++lines;
    if (now == state::quoted) {
      if (c == '"') now = state::after_quote;
    } else if (line_end || c == separator) {
      index.make_room(cells, index.row_count, 1);
      index.starts[++cells] = at + 1;
      if (line_end) index.rows[++index.row_count] = {cells, lines};
      now = state::cell_start;
    } else if (c == '"' && now != state::bare) {
      now = state::quoted;
    } else if (c != ' ' || now != state::cell_start) {
      now = state::bare;
    }
  }
}

#if FLIPQ_DETAIL_HAS_AVX2_PATH

/// A bit for each of 64 bytes that equals `c`.
FLIPQ_DETAIL_AVX2 FLIPQ_DETAIL_INLINE std::uint64_t equal_bits(const char* block, char c) {
  const __m256i wanted = _mm256_set1_epi8(c);
  const auto* const halves = reinterpret_cast<const __m256i*>(block);
  const auto low =
      static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_loadu_si256(halves), wanted)));
  const auto high =
      static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_loadu_si256(halves + 1), wanted)));
  return std::uint64_t{high} << 32 | low;
}

/// Each bit becomes the parity of the bits up to it: a carry-less product with all ones.
FLIPQ_DETAIL_AVX2 FLIPQ_DETAIL_INLINE std::uint64_t running_parity(std::uint64_t bits) {
  const __m128i product = _mm_clmulepi64_si128(_mm_cvtsi64_si128(static_cast<long long>(bits)), _mm_set1_epi8(-1), 0);
  return static_cast<std::uint64_t>(_mm_cvtsi128_si64(product));
}

/// Writes `base` plus the place of each set bit. It writes in eights, past the last, to spare a branch on their number.
FLIPQ_DETAIL_AVX2 FLIPQ_DETAIL_INLINE void write_places(std::uint64_t bits, std::uint32_t base, std::uint32_t* out) {
  do {
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i) {
      std::uint32_t place = base + static_cast<std::uint32_t>(_tzcnt_u64(bits));
      asm("" : "+r"(place));  // Keeps the compiler from packing the eight into a vector, which is slower.
      *out++ = place;
      bits = _blsr_u64(bits);
    }
  } while (bits != 0);
}

/// A bit for each byte of a block that ends a cell, a row or a line.
struct block_ends {
  std::uint64_t cells;
  std::uint64_t rows;
  std::uint64_t lines;
};

/// Tells quoted bytes by the parity of the quotes before them. That is right only if every opening quote starts its
/// cell or doubles a quote.
struct block_classifier {
  std::uint64_t stray_quotes = 0;  ///< Not 0 once a quote has done neither.
  // What the last byte of the block before was.
  std::uint64_t in_quotes = 0;  ///< All ones or all zeros.
  std::uint64_t may_open = 1;
  std::uint64_t after_return = 0;

  FLIPQ_DETAIL_AVX2 FLIPQ_DETAIL_INLINE block_ends next(const char* block, char separator) {
    return next(equal_bits(block, '"'), equal_bits(block, '\r'), equal_bits(block, '\n'), equal_bits(block, separator));
  }

  FLIPQ_DETAIL_AVX2 FLIPQ_DETAIL_INLINE block_ends next(std::uint64_t quotes, std::uint64_t returns,
                                                        std::uint64_t feeds, std::uint64_t separators) {
    const std::uint64_t marks = separators | returns | feeds;
    const std::uint64_t quoted = running_parity(quotes) ^ in_quotes;
    const std::uint64_t lines = returns | (feeds & ~(returns << 1 | after_return));
    stray_quotes |= quotes & quoted & ~((marks | quotes) << 1 | may_open);
    in_quotes = 0 - (quoted >> 63);
    may_open = (marks | quotes) >> 63;
    after_return = returns >> 63;
    return {marks & ~quoted, (returns | feeds) & ~quoted, lines};
  }
};

/// Writes after `last_row` the rows that end in a block, and moves past them. `so_far` counts cells and lines.
FLIPQ_DETAIL_AVX2 FLIPQ_DETAIL_INLINE void write_rows(const block_ends& ends, cell_index::row_start& so_far,
                                                      cell_index::row_start*& last_row) {
  const auto count = [](std::uint64_t bits) { return static_cast<std::uint32_t>(std::popcount(bits)); };
  // Most blocks end one row or none. Writing one either way is quicker than a branch that cannot be predicted.
  std::uint64_t rows = ends.rows;
  do {
    const std::uint64_t up_to_row_end = _blsmsk_u64(rows);
    last_row[1] = {so_far.cell + count(ends.cells & up_to_row_end), so_far.line + count(ends.lines & up_to_row_end)};
    last_row += rows != 0 ? 1 : 0;
    rows = _blsr_u64(rows);
  } while (rows != 0);
  so_far = {so_far.cell + count(ends.cells), so_far.line + count(ends.lines)};
}

/// Adds to `index` the blocks that start at `offset`.
FLIPQ_DETAIL_AVX2 FLIPQ_DETAIL_INLINE void index_blocks(std::span<const block_ends> blocks, std::uint32_t offset,
                                                        cell_index::row_start& so_far, cell_index& index) {
  index.make_room(so_far.cell, index.row_count, 64 * blocks.size() + 8);
  std::uint32_t* const starts = index.starts.data();
  cell_index::row_start* last_row = &index.rows[index.row_count];
  for (const block_ends& ends : blocks) {
    write_places(ends.cells, offset + 1, starts + so_far.cell + 1);
    write_rows(ends, so_far, last_row);
    offset += 64;
  }
  index.row_count = static_cast<std::size_t>(last_row - index.rows.data());
}

/// As scan_plain(), 64 bytes at a time. Gives false, and an index of no use, where a quote stands within a bare cell.
FLIPQ_DETAIL_AVX2 inline bool scan_avx2(std::string_view text, char separator, cell_index& index) {
  block_classifier classifier;
  cell_index::row_start so_far;
  std::array<block_ends, 64> blocks;
  index.row_count = 0;
  index.make_room(0, 0, 1);
  // Classifying a stretch and then indexing it is quicker than doing both to each block, as the steps overlap better.
  for (std::size_t at = 0; at < text.size() && classifier.stray_quotes == 0; at += 64 * blocks.size()) {
    const std::string_view stretch = text.substr(at, 64 * blocks.size());
    std::size_t count = 0;
    for (; count < stretch.size() / 64; ++count) blocks[count] = classifier.next(&stretch[64 * count], separator);
    if (std::array<char, 64> last{}; stretch.copy(last.data(), last.size(), 64 * count) > 0) {
      blocks[count++] = classifier.next(last.data(), separator);
    }
    index_blocks({blocks.data(), count}, static_cast<std::uint32_t>(at), so_far, index);
  }
  return classifier.stray_quotes == 0;
}

/// As write_places(), in sixteens.
FLIPQ_DETAIL_AVX512 FLIPQ_DETAIL_INLINE void compress_places(std::uint64_t bits, std::uint32_t base,
                                                             std::uint32_t* out) {
  static constexpr auto counting = [] {
    std::array<std::uint8_t, 64> numbers{};
    std::iota(numbers.begin(), numbers.end(), std::uint8_t{0});
    return numbers;
  }();
  constexpr __mmask16 all = 0xFFFF;  // GCC 12 warns about its own forms without a mask.
  __m512i places = _mm512_maskz_compress_epi8(bits, _mm512_loadu_si512(counting.data()));
  for (int left = std::popcount(bits);; left -= 16, out += 16) {
    const __m512i first = _mm512_maskz_cvtepu8_epi32(all, _mm512_maskz_extracti32x4_epi32(0xF, places, 0));
    _mm512_storeu_si512(out, _mm512_maskz_add_epi32(all, first, _mm512_set1_epi32(static_cast<int>(base))));
    if (left <= 16) return;
    places = _mm512_maskz_alignr_epi32(all, places, places, 4);
  }
}

FLIPQ_DETAIL_AVX512 FLIPQ_DETAIL_INLINE std::uint64_t equal_bits(__m512i block, char c) {
  return _mm512_cmpeq_epi8_mask(block, _mm512_set1_epi8(c));
}

/// As scan_avx2(), with a block in one register.
FLIPQ_DETAIL_AVX512 inline bool scan_avx512(std::string_view text, char separator, cell_index& index) {
  constexpr std::size_t stretch = 4096;
  block_classifier classifier;
  cell_index::row_start so_far;
  index.row_count = 0;
  index.make_room(0, 0, 1);
  for (std::size_t at = 0; at < text.size() && classifier.stray_quotes == 0;) {
    index.make_room(so_far.cell, index.row_count, stretch + 16);
    std::uint32_t* const starts = index.starts.data();
    cell_index::row_start* last_row = &index.rows[index.row_count];
    for (const std::size_t end = std::min(text.size(), at + stretch); at < end; at += 64) {
      const __m512i block = end - at >= 64 ? _mm512_loadu_si512(&text[at])
                                           : _mm512_maskz_loadu_epi8((std::uint64_t{1} << (end - at)) - 1, &text[at]);
      const block_ends ends = classifier.next(equal_bits(block, '"'), equal_bits(block, '\r'), equal_bits(block, '\n'),
                                              equal_bits(block, separator));
      compress_places(ends.cells, static_cast<std::uint32_t>(at + 1), starts + so_far.cell + 1);
      write_rows(ends, so_far, last_row);
    }
    index.row_count = static_cast<std::size_t>(last_row - index.rows.data());
  }
  return classifier.stray_quotes == 0;
}

#endif

/// Indexes the whole rows of `text`, which starts at a row's start and is shorter than 4 GiB.
inline void scan(std::string_view text, char separator, cell_index& index) {
#if FLIPQ_DETAIL_HAS_AVX2_PATH
  const auto vector_scan = flipq::detail::has_avx512() ? scan_avx512 : scan_avx2;
  if (flipq::detail::has_avx2() && vector_scan(text, separator, index)) return;
#endif
  scan_plain(text, separator, index);
}

}  // namespace flipq::io::detail
