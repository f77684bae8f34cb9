// Kernels over floats, written once for any vector width and run at the widest that the processor has.
//
// Eigen fixes its width when it is compiled, so these use the vector types of GCC and Clang. Packs travel by
// reference only: by value, their calling convention would depend on the compiler's flags.
#pragma once

#include <flipq/detail/cpu.hpp>

#include <cstddef>

namespace flipq::detail {

/// The length of every array that a kernel walks is a multiple of this.
inline constexpr std::size_t widest_pack = 8;

/// A pack that may start at any float. A plain reference to a vector would promise Clang that it is aligned.
template <class Pack>
struct [[gnu::packed, gnu::may_alias]] unaligned {
  Pack all;
};

template <class Pack>
struct lanes_of {
  using pack = Pack;
  static constexpr std::size_t width = sizeof(Pack) / sizeof(float);  // NOLINT(bugprone-sizeof-expression)
  static FLIPQ_DETAIL_INLINE auto& at(float* values) { return *reinterpret_cast<unaligned<Pack>*>(values); }
  static FLIPQ_DETAIL_INLINE auto& at(const float* values) { return *reinterpret_cast<const unaligned<Pack>*>(values); }
};

/// The plain version, against which the others are tested.
struct one_lane : lanes_of<float> {
  static float sum(const pack& values) { return values; }
};

#if defined(__GNUC__)
using four_floats [[gnu::vector_size(16)]] = float;
using eight_floats [[gnu::vector_size(32)]] = float;

struct four_lanes : lanes_of<four_floats> {
  static FLIPQ_DETAIL_INLINE float sum(const pack& v) {
    const pack folded = v + pack{v[2], v[3], v[2], v[3]};
    return folded[0] + folded[1];
  }
};

struct eight_lanes : lanes_of<eight_floats> {
  static FLIPQ_DETAIL_INLINE float sum(const pack& v) {
    return four_lanes::sum(four_floats{v[0], v[1], v[2], v[3]} + four_floats{v[4], v[5], v[6], v[7]});
  }
};
static_assert(four_lanes::width == 4 && eight_lanes::width == widest_pack);
using portable_lanes = four_lanes;
#else
using portable_lanes = one_lane;
#endif

#if FLIPQ_DETAIL_HAS_AVX2_PATH
template <class Kernel>
FLIPQ_DETAIL_AVX2 void run_with_avx2(Kernel& kernel) {
  kernel.template run<eight_lanes>();
}
#endif

/// Calls the always-inline `kernel.run<Lanes>()`.
template <class Kernel>
void run_widest(Kernel&& kernel) {
#if FLIPQ_DETAIL_HAS_AVX2_PATH
  if (has_avx2()) return run_with_avx2(kernel);
#endif
  kernel.template run<portable_lanes>();
}

}  // namespace flipq::detail
