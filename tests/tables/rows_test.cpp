#include "reading.hpp"
#include "support/catch.hpp"

#include <random>
#include <string>
#include <vector>

using namespace reading;

namespace {

const std::string named_header = "start_time,end_time,start_id,start_name,start_lat,start_lon,end_id\n";

std::string row_from(const std::string& station) {
  static int second = 0;
  return std::to_string(1711377000 + ++second) + ",1711399000," + station + ",Z\n";
}

}  // namespace

TEST_CASE("bad rows are counted by reason, with the file and line of the first") {
  const std::string bad = "soon,1711377600,A,B\n1711377000,later,A,B\n1711377000,A,B\n\nsoon,,A,B\n";
  const auto summary =
      load_tables({plain_header + plain_rows(1), "A title\n" + plain_header + plain_rows(600) + bad + plain_header})
          .data.summary;
  CHECK(summary.rows == 606);
  const auto start = tally_of(summary.skipped, "start time");
  CHECK(start.count == 2);
  CHECK(start.first_file == "2.csv");
  CHECK(start.first_line == 603);
  CHECK(tally_of(summary.skipped, "end time").first_line == 604);
  CHECK(tally_of(summary.skipped, "cells").first_line == 605);
  CHECK(tally_of(summary.skipped, "repeat of the header").first_line == 608);
}

TEST_CASE("a file with many bad rows fails, however good the others are") {
  std::string bad;
  for (int i = 0; i < 12; ++i) bad += "soon,1711377600,A,B\n";
  CHECK_THROWS_WITH(load_tables({plain_header + plain_rows(500), plain_header + plain_rows(30) + bad}),
                    ContainsSubstring("2.csv: 12 of 42 rows are bad") && ContainsSubstring("\"soon\""));
  CHECK_THAT(all_of(read(plain_header + plain_rows(100) + bad).summary.warnings), ContainsSubstring("12 of 112 rows"));
}

TEST_CASE("rows that a stray quote swallows are counted") {
  const std::string text =
      plain_header + plain_rows(50) + "1711378000,1711379000,\"A,B\n" + plain_rows(3) + "1711378001,1711379000,A\",B\n";
  const auto summary = read(text).summary;
  CHECK(summary.trips == 50);
  CHECK(tally_of(summary.skipped, "quote").count == 5);
}

TEST_CASE("a second header in another order stops the read") {
  CHECK_THROWS_WITH(read(plain_header + plain_rows(5) + "started_at,ended_at,end_station_id,start_station_id\n"),
                    ContainsSubstring("line 7: a second header"));
}

TEST_CASE("the known end of a trip is kept") {
  const auto data =
      read(plain_header +
           "1711377000,1711377600,A,\n1711377001,1711377600,NULL,B\n1711377002,,A,B\n1711377003,1711377600,,\n");
  CHECK(data.city.ids() == std::vector<std::string>{"A", "B"});
  CHECK(data.city.at("A").pick_ups.size() == 2);
  CHECK(data.city.at("B").drop_offs.size() == 1);
  CHECK(tally_of(data.summary.remarks, "unknown end").count == 2);
  CHECK(tally_of(data.summary.remarks, "unknown start").count == 1);
  CHECK(tally_of(data.summary.skipped, "either end").count == 1);
}

TEST_CASE("false starts and depots are kept and reported") {
  const std::string text =
      plain_header +
      "1711377001,1711377060,A,A\n1711377001,1711377061,A,North Depot\n1711377001,1711377700,A,Contest Road\n";
  const auto summary = read(text).summary;
  CHECK(summary.trips == 3);
  CHECK(tally_of(summary.remarks, "false start").count == 1);
  CHECK(tally_of(summary.remarks, "depot").count == 1);
  CHECK(tally_of(read(text, {.min_duration_seconds = 60}).summary.skipped, "--min-duration").count == 1);
}

