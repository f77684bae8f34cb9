#include <flipq/detail/random.hpp>

#include "fixtures.hpp"
#include "support/catch.hpp"

namespace {

using poll_list = std::vector<flipq::stock_poll>;
constexpr double ten_o_clock = eight_o_clock + 7200;
const std::string status_header = "last_updated,station_id,num_bikes_available\n";

flipq::io::dataset with_status(const std::string& status, const flipq::io::read_options& options = in_oslo,
                               const std::string& trips = two_trips()) {
  const download_folder folder;
  return flipq::feeds::load({.trips = {folder.write("trips.csv", trips)}, .status = {folder.write("status", status)}},
                            options);
}

}  // namespace

TEST_CASE("each version and spelling of status gives the same polls") {
  const std::string status = GENERATE(
      as<std::string>{},
      gbfs("1718265600", "stations", R"({"station_id":"A","num_bikes_available":3,"is_installed":1,"is_renting":1},
                                        {"station_id":"B","num_bikes_available":4,"is_installed":1,"is_renting":0})"),
      gbfs(R"("1718265600000")", "stations", R"({"station_id":"A","num_bikes_available":"3","is_renting":true},
           {"station_id":"A","num_bikes_available":3},{"station_id":"B","num_bikes_available":4,"is_installed":false})"),
      gbfs(R"("2024-06-13T10:00:00+02:00")", "stations", R"({"station_id":"A","num_vehicles_available":3},
           {"station_id":"B","num_vehicles_available":4,"is_renting":"false"},{"station_id":"C","num_vehicles_available":1})"),
      "last_reported,last_updated,station_id,num_bikes_available,is_renting\n86400,1718265600,A,3,1\n1,1718265600,B,4,"
      "0\n",
      "STATION ID,TIME,AVAILABLE BIKES,STATUS\nA,2024-06-13 10:00,3,Open\nB,2024-06-13 10:00,4,Close\n",
      "timestamp_utc,Stations-Nr,bikes,renting\n2024-06-13 08:00,A,3,yes\n2024-06-13 08:00,B,4,no\n",
      "fecha,hora,id_estacion,bikes,renting\n2024-06-13,10:00,A,3,1\n2024-06-13,10:00,B,4,0\n",
      "date,time,station,bikes,renting\n2024-06-13,2024-06-13 10:00,A,3,1\n2024-06-13,2024-06-13 10:00,B,4,0\n",
      "Date;Time;Station ID;Available bikes;Renting\n13.06.2024;10:00;A;3;TRUE\n13.06.2024;10:00;B;;FALSE\n");
  const auto data = with_status(status);
  CHECK(data.city.at("A").polls == poll_list{{ten_o_clock, 3, true}});
  const poll_list& closed = data.city.at("B").polls;
  CHECK(closed == poll_list{{ten_o_clock, 0, false, closed.at(0).returning}});
}

