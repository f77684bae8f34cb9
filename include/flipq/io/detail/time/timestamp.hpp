// Dates and times of day in the forms that operators, databases and spreadsheets write.
#pragma once

#include <flipq/io/detail/text/number.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/read_options.hpp>
#include <flipq/trips/time.hpp>

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string_view>

namespace flipq::io::detail {

struct timestamp {
  double seconds = 0;                    ///< As written, with no offset applied; month first where both orders fit.
  std::optional<int> utc_offset{};       ///< In seconds; 0 for Z, UTC and epoch numbers.
  std::optional<double> if_day_first{};  ///< Set where both orders fit, and differ.
  std::optional<date_order> proves{};    ///< Set where only one order fits.
  bool at_24 = false;                    ///< Written as 24:00 on the day before.
};

/// Takes the parts of a date or time off the front of a text.
class time_cursor {
 public:
  explicit time_cursor(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  /// Takes one character if it is among `choices`.
  bool skip(std::string_view choices) {
    const bool found = !done() && std::find(choices.begin(), choices.end(), rest_.front()) != choices.end();
    if (found) rest_.remove_prefix(1);
    return found;
  }

  /// Takes the lower-case `word`, in any case.
  bool skip_word(std::string_view word) {
    const bool found = is_word(rest_.substr(0, word.size()), word);
    if (found) rest_.remove_prefix(word.size());
    return found;
  }

  /// Spreadsheets and browsers put no-break spaces before AM and PM.
  void skip_spaces() {
    while (skip(" ") || skip_word("\xC2\xA0") || skip_word("\xE2\x80\xAF")) continue;
  }

  [[nodiscard]] std::size_t digits_ahead() const { return length_of(is_digit); }
  [[nodiscard]] std::string_view letters_ahead() const { return rest_.substr(0, length_of(is_letter)); }
  void advance(std::size_t count) { rest_.remove_prefix(count); }

  /// Takes `least` to `most` digits. Gives -1, which no part of a time can be, where there are too few.
  int number(std::size_t least, std::size_t most) {
    int value = 0;
    std::size_t count = 0;
    for (; count < most && count < rest_.size() && is_digit(rest_[count]); ++count) {
      value = value * 10 + (rest_[count] - '0');
    }
    advance(count);
    return count < least ? -1 : value;
  }

  /// Takes the digits after a decimal mark.
  double fraction() {
    const std::size_t before = rest_.size();
    const int digits = number(0, 9);
    double scale = 1;
    for (std::size_t i = rest_.size(); i < before; ++i) scale *= 10;
    advance(digits_ahead());
    return digits / scale;
  }

 private:
  template <class Test>
  [[nodiscard]] std::size_t length_of(Test test) const {
    return static_cast<std::size_t>(std::find_if_not(rest_.begin(), rest_.end(), test) - rest_.begin());
  }

  std::string_view rest_;
};

inline std::optional<double> midnight(int year, int month, int day) {
  if (year < 1 || month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  const auto date = std::chrono::year(year) / month / day;
  return date.ok() ? std::optional(to_seconds(std::chrono::sys_days(date))) : std::nullopt;
}

/// Takes an English month, whole or cut to three letters or more. Gives -1 where there is none.
inline int take_month_name(time_cursor& text) {
  constexpr std::array<std::string_view, 12> names{"january",   "february", "march",    "april",
                                                   "may",       "june",     "july",     "august",
                                                   "september", "october",  "november", "december"};
  const std::string_view word = text.letters_ahead();
  for (std::size_t i = 0; i < names.size() && word.size() >= 3; ++i) {
    if (!is_word(word, names[i].substr(0, word.size()))) continue;
    text.advance(word.size());
    return static_cast<int>(i) + 1;
  }
  return -1;
}

inline void skip_weekday(time_cursor& text) {
  for (const std::string_view day : {"mon", "tue", "wed", "thu", "fri", "sat", "sun"}) {
    if (!text.skip_word(day)) continue;
    text.advance(text.letters_ahead().size());
    while (text.skip(", ")) continue;
    return;
  }
}

/// Takes a year of four digits, or of two as POSIX reads them.
inline int take_year(time_cursor& text) {
  if (text.digits_ahead() != 2) return text.number(4, 4);
  const int year = text.number(2, 2);
  return year + (year < 69 ? 2000 : 1900);
}

inline std::optional<timestamp> either_order(int year, int first, int second) {
  const auto month_first = midnight(year, first, second);
  const auto day_first = midnight(year, second, first);
  if (month_first && day_first) return timestamp{*month_first, {}, first == second ? std::nullopt : day_first};
  if (month_first) return timestamp{.seconds = *month_first, .proves = date_order::month_first};
  if (day_first) return timestamp{.seconds = *day_first, .proves = date_order::day_first};
  return std::nullopt;
}

/// Takes a date, and gives its midnight.
inline std::optional<timestamp> take_date(time_cursor& text) {
  const auto next_part = [&] {
    while (text.skip("-/., ") || text.skip_word("年") || text.skip_word("月")) continue;
  };
  const auto certain = [](std::optional<double> time) { return time ? std::optional(timestamp{*time}) : std::nullopt; };
  if (text.digits_ahead() >= 4) {  // 2024-03-01, 20240301, 2024 Mar 1
    const std::size_t least = text.digits_ahead() > 4 ? 2 : 1;
    const int year = text.number(4, 4);
    next_part();
    const int month = text.digits_ahead() > 0 ? text.number(least, 2) : take_month_name(text);
    next_part();
    const int day = text.number(least, 2);
    text.skip_word("日");
    return certain(midnight(year, month, day));
  }
  if (text.digits_ahead() == 0) skip_weekday(text);
  if (text.digits_ahead() > 2) return std::nullopt;
  const bool named_first = text.digits_ahead() == 0;
  const int first = named_first ? take_month_name(text) : text.number(1, 2);
  next_part();
  if (text.digits_ahead() > 2) return std::nullopt;
  const bool named_second = !named_first && text.digits_ahead() == 0;
  const int second = named_second ? take_month_name(text) : text.number(1, 2);
  next_part();
  const int year = take_year(text);
  if (text.digits_ahead() > 0) return std::nullopt;
  if (named_first) return certain(midnight(year, first, second));
  return named_second ? certain(midnight(year, second, first)) : either_order(year, first, second);
}

/// Takes what may follow a time of day: Z, UTC or an offset. False if that is malformed.
inline bool take_offset(time_cursor& text, std::optional<int>& offset) {
  text.skip_spaces();
  if (text.skip("Zz") || text.skip_word("utc") || text.skip_word("gmt")) offset = 0;
  const int sign = text.skip("+") ? 1 : text.skip("-") ? -1 : 0;
  if (sign == 0) {
    // An abbreviation such as EDT or CEST marks the local clock.
    const std::string_view zone = text.letters_ahead();
    if (!offset && (zone.size() == 3 || zone.size() == 4) && zone.ends_with('T')) text.advance(zone.size());
    return true;
  }
  const int hours = text.number(1, 2);
  const int minutes = text.skip(":") || text.digits_ahead() > 0 ? text.number(2, 2) : 0;
  offset = sign * (hours * 3600 + minutes * 60);
  text.skip_spaces();
  text.advance(text.letters_ahead().size());  // A zone's abbreviation adds nothing to its offset.
  return hours >= 0 && hours <= 14 && minutes >= 0 && minutes < 60;
}

/// A time of day that is the whole rest of `text`, as seconds after midnight. 24:00 is the next midnight.
inline std::optional<timestamp> take_clock(time_cursor& text) {
  const bool compact = text.digits_ahead() == 4 || text.digits_ahead() == 6;
  int hour = text.number(1, 2);
  const std::string_view mark = text.skip(".") ? "." : ":";
  if (!compact && mark == ":" && !text.skip(mark)) return std::nullopt;
  const int minute = text.number(2, 2);
  const bool has_seconds = compact ? text.digits_ahead() > 0 : text.skip(mark);
  const int second = has_seconds ? text.number(2, 2) : 0;
  if (mark == "." && !has_seconds) return std::nullopt;  // 8.30 may be a decimal number of hours.
  const double fraction = has_seconds && text.skip(".,") ? text.fraction() : 0;
  text.skip_spaces();
  const bool morning = text.skip_word("am") || text.skip_word("a.m.") || text.skip_word("a. m.");
  if (morning || text.skip_word("pm") || text.skip_word("p.m.") || text.skip_word("p. m.")) {
    if (hour < 0 || hour > 12) return std::nullopt;
    hour = hour % 12 + (morning ? 0 : 12);
  }
  timestamp time{hour * 3600 + minute * 60 + second + fraction};
  const bool valid = hour >= 0 && minute >= 0 && minute < 60 && second >= 0 && second <= 60 && time.seconds <= 86400;
  return valid && take_offset(text, time.utc_offset) && text.done() ? std::optional(time) : std::nullopt;
}

inline std::optional<timestamp> joined(std::optional<timestamp> date, const std::optional<timestamp>& clock) {
  if (!date || !clock) return std::nullopt;
  date->seconds += clock->seconds;
  if (date->if_day_first) *date->if_day_first += clock->seconds;
  date->utc_offset = clock->utc_offset;
  date->at_24 = clock->seconds == flipq::detail::seconds_per_day;
  return date;
}

inline std::optional<timestamp> parse_clock(std::string_view text) {
  time_cursor cursor(text);
  return take_clock(cursor);
}

/// A date alone, or with the midnight that a spreadsheet adds to one.
inline std::optional<timestamp> parse_date(std::string_view text) {
  time_cursor cursor(text);
  const auto date = take_date(cursor);
  if (cursor.done()) return date;
  const auto clock = cursor.skip("T ") ? take_clock(cursor) : std::nullopt;
  return clock && clock->seconds == 0 ? date : std::nullopt;
}

/// The time of day of a whole time, whose own date is a placeholder.
inline std::optional<timestamp> parse_clock_past_date(std::string_view text) {
  time_cursor cursor(text);
  return take_date(cursor) && cursor.skip("T ") ? take_clock(cursor) : std::nullopt;
}

/// Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by size: from 1973 to 2286.
inline std::optional<timestamp> parse_epoch(std::string_view text) {
  const std::size_t digits = time_cursor(text).digits_ahead();
  // An exponent means that a spreadsheet has rounded the number.
  if (digits < 9 || text.find_first_of("eE") != std::string_view::npos) return std::nullopt;
  const auto value = parse_number(text);
  for (const double unit : {1.0, 1e3, 1e6, 1e9}) {
    if (value && *value >= 1e8 * unit && *value < 1e10 * unit) return timestamp{*value / unit, 0};
  }
  return std::nullopt;
}

/// A date with a time of day, or an epoch number.
inline std::optional<timestamp> parse_timestamp(std::string_view text) {
  time_cursor cursor(text);
  const std::size_t digits = cursor.digits_ahead();
  const bool compact = (digits == 12 || digits == 14) && (text.starts_with("19") || text.starts_with("20"));
  if (digits > 8 && !compact) return parse_epoch(text);
  const auto date = take_date(cursor);
  if (!compact && !cursor.skip("Tt ,_:")) return std::nullopt;
  cursor.skip_spaces();
  return joined(date, take_clock(cursor));
}

}  // namespace flipq::io::detail
