#include "program/shell.hpp"
#include "support/catch.hpp"

#include <string>
#include <vector>

namespace plan_command_test {

TEST_CASE("flipq plan writes a row for each unit, within the fleet and the docks") {
  const shell folder;
  const outcome done = folder.run("flipq plan trips.csv --capacity 30 --fleet 70 --output -");
  REQUIRE(done.status == 0);
  CHECK(
      done.out.starts_with("unit,name,latitude,longitude,capacity,capacity_source,vehicles,vehicles_low,"
                           "vehicles_high,move,riders_lost,returns_refused,status,"));
  const std::vector<record> rows = records_of(done.out);
  REQUIRE(rows.size() == 6);
  CHECK(rows[0].at("name") == "'=1+1");
  CHECK(rows[0].at("move").empty());
  CHECK(column_sum(rows, "vehicles") == 70);
  CHECK(column_sum(rows, "returns_refused") > 0);

  const outcome spare = folder.run("flipq plan trips.csv --capacity 10 --fleet 1000 --output -");
  CHECK_THAT(spare.err, ContainsSubstring("of 1,000 vehicles unplaced: the fleet is larger than all the 60 docks"));
  for (const record& row : records_of(spare.out)) CHECK(std::stoi(row.at("vehicles")) <= 10);
}

TEST_CASE("flipq plan says what it assumes without capacities") {
  const outcome done = shell().run("flipq plan trips.csv --fleet 70 --at 22:00 --until 10:00 --output -");
  CHECK_THAT(done.err,
             ContainsSubstring("no capacity is given for 6 stations") && ContainsSubstring("no return is refused"));
  CHECK(records_of(done.out).at(0).at("returns_refused").empty());
}

TEST_CASE("flipq plan starts from the stock as it stands") {
  const shell folder;
  folder.write("now.csv", "unit,vehicles\n001,30\n002,30\n003,0\n004,0\n005,0\nnew,9\n");
  folder.write("now.json",
               R"({"last_updated":1712000000,"data":{"stations":[)"
               R"({"station_id":"001","num_bikes_available":30},{"station_id":"002","num_bikes_available":30},)"
               R"({"station_id":"003","num_bikes_available":0},{"station_id":"004","num_bikes_available":0},)"
               R"({"station_id":"005","num_bikes_available":0}]}})");
  const std::string call = "flipq plan trips.csv --capacity 30 --moves 8 --now ";
  const outcome done = folder.run(call + "now.csv --output -");
  CHECK_THAT(done.err, ContainsSubstring("1 station (new) that the trips lack") &&
                           ContainsSubstring("no stock for 1 station (006)"));
  const std::vector<record> rows = records_of(done.out);
  REQUIRE(rows.size() == 6);
  CHECK(column_sum(rows, "vehicles") == 60);
  CHECK(column_sum({rows[0], rows[1]}, "move") == -8);
  for (const char* column : {"vehicles", "move", "riders_lost"}) CHECK(rows[5].at(column).empty());
  CHECK(folder.run(call + "now.json --output -").out == done.out);

  const std::string summary = folder.run(call + "now.csv").out;
  CHECK_THAT(summary, ContainsSubstring("8 to carry") && ContainsSubstring("Without it") &&
                          ContainsSubstring("Any moves") && ContainsSubstring("6 vehicles more") &&
                          ContainsSubstring("bring "));
  CHECK(summary.find('\033') == std::string::npos);
  CHECK(widest_line(summary) <= 80);

  const outcome too_few = folder.run(call + "now.csv --fleet 40");
  CHECK(too_few.status == 2);
  CHECK_THAT(too_few.err, ContainsSubstring("--moves 8 cannot bring the 60 vehicles of --now down to --fleet 40"));
}

TEST_CASE("a plan can be the next one's stock, in every format") {
  const shell folder;
  for (const std::string name : {"plan.csv", "plan.json", "plan.geojson"}) {
    REQUIRE(folder.run("flipq plan trips.csv --capacity 30 --fleet 70 --output " + name).status == 0);
    const outcome done = folder.run("flipq plan trips.csv --capacity 30 --moves 0 --output - --now " + name);
    CHECK(column_sum(records_of(done.out), "vehicles") == 70);
  }
}

TEST_CASE("flipq plan says where the chosen days lack part of its period") {
  const shell folder;
  const std::string call = "flipq plan trips.csv --fleet 70 --from 2024-04-07 --output - --at 20:00 --until ";
  CHECK_THAT(folder.run(call + "24:00").err, !ContainsSubstring("is missing"));
  const outcome done = folder.run(call + "10:00");
  CHECK_THAT(done.err, ContainsSubstring("part of 20:00-10:00 is missing from every chosen day"));
  CHECK(records_of(done.out).at(0).at("status") == "not_covered");
}

TEST_CASE("flipq plan needs a day to learn from") {
  const outcome done = shell().run("flipq plan trips.csv --fleet 70 --from 2030-01-01");
  CHECK(done.status == 1);
  CHECK_THAT(done.err, ContainsSubstring("no day to plan from"));
}

}  // namespace plan_command_test
