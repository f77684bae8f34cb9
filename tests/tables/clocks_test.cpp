#include "reading.hpp"
#include "support/catch.hpp"

#include <string>
#include <vector>

using namespace reading;
using flipq::io::date_order;

namespace {

/// An hour east of UTC, and two from 31 March to 27 October 2024.
flipq::io::local_clock central_europe() {
  return flipq::io::local_clock(3600, {{at(2024, 3, 31, 1), 7200}, {at(2024, 10, 27, 1), 3600}});
}

double first_start(const std::string& rows, const flipq::io::read_options& options = {}) {
  return read(plain_header + rows, options).city.at("A").pick_ups.at(0);
}

const std::string either_way = "01/07/24 06:00,01/07/24 06:10,A,B\n";

}  // namespace

TEST_CASE("the order of day and month comes from the whole file") {
  CHECK(first_start(either_way + "13/07/24 06:00,13/07/24 06:10,C,B\n") == at(2024, 7, 1, 6));
  CHECK(first_start(either_way + "01/12/24 23:50,01/13/24 00:10,C,B\n") == at(2024, 1, 7, 6));
  CHECK(first_start(either_way + "01/07/24 23:50,02/07/24 00:10,C,B\n") == at(2024, 7, 1, 6));
  CHECK(first_start(either_way + "01/07/24 23:50,01/08/24 00:10,C,B\n") == at(2024, 1, 7, 6));
  CHECK(first_start("02/02/24 06:00,02/02/24 06:10,A,B\n") == at(2024, 2, 2, 6));
  CHECK(first_start("01/07/24 24:00,02/07/24 00:15,A,B\n") == at(2024, 7, 2));
}

TEST_CASE("a stated duration outweighs the guess that rides are short") {
  const auto data = read("duration,start_time,end_time,from,to\n2678400,01/01/24 10:00,01/02/24 10:00,A,B\n");
  CHECK(data.city.at("B").drop_offs == std::vector{at(2024, 2, 1, 10)});
}

TEST_CASE("dates that cannot tell their order ask for it") {
  CHECK_THAT(question_from([] { first_start(either_way); }), ContainsSubstring("--date-order"));
  CHECK(first_start(either_way, {.dates = date_order::day_first}) == at(2024, 7, 1, 6));
  CHECK(first_start(either_way, {.dates = date_order::month_first}) == at(2024, 1, 7, 6));

  const std::string mixed = either_way + "13/07/24 06:00,13/07/24 06:10,C,B\n07/14/24 06:00,07/14/24 06:10,C,B\n";
  CHECK_THAT(question_from([&] { first_start(mixed); }), ContainsSubstring("--date-order"));
  CHECK(tally_of(read(plain_header + mixed, {.dates = date_order::day_first}).summary.skipped, "other order")
            .first_line == 4);
}

TEST_CASE("each file has its own order, and the option does not overrule a proof") {
  const auto data = load_tables({plain_header + either_way, plain_header + "07/14/24 06:00,07/14/24 06:10,A,B\n"},
                                {.dates = date_order::day_first})
                        .data;
  CHECK(data.city.at("A").pick_ups == std::vector{at(2024, 7, 1, 6), at(2024, 7, 14, 6)});
  CHECK_THAT(all_of(data.summary.warnings), ContainsSubstring("2.csv: dates are read month first despite"));
}

TEST_CASE("a two-digit year in front is not read as a day") {
  std::string rows;
  for (const std::string day : {"01", "02", "03"})
    rows.append("24-03-" + day).append(" 06:00,24-03-" + day).append(" 06:10,A,B\n");
  CHECK_THROWS_WITH(first_start(rows), ContainsSubstring("year of two digits"));
}

TEST_CASE("the unit of a duration is named, evident or asked for") {
  const auto end_of = [](const std::string& duration, const flipq::io::read_options& options = {}) {
    return read("start_time,duration,from,to\n2024-03-25 08:00," + duration + ",A,B\n", options)
        .city.at("B")
        .drop_offs.at(0);
  };
  for (const char* ten_minutes :
       {"10", "600", "600000", "00:10:00", "0 days 00:10:00", "9m 60s", "0h 10min. 0sec.", "PT10M"})
    CHECK(end_of(ten_minutes) == at(2024, 3, 25, 8, 10));
  CHECK_THAT(question_from([&] { end_of("100"); }), ContainsSubstring("--column duration_seconds"));
  CHECK(end_of("100", {.columns = {{"duration_minutes", "duration"}}}) == at(2024, 3, 25, 9, 40));
}

