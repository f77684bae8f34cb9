#include "fixtures.hpp"
#include "support/catch.hpp"

namespace {

const flipq::io::read_options oslo_cells{.time_zone = "Europe/Oslo", .grid_metres = 800};

std::string cell_name(double latitude) {
  const flipq::grid cells(800);
  return cells.name(cells.cell_of({latitude, 10.75}));
}

/// Of three vehicles at Quay, 1 stays, 2 is disabled, and 3 is ridden to Mill in polls 2 and 3.
template <class Write>
std::string snapshot_items(int poll, const std::string& separator, const Write& write) {
  std::string text = write("1", poll % 2 == 0 ? "59.91" : "59.9101", false) + separator + write("2", "59.91", true);
  if (poll < 2 || poll > 3) text += separator + write("3", poll < 2 ? "59.91" : "59.93", false);
  return text;
}

std::string snapshot_json(int poll, int version, int seconds_apart = 300) {
  const auto write = [&](const std::string& id, const std::string& latitude, bool disabled) {
    const std::string flag = version == 1 ? (disabled ? "1" : "0") : (disabled ? "true" : "false");
    return (version == 3 ? R"({"vehicle_id":")" + id + '"' : R"({"bike_id":)" + id) + R"(,"lat":)" + latitude +
           R"(,"lon":10.75,"is_disabled":)" + flag + '}';
  };
  const std::string time = version == 3 ? "\"2024-06-13T08:" + std::to_string(100 + 5 * poll).substr(1) + ":00Z\""
                                        : std::to_string(eight_o_clock + seconds_apart * poll);
  return gbfs(time, version == 3 ? "vehicles" : "bikes", snapshot_items(poll, ",", write));
}

void write_snapshots(const download_folder& folder, int version, int seconds_apart = 300) {
  for (int poll = 0; poll < 7; ++poll) {
    folder.write(std::to_string(poll * 3 % 7) + ".json", snapshot_json(poll, version, seconds_apart));
  }
}

void check_one_ride(const flipq::io::dataset& data) {
  CHECK(data.summary.trips == 1);
  const flipq::unit_history& quay = data.city.at(cell_name(59.91));
  REQUIRE(quay.pick_ups.size() == 1);
  CHECK(quay.pick_ups[0] - eight_o_clock == Approx(7200 + 450).margin(5));
  CHECK(quay.capacity == 2);
  CHECK(quay.location == place_of(data, cell_name(59.91)).location);
  REQUIRE(data.city.trips.size() == 1);
  CHECK(data.city.trips[0].from == data.city.find(cell_name(59.91)));
  CHECK(data.city.trips[0].to == data.city.find(cell_name(59.93)));
  CHECK(quay.polls.back().vehicles == 1);
  CHECK(data.city.at(cell_name(59.93)).drop_offs.size() == 1);
  CHECK(place_of(data, cell_name(59.93)).location.value().latitude == Approx(59.93).margin(0.004));
}

}  // namespace

TEST_CASE("snapshots of idle vehicles give trips in each version of GBFS") {
  const download_folder folder;
  write_snapshots(folder, GENERATE(1, 2, 3));
  folder.write("failed.json", GENERATE("", "<html>502 Bad Gateway</html>", R"({"last_updated":17182)"));
  const auto data = flipq::feeds::load({.trips = {folder.path()}}, oslo_cells);
  check_one_ride(data);
  CHECK(data.summary.skipped.size() == 1);
  CHECK_THROWS_WITH(flipq::feeds::load({.trips = {folder.path()}}), ContainsSubstring("--grid"));
  CHECK_THAT(lines_of(flipq::feeds::load({.trips = {folder.path()}}, {.grid_metres = 800}).summary.warnings),
             ContainsSubstring("in UTC"));
}

TEST_CASE("a table of idle vehicles gives the same trips") {
  std::string table = "timestamp,vehicle_id,lat,lon,status\n";
  for (int poll = 6; poll >= 0; --poll) {
    table += snapshot_items(poll, "", [&](const std::string& id, const std::string& latitude, bool disabled) {
      std::string row = std::to_string(eight_o_clock + 300 * poll) + ',';
      return row.append(id).append(",").append(latitude).append(disabled ? ",10.75,Low battery\n" : ",10.75,idle\n");
    });
  }
  const download_folder folder;
  check_one_ride(flipq::feeds::load({.trips = {folder.write("idle.csv", table)}}, oslo_cells));
}

