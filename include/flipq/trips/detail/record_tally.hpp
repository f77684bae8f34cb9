// Tells a few bad records, which are left out, from a mistake in the fields or their unit, which spoils most of them.
#pragma once

#include <flipq/trips/time.hpp>

#include <cstddef>
#include <optional>
#include <string>

namespace flipq::detail {

class record_tally {
 public:
  /// Whether a record with these times can be used.
  bool admits(std::optional<double> start, std::optional<double> end) {
    ++records_;
    if (!is_time(start.value_or(0)) || !is_time(end.value_or(0))) {
      ++timeless_;
      first_timeless_ = first_timeless_.value_or(is_time(start.value_or(0)) ? end.value_or(0) : start.value_or(0));
      return false;
    }
    if (!start || !end) return true;
    const double length = *end - *start;
    ++trips_;
    backward_ += length < 0 ? 1 : 0;
    instant_ += length > 0 && length < 1 ? 1 : 0;
    endless_ += length > seconds_per_day ? 1 : 0;
    return length >= 0;
  }

  [[nodiscard]] std::size_t bad() const { return timeless_ + backward_; }

  /// Throws if the records as a whole cannot be trips.
  void check_all() const {
    if (one_bad_in * timeless_ > records_) check_time("collect", first_timeless_.value_or(0));
    const auto limit = [&](bool exceeded, const char* trips, std::size_t count, const char* hint) {
      if (!exceeded) return;
      reject("collect", std::string("the number of trips that ") + trips,
             std::to_string(count) + " of " + std::to_string(trips_), std::string("small; ") + hint);
    };
    limit(one_bad_in * backward_ > trips_, "end before they start", backward_,
          "the fields are {start time, start unit, end time, end unit}, and the end is a time and not a duration");
    if (trips_ < enough_to_judge_lengths) return;
    limit(2 * endless_ > trips_, "last over a day", endless_, "is the unit of time too long?");
    limit(4 * instant_ > trips_, "last under a second", instant_, "is the unit of time too short?");
  }

 private:
  static constexpr std::size_t one_bad_in = 10;
  static constexpr std::size_t enough_to_judge_lengths = 100;

  std::size_t records_ = 0;
  std::size_t trips_ = 0;  // records with two times
  std::size_t timeless_ = 0;
  std::size_t backward_ = 0;
  std::size_t instant_ = 0;
  std::size_t endless_ = 0;
  std::optional<double> first_timeless_;
};

}  // namespace flipq::detail
