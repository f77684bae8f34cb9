#include <flipq/feeds/detail/tables/json_table.hpp>

#include "support/catch.hpp"
#include "tables/reading.hpp"

#include <string>
#include <vector>

namespace json_trips_test {

using reading::at;
using reading::tally_of;

flipq::io::dataset read(const std::string& text, const flipq::io::read_options& options = {}) {
  auto source = flipq::io::text_source("t.json", text);
  flipq::io::detail::table table(flipq::feeds::detail::json_trips(source, options).value());
  flipq::io::detail::trip_loader loader(options, {});
  loader.add(table);
  return std::move(loader).finish().data;
}

/// `frame` with a trip from A to B in place of each @, a minute after the one before.
std::string with_trips(const std::string& frame) {
  std::string text;
  int start = 1711355400;
  for (const char c : frame) {
    if (c == '@') {
      text += R"({"start_time":)" + std::to_string(start += 60) + R"(,"duration":600,"from":"A","to":"B"})";
    } else {
      text += c;
    }
  }
  return text;
}

std::string lines(int count) {
  std::string frame;
  for (int i = 0; i < count; ++i) frame += "@\n";
  return frame;
}

TEST_CASE("trips are found however JSON frames them") {
  const std::string frame = GENERATE("@\n@\r\n\n@", "@@@", "[@,@,@]", "[\n  @,\n  @\n]\n[@]", "\x1E@\n\x1E@\n\x1E@\n",
                                     R"({"version":"2.0.0","trips":[@,@,@],"links":{"next":"x"}})",
                                     R"({"data":{"trips":[@,@]}} {"data":{"trips":[]}} {"data":{"trips":[@]}})",
                                     R"({"schema":{"fields":[{"name":"start_time","type":"]}\""}]},"data":[@,@,@]})",
                                     R"({"2024-03-25":[@,@],"2024-03-26":[@]})", R"({"0":@,"1":@,"2":@})");
  CAPTURE(frame);
  const auto data = read(with_trips(frame));
  CHECK(data.summary.rows == 3);
  CHECK(data.city.at("B").drop_offs ==
        std::vector{at(2024, 3, 25, 8, 41), at(2024, 3, 25, 8, 42), at(2024, 3, 25, 8, 43)});
}

TEST_CASE("nested fields have dotted names, and may be absent or in any order") {
  const std::string text =
      R"({"start":{"time":"2024-03-25 08:30","station":{"id":7.0,"name":"Quay, \"old\""}},"end":{"time":null},"x":NaN})"
      "\n"
      R"({"end":{"station":{"id":7},"time":"2024-03-25 09:40"},"start":{"station":{"id":"081"},"time":"2024-03-25 09:30"},)"
      R"("kit":{"serial":123456789012345678901234}})";
  const auto data = read(text, {.columns = {{"vehicle", "kit.serial"}}});
  CHECK(data.city.ids() == std::vector<std::string>{"7", "081"});
  CHECK(data.places.at(0).name == "Quay, \"old\"");
  CHECK(data.city.at("7").drop_offs == std::vector{at(2024, 3, 25, 9, 40)});
  CHECK(data.city.at("7").drop_off_vehicles.at(0) == 1);
}

TEST_CASE("MDS trips start and end where their routes or locations say") {
  const auto point = [](const std::string& time, const std::string& latitude) {
    return R"({"type":"Feature","properties":{"timestamp":)" + time +
           R"(},"geometry":{"type":"Point","coordinates":[16.3712,)" + latitude + "]}}";
  };
  const std::string times = R"("trip_id":"a","device_id":"d","start_time":1711355400000,"end_time":1711356000000,)";
  const std::string ends =
      R"("start_location":{"lat":48.2011,"lng":16.3712},"end_location":{"lat":48.2311,"lng":16.3712}})";
  const std::string text = GENERATE_COPY(
      R"({"version":"1.2.0","data":{"trips":[{)" + times + R"("route":{"type":"FeatureCollection","features":[)" +
          point("2", "48.25") + ',' + point("3", "48.2311") + ',' + point("1", "48.2011") + "]}}]}}",
      R"({"version":"2.0.0","trips":[{"trip_type":"rebalance",)" + times + ends + R"(,{"trip_type":"rider",)" + times +
          ends + "]}");
  const auto data = read(text, {.grid_metres = 800});
  const flipq::grid cells(800);
  CHECK(data.summary.trips == 1);
  CHECK(tally_of(data.summary.skipped, "operator").count == data.summary.rows - 1);
  CHECK(data.city.at(cells.name(cells.cell_of({48.2011, 16.3712}))).pick_ups == std::vector{at(2024, 3, 25, 8, 30)});
  CHECK(data.city.at(cells.name(cells.cell_of({48.2311, 16.3712}))).drop_offs == std::vector{at(2024, 3, 25, 8, 40)});
  CHECK_THAT(reading::question_from([&] { read(text); }), ContainsSubstring("--grid"));
}

TEST_CASE("an operator's move is left out even where no earlier trip has a trip_type") {
  std::string text = with_trips(lines(20'001));
  text.insert(text.rfind('}'), R"(,"trip_type":"rebalance")");
  text.insert(1, R"("device_id":"d",)");
  CHECK(tally_of(read(text).summary.skipped, "operator").count == 1);
}

TEST_CASE("a bad line of JSON is counted at its line, and takes no other with it") {
  const auto summary =
      read(with_trips(lines(300) + "{\"start_time\":17\n@\n{\"from\":\"A\n@\nBad Gateway\n@\n{\"to\"")).summary;
  CHECK(summary.trips == 303);
  CHECK(summary.rows == 307);
  CHECK(summary.skipped.at(0).first_line == 301);
  CHECK(read(with_trips("{\"start_time\":17\n" + lines(300))).summary.trips == 300);
}

TEST_CASE("JSON longer than its survey comes whole") { CHECK(read(with_trips(lines(20'000))).summary.trips == 20'000); }

TEST_CASE("a list that is damaged or past a limit fails") {
  CHECK_THROWS_WITH(read(with_trips("[@,@,")), ContainsSubstring("cut short"));
  CHECK_THROWS_WITH(read(with_trips(R"({"trips":[@,@}})")), ContainsSubstring("do not match"));
  CHECK_THROWS_WITH(read(with_trips(R"({"trips":[@]}{"data":{"trips":[@]}})")), ContainsSubstring("another depth"));
  CHECK_THROWS_WITH(read(with_trips("@\n") + std::string(99, '[')), ContainsSubstring("limit of 64"));
}

TEST_CASE("other JSON is left unread") {
  const std::string text = GENERATE(
      R"({"last_updated":1711355400,"ttl":5,"data":{"stations":[{"station_id":"1","num_bikes_available":2}]}})",
      R"({"data":{"alerts":[{"alert_id":"1","times":[{"start":1711355400,"end":1711356000}]}]}})",
      R"({"version":"1.2.0","data":{"trips":[]}})", "[]");
  auto source = flipq::io::text_source("t.json", text);
  CHECK_FALSE(flipq::feeds::detail::json_trips(source, {}).has_value());
  CHECK(flipq::io::detail::read_all(source, 1000) == text);
}

}  // namespace json_trips_test