TEST_CASE("a ride id counts once, but ids that start again in each file lose nothing") {
  const std::string header = "ride_id," + plain_header;
  const std::string march =
      header + "1,2024-03-31 23:50:10,2024-04-01 00:05:00,A,B\n2,2024-03-31 23:50:10,2024-04-01 00:05:00,A,B\n";
  const std::string april =
      header + "1,2024-03-31 23:50:10.4,2024-04-01 00:05:01,A,B\n2,2024-04-02 10:00:00,2024-04-02 10:05:00,A,B\n";
  const auto summary = load_tables({march, april, march}).data.summary;
  CHECK(summary.trips == 3);
  CHECK(tally_of(summary.skipped, "already read").count == 3);
  CHECK(tally_of(summary.skipped, "already read").first_file == "2.csv");
}

TEST_CASE("an id that many rides share drops none of them") {
  CHECK(read("trip_id," + plain_header +
             "0,1711377001,1711377600,A,B\n0,1711377002,1711377700,A,C\n0,1711377003,1711377800,A,D\n")
            .summary.trips == 3);
  CHECK(read("booking_id,bike_id," + plain_header + "5,1," + plain_rows(1) + "5,2," + plain_rows(1)).summary.trips ==
        2);
}

TEST_CASE("without ids, files that overlap count once, and friends who ride together count each") {
  const std::string friends = "2024-03-25 08:00,2024-03-25 08:10,A,B\n2024-03-25 08:00,2024-03-25 08:10,A,B\n";
  const std::string later = "2024-03-26 08:00,2024-03-26 08:10,A,B\n";
  CHECK(read(plain_header + friends).summary.trips == 2);
  CHECK(
      load_tables({plain_header + friends, plain_header + later, plain_header + friends + later}).data.summary.trips ==
      3);
  CHECK(load_tables({plain_header + later, plain_header + "2024-03-26 08:00:41,2024-03-26 08:10:07,A,B\n"})
            .data.summary.trips == 1);
  CHECK(load_tables({"id," + plain_header + "1," + later, "id," + plain_header + "9," + later}).data.summary.trips ==
        1);
  const std::string ride = ",2024-03-26 08:00:41,2024-03-26 08:10:07,A,B\n";
  CHECK(read("bike_id," + plain_header + "7" + ride + "8" + ride + "07" + ride).summary.trips == 2);
}

TEST_CASE("ids that are equal as numbers merge only on evidence") {
  const auto ids = [](const std::string& a, const std::string& b) {
    return read(named_header + row_from(a) + row_from(b)).city.ids();
  };
  using list = std::vector<std::string>;
  CHECK(ids("5379.1,Quay,,", "5379.10,Quay,,") == list{"Z", "5379.10"});
  CHECK(ids("38,,40.7,-74.0", "38.0,,40.7001,-74.0") == list{"38", "Z"});
  CHECK(ids("\"2,002\",Quay,,", "2002,Quay,,") == list{"Z", "2002"});
  CHECK(ids("5379.1,Quay,,", "5379.10,Mill,,").size() == 3);
  CHECK(ids("5379.1,Quay,40.7,-74.0", "5379.10,Quay,40.8,-74.0").size() == 3);
  CHECK_THAT(all_of(read(named_header + row_from("81,,,") + row_from("081,,,")).summary.warnings),
             ContainsSubstring("kept apart"));

  const auto loaded = load_tables({plain_header + "1711377000,1711377600,38,39.0\n1711378000,1711378600,39,38.0\n"});
  CHECK(loaded.data.city.ids() == list{"38", "39"});
  CHECK_THAT(all_of(loaded.data.summary.warnings), ContainsSubstring("merged 2 pairs"));
}

TEST_CASE("a table with only names joins one with ids") {
  const auto city = load_tables({named_header + row_from("4,Quay,,"),
                                 "start_time,end_time,from_name,to_name\n1711300000,1711300600,Quay,Z\n"})
                        .data.city;
  CHECK(city.at("4").pick_ups.size() == 2);
}

