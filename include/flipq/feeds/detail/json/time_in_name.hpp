// The time in the name of a snapshot, for the feeds that carry none.
#pragma once

#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/detail/time/timestamp.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

inline std::string_view leading_digits(std::string_view text) {
  return text.substr(0, text.find_first_not_of("0123456789"));
}

/// A year, month, day, hour, minute and perhaps second, with at most one mark between any two, and perhaps an offset.
inline std::optional<io::detail::timestamp> leading_time(std::string_view text) {
  constexpr std::size_t to_the_minute = 12;
  constexpr std::size_t to_the_second = 14;
  std::string digits;
  for (std::size_t mark = 0; digits.size() < to_the_second && mark < text.size(); mark = 1) {
    const std::string_view part = leading_digits(text.substr(mark));
    const bool is_offset = digits.size() == to_the_minute && (text.front() == '+' || part.size() > 2);
    if (part.empty() || part.size() % 2 != 0 || is_offset) break;
    digits += part;
    text.remove_prefix(mark + part.size());
  }
  if (digits.size() != to_the_minute && digits.size() != to_the_second) return std::nullopt;
  if (!digits.starts_with("19") && !digits.starts_with("20")) return std::nullopt;
  if (text.starts_with('.') && !leading_digits(text.substr(1)).empty()) {
    text.remove_prefix(1 + leading_digits(text.substr(1)).size());
  }
  const std::string rest = io::detail::column_key(text);
  const std::string_view offset = leading_digits(rest);
  if (text.starts_with('Z') || rest.starts_with("utc") || rest.starts_with("gmt")) digits += 'Z';
  if (offset.size() == 4 && (text.starts_with('+') || text.starts_with('-'))) {
    if (auto shifted = io::detail::parse_timestamp(digits + text.front() + std::string(offset.substr(0, 2)) + ':' +
                                                   std::string(offset.substr(2)))) {
      return shifted;
    }
  }
  return io::detail::parse_timestamp(digits);
}

/// Such as that of "kiosks_2024-06-13T10-05-00.json", "2024/06/13/1005.json" or "1718265900.json.gz". The last holds.
inline std::optional<io::detail::timestamp> time_in_name(std::string_view path) {
  const std::size_t own_name = path.find_last_of("/\\") + 1;
  std::optional<io::detail::timestamp> found;
  for (std::size_t at = 0; at < path.size();) {
    const std::string_view digits = leading_digits(path.substr(at));
    const bool is_epoch = at >= own_name && digits.starts_with('1') && (digits.size() == 10 || digits.size() == 13);
    if (digits.size() >= 4) {
      if (auto time = is_epoch ? io::detail::parse_epoch(digits) : leading_time(path.substr(at))) found = time;
    }
    at += std::max<std::size_t>(digits.size(), 1);
  }
  return found;
}

}  // namespace flipq::feeds::detail
