// Gives each row of a table its local time. A row dated 01/02 waits until another row shows whether days come first.
#pragma once

#include <flipq/feeds/detail/supply/supply.hpp>
#include <flipq/io/detail/time/timestamp.hpp>
#include <flipq/io/error.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

template <class Row, class Use>
class row_timer {
 public:
  row_timer(supply& into, intake& account, const std::string& file, bool in_utc, Use use)
      : into_(into), account_(account), file_(file), in_utc_(in_utc), use_(std::move(use)) {}

  /// False where `text` is no time. Rows in turn mostly share one, which is then read once.
  bool set_time(std::string_view text) {
    if (text == text_) return time_.has_value();
    text_ = text;
    time_ = io::detail::parse_timestamp(text);
    if (time_ && in_utc_ && !time_->utc_offset) time_->utc_offset = 0;
    if (time_ && time_->proves && !order_) settle(*time_->proves);
    if (time_ && time_->proves && time_->proves != order_) time_.reset();
    if (time_ && !is_open()) local_ = local(*time_);
    return time_.has_value();
  }

  void add(const Row& row, std::size_t line) {
    if (!is_open()) return deliver(local_, row, line);
    waiting_.push_back({*time_, row, line});
  }

  void finish() {
    if (waiting_.empty()) return;
    if (!into_.dates) {
      throw io::option_needed(file_ + ", line " + std::to_string(waiting_.front().line) +
                              ": no date shows whether the day or the month comes first; give --date-order dmy or mdy");
    }
    settle(*into_.dates);
  }

 private:
  struct waiting_row {
    io::detail::timestamp time;
    Row row;
    std::size_t line;
  };

  [[nodiscard]] bool is_open() const { return time_->if_day_first && !order_; }

  std::optional<double> local(io::detail::timestamp time) {
    if (time.if_day_first && order_ == io::date_order::day_first) time.seconds = *time.if_day_first;
    return into_.local_time(time, account_);
  }

  void deliver(std::optional<double> time, const Row& row, std::size_t line) {
    time ? use_(*time, row) : into_.note_repeated_hour(file_, line);
  }

  void settle(io::date_order order) {
    order_ = order;
    for (const waiting_row& waiting : std::exchange(waiting_, {})) {
      deliver(local(waiting.time), waiting.row, waiting.line);
    }
  }

  supply& into_;
  intake& account_;
  const std::string& file_;
  bool in_utc_;
  Use use_;
  std::string text_;
  std::optional<io::detail::timestamp> time_;
  std::optional<double> local_;
  std::optional<io::date_order> order_;
  std::vector<waiting_row> waiting_;
};

}  // namespace flipq::feeds::detail