TEST_CASE("a duration in another form than its column's is not read in the column's unit") {
  const std::string rows = "2024-03-25 08:00,10,A,B\n2024-03-25 09:00,12,A,B\n2024-03-25 10:00,14,A,B\n";
  const auto data = read("start_time,duration,from,to\n" + rows + "2024-03-25 11:00,0:10:00,A,C\n");
  CHECK(tally_of(data.summary.skipped, "unreadable duration").first_line == 5);
}

TEST_CASE("the other durations show whether a mark groups thousands") {
  const auto long_ride = [](const std::string& other, const std::string& duration) {
    const std::string rows = "2024-03-25 08:00;" + other + ";A;C\n2024-03-25 08:00;" + duration + ";A;B\n";
    return read("start;duration;from;to\n" + rows).city.at("B").drop_offs.at(0) - at(2024, 3, 25, 8);
  };
  for (const char* seconds : {"1.250", "1,250", "1 250",
                              "1\xC2\xA0"
                              "250"})
    CHECK(long_ride("600", seconds) == 1250);
  CHECK(long_ride("9,5", "11,250") == 675);
}

TEST_CASE("with one date for both ends, a ride can pass midnight") {
  const auto data = read("date,start_time,end_time,from,to\n2024-03-25,23:50,00:10,A,B\n");
  CHECK(data.city.at("B").drop_offs == std::vector{at(2024, 3, 26, 0, 10)});
}

TEST_CASE("UTC goes onto the local clock, across its changes") {
  const std::string text = plain_header +
                           "2024-03-31T00:50:00Z,2024-03-31T01:10:00Z,A,B\n"
                           "2024-10-27T00:50:00+00:00,2024-10-27T02:10:00+01:00,A,B\n";
  const auto loaded = load_tables({text}, {.min_duration_seconds = 1200}, central_europe());
  CHECK(loaded.data.city.at("A").pick_ups == std::vector{at(2024, 3, 31, 1, 50), at(2024, 10, 27, 2, 50)});
  CHECK(loaded.data.city.at("B").drop_offs == std::vector{at(2024, 3, 31, 3, 10), at(2024, 10, 27, 2, 10)});
  CHECK(loaded.gaps == std::vector<flipq::time_span>{{at(2024, 3, 31, 2), at(2024, 3, 31, 3)},
                                                     {at(2024, 10, 27, 2), at(2024, 10, 27, 3)}});
  CHECK(loaded.data.summary.warnings.empty());
}

TEST_CASE("without a zone, UTC is a warning, and UTC beside other clocks is a question") {
  const std::string utc = plain_header + plain_rows(1);
  const auto alone = load_tables({utc});
  CHECK_FALSE(alone.local_times);
  CHECK_THAT(all_of(alone.data.summary.warnings), ContainsSubstring("--time-zone"));
  for (const std::string other :
       {"2024-03-25 08:00,2024-03-25 08:10,A,B", "2024-03-25 08:00+01,2024-03-25 08:10+01,A,B"}) {
    CHECK(load_tables({plain_header + other}).local_times);
    CHECK_THAT(question_from([&] { load_tables({utc, plain_header + other}); }), ContainsSubstring("--time-zone"));
  }
  const auto named =
      load_tables({"Start (UTC),End (UTC),from,to\n2024-03-25 08:00,2024-03-25 08:10,A,B"}, {}, central_europe());
  CHECK(named.data.city.at("A").pick_ups == std::vector{at(2024, 3, 25, 9)});
}

TEST_CASE("an end before its start is kept only in the repeated hour") {
  const std::string text = plain_header +
                           "2024-10-27 02:55:00,2024-10-27 02:05:00,A,B\n"
                           "2024-10-27 12:55:00,2024-10-27 12:05:00,A,B\n"
                           "2024-10-27 13:00:00,2024-10-27 13:05:00,A,B\n";
  const auto summary = load_tables({text}, {}, GENERATE(flipq::io::local_clock(), central_europe())).data.summary;
  CHECK(summary.trips == 2);
  CHECK(tally_of(summary.remarks, "hour that repeats").first_line == 2);
  CHECK(tally_of(summary.skipped, "end before").first_line == 3);
}