TEST_CASE("polls carry free docks and whether returns are taken, and units their positions") {
  const auto data = with_status(
      GENERATE(as<std::string>{},
               "time,station,bikes,num_docks_available,is_returning\n1718265600,A,3,7,0\n1718265600,B,4,0,1\n",
               gbfs("1718265600", "stations", R"({"station_id":"A","num_bikes_available":3,"num_docks_available":7,
           "is_returning":false},{"station_id":"B","num_bikes_available":4,"num_docks_available":0})")));
  CHECK(data.city.at("A").polls == poll_list{{ten_o_clock, 3, true, false, 7}});
  CHECK(data.city.at("B").polls == poll_list{{ten_o_clock, 4}});  // It never has a free dock, so it has no docks.
  CHECK(data.city.at("B").location == flipq::position{59.93, 10.75});
}

TEST_CASE("free docks are no capacity, and the columns that were read are named") {
  const auto data = with_status("time,station,bikes,docks\n1718265600,A,9,3\n");
  CHECK_FALSE(data.city.at("A").capacity);
  CHECK_THAT(lines_of(data.summary.notes), ContainsSubstring(R"(station_id="station", time="time", vehicles="bikes")"));
}

TEST_CASE("a status row that was cut short is no poll") {
  const auto data = with_status("time,station,bikes,is_renting\n1718265600,A,12,1\n1718265900,A,1");
  CHECK(data.city.at("A").polls == poll_list{{ten_o_clock, 12}});
  CHECK(data.summary.skipped.at(0).first_line == 3);
}

TEST_CASE("a broken snapshot is named as the cause of having no status") {
  const download_folder folder;
  const flipq::feeds::inputs paths{
      .trips = {folder.write("trips.csv", two_trips())},
      .stations = {folder.write("list.json", gbfs("1", "stations", R"({"station_id":"A"})"))},
      .status = {folder.write("status.json", R"({"last_updated":17182)")}};
  CHECK_THROWS_WITH(flipq::feeds::load(paths),
                    ContainsSubstring("status.json, line 1: JSON snapshot that is cut short"));
}

TEST_CASE("status reaches the trips through the station list, and a poll in two files counts once") {
  const download_folder folder;
  // The feed's ids are the trips' too, but for the other station.
  folder.write("trips.csv", two_trips("1", "2"));
  folder.write("list.json", gbfs("1", "stations", R"({"station_id":2,"short_name":"1","name":"Quay"},
                                                     {"station_id":1,"short_name":"2","name":"Mill"})"));
  folder.write("poll.json", gbfs("1718265600", "stations", R"({"station_id":2,"num_bikes_available":3})"));
  folder.write("polls.csv",
               "last_updated,short_name,capacity,num_bikes_available\n1718265900,1,12,2\n1718265600,1,12,3\n"
               "1718265600,2,12,8\n");
  CHECK_THROWS_AS(flipq::feeds::load({.trips = {folder.path()}}), flipq::io::option_needed);
  const auto data = flipq::feeds::load({.trips = {folder.path()}}, in_oslo);
  CHECK(data.city.at("1").polls == poll_list{{ten_o_clock, 3}, {ten_o_clock + 300, 2}});
  CHECK(data.city.at("2").polls == poll_list{{ten_o_clock, 8}});
  CHECK(data.city.at("1").capacity == 12);
}

TEST_CASE("a time zone is needed just where local and absolute times meet") {
  const std::string utc_trips =
      "started_at,ended_at,start_station_id,end_station_id\n"
      "2024-06-13 08:01:07+00:00,2024-06-13 08:12:31+00:00,A,B\n"
      "2024-06-14 08:01:07+00:00,2024-06-14 08:12:31+00:00,A,B\n";
  const std::string epoch = status_header + "1718265600,A,3\n";
  const std::string local = status_header + "2024-06-13 10:00:00,A,3\n";
  CHECK_THROWS_WITH(with_status(epoch, {}), ContainsSubstring("--time-zone"));
  CHECK_THROWS_WITH(with_status(local, {}, utc_trips), ContainsSubstring("--time-zone"));
  CHECK(with_status(local, {}).city.at("A").polls == poll_list{{ten_o_clock, 3}});
  CHECK(with_status(epoch, {}, utc_trips).city.at("A").polls == poll_list{{eight_o_clock, 3}});
  const auto data = with_status(epoch, in_oslo, utc_trips);
  CHECK(data.city.at("A").polls == poll_list{{ten_o_clock, 3}});
  CHECK_THAT(lines_of(data.summary.notes), ContainsSubstring("on 1 of 2 days"));
}

TEST_CASE("the order of day and month in a status table is found or asked for") {
  const std::string open = status_header + "12/06/2024 10:00,A,1\n";
  CHECK_THROWS_WITH(with_status(open), ContainsSubstring("--date-order"));
  CHECK(with_status(open, {.dates = flipq::io::date_order::day_first}).city.at("A").polls ==
        poll_list{{ten_o_clock - 86400, 1}});
  CHECK(with_status(open + "13/06/2024 10:00,A,2\n").city.at("A").polls ==
        poll_list{{ten_o_clock - 86400, 1}, {ten_o_clock, 2}});
}

TEST_CASE("polls in the repeated hour, and stray ones, are not used") {
  const std::string trips =
      "started_at,ended_at,start_station_id,end_station_id\n2024-10-27 10:01:07,2024-10-27 10:12:31,A,B\n";
  const auto data = with_status(status_header +
                                    "2024-10-27T00:30Z,A,1\n2024-10-27T01:20Z,A,2\n2024-10-27T02:10Z,A,3\n"
                                    "2099-01-01T00:00Z,A,4\n",
                                in_oslo, trips);
  REQUIRE(data.city.at("A").polls.size() == 1);
  CHECK(data.city.at("A").polls[0].vehicles == 3);
}

TEST_CASE("bad status records are counted, and many are an error") {
  std::string good = status_header;
  for (int i = 0; i < 20; ++i) good += std::to_string(eight_o_clock + 60 * i) + ",A,3\n";
  const auto data = with_status(good + status_header + "soon,A,3\n1718265600,B,-1\n1718265600,,3\n1718265600,B,3,4\n");
  CHECK(data.city.at("A").polls.size() == 20);
  CHECK(data.city.at("B").polls.empty());
  REQUIRE(data.summary.skipped.size() == 4);
  CHECK(data.summary.skipped[0].reason == "status record without a readable time");
  CHECK(data.summary.skipped[0].first_line == 23);
  CHECK_THROWS_WITH(with_status(status_header + "1718265600,A,3\n10:01,A,3\n10:02,A,3\n"), ContainsSubstring("line 3"));
  CHECK_THROWS_WITH(with_status(status_header + "1718265600,A,3\n1718265600,A,1\n1718265600,B,2\n1718265600,B,0\n"),
                    ContainsSubstring("vehicle types added up"));
}

TEST_CASE("snapshots may share a file, and one that is cut short is skipped") {
  const auto poll = [](int minute) {
    return gbfs(std::to_string(eight_o_clock + 60 * minute), "stations",
                R"({"station_id":"A","note":"}\"[\\","num_bikes_available":3})");
  };
  CHECK(with_status("[ " + poll(0) + ",\n" + poll(1) + "]").city.at("A").polls.size() == 2);
  const auto data = with_status(lines_of({poll(0), poll(1).substr(0, 46), poll(2), poll(3)}));
  CHECK(data.city.at("A").polls.size() == 3);
  CHECK(data.summary.skipped.at(0).first_line == 2);
  CHECK_THROWS_WITH(with_status(poll(0).substr(0, 60)), ContainsSubstring("cut short"));
  CHECK_THROWS_WITH(with_status(R"({"data":)" + std::string(65, '[')), ContainsSubstring("nested more than 64"));
}

