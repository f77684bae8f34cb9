#include <flipq/feeds/stock_snapshot.hpp>

#include "fixtures.hpp"
#include "support/catch.hpp"

namespace feed_form_tests {

using flipq::feeds::load;
using poll_list = std::vector<flipq::stock_poll>;
constexpr double local_ten = eight_o_clock + 7200;

/// Two trips in a folder with these files.
inline flipq::io::dataset folder_with(const std::vector<std::pair<std::string, std::string>>& files,
                                      const flipq::io::read_options& options = {}) {
  const download_folder folder;
  folder.write("trips.csv", two_trips());
  for (const auto& [name, text] : files) folder.write(name, text);
  return load({.trips = {folder.path()}}, options);
}

TEST_CASE("stationBeanList and BCycle's GeoJSON are status") {
  const std::string bean = R"({"executionTime":"2024-06-13 10:00:00 AM","stationBeanList":[
      {"id":"A","stationName":"Quay","availableDocks":7,"totalDocks":11,"availableBikes":3,"statusValue":"In Service"},
      {"id":"B","availableDocks":1,"availableBikes":4,"statusValue":"Not In Service"}]})";
  const std::string kiosks = R"({"features":[{"geometry":{"coordinates":[10.75,59.91],"type":"Point"},"properties":
      {"kioskId":"A","bikesAvailable":3,"docksAvailable":7,"totalDocks":11,"kioskPublicStatus":"Active"}},
      {"properties":{"kioskId":"B","bikesAvailable":4,"kioskPublicStatus":"Unavailable"}}],"type":"FeatureCollection"})";
  for (const auto& file : std::vector<std::pair<std::string, std::string>>{{"feed.json", bean},
                                                                           {"kiosks_2024-06-13_10-00-00.json", kiosks},
                                                                           {"202406131000.geojson", kiosks},
                                                                           {"2024-06-13T080000Z.json", kiosks},
                                                                           {"2024-06-13T04-00-00-0400.json", kiosks},
                                                                           {"1718265600.json", kiosks}}) {
    CAPTURE(file.first);
    const auto data = folder_with({file}, in_oslo);
    CHECK(data.city.at("A").polls == poll_list{{local_ten, 3, true, true, 7}});
    CHECK(data.city.at("A").capacity == 11);
    CHECK_FALSE(data.city.at("B").polls.at(0).renting);
  }
  const auto undated = folder_with({{"kiosks.json", kiosks}});
  CHECK(undated.city.at("A").polls.empty());
  CHECK(undated.city.at("A").capacity == 11);
}

TEST_CASE("a huge number in a field that is not used refuses no file") {
  const std::string number = GENERATE("123456789012345678901234567890", "-1e999", "NaN");
  const std::string item = R"({"station_id":"A","a\"":"[1e5","serial":)" + number + R"(,"num_bikes_available":3})";
  CHECK(folder_with({{"s.json", gbfs("1718265600", "stations", item)}}, in_oslo).city.at("A").polls ==
        poll_list{{local_ten, 3}});
}

TEST_CASE("system_information gives the time zone, wherever it lies") {
  const auto system = [](const std::string& zone) {
    return R"({"data":{"system_id":"x","timezone":")" + zone + "\"}}";
  };
  const std::pair<std::string, std::string> status{"status.csv", "time,station,bikes\n1718265600,A,3\n"};
  const std::string name = GENERATE("system_information.json", "z.json");
  const auto data = folder_with({status, {name, system("Europe/Oslo")}});
  CHECK(data.city.at("A").polls == poll_list{{local_ten, 3}});
  CHECK_THAT(lines_of(data.summary.notes), ContainsSubstring("gives the time zone \"Europe/Oslo\""));
  CHECK(folder_with({status, {name, system("Asia/Tokyo")}}, in_oslo).city.at("A").polls == poll_list{{local_ten, 3}});
  CHECK_THROWS_AS(folder_with({{name, system("Asia/Tokyo")}, {"y.json", system("Europe/Oslo")}}),
                  flipq::io::option_needed);
  CHECK_THAT(lines_of(folder_with({{name, system("Mars/Olympus")}}).summary.warnings), ContainsSubstring("unknown"));
}

