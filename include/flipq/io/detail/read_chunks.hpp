// Reads a table on several threads, with the result of reading it on one.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/io/detail/csv_chunk.hpp>
#include <flipq/io/detail/table.hpp>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>

namespace flipq::io::detail {

/// Gives whether `ready()` came true within about the time of one chunk. Waking a thread that slept takes as long.
template <class Condition>
bool soon(const Condition& ready) {
  for (int look = 0; look < 500; ++look) {
    if (ready()) return true;
    std::this_thread::yield();
  }
  return false;
}

/// Lets threads through one at a time, in the order of their tickets.
class turnstile {
 public:
  template <class Step>
  void pass(std::size_t ticket, const Step& step) {
    const auto is_turn = [&] { return turn_ == ticket; };
    if (!soon(is_turn)) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, is_turn);
    }
    step();
    {
      const std::lock_guard lock(mutex_);
      ++turn_;
    }
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<std::size_t> turn_{0};
};

template <class Step>
std::exception_ptr attempt(const Step& step) {
  try {
    step();
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

/// Each thread has a copy of `parser`. It takes a chunk from the source, calls `parser.parse(chunk)` beside the other
/// threads, and then `commit(chunk, parser, first_line)` alone and in the order of the file. So one thread unpacks
/// while the others parse.
///
/// A chunk is parsed on the guess that it starts a row. Where the chunk before turns out to stop inside a quoted cell,
/// it is parsed again with that row in front, so parse() must keep nothing of an earlier call.
template <class Parser, class Commit>
void read_chunks(table& source, unsigned threads, const Parser& parser, const Commit& commit) {
  constexpr unsigned most_useful = 8;  // Taking and committing go one at a time, and more threads would only wait.
  const unsigned workers = std::min(flipq::detail::thread_count(threads), most_useful);
  std::mutex source_mutex;
  std::size_t tickets = 0;
  std::atomic<bool> stopped{false};
  turnstile order;
  std::exception_ptr failure;

  flipq::detail::parallel_for(workers, workers, [&](std::size_t /*worker*/) {
    Parser own = parser;
    csv_chunk chunk;
    const auto parse = [&] {
      chunk.find_rows(source.separator());
      own.parse(chunk);
    };
    for (;;) {
      std::unique_lock lock(source_mutex, std::defer_lock);
      if (!soon([&] { return lock.try_lock(); })) lock.lock();
      if (stopped) return;
      bool ended = false;
      std::exception_ptr error = attempt([&] { ended = !source.chunks().next(chunk); });
      if (ended) return;
      if (error) stopped = true;
      const std::size_t ticket = tickets++;
      lock.unlock();

      if (!error) error = attempt(parse);
      order.pass(ticket, [&] {
        if (!failure) failure = error;
        if (!failure) {
          failure = attempt([&] {
            if (source.position().resume(chunk)) parse();
            commit(chunk, own, source.position().line());
            source.position().pass(chunk);
          });
        }
        if (failure) stopped = true;
      });
    }
  });
  if (failure) std::rethrow_exception(failure);
  source.position().check_end();
}

}  // namespace flipq::io::detail