TEST_CASE("an endless JSON object is refused at the limit") {
  flipq::io::byte_source endless{"endless", [](std::span<char> buffer) {
                                   std::fill(buffer.begin(), buffer.end(), ' ');
                                   return buffer.size();
                                 }};
  flipq::io::detail::unread(endless, "{");
  CHECK_THROWS_WITH(flipq::feeds::detail::json_splitter(endless).next(), ContainsSubstring("128 MiB"));
}

TEST_CASE("polls whose clock is hours off the trips' are left out with a warning") {
  flipq::detail::random_stream random(3);
  std::string trips = "started_at,ended_at,start_station_id,end_station_id\n";
  std::string right = status_header;
  std::string wrong = status_header;
  int stock = 200;
  for (int time = eight_o_clock; time < eight_o_clock + 2 * 86400; time += 600) {
    right += std::to_string(time) + ",A," + std::to_string(stock) + '\n';
    wrong += std::to_string(time - 7200) + ",A," + std::to_string(stock) + '\n';
    const bool leaving = random.chance(0.5);
    for (std::size_t i = random.below(4); i > 0; --i, stock += leaving ? -1 : 1) {
      trips += std::to_string(time + 7 * i) + ',' + std::to_string(time + 301) + (leaving ? ",A,B\n" : ",B,A\n");
    }
  }
  CHECK(with_status(right, in_oslo, trips).city.at("A").polls.size() == 288);
  const auto data = with_status(wrong, in_oslo, trips);
  CHECK(data.city.at("A").polls.empty());
  CHECK_THAT(lines_of(data.summary.warnings), ContainsSubstring("2 hours behind"));
}
