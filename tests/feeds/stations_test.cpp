#include "fixtures.hpp"
#include "support/catch.hpp"

using flipq::feeds::load;

TEST_CASE("a station list gives capacities, names and positions") {
  const download_folder folder;
  const std::string list = GENERATE(
      as<std::string>{},
      "station_id,name,address,lat,lon,capacity\nA,Kaia,Dock 1,59.9101,10.75,18\nB,Mill,,59.93,10.75,7\n",
      "Stations\r\n\r\nID;Name;Latitude;Longitude;dpcapacity\r\nA;Kaia;59,9101;10,75;18,0\r\nB;Mill;59,93;10,75;7\r\n",
      gbfs("1", "stations", R"({"station_id":"A","name":"Kaia","lat":"59.9101","lon":10.75,"capacity":"18"},
                               {"station_id":"B","capacity":5},{"station_id":"B","capacity":7})"),
      gbfs(R"("2024-06-13T08:00:00Z")", "stations",
           R"({"station_id":"u1","short_name":[{"text":"A","language":"no"}],"name":[{"language":"no","text":"Kaia"},
               {"language":"en","text":"Quay"}],"lat":59.9101,"lon":10.75,"capacity":18},
              {"station_id":"u2","short_name":[{"text":"B","language":"no"}],"capacity":7})"));
  const auto data = load({.trips = {folder.write("trips.csv", two_trips())}, .stations = {folder.write("list", list)}});
  CHECK(data.city.at("A").capacity == 18);
  CHECK(data.city.at("B").capacity == 7);
  CHECK(place_of(data, "A").name == "Kaia");
  CHECK(place_of(data, "A").location == flipq::position{59.9101, 10.75});
  CHECK_THAT(lines_of(data.summary.notes), ContainsSubstring("matched 2 of the trips' 2 stations"));
}

TEST_CASE("a list among the trips is used, and other files are passed over") {
  const download_folder folder;
  folder.write("trips.csv", two_trips());
  folder.write("stations.csv", "id,name,dpcapacity,online_date\nA,Quay,15,5/12/2015\n");
  folder.write("README.txt", "Trips, by month.\nAsk us for more.\n");
  folder.write("vehicle_types.json", gbfs("1", "vehicle_types", R"({"vehicle_type_id":"bike"})"));
  folder.write("may.xls", "\xD0\xCF\x11\xE0");
  folder.write("april.csv", "f1,f2,f3\n2024-04-01 10:00,2024-04-01 10:09,3\n");
  const auto data = load({.trips = {folder.path()}, .capacity = 40});
  CHECK_THAT(lines_of(data.summary.warnings), ContainsSubstring("may.xls") && ContainsSubstring("april.csv"));
  CHECK(data.city.at("A").capacity == 15);
  CHECK(data.city.at("B").capacity == 40);
  CHECK_THAT(lines_of(data.summary.notes), ContainsSubstring("2 files (README.txt, vehicle_types.json)"));
  CHECK_THAT(lines_of(data.summary.warnings), ContainsSubstring("stations.csv: matched 1 of"));
}

TEST_CASE("swapped coordinates are told by the rest of the list, or by the trips") {
  const download_folder folder;
  const auto with_list = [&](const std::string& trips, const std::string& rows) {
    return flipq::feeds::load({.trips = {folder.write("trips.csv", trips)},
                               .stations = {folder.write("list.csv", "id,number,lat,lon\n" + rows)}});
  };
  const auto one = with_list(two_trips("A", "B", false), "1,A,10.75,59.91\n2,B,59.93,10.75\n3,C,59.94,10.75\n");
  CHECK(place_of(one, "A").location == flipq::position{59.91, 10.75});
  CHECK_THAT(lines_of(one.summary.warnings), ContainsSubstring("swapped for 1 station"));
  const auto all = with_list(two_trips(), "1,A,10.75,59.91\n2,B,10.75,59.93\n");
  CHECK(place_of(all, "A").location == flipq::position{10.75, 59.91});
  CHECK_THAT(lines_of(all.summary.warnings), ContainsSubstring("opposite orders for 2 stations"));
}

TEST_CASE("an earlier result in the folder is not a station list") {
  const download_folder folder;
  folder.write("trips.csv", two_trips());
  folder.write("out.csv", "unit,window,capacity,capacity_source,riders_lost\nA,10:00-11:00,7,inferred,1\n");
  CHECK_FALSE(flipq::feeds::load({.trips = {folder.path()}}).city.at("A").capacity);
}

TEST_CASE("the trips in a folder come as a range, past its other files") {
  const download_folder folder;
  const std::string list = folder.write("stations.csv", "id,capacity\nA,7\n");
  CHECK_THROWS_WITH(flipq::feeds::read_trips({list}), ContainsSubstring("stations.csv: a station list"));
  folder.write("trips.csv", "start_time,end_time,from,to\n1718265600,1718266200,A,B\n");
  folder.write("other.csv", "a,b,c\n1,2,3\n");
  const auto trips = flipq::feeds::read_trips({folder.path()}, in_oslo);
  CHECK(flipq::collect(trips, flipq::io::trip_fields).at("A").pick_ups == std::vector<double>{eight_o_clock + 7200});
  CHECK_THAT(lines_of(trips.summary().notes), ContainsSubstring("other.csv"));
}

