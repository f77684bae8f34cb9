// Counts finished steps from many threads, and tells the caller's callback from one at a time.
#pragma once

#include <cstddef>
#include <functional>
#include <mutex>

namespace flipq::detail {

using progress_callback = std::function<void(double)>;

/// A callback that maps 0..1 onto the stretch from `begin` to `end` of `whole`, which must outlive it.
inline progress_callback part_of(const progress_callback& whole, double begin, double end) {
  if (!whole) return {};
  return [&whole, begin, end](double share) { whole(begin + share * (end - begin)); };
}

class progress_counter {
 public:
  progress_counter(progress_callback callback, std::size_t steps) : callback_(std::move(callback)), steps_(steps) {}

  void step() {
    if (!callback_) return;
    const std::lock_guard lock(mutex_);
    callback_(static_cast<double>(++done_) / static_cast<double>(steps_));
  }

 private:
  progress_callback callback_;
  std::size_t steps_;
  std::size_t done_ = 0;
  std::mutex mutex_;
};

}  // namespace flipq::detail
