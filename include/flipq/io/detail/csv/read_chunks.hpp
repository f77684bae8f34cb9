// Reads a table on several threads, with the result of reading it on one.
#pragma once

#include <flipq/detail/parallel.hpp>
#include <flipq/io/detail/csv/csv_chunk.hpp>
#include <flipq/io/detail/csv/table.hpp>

#include <algorithm>
#include <array>
#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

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
  [[nodiscard]] bool admits(std::size_t ticket) const { return turn_ == ticket; }

  template <class Step>
  void pass(std::size_t ticket, const Step& step) {
    const auto is_turn = [&] { return admits(ticket); };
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

/// Each thread has copies of `parser`. It takes a chunk from the source, calls `parser.parse(chunk)` beside the other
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

  struct job {
    Parser parser;
    csv_chunk chunk{};
    std::size_t ticket = 0;
    std::exception_ptr error{};
  };
  const auto take = [&](job& work) {
    std::unique_lock lock(source_mutex, std::defer_lock);
    if (!soon([&] { return lock.try_lock(); })) lock.lock();
    if (stopped) return false;
    bool ended = false;
    work.error = attempt([&] { ended = !source.chunks().next(work.chunk); });
    if (ended) return false;
    if (work.error) stopped = true;
    work.ticket = tickets++;
    return true;
  };
  const auto parse = [&](job& work) {
    work.chunk.find_rows(source.separator());
    work.parser.parse(work.chunk);
  };
  const auto hand_in = [&](job& work) {
    order.pass(work.ticket, [&] {
      if (!failure) failure = work.error;
      if (!failure) {
        failure = attempt([&] {
          if (source.position().resume(work.chunk)) parse(work);
          commit(work.chunk, work.parser, source.position().line());
          source.position().pass(work.chunk);
        });
      }
      if (failure) stopped = true;
    });
  };

  flipq::detail::parallel_for(workers, workers, [&](std::size_t /*worker*/) {
    // A thread that is early holds its chunk and parses another, so that the slowest core does not set the pace.
    std::array<job, 2> jobs{job{parser}, job{parser}};
    job* current = &jobs.front();
    job* other = &jobs.back();
    bool holds_other = false;
    while (take(*current)) {
      if (!current->error) current->error = attempt([&] { parse(*current); });
      if (holds_other) hand_in(*other);
      holds_other = !order.admits(current->ticket);
      if (holds_other) {
        std::swap(current, other);
      } else {
        hand_in(*current);
      }
    }
    if (holds_other) hand_in(*other);
  });
  if (failure) std::rethrow_exception(failure);
  source.position().check_end();
}

}  // namespace flipq::io::detail
