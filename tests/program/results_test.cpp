// What the table and the summary say.
#include "shell.hpp"

#include "support/catch.hpp"
#include "support/shared.hpp"

#include <algorithm>
#include <cmath>

TEST_CASE("the table has a row for each unit, window and method") {
  const shell user;
  const outcome result = user.run("flipq estimate trips.csv --method all --capacity 025 --output -");
  REQUIRE(result.status == 0);
  const auto rows = records_of(result.out);
  REQUIRE(rows.size() == std::size_t{6} * 24 * 5);
  CHECK(column_sum(rows, "pick_ups") == 5.0 * static_cast<double>(user.trips));
  CHECK(rows[0].at("unit") == "001");
  CHECK(rows[0].at("name") == "'=1+1");
  CHECK(rows[0].at("method") == "stock");
  CHECK(rows[0].at("capacity") == "25");
  CHECK(rows.back().at("window") == "23:00-24:00");
}

TEST_CASE("a row's columns agree with each other") {
  for (const record& row : records_of(shell().run("flipq estimate trips.csv --method all --output -").out)) {
    CAPTURE(row);
    const auto number = [&](const char* column) { return std::stod(row.at(column)); };
    if (row.at("demand_per_hour").empty()) {
      REQUIRE(row.at("status") != "ok");
      for (const char* column : {"riders_lost", "stockout_ratio", "demand_low"}) REQUIRE(row.at(column).empty());
      continue;
    }
    const double observed = number("pick_ups") / number("hours");
    const double beyond = std::max(0.0, number("demand_per_hour") - observed);
    REQUIRE(number("observed_per_hour") == Approx(observed));
    REQUIRE(number("riders_lost") == Approx(beyond * number("hours")).margin(1e-5));
    REQUIRE(number("stockout_ratio") * number("demand_per_hour") == Approx(beyond).margin(1e-6));
    REQUIRE(row.at("empty_share").empty() == (row.at("method") != "stock"));
    if (row.at("method") == "stock") REQUIRE(number("demand_low") <= number("demand_high"));
  }
}

TEST_CASE("a station list gives capacities, names and positions, and --capacity the rest") {
  const shell user;
  user.write("list.csv",
             "station_id,name,lat,lon,capacity\n002,Stop 002,50.5,-8.25,31\n003,Stop 003,50.51,-8.26,32\n"
             "004,Stop 004,50.52,-8.27,33\n005,Stop 005,50.53,-8.28,34\n");
  const std::string call = "flipq estimate trips.csv --stations list.csv --window 08:00-09:00 --output -";
  const auto rows = records_of(user.run(call).out);
  CHECK(rows.at(0).at("capacity_source") == "inferred");
  CHECK(rows.at(0).at("latitude").empty());
  CHECK(rows.at(1).at("capacity_source") == "given");
  CHECK(rows.at(1).at("longitude") == "-8.25");
  const auto filled = records_of(user.run(call + " --capacity 12").out);
  CHECK(filled.at(0).at("capacity") == "12");
  CHECK(filled.at(1).at("capacity") == "31");
}

TEST_CASE("--column names a role, and --min-duration drops false starts") {
  const shell user;
  user.write("odd.csv",
             "a,b,c,d\n2024-04-01 08:00:01,2024-04-01 08:00:31,A,A\n2024-04-01 08:05:02,2024-04-01 08:15:03,A,B\n");
  const std::string call =
      "flipq estimate odd.csv --column start_time=a --column end_time=b --column start_unit=c --column end_unit=d "
      "--output -";
  const outcome kept = user.run(call);
  CHECK(column_sum(records_of(kept.out), "pick_ups") == 2);
  CHECK_THAT(kept.err, ContainsSubstring("kept 1 row: under 60 seconds"));
  const outcome dropped = user.run(call + " --min-duration 60");
  CHECK(column_sum(records_of(dropped.out), "pick_ups") == 1);
  CHECK_THAT(dropped.err, ContainsSubstring("skipped 1 row"));
}

TEST_CASE("the days that are not reported still inform the stock method") {
  const shell user;
  const auto lost = [&](const std::string& days) {
    return column_sum(records_of(user.run("flipq estimate trips.csv --output - " + days).out), "riders_lost");
  };
  CHECK(lost("--to 2024-04-03") + lost("--from 2024-04-04") == Approx(lost("")).epsilon(1e-4));
}

