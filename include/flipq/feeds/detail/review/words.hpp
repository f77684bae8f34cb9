// Numbers and times as the summary of a load words them.
#pragma once

#include <flipq/io/detail/text/text.hpp>
#include <flipq/trips/time.hpp>

#include <chrono>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace flipq::feeds::detail {

/// Such as "1 poll" or "20 polls".
inline std::string counted(std::size_t count, std::string_view noun) {
  return io::detail::count_text(count) + ' ' + std::string(noun) + (count == 1 ? "" : "s");
}

/// Such as "2024-03-10 02:00".
inline std::string moment_text(double time) {
  const auto two_digits = [](unsigned value) { return (value < 10 ? "0" : "") + std::to_string(value); };
  const auto day = flipq::detail::day_of(time);
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day))};
  const auto minutes = static_cast<unsigned>((time - flipq::detail::midnight_of(day)) / 60);
  return std::to_string(int{date.year()}) + '-' + two_digits(unsigned{date.month()}) + '-' +
         two_digits(unsigned{date.day()}) + ' ' + two_digits(minutes / 60) + ':' + two_digits(minutes % 60);
}

/// Such as "45 seconds", "5 minutes" or "3 hours".
inline std::string duration_text(double seconds) {
  const auto rounded = [&](double unit) { return static_cast<std::size_t>(std::lround(seconds / unit)); };
  if (seconds < 100) return counted(rounded(1), "second");
  if (seconds < 100 * 60) return counted(rounded(60), "minute");
  return seconds < 48 * 3600 ? counted(rounded(3600), "hour") : counted(rounded(86400), "day");
}

/// A set of files that may run to thousands.
class file_list {
 public:
  void add(const std::string& name) {
    if (count_ > 0 && name == latest_) return;
    if (count_++ < most_named) first_.push_back(name);
    latest_ = name;
  }

  void add(const file_list& other) {
    for (const std::string& name : other.first_) add(name);
    count_ += other.count_ - other.first_.size();
  }

  explicit operator bool() const { return count_ > 0; }

  /// Such as "polls/1.json and 40 other files".
  [[nodiscard]] std::string text() const {
    if (count_ == 0) return {};
    return count_ == 1 ? first_[0] : first_[0] + " and " + counted(count_ - 1, "other file");
  }

  /// One file's whole path, or such as "2 files (a.csv, b.csv)".
  [[nodiscard]] std::string names() const {
    if (count_ <= 1) return text();
    std::string list;
    for (const std::string& name : first_) list.append(list.empty() ? "" : ", ").append(name, name.rfind('/') + 1);
    return counted(count_, "file") + " (" + list + (count_ > most_named ? ", ...)" : ")");
  }

 private:
  static constexpr std::size_t most_named = 12;

  std::size_t count_ = 0;
  std::vector<std::string> first_;
  std::string latest_;
};

}  // namespace flipq::feeds::detail