TEST_CASE("a capacity that stands for none is not one") {
  const download_folder folder;
  const std::string junk = GENERATE("0", "999999", "-1", "2.5", "many");
  const auto data = load({.trips = {folder.write("trips.csv", two_trips())},
                          .stations = {folder.write("list.csv", "station_id,capacity\nA," + junk + "\nB,9\n")}});
  CHECK_FALSE(data.city.at("A").capacity);
  CHECK(data.summary.remarks.back().first_line == 2);
}

TEST_CASE("a position that is unusable, and a guess at an encoding, are reported") {
  const download_folder folder;
  const std::string list = gbfs("1", "stations", "{\"station_id\":\"A\",\"name\":\"Caf\xE9\",\"lat\":0,\"lon\":0}");
  const auto data = load({.trips = {folder.write("trips.csv", two_trips())}, .stations = {folder.write("list", list)}});
  CHECK(place_of(data, "A").name == "Caf\xC3\xA9");
  CHECK(place_of(data, "A").location == flipq::position{59.91, 10.75});
  REQUIRE(data.summary.remarks.size() == 2);
  CHECK_THAT(data.summary.remarks[0].reason, ContainsSubstring("Windows-1252"));
  CHECK_THAT(data.summary.remarks[1].reason, ContainsSubstring("position is unusable"));
}

TEST_CASE("stations are joined by whichever label fits") {
  const download_folder folder;
  const auto capacities = [&](const std::string& trips, const std::string& list) {
    const auto data = load({.trips = {folder.write("trips.csv", trips)}, .stations = {folder.write("list.csv", list)}});
    std::vector<int> found;
    for (const std::string& id : std::set(data.city.ids().begin(), data.city.ids().end())) {
      found.push_back(data.city.at(id).capacity.value_or(0));
    }
    return found;
  };
  const std::vector right{11, 22};
  CHECK(capacities(two_trips("1", "2", false), "station_id,legacy_id,capacity\nx,1,11\ny,2,22\n") == right);
  CHECK(capacities(two_trips("081", "5379.10", false), "station_id,capacity\n81,11\n5379.1,22\n") == right);
  CHECK(capacities(two_trips("1", "2"), "station_id,name,capacity\nx,QUAY,11\ny,mill,22\n") == right);
  // Equal ids that are chance: the positions, or the names, show it.
  CHECK(capacities(two_trips("1", "2"),
                   "station_id,short_name,lat,lon,capacity\n2,1,59.91,10.75,11\n1,2,59.93,10.75,22\n") == right);
  CHECK(capacities(two_trips("1", "2"), "station_id,name,capacity\n2,Quay,11\n1,Mill,22\n") == right);
  CHECK(capacities(two_trips("1", "2"), "station_id,lat,lon,capacity\n1,10.75,59.91,11\n2,10.75,59.93,22\n") == right);
  CHECK(capacities(two_trips("07", "7", false), "station_id,capacity\n7,22\n") == std::vector{0, 22});
  CHECK_THROWS_WITH(capacities(two_trips("1", "2"), "station_id,lat,lon,capacity\n1,41.9,-87.6,11\n2,41.8,-87.6,22\n"),
                    ContainsSubstring("2 equal ids whose place or name differs"));
  CHECK_THROWS_WITH(capacities(two_trips(), "station_id,capacity\nx,11\n"), ContainsSubstring("matched 0 of"));
  CHECK_THROWS_WITH(capacities(two_trips(), "colour,size\nred,11\n"),
                    ContainsSubstring("needs a header with station_id"));
}

TEST_CASE("another city's list is refused, though its ids are the same numbers") {
  std::string trips = "started_at,ended_at,start_station_id,start_station_name,end_station_id\n";
  std::string own = "station_id,name,capacity\n";
  std::string other = own;
  for (int i = 1; i <= 12; ++i) {
    const std::string id = std::to_string(i);
    const std::string name(6, static_cast<char>('a' + i));
    trips.append("2024-06-13 10:01:07,2024-06-13 10:12:31,").append(id).append(",").append(name).append(",1\n");
    own.append(id).append(",Stop ").append(name).append(",9\n");
    other.append(id).append(",Harbour ").append(id).append(",9\n");
  }
  const download_folder folder;
  const std::vector paths{folder.write("trips.csv", trips)};
  CHECK(load({.trips = paths, .stations = {folder.write("own.csv", own)}}).city.at("5").capacity == 9);
  CHECK_THROWS_WITH(load({.trips = paths, .stations = {folder.write("other.csv", other)}}),
                    ContainsSubstring("12 equal ids whose place or name differs"));
}

TEST_CASE("a station list alone is no trips") {
  const download_folder folder;
  CHECK_THROWS_WITH(load({.trips = {folder.write("list.csv", "station_id,capacity\nA,11\n")}}),
                    ContainsSubstring("found no trips") && ContainsSubstring("a station list"));
}
