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
#include <cstring>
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

/// As scan_plain(), 64 bytes at a time, by the parity of quotes. That is right only if every opening quote starts its
/// cell or doubles a quote; where one does not, the result is false and the index is of no use.
FLIPQ_DETAIL_AVX2 inline bool scan_avx2(std::string_view text, char separator, cell_index& index) {
  constexpr std::size_t stretch = 4096;
  std::uint32_t cells = 0;
  std::uint32_t lines = 0;
  std::size_t row_count = 0;
  std::uint64_t in_quotes = 0;  // All ones or all zeros; this and the next two carry over from the block before.
  std::uint64_t may_open = 1;
  std::uint64_t after_return = 0;
  std::uint64_t stray_quotes = 0;
  std::array<char, 64> last_block{};
  index.make_room(0, 0, 1);
  for (std::size_t at = 0; at < text.size() && stray_quotes == 0;) {
    index.make_room(cells, row_count, stretch + 8);
    std::uint32_t* const starts = index.starts.data();
    cell_index::row_start* const rows = index.rows.data();
    for (const std::size_t end = std::min(at + stretch, text.size()); at < end; at += 64) {
      const char* block = text.data() + at;
      if (end - at < 64) block = static_cast<const char*>(std::memcpy(last_block.data(), block, end - at));
      const std::uint64_t quotes = equal_bits(block, '"');
      const std::uint64_t returns = equal_bits(block, '\r');
      const std::uint64_t feeds = equal_bits(block, '\n');
      const std::uint64_t marks = equal_bits(block, separator) | returns | feeds;
      const std::uint64_t quoted = running_parity(quotes) ^ in_quotes;
      const std::uint64_t cell_ends = marks & ~quoted;
      const std::uint64_t line_ends = returns | (feeds & ~(returns << 1 | after_return));
      stray_quotes |= quotes & quoted & ~((marks | quotes) << 1 | may_open);
      in_quotes = 0 - (quoted >> 63);
      may_open = (marks | quotes) >> 63;
      after_return = returns >> 63;
      write_places(cell_ends, static_cast<std::uint32_t>(at + 1), starts + cells + 1);
      // Most blocks end one row or none. Writing one either way is quicker than a branch that cannot be predicted.
      std::uint64_t row_ends = (returns | feeds) & ~quoted;
      do {
        const std::uint64_t so_far = _blsmsk_u64(row_ends);
        rows[row_count + 1] = {cells + static_cast<std::uint32_t>(std::popcount(cell_ends & so_far)),
                               lines + static_cast<std::uint32_t>(std::popcount(line_ends & so_far))};
        row_count += row_ends != 0 ? 1 : 0;
        row_ends = _blsr_u64(row_ends);
      } while (row_ends != 0);
      cells += static_cast<std::uint32_t>(std::popcount(cell_ends));
      lines += static_cast<std::uint32_t>(std::popcount(line_ends));
    }
  }
  index.row_count = row_count;
  return stray_quotes == 0;
}

#endif

/// Indexes the whole rows of `text`, which starts at a row's start and is shorter than 4 GiB.
inline void scan(std::string_view text, char separator, cell_index& index) {
#if FLIPQ_DETAIL_HAS_AVX2_PATH
  if (flipq::detail::has_avx2() && scan_avx2(text, separator, index)) return;
#endif
  scan_plain(text, separator, index);
}

}  // namespace flipq::io::detail
