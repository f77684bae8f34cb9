// Standard error: messages, the account of what was read, and the progress bar.
#pragma once

#include <flipq/io/dataset.hpp>

#include <chrono>
#include <functional>
#include <string>
#include <string_view>

namespace program {

/// `text` as valid UTF-8 without control characters, so that a name in a file cannot steer the terminal.
std::string printable(std::string_view text);

/// Writes "flipq: `message`" to standard error.
void say(std::string_view message);
void warn(std::string_view message);

/// Such as "Skipped 3 rows: no start time (first at trips.csv, line 12)". The first line gives the totals.
std::vector<std::string> row_account(const flipq::io::read_summary& summary);

/// Shows only where standard error is a terminal and the work takes long enough to notice. Erases itself.
class progress_bar {
 public:
  explicit progress_bar(std::string task);
  progress_bar(const progress_bar&) = delete;
  progress_bar& operator=(const progress_bar&) = delete;
  ~progress_bar();

  /// Empty where nothing would be shown, which spares the library its counting.
  std::function<void(double)> callback();

 private:
  void draw(double share);

  std::string task_;
  std::chrono::steady_clock::time_point next_draw_;
  bool drawn_ = false;
};

}  // namespace program