TEST_CASE("a station list and a status table may have a JSON object for each row") {
  const auto data =
      folder_with({{"list.json", R"([{"number":"A","tags":["x"],"bike_stands":14},{"number":"B","bike_stands":9}])"},
                   {"log.jsonl", lines_of({R"({"time":"2024-06-13 10:00","station_id":"A","bikes_available":3})",
                                           R"({"time":"2024-06-13 10:10","station_id":"A","bikes_available":2})"})},
                   {"staff.json", R"([{"id":"A","name":"Jo"}])"}});
  CHECK(data.city.at("A").capacity == 14);
  CHECK(data.city.at("A").polls == poll_list{{local_ten, 3}, {local_ten + 600, 2}});
  CHECK(place_of(data, "A").name == "Quay");
}

TEST_CASE("a data frame in one JSON object is a table, if its columns line up") {
  const download_folder folder;
  const auto read = [&](const std::string& text) { return load({.trips = {folder.write("t.json", text)}}); };
  const std::string times = R"({"start_time":{"0":"2024-06-13 10:00","1":"2024-06-13 10:10"},)"
                            R"("duration_s":{"0":600,"1":600},"from":{"0":"A","1":"B"},)";
  for (const std::string& text :
       {times + R"("to":{"0":"B","1":null}})",
        std::string(R"({"start_time": ["2024-06-13 10:00","2024-06-13 10:10"],"duration_s":[600,600],)"
                    R"("from":["A","B"],"to":["B",null]})"),
        std::string(R"({"columns":["start_time","duration_s","from","to"],"index":[0,1],)"
                    R"("data":[["2024-06-13 10:00",600,"A","B"],["2024-06-13 10:10",600,"B",null]]})")}) {
    const auto data = read(text + std::string(5000, ' '));
    CHECK(data.city.at("B").pick_ups == std::vector{local_ten + 600});
    CHECK(data.city.at("B").drop_offs == std::vector{local_ten + 600});
  }
  CHECK(read(R"({"columns":["start_time","duration_s","from","to"],)"
             R"("data":[{"start_time":"2024-06-13 10:00","duration_s":600,"from":"A","to":"B"}]})")
            .summary.trips == 1);
  CHECK_THROWS_AS(read(times + R"("to":{"1":"A","0":"B"}})"), flipq::io::input_error);
  CHECK_THROWS_AS(read(times + R"("to":{"0":"B"}})"), flipq::io::input_error);
}

TEST_CASE("a file that is named as JSON and starts otherwise is not read as a table") {
  const download_folder folder;
  const std::string path = folder.write("trips.jsonl", "// saved, by hand\n{\"start_time\":1,\"end_time\":2}\n");
  CHECK_THROWS_WITH(load({.trips = {path}}), ContainsSubstring("does not start with a JSON object"));
}

TEST_CASE("capacity goes by many words, and a dock's number is none of them") {
  const auto capacity = [](const std::string& heading) {
    return folder_with({{"stations.csv", "Station #,Location," + heading + "\nA,POINT (10.75 59.91),14\n"}})
        .city.at("A")
        .capacity;
  };
  for (const char* heading : {"# of Racks", "Number of docks", "NB_BORNETTES", "rack_count",
                              "Anzahl Stellpl\xC3\xA4tze", "Total Bike Capacity"}) {
    CAPTURE(heading);
    CHECK(capacity(heading) == 14);
  }
  for (const char* heading : {"Dock number", "Free docks", "Battery capacity", "Tracks"}) {
    CAPTURE(heading);
    CHECK_FALSE(capacity(heading));
  }
}