TEST_CASE("a station's position survives wild, zero and swapped fixes") {
  const auto data =
      read(named_header + row_from("A,Quay,0,0") + row_from("A,Quay,41.5,-73.0") + row_from("A,Quay,40.7,-74.0") +
           row_from("A,Quay,40.7,-74.0") + row_from("B,Mill,-74.01,40.71") + row_from("C,Nowhere,0.0,0.0"));
  const auto place = [&](const std::string& id) { return data.places.at(data.city.find(id).value()); };
  CHECK(place("A").name == "Quay");
  CHECK(place("A").location == flipq::position{40.7, -74.0});
  CHECK(place("B").location == flipq::position{40.71, -74.01});
  CHECK_FALSE(place("C").location);
  CHECK_THAT(all_of(data.summary.warnings), ContainsSubstring("no position for 1 station (\"C\")"));
  CHECK_THAT(all_of(data.summary.warnings), ContainsSubstring("swapped for 1 station"));
}

TEST_CASE("a file that was cut to the trips from one station is doubted") {
  const auto warnings = [](const std::string& more) {
    return all_of(read(plain_header + plain_rows(120) + more).summary.warnings);
  };
  CHECK_THAT(warnings(""), ContainsSubstring("no unit has both"));
  CHECK_THAT(warnings("1711378000,1711379000,A,A\n"), ContainsSubstring("cut to the trips from part"));
  CHECK_THAT(warnings("1711378000,1711379000,B,A\n1711378001,1711379000,B,A\n"), !ContainsSubstring("cut"));
}

TEST_CASE("an id that stands for many places is reported") {
  std::string text = named_header;
  for (int i = 0; i < 8; ++i) {
    text += row_from("0,Street,40." + std::to_string(61 + 3 * i) + ",-74.0");
    text += row_from(i < 2 ? "A,Quay,40.9,-74.0" : "A,Quay,40.7,-74.0");
  }
  CHECK_THAT(all_of(read(text).summary.warnings), ContainsSubstring("1 station (\"0\") at spots over 1 km apart"));
}

TEST_CASE("every repeat among many rides is found on any number of threads", "[threads]") {
  const unsigned threads = GENERATE(1U, 3U, 8U);
  const auto summary =
      load_tables({plain_header + plain_rows(3000), plain_header + plain_rows(5000)}, {.threads = threads})
          .data.summary;
  CHECK(summary.trips == 5000);
  CHECK(tally_of(summary.skipped, "already read").count == 3000);
}

TEST_CASE("neither threads nor the edges of chunks change what is read", "[threads]") {
  std::mt19937 random(11);
  std::string text = named_header;
  std::size_t good = 0;
  for (int i = 0; i < 1500; ++i) {
    const std::string id = "a-station-with-a-long-id-" + std::to_string(random() % 300);
    // The second line of this name reads as a trip to a reader that starts there.
    const std::string name = random() % 5 == 0 ? "\"Quay\r\n1711377000,1711377600,X\"" : "Quay";
    const bool is_bad = random() % 200 == 0;
    good += is_bad ? 0 : 1;
    text += is_bad ? "bad\n"
                   : row_from(std::string(id)
                                  .append(",")
                                  .append(name)
                                  .append(",40." + std::to_string(random() % 99))
                                  .append(",-74"));
  }
  const auto expected = load_tables({text}, {.threads = 1}, {}, 1 << 20).data;
  CHECK(expected.summary.trips == good);
  for (const std::size_t chunk_bytes : {7, 100, 5000}) {
    const auto data = load_tables({text}, {.threads = 4}, {}, chunk_bytes).data;
    REQUIRE(data.city.ids() == expected.city.ids());
    CHECK(data.summary.rows == expected.summary.rows);
    CHECK(data.summary.skipped.at(0).first_line == expected.summary.skipped.at(0).first_line);
    for (std::size_t unit = 0; unit < data.places.size(); ++unit) {
      REQUIRE(data.city.units[unit].pick_ups == expected.city.units[unit].pick_ups);
      REQUIRE(data.places[unit].location == expected.places[unit].location);
    }
  }
  CHECK_THROWS_WITH(load_tables({text + "\"open"}, {.threads = 4}, {}, 100), ContainsSubstring("never closed"));
}
