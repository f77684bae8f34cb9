#include <flipq/io/estimate_writer.hpp>

#include "support/catch.hpp"

#include <sstream>

namespace {

using flipq::io::output_format;

flipq::row<int> morning_row() {
  return {{flipq::estimate_status::ok, 2.5, flipq::interval{2, 3.25}, 0.125},
          1,
          0,
          {std::chrono::hours(8), std::chrono::hours(9)},
          25,
          false,
          40,
          30,
          20};
}

std::string table_text(output_format format, const std::vector<flipq::io::unit_label>& units,
                       const flipq::row<int>& row = morning_row()) {
  std::ostringstream out;
  flipq::io::estimate_writer writer(out, format);
  for (const auto& unit : units) writer.write(unit, "stock", row);
  writer.finish();
  return out.str();
}

const flipq::io::unit_label grove{"081", "=1+1", flipq::position{40.72, -74.03}};

}  // namespace

TEST_CASE("CSV has the standard columns") {
  CHECK(table_text(output_format::csv, {grove}) ==
        "unit,window,method,name,latitude,longitude,capacity,capacity_source,pick_ups,drop_offs,hours,"
        "observed_per_hour,demand_per_hour,demand_low,demand_high,riders_lost,stockout_ratio,empty_share,status\n"
        "081,08:00-09:00,stock,\"'=1+1\",40.72,-74.03,25,given,40,30,20,2,2.5,2,3.25,10,0.2,0.125,ok\n");
}

TEST_CASE("JSON keeps ids as text and numbers as numbers") {
  const std::string object =
      R"({"unit":"081","window":"08:00-09:00","method":"stock","name":"=1+1","latitude":40.72,"longitude":-74.03,)"
      R"("capacity":25,"capacity_source":"given","pick_ups":40,"drop_offs":30,"hours":20,"observed_per_hour":2,)"
      R"("demand_per_hour":2.5,"demand_low":2,"demand_high":3.25,"riders_lost":10,"stockout_ratio":0.2,)"
      R"("empty_share":0.125,"status":"ok"})";
  CHECK(table_text(output_format::json, {grove, grove}) == "[\n" + object + ",\n" + object + "\n]\n");
}

TEST_CASE("a missing value is never a zero") {
  const flipq::row<int> unreached{{flipq::estimate_status::not_covered}, 1};
  CHECK_THAT(table_text(output_format::csv, {{"A"}}, unreached),
             ContainsSubstring("\nA,00:00-24:00,stock,,,,1,given,0,0,0,,,,,,,,not_covered\n"));
  CHECK_THAT(table_text(output_format::json, {{"A"}}, unreached),
             ContainsSubstring(R"("observed_per_hour":null,"demand_per_hour":null,)"));
}

TEST_CASE("GeoJSON gives longitude first, a closed ring, or no geometry") {
  const std::vector<flipq::position> corners{{1, 10}, {1, 11}, {2, 11}, {2, 10}};
  const std::string text = table_text(output_format::geojson, {grove, {.id = "cell", .outline = corners}, {"B"}});
  CHECK_THAT(text, ContainsSubstring(R"({"type":"Point","coordinates":[-74.03,40.72]},"properties":{"unit":"081")"));
  CHECK_THAT(text, ContainsSubstring(R"("Polygon","coordinates":[[[10,1],[11,1],[11,2],[10,2],[10,1]]]})"));
  CHECK_THAT(text, ContainsSubstring(R"("geometry":null,"properties":{"unit":"B")"));
}

TEST_CASE("a table without rows is still well formed") {
  CHECK(table_text(output_format::json, {}) == "[\n]\n");
  CHECK(table_text(output_format::geojson, {}) == "{\"type\":\"FeatureCollection\",\"features\":[\n]}\n");
}

TEST_CASE("extra columns follow the standard ones, and must be filled") {
  std::ostringstream out;
  flipq::io::estimate_writer writer(out, output_format::csv, {"truth"});
  CHECK_THROWS_WITH(writer.write(grove, "stock", morning_row()), ContainsSubstring("the number of extras"));
  const std::optional<double> truth = 2.75;
  writer.write(grove, "stock", morning_row(), {&truth, 1});
  writer.finish();
  CHECK_THAT(out.str(), ContainsSubstring("status,truth\n081,") && ContainsSubstring(",ok,2.75\n"));
}

TEST_CASE("rows written from several threads give the same table as one by one", "[threads]") {
  const auto format = GENERATE(output_format::csv, output_format::json, output_format::geojson);
  const std::size_t count = GENERATE(0, 1, 700);
  const bool with_row_before = GENERATE(false, true);
  const auto rows = [](flipq::io::estimate_writer& writer, std::size_t index) {
    const std::string id = std::to_string(index);
    for (std::size_t i = 0; i < (index == 5 ? 1000 : index % 3); ++i) writer.write({id}, "stock", morning_row());
  };
  const auto table = [&](bool on_threads) {
    std::ostringstream out;
    flipq::io::estimate_writer writer(out, format);
    if (with_row_before) writer.write(grove, "stock", morning_row());
    if (on_threads) writer.write_each(count, 3, rows);
    for (std::size_t index = 0; index < count && !on_threads; ++index) rows(writer, index);
    writer.write(grove, "stock", morning_row());
    writer.finish();
    return out.str();
  };
  const bool same = table(true) == table(false);
  CHECK(same);
}