TEST_CASE("--column names the columns of station lists and status tables, by heading or by number") {
  const download_folder folder;
  const bool headed = GENERATE(true, false);
  const auto table = [&](const std::string& name, const std::string& header, const std::string& rows) {
    return std::vector{folder.write(name, headed ? header + rows : rows)};
  };
  const flipq::feeds::inputs paths{
      {folder.write("trips.csv", two_trips())},
      table("list.csv", "koko,tunnus,leveys\n", "14,A,59.91\n9,B,59.93\n"),
      table("status.csv", "paikka,hetki,pyorat\n", "A,2024-06-13 10:00,3\nB,2024-06-13 10:00,1\n")};
  flipq::io::read_options options{
      .columns = {
          {"station_id", "2"}, {"capacity", "1"}, {"status_station", "1"}, {"status_time", "2"}, {"vehicles", "3"}}};
  if (headed && GENERATE(true, false)) {
    options.columns = {{"station_id", "tunnus"},
                       {"capacity", "Koko"},
                       {"status_station", "paikka"},
                       {"status_time", "hetki"},
                       {"vehicles", "pyorat"}};
  }
  const auto data = load(paths, options);
  CHECK(data.city.at("A").capacity == 14);
  CHECK(data.city.at("A").polls == poll_list{{local_ten, 3}});
  if (!headed) {
    CHECK_THROWS_WITH(load({paths.trips, {folder.write("short.csv", "14,A\n9,B\n")}, paths.status}, options),
                      ContainsSubstring("add a row of headings"));
  }
  options.columns["free_docks"] = "absent";
  CHECK_THROWS_WITH(load(paths, options), ContainsSubstring("--column free_docks names \"absent\""));
}

TEST_CASE("unrelated files are passed over with one note") {
  const auto data = folder_with({{"repairs.csv", "date,station,bikes,cost\n2024-06-13,A,2,40\n"},
                                 {"shifts.csv", "time,station,bikes,driver\n2024-06-13 10:00,A,2,7\n"},
                                 {"cafes.csv", "id,name,lat,lon\nA,Bean,59.9101,10.75\n"},
                                 {"about.rtf", "{\\rtf1\\ansi One week.}\n"},
                                 {"alerts.json", "[]\n"},
                                 {"none.json", "{}"},
                                 {"void.json", ""},
                                 {"blank.json", "\n"}});
  CHECK(data.city.at("A").polls.empty());
  CHECK(place_of(data, "A").name == "Quay");
  CHECK(data.summary.warnings.empty());
  CHECK_THAT(data.summary.notes.back(),
             ContainsSubstring("8 files (about.rtf, alerts.json, cafes.csv, none.json, repairs.csv"));

  const auto doubtful = folder_with({{"a.parquet", "PAR1"}, {"b.parquet", "PAR1"}, {"list.json", R"({"data":{"stat)"}});
  REQUIRE(doubtful.summary.warnings.size() == 2);
  CHECK_THAT(doubtful.summary.warnings[0], ContainsSubstring("2 files (a.parquet, b.parquet), as a Parquet file"));
  CHECK_THAT(doubtful.summary.warnings[1], ContainsSubstring("list.json"));
}

TEST_CASE("a named file that is no text is unusable, and no option would help") {
  const download_folder folder;
  CHECK_THROWS_WITH(load({.trips = {folder.write("trips", "\x1E\x8B\x08\1\2,a,b\3\4\n\5,\6,\7")}}),
                    ContainsSubstring("is not text"));
}

TEST_CASE("the stock as it stands is matched to the units, and a doubtful count is an error") {
  const auto data = folder_with({});
  const download_folder folder;
  const auto stock = [&](const std::string& text, const std::vector<std::string>& lists = {}) {
    return flipq::feeds::read_stock(folder.write("now", text), data, lists);
  };
  const std::size_t a = data.city.find("A").value();
  const std::size_t b = data.city.find("B").value();
  const auto table = stock("unit,vehicles\nA,0\nZ,5\n");
  CHECK(table.vehicles[a] == 0);
  CHECK_FALSE(table.vehicles[b]);
  CHECK(table.unmatched == std::vector<std::string>{"Z"});
  const auto feed = stock(gbfs("1", "stations", R"({"station_id":"u","num_bikes_available":4},
                                                   {"station_id":"v","num_bikes_available":2,"is_renting":0})"),
                          {folder.write("list.csv", "station_id,short_name\nu,A\nv,B\n")});
  CHECK(feed.vehicles[a] == 4);
  CHECK_FALSE(feed.vehicles[b]);
  CHECK(stock(R"([{"unit":"A","vehicles":6}])").vehicles[a] == 6);
  CHECK_THROWS_WITH(stock("unit,vehicles\nA,1\nB,2.5\n"), ContainsSubstring("line 3"));
  CHECK_THROWS_WITH(stock("unit,vehicles\nA,1\nA,2\n"), ContainsSubstring("second, different count"));
  CHECK_THROWS_WITH(stock("unit,vehicles\nZ,1\n"), ContainsSubstring("matched 0"));
}

}  // namespace feed_form_tests
