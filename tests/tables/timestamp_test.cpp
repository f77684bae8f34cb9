#include <flipq/io/detail/text/number.hpp>
#include <flipq/io/detail/time/iso_time.hpp>
#include <flipq/io/detail/time/timestamp.hpp>

#include "support/catch.hpp"

#include <random>
#include <string>

using flipq::io::detail::parse_timestamp;

namespace {
constexpr double march_25_at_1430 = 1711377000;  // In 2024.
}

TEST_CASE("every form of a wall-clock time is read") {
  const std::string text =
      GENERATE("2024-03-25 14:30:00", "2024-03-25T14:30", "2024/3/25 14:30:00.000", "25/03/2024 14:30",
               "3/25/24 2:30 PM", "03/25/2024 02:30:00 p.m.", "25.03.2024, 14:30", "25.3.2024 14.30.00",
               "25 Mar 2024 14:30", "25-MAR-24 02.30.00.000 PM", "March 25, 2024 2:30\xE2\x80\xAFPM",
               "Mon, 25 Mar 2024 14:30:00", "25MAR2024:14:30:00", "20240325T143000", "20240325143000", "202403251430",
               "2024-03-25 14:30:00 CET", "2024 Mar 25 02:30:00 PM");
  CAPTURE(text);
  const auto time = parse_timestamp(text);
  REQUIRE(time);
  CHECK(time->seconds == march_25_at_1430);
  CHECK_FALSE(time->utc_offset);
  CHECK_FALSE(time->if_day_first);
}

TEST_CASE("offsets and epoch numbers are marked") {
  for (const char* text : {"2024-03-25T14:30:00Z", "2024-03-25 14:30:00 UTC", "2024-03-25 14:30:00+00", "1711377000",
                           "1711377000.0", "1711377000000", "1711377000000000", "1711377000000000000"}) {
    CAPTURE(text);
    CHECK(parse_timestamp(text).value().seconds == march_25_at_1430);
    CHECK(parse_timestamp(text).value().utc_offset == 0);
  }
  CHECK(parse_timestamp("2024-03-25 14:30:00.25-04:00").value().utc_offset == -4 * 3600);
  CHECK(parse_timestamp("2024-03-25 14:30:00.25-04:00").value().seconds == march_25_at_1430 + 0.25);
  CHECK(parse_timestamp("2024-03-25 14:30:00 +0530 IST").value().utc_offset == 19800);
}

TEST_CASE("noon, midnight and 24:00") {
  const double midnight = march_25_at_1430 - 14.5 * 3600;
  CHECK(parse_timestamp("3/25/2024 12:00 AM").value().seconds == midnight);
  CHECK(parse_timestamp("3/25/2024 12:00 PM").value().seconds == midnight + 12 * 3600);
  CHECK(parse_timestamp("2024-03-24 24:00").value().seconds == midnight);
}

TEST_CASE("a date that fits both orders gives both") {
  const auto time = parse_timestamp("01/02/1970 00:00").value();
  CHECK(time.seconds == 86400);
  CHECK(time.if_day_first == 31 * 86400);
  CHECK(parse_timestamp("13/02/1970 00:00").value().proves == flipq::io::date_order::day_first);
}

TEST_CASE("what is not a whole time is refused") {
  for (const char* text : {"", "09:09.7", "2024-03-25", "2023-02-29 10:00:00", "2024-03-25 24:01", "2024-03-25 10:60",
                           "13/13/2024 10:00", "3/25/2024 13:00 PM", "2024-03-25 10:00 Oslo", "2024-03-25 10:00+25:00",
                           "45376.6", "1.71138E+12", "2024-03-25 10:00:00x", "1/2/345 10:00", "2024-03-25 8.30"}) {
    CAPTURE(text);
    CHECK_FALSE(parse_timestamp(text));
  }
}

TEST_CASE("the quick reader of ISO times agrees with the general one") {
  std::mt19937 random(3);
  flipq::io::detail::iso_time_reader quick;
  const std::string characters = "0123456789012345/:;-+.TZ \xFF";
  int read = 0;
  for (int round = 0; round < 20000; ++round) {
    std::string text = std::string("2024-02-29 23:59:59.125+01:00").substr(0, 19 + random() % 3 * 5);
    for (auto edits = random() % 3; edits > 0; --edits) {
      text[random() % text.size()] = characters[random() % characters.size()];
    }
    double seconds = 0;
    std::optional<int> offset;
    if (!quick.read(text, seconds, offset)) continue;
    ++read;
    const auto general = parse_timestamp(text);
    if (!general || general->seconds != seconds || general->utc_offset != offset) FAIL(text);
  }
  CHECK(read > 4000);
}

TEST_CASE("numbers") {
  using flipq::io::detail::parse_number;
  CHECK(parse_number("59,5") == 59.5);
  CHECK(parse_number("−7.4E+01") == -74);
  CHECK(parse_number("+4") == 4);
  CHECK(parse_number("４０．５") == 40.5);
  for (const char* text : {"", "inf", "nan", "1,234.5", "12 m", "--1", "+-1", "1e999"}) CHECK_FALSE(parse_number(text));
}
