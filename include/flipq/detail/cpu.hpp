// Run-time choice of vector instructions, so that no consumer needs a compiler flag.
//
// A tuned kernel is an always-inline body with two thin callers: a plain one, and one marked FLIPQ_DETAIL_AVX2 that
// runs only where has_avx2() holds. FLIPQ_DETAIL_AVX512 and has_avx512() are the same for the next width.
#pragma once

#if defined(__x86_64__) && defined(__GNUC__)
#define FLIPQ_DETAIL_HAS_AVX2_PATH 1
#define FLIPQ_DETAIL_AVX2 __attribute__((target("avx2,fma,bmi,bmi2,popcnt,pclmul")))
#define FLIPQ_DETAIL_AVX512 __attribute__((target("avx2,fma,bmi,bmi2,popcnt,pclmul,avx512f,avx512bw,avx512vbmi2")))
#else
#define FLIPQ_DETAIL_HAS_AVX2_PATH 0
#define FLIPQ_DETAIL_AVX2
#endif

#if defined(__GNUC__)
#define FLIPQ_DETAIL_INLINE inline __attribute__((always_inline))
#else
#define FLIPQ_DETAIL_INLINE inline
#endif

namespace flipq::detail {

inline bool has_avx2() {
#if FLIPQ_DETAIL_HAS_AVX2_PATH
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2") &&
         __builtin_cpu_supports("pclmul");
#else
  return false;
#endif
}

inline bool has_avx512() {
#if FLIPQ_DETAIL_HAS_AVX2_PATH
  return has_avx2() && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi2");
#else
  return false;
#endif
}

}  // namespace flipq::detail
