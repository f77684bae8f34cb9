// A quick way through the commonest form of time, 2024-03-01 08:30:00.
#pragma once

#include <flipq/detail/cpu.hpp>
#include <flipq/io/detail/csv/id_table.hpp>
#include <flipq/io/detail/time/timestamp.hpp>

#include <bit>
#include <cstdint>
#include <optional>
#include <string_view>

namespace flipq::io::detail {

/// Whatever this reads, parse_timestamp() reads alike; the rest is left to that.
class iso_time_reader {
 public:
  FLIPQ_DETAIL_INLINE bool read(std::string_view text, double& seconds, std::optional<int>& utc_offset) {
    if (std::endian::native != std::endian::little || text.size() < 19) return false;
    if (load_word(text.data()) != month_text_ && !change_month(text)) return false;
    // Less "00:00:00", each byte is a digit's value or a colon's 0. Adding the headroom sets the top bit of any other.
    const std::uint64_t digits = load_word(text.data() + 11) ^ 0x30303A30303A3030;
    const std::uint64_t wrong = ((digits + 0x767A7F767A7F767D) | digits) & 0x8080808080808080;
    const std::uint64_t pairs = digits * 10 + (digits >> 8);
    const auto hour = static_cast<unsigned>(pairs & 0xFF);
    const auto day = static_cast<unsigned>((text[8] - '0') * 10 + text[9] - '1');
    if (wrong != 0 || hour > 23 || day >= month_days_ || !is_digit(text[9]) || (text[10] != ' ' && text[10] != 'T')) {
      return false;
    }
    const auto clock = static_cast<int>(std::uint64_t{hour} * 3600 + (pairs >> 24 & 0xFF) * 60 + (pairs >> 48 & 0xFF));
    const double date = month_start_ + static_cast<int>(day * 86400);
    seconds = date + clock;
    if (text.size() == 19) return true;
    time_cursor rest(text.substr(19));
    if (rest.skip(".")) seconds = date + (clock + rest.fraction());
    return rest.done() || (take_offset(rest, utc_offset) && rest.done());
  }

 private:
  bool change_month(std::string_view text) {
    if (text[4] != '-' || text[7] != '-') return false;
    const int year = time_cursor(text).number(4, 4);
    const int month = time_cursor(text.substr(5)).number(2, 2);
    const auto start = midnight(year, month, 1);
    if (!start) return false;
    month_text_ = load_word(text.data());
    month_start_ = *start;
    month_days_ = static_cast<unsigned>((std::chrono::year(year) / month / std::chrono::last).day());
    return true;
  }

  std::uint64_t month_text_ = 0;  ///< "2024-03-": most rows share their month with the row before.
  double month_start_ = 0;
  unsigned month_days_ = 0;
};

}  // namespace flipq::io::detail
