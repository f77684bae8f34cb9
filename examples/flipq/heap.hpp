// Makes fresh memory cheap for the program.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <thread>

#if defined(__GLIBC__) && defined(__linux__)
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace program {

/// Gives all threads one heap that is backed by huge pages, and keeps what is freed for reuse. On a virtual machine,
/// faulting in a month of trips 4 KiB at a time takes a good part of the run. This is a choice for a whole process,
/// so the library does not make it. Call it before any thread starts; it is only a hint, and changes no result.
/// 0 threads are all cores.
inline void use_huge_pages([[maybe_unused]] unsigned threads) {
#if defined(__GLIBC__) && defined(__linux__) && defined(MADV_HUGEPAGE)
  // One heap has one lock. Many threads would queue for it, and they share the cost of the faults anyway.
  constexpr unsigned most_threads = 4;
  if ((threads > 0 ? threads : std::thread::hardware_concurrency()) > most_threads) return;
  // The reserve is address space and not memory, but a limit on either would count it.
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return;
  }
  constexpr std::size_t reserve = std::size_t{1} << 30;
  constexpr int default_mappings = 65536;
  if (mallopt(M_ARENA_MAX, 1) == 0) return;  // Another allocator is in charge.
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_MMAP_MAX, 0);
  if (char* const volatile block = static_cast<char*>(std::malloc(reserve))) {
    const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    madvise(block + page - reinterpret_cast<std::uintptr_t>(block) % page, reserve - page, MADV_HUGEPAGE);
    std::free(block);
  }
  mallopt(M_MMAP_MAX, default_mappings);
#endif
}

}  // namespace program
