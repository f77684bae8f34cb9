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

/// The plain version, against which the others are tested.
struct one_lane {
  using pack = float;
  static constexpr std::size_t width = 1;
  static pack& at(float* values) { return *values; }
  static const pack& at(const float* values) { return *values; }
  static float sum(const pack& values) { return values; }
};

#if defined(__GNUC__)
struct four_lanes {
  using pack [[gnu::vector_size(16), gnu::aligned(4), gnu::may_alias]] = float;
  static constexpr std::size_t width = 4;
  static FLIPQ_DETAIL_INLINE pack& at(float* values) { return *reinterpret_cast<pack*>(values); }
  static FLIPQ_DETAIL_INLINE const pack& at(const float* values) { return *reinterpret_cast<const pack*>(values); }
  static FLIPQ_DETAIL_INLINE float sum(const pack& v) {
    const pack folded = v + pack{v[2], v[3], v[2], v[3]};
    return folded[0] + folded[1];
  }
};

struct eight_lanes {
  using pack [[gnu::vector_size(32), gnu::aligned(4), gnu::may_alias]] = float;
  static constexpr std::size_t width = 8;
  static FLIPQ_DETAIL_INLINE pack& at(float* values) { return *reinterpret_cast<pack*>(values); }
  static FLIPQ_DETAIL_INLINE const pack& at(const float* values) { return *reinterpret_cast<const pack*>(values); }
  static FLIPQ_DETAIL_INLINE float sum(const pack& v) {
    return four_lanes::sum(four_lanes::pack{v[0], v[1], v[2], v[3]} + four_lanes::pack{v[4], v[5], v[6], v[7]});
  }
};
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