TEST_CASE("days and windows set the hours") {
  const shell user;
  const auto hours = [&](const std::string& options) {
    const auto rows = records_of(user.run("flipq estimate " + options + " trips.csv --output -").out);
    REQUIRE(rows.size() == 6);
    return rows[0].at("hours");
  };
  CHECK(hours("--days weekdays --window 7:00-10:00 --window 07:00-10:00") == "15");
  CHECK(hours("--days weekends --window 12:00-12:30") == "1");
  CHECK(hours("--from 2024-04-02 --to 2024-04-04 --window 22:00-02:00 --exclude-date 2024-04-03") == "8");
}

TEST_CASE("standard input, a file and the number of threads all give the same table") {
  const shell user;
  const outcome piped = user.run("cat trips.csv | flipq estimate - --threads 1 --method all --output -");
  REQUIRE(user.run("flipq estimate trips.csv --threads 3 --method all --output out.CSV").status == 0);
  CHECK(piped.out == user.read("out.CSV"));
}

TEST_CASE("the extension chooses the format") {
  const shell user;
  REQUIRE(user.run("flipq estimate trips.csv --output o.json && flipq demo --grid 800 --output o.geojson").status == 0);
  CHECK(user.read("o.json").starts_with("[\n{\"unit\":\"001\""));
  CHECK_THAT(user.read("o.geojson"), ContainsSubstring(R"({"type":"Feature","geometry":{"type":"Polygon")"));
}

TEST_CASE("the summary fits a screen, adds up the table, and cannot steer the terminal") {
  const shell user;
  const std::string summary = user.run("flipq estimate trips.csv --method all").out;
  const auto rows = records_of(user.run("flipq estimate trips.csv --output -").out);
  CHECK(figure_after(summary, "Trips served") == static_cast<double>(user.trips));
  CHECK(figure_after(summary, "Riders lost") == Approx(column_sum(rows, "riders_lost")).margin(0.501));
  CHECK_THAT(summary, ContainsSubstring("Stop") && !ContainsSubstring("\033"));
  for (const std::string& text : {summary, user.run("flipq demo").out, user.run("flipq demo --method all").out}) {
    CHECK(std::count(text.begin(), text.end(), '\n') < 24);
    CHECK(widest_line(text) <= 80);
  }
}

TEST_CASE("the summary says when its total leaves trips out") {
  const shell user;
  const std::string call = "flipq estimate trips.csv --method busy-time";
  double estimated = 0;
  for (const record& row : records_of(user.run(call + " --output -").out)) {
    if (!row.at("demand_per_hour").empty()) estimated += std::stod(row.at("pick_ups"));
  }
  CHECK(figure_after(user.run(call).out, "where there is an estimate:") ==
        Approx(100 * estimated / static_cast<double>(user.trips)).margin(0.051));
}

TEST_CASE("totals count the time in overlapping windows once") {
  const shell user;
  const auto totals = [&](const std::string& windows) {
    const std::string summary = user.run("flipq estimate trips.csv " + windows).out;
    return std::pair(figure_after(summary, "Trips served"), figure_after(summary, "Riders lost"));
  };
  CHECK(totals("--window 08:00-10:00 --window 07:00-09:00 --window 08:00-09:00") == totals("--window 07:00-10:00"));
  CHECK(totals("--window 17:00-02:00 --window 01:00-09:00") == totals("--window 17:00-09:00"));
  CHECK(totals("--window 06:00-20:00 --window 18:00-08:00") == totals("--window 00:00-24:00"));
}

TEST_CASE("the demo's estimate is nearer the truth than its counts") {
  const shell user;
  CHECK_THAT(user.run("flipq demo").out, ContainsSubstring("True  Observed  Estimated"));
  double estimate_error = 0;
  double count_error = 0;
  for (const record& row : records_of(user.run("flipq demo --days weekdays --window 07:00-10:00 --output -").out)) {
    const double truth = std::stod(row.at("true_per_hour"));
    estimate_error += std::abs(std::stod(row.at("demand_per_hour")) - truth);
    count_error += std::abs(std::stod(row.at("observed_per_hour")) - truth);
  }
  CHECK(estimate_error < 0.6 * count_error);
}

TEST_CASE("a real month runs from its download to a summary", "[shared]") {
  SKIP_WITHOUT_SHARED();
  const std::filesystem::path march = shared_path("data/jersey-city-2024/JC-202403-citibike-tripdata.csv.zip");
  const outcome result = shell().run("flipq estimate '" + march.string() + "'");
  CHECK(result.status == 0);
  CHECK_THAT(result.err, ContainsSubstring("65,581 rows"));
  CHECK_THAT(result.out, ContainsSubstring("31 days, 2024-03-01 to 2024-03-31"));
}
