// The thread loop. Callers write each result to its own slot, so the thread count changes nothing.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace flipq::detail {

/// The number of threads to use when `requested` were asked for; 0 asks for all cores.
inline unsigned thread_count(unsigned requested) {
  return requested > 0 ? requested : std::max(1U, std::thread::hardware_concurrency());
}

/// No template, so that the threads' code is compiled once and not for each loop.
inline void run_on_threads(std::size_t count, unsigned threads, const void* body,
                           void (*call)(const void*, std::size_t)) {
  std::atomic<std::size_t> next{0};
  std::mutex failure_mutex;
  std::exception_ptr failure;
  std::size_t failed_index = count;
  const auto work = [&] {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        call(body, index);
      } catch (...) {
        next = count;
        const std::lock_guard lock(failure_mutex);
        if (index < failed_index) {
          failed_index = index;
          failure = std::current_exception();
        }
      }
    }
  };
  const std::size_t wanted = std::min<std::size_t>(thread_count(threads), count);
  std::vector<std::thread> others;
  others.reserve(wanted);
  try {
    while (others.size() + 1 < wanted) others.emplace_back(work);
  } catch (const std::system_error&) {
    // The system has no more threads to give; those that started share the work.
  }
  work();
  for (auto& thread : others) thread.join();
  if (failure) std::rethrow_exception(failure);
}

/// Calls `body(index)` for each index below `count`. Rethrows the exception of the lowest index that threw.
template <class Body>
void parallel_for(std::size_t count, unsigned threads, const Body& body) {
  run_on_threads(count, threads, &body,
                 [](const void* erased, std::size_t index) { (*static_cast<const Body*>(erased))(index); });
}

/// A few copies of `empty`, to one of which `add(tally, index)` has added each index below `count`. Their number
/// depends on the threads, so they suit only sums that are exact.
template <class Tally, class Add>
std::vector<Tally> parallel_tallies(std::size_t count, unsigned threads, const Tally& empty, const Add& add) {
  constexpr unsigned most_useful = 8;  // They are summed on one thread.
  std::vector<Tally> tallies(std::min<std::size_t>(std::min(thread_count(threads), most_useful), count));
  std::atomic<std::size_t> next{0};
  parallel_for(tallies.size(), threads, [&](std::size_t share) {
    Tally own = empty;
    for (std::size_t index = next++; index < count; index = next++) add(own, index);
    tallies[share] = std::move(own);
  });
  return tallies;
}

}  // namespace flipq::detail
