#include "fixtures.hpp"
#include "support/catch.hpp"
#include "support/shared.hpp"

namespace {

std::string shared_file(const std::string& name) { return shared_path("data/" + name).string(); }

std::size_t units_with_capacity(const flipq::io::dataset& data) {
  return std::count_if(data.city.units.begin(), data.city.units.end(),
                       [](auto& unit) { return unit.capacity.has_value(); });
}

}  // namespace

TEST_CASE("Jersey City's status joins by short name, and its snapshots add no poll", "[shared]") {
  SKIP_WITHOUT_SHARED();
  flipq::feeds::inputs paths{.trips = {shared_file("jersey-city-2024/JC-202403-citibike-tripdata.csv.zip")},
                             .stations = {shared_file("jersey-city-2024/station_information.json")},
                             .status = {shared_file("jersey-city-2024/status-2024-03.csv.gz")}};
  CHECK_THROWS_AS(flipq::feeds::load(paths), flipq::io::option_needed);
  const flipq::io::read_options options{.time_zone = "America/New_York"};
  const auto table_alone = flipq::feeds::load(paths, options);
  paths.status.push_back(shared_file("jersey-city-2024/gbfs"));
  const auto both = flipq::feeds::load(paths, options);
  CHECK(both.city.at("JC003").capacity == 22);
  CHECK(both.city.at("JC003").polls.size() == 819);
  CHECK(both.city.at("JC003").polls == table_alone.city.at("JC003").polls);
}

TEST_CASE("Oslo's folder is read whole", "[shared]") {
  SKIP_WITHOUT_SHARED();
  const auto data = flipq::feeds::load({.trips = {shared_file("oslo-2022")}}, in_oslo);
  CHECK(data.city.at("2350").capacity == 25);
  CHECK(data.city.at("2350").polls.size() == 49);
}

TEST_CASE("Chicago's archive brings its own capacities", "[shared]") {
  SKIP_WITHOUT_SHARED();
  const auto data = flipq::feeds::load({.trips = {shared_file("formats/chicago-2016-trips-and-stations.zip")}});
  CHECK(data.summary.trips == 200);
  CHECK(units_with_capacity(data) == data.city.units.size());
}

TEST_CASE("real snapshots give about as many rides as they have moves outside gaps", "[shared]") {
  SKIP_WITHOUT_SHARED();
  const auto wolfsburg = flipq::feeds::load({.trips = {shared_file("wolfsburg-2023")}}, {.grid_metres = 800});
  CHECK(static_cast<double>(wolfsburg.summary.trips) == Approx(178 - 23).epsilon(0.1));
  CHECK(wolfsburg.city.covered.size() == 2);
  CHECK_THAT(lines_of(wolfsburg.summary.notes), ContainsSubstring("ids are stable"));
  // Three moves, and one vehicle that leaves just before the last poll.
  CHECK(flipq::feeds::load({.trips = {shared_file("providence-2019")}}, {.grid_metres = 800}).summary.trips == 4);
}