TEST_CASE("a vehicle that leaves just before the last poll is a pick-up, and is told apart") {
  std::string table = "time,id,lat,lon\n";
  for (int poll = 0; poll < 7; ++poll) {
    const std::string time = std::to_string(eight_o_clock + 300 * poll);
    table.append(time).append(poll < 2 ? ",1,59.91,10.75\n" : ",1,59.92,10.75\n");
    if (poll < 6) table.append(time).append(",2,59.95,10.75\n");
  }
  const download_folder folder;
  CHECK_THAT(lines_of(flipq::feeds::load({.trips = {folder.write("idle.csv", table)}}, oslo_cells).summary.notes),
             ContainsSubstring("2 pick-ups found, 1 of them with no drop-off in sight"));
}

TEST_CASE("what cannot show trips is refused") {
  const download_folder folder;
  CHECK_THROWS_WITH(flipq::feeds::load({.trips = {folder.write("one.json", snapshot_json(0, 2))}}, oslo_cells),
                    ContainsSubstring("1 usable snapshot"));
  std::string events = "timestamp,vehicle_id,lat,lon\n";
  for (int i = 0; i < 50; ++i) {
    events +=
        std::to_string(eight_o_clock + 7 * i) + ",v" + std::to_string(i) + ",59." + std::to_string(10 + i) + ",10.75\n";
  }
  CHECK_THROWS_WITH(flipq::feeds::load({.trips = {folder.write("events.csv", events)}}, oslo_cells),
                    ContainsSubstring("not polls of one whole fleet"));
}

TEST_CASE("rare snapshots give counts and say so, and a gap is reported") {
  const download_folder folder;
  write_snapshots(folder, 2, 1800);
  folder.write("later.json", snapshot_json(20, 2, 1800) + snapshot_json(21, 2, 1800));
  const auto data = flipq::feeds::load({.trips = {folder.path()}}, oslo_cells);
  CHECK(data.summary.trips == 1);
  CHECK_THAT(lines_of(data.summary.warnings),
             ContainsSubstring("too coarse") && ContainsSubstring("from 2024-06-13 13:00 to 2024-06-13 20:00"));
}

TEST_CASE("beside trips, idle vehicles serve as the availability of cells") {
  const download_folder snapshots;
  write_snapshots(snapshots, 2);
  const download_folder folder;
  const std::string trips = folder.write("trips.csv", two_trips());
  const auto data = flipq::feeds::load({.trips = {trips}, .status = {snapshots.path()}}, oslo_cells);
  CHECK(data.summary.trips == 2);
  CHECK(data.city.at(cell_name(59.91)).polls.at(0).vehicles == 2);
  CHECK_THAT(lines_of(flipq::feeds::load({.trips = {trips, snapshots.path()}}).summary.warnings),
             ContainsSubstring("not used"));
}

TEST_CASE("a vehicle with only a station stands where the list puts it, whichever file comes first") {
  std::string snapshots;
  for (int poll = 0; poll < 7; ++poll) snapshots += snapshot_json(poll, 2) + '\n';
  const std::string at_mill = R"("lat":59.93,"lon":10.75)";
  for (std::size_t at = 0; (at = snapshots.find(at_mill)) != std::string::npos;) {
    snapshots.replace(at, at_mill.size(), R"("station_id":"M")");
  }
  const download_folder folder;
  folder.write("m.json", snapshots);
  CHECK_THAT(lines_of(flipq::feeds::load({.trips = {folder.path()}}, oslo_cells).summary.warnings),
             ContainsSubstring("1 station without a position"));
  folder.write(GENERATE("a.json", "z.json"), gbfs("1", "stations", R"({"station_id":"M",)" + at_mill + '}'));
  const auto data = flipq::feeds::load({.trips = {folder.path()}}, oslo_cells);
  check_one_ride(data);
  CHECK(data.summary.warnings.empty());
}

TEST_CASE("a charge that changes its unit is no recharge") {
  const auto rides = [](const std::string& before, const std::string& after) {
    std::string snapshots;
    for (int poll = 0; poll < 7; ++poll) {
      std::string text = snapshot_json(poll, 2);
      const std::size_t at = text.find(R"("bike_id":3)");
      snapshots += at == std::string::npos ? text : text.insert(at, (poll < 2 ? before : after) + ',');
    }
    const download_folder folder;
    return flipq::feeds::load({.trips = {folder.write("idle.json", snapshots)}}, oslo_cells).summary.trips;
  };
  const std::string share = R"("current_fuel_percent":)";
  const std::string range = R"("current_range_meters":)";
  CHECK(rides(share + "0.6", range + "21000") == 1);
  CHECK(rides(share + "0.6", share + "55") == 1);
  CHECK(rides(share + "0.2", share + "0.95") == 0);
  CHECK(rides(range + "8000", range + "40000") == 0);
}
