#include "reading.hpp"
#include "support/catch.hpp"

#include <array>
#include <functional>
#include <random>
#include <string>
#include <vector>

namespace misleading_test {

using reading::at;

struct end {
  std::string id;
  std::string name;
  std::string spot;
};

struct ride {
  int minute;
  int bike;
  int from;
  int to;
  std::array<end, 2> ends;
};

constexpr int stations = 12;
constexpr int minutes = 14 * 24 * 60;

end station(int number) {
  return {std::to_string(100 + number), "Road " + std::string(1, static_cast<char>('A' + number)),
          "48.2," + std::to_string(16.3 + 0.01 * number)};
}

/// Two weeks of a town in which trucks move a fifth of the bikes between two rides. `keep` may change a ride.
std::string town(const std::function<bool(ride&, std::mt19937&)>& keep = [](ride&, std::mt19937&) { return true; }) {
  std::mt19937 random(7);
  std::mt19937 chance(8);
  std::vector<int> parked(60);
  std::string text = "start,duration_s,bike_id,from_id,from_name,from_lat,from_lon,to_id,to_name,to_lat,to_lon\n";
  for (int minute = 0, bike = 0; minute < minutes; minute += 7, bike = (bike + 1) % 60) {
    const int from = random() % 5 == 0 ? static_cast<int>(random() % stations) : parked[bike];
    parked[bike] = static_cast<int>(random() % stations);
    ride one{minute, bike + 1, from, parked[bike], {station(from), station(parked[bike])}};
    if (!keep(one, chance)) continue;
    text += std::to_string(1714953601 + 60 * minute) + ",600," + std::to_string(one.bike);
    for (const end& side : one.ends) text += ',' + side.id + ',' + side.name + ',' + side.spot;
    text += '\n';
  }
  return text;
}

flipq::io::dataset read(const std::string& text) {
  return reading::load_tables({text}, {}, flipq::io::local_clock(0)).data;
}
std::string warnings(const std::string& text) { return reading::all_of(read(text).summary.warnings); }
std::string name_of(const flipq::io::dataset& data, const std::string& id) {
  return data.places.at(data.city.find(id).value()).name;
}

TEST_CASE("a whole town with trucks gets no warning, and keeps its trips") {
  const auto data = read(town());
  CHECK(reading::all_of(data.summary.warnings).empty());
  REQUIRE(data.city.trips.size() == data.summary.trips);
  const flipq::city_trip last = data.city.trips.back();
  CHECK(data.city.units.at(last.from).pick_ups.back() == last.start);
  CHECK(data.city.units.at(last.to).drop_offs.back() == last.start + 600);
  CHECK(reading::read(town(), {.keep_trips = false}).city.trips.empty());
}

TEST_CASE("a sample of the trips is named") {
  CHECK_THAT(warnings(town([](ride&, auto& random) { return random() % 4 == 0; })), ContainsSubstring("a sample"));
  // A column of models is no evidence.
  CHECK(warnings(town([](ride& one, auto&) { return (one.bike = 1) > 0; })).empty());
}

TEST_CASE("the trips from or to part of a town are named") {
  CHECK_THAT(warnings(town([](ride& one, auto&) { return one.from < 9; })),
             ContainsSubstring("trips from part of the city") && !ContainsSubstring("sample"));
  CHECK_THAT(warnings(town([](ride& one, auto&) { return one.to < 6; })),
             ContainsSubstring("trips to part of the city"));
  CHECK(warnings(town([](ride& one, auto&) { return one.to < 9 && one.from < 9; })).empty());
}

TEST_CASE("many ends in the street are named, with advice only where names would help") {
  const auto with_street = [](const std::string& name) {
    return warnings(town([&](ride& one, auto& random) {
      if (random() % 3 == 0) one.ends[1] = {"", name, ","};
      return true;
    }));
  };
  CHECK_THAT(with_street("Quay"), ContainsSubstring("count as lost") && ContainsSubstring("start_unit"));
  for (const char* name : {"", "BIKE 1101", "Virtual Station"}) {
    CHECK_THAT(with_street(name), ContainsSubstring("count as lost") && !ContainsSubstring("start_unit"));
  }
}

TEST_CASE("stations that are renumbered are merged where names or spots show it, and else named") {
  const auto renumbered = [](bool names, bool spots) {
    return town([=](ride& one, auto&) {
      for (end& side : one.ends) {
        side = {(one.minute < minutes / 2 ? "" : "N") + side.id, names ? side.name : "", spots ? side.spot : ","};
      }
      return true;
    });
  };
  const auto whole = read(town());
  for (const std::string& text : {renumbered(true, true), renumbered(true, false), renumbered(false, true)}) {
    const auto data = read(text);
    CHECK(data.city.units.size() == stations);
    CHECK(data.city.at("N103").pick_ups == whole.city.at("103").pick_ups);
    CHECK_THAT(reading::all_of(data.summary.warnings), ContainsSubstring("merged 12 pairs"));
  }
  CHECK_THAT(warnings(renumbered(false, false)), ContainsSubstring("12 stations stop before 12 others start"));
}

TEST_CASE("two stations of one name that serve at once stay two") {
  const auto data = read(town([](ride& one, auto& random) {
    if (one.from == 3 && random() % 2 == 0) one.ends[0].id = "twin";
    return true;
  }));
  CHECK(data.city.units.size() == stations + 1);
}

TEST_CASE("ids that pass to other stations between files are named") {
  const std::string later = town([](ride& one, auto&) {
    one.ends[0].id = station((one.from + 1) % stations).id;
    one.ends[1].id = station((one.to + 1) % stations).id;
    return one.minute >= minutes / 2;
  });
  const auto data = reading::load_tables({town([](ride& one, auto&) { return one.minute < minutes / 2; }), later}).data;
  CHECK_THAT(reading::all_of(data.summary.warnings), ContainsSubstring("12 ids") && ContainsSubstring("renumbered"));
}

TEST_CASE("what is no station is no unit") {
  const int kind = GENERATE(0, 1, 2, 3);
  const auto data = read(town([&](ride& one, auto& random) {
    const std::string bike = "BIKE " + std::to_string(1100 + one.bike);
    const std::string spot = std::to_string(48.2 + 0.001 * static_cast<double>(random() % 50)) + ",16.35";
    const std::vector<end> streets{{"3000", "Virtual Station", ","},
                                   {"77", "Inner zone", spot},
                                   {std::to_string(9000 + one.minute), bike, spot},
                                   {bike, "", spot}};
    if (random() % 8 == 0) one.ends[random() % 2] = streets.at(kind);
    return true;
  }));
  CHECK(data.city.units.size() == stations);
  CHECK_THAT(reading::all_of(data.summary.warnings), ContainsSubstring("such ends count as unknown"));
}

TEST_CASE("neither a copy of the start's name nor a vehicle's number renames a station") {
  const auto data = read(town([](ride& one, auto&) {
    if (one.minute < 35) one.ends[0].name = "Bike 4711";
    one.ends[1].name = one.ends[0].name;
    return true;
  }));
  for (int i = 0; i < stations; ++i) CHECK(name_of(data, station(i).id) == station(i).name);
}

TEST_CASE("units that are mostly small are no sign of a sample") {
  const std::string text = town([](ride& one, auto& random) {
    for (end& side : one.ends) side = {std::to_string(random() % 2000), "", ","};
    return true;
  });
  CHECK_THAT(warnings(text), !ContainsSubstring("sample"));
}

TEST_CASE("the hour that autumn repeats is left out") {
  const std::vector<flipq::time_span> hour{{at(2024, 10, 27, 2), at(2024, 10, 27, 3)}};
  const flipq::io::local_clock zone(7200, {{at(2024, 10, 27, 1), 3600}});
  const auto gaps = [](const std::string& row, const flipq::io::local_clock& clock) {
    return reading::load_tables({reading::plain_header + row + ",A,B\n"}, {}, clock).gaps;
  };
  CHECK(gaps("2024-10-27 09:00Z,2024-10-27 09:10Z", zone) == hour);
  CHECK(gaps("2024-10-27 02:55,2024-10-27 02:05", {}) == hour);
  CHECK(gaps("2024-10-27 02:55+02,2024-10-27 02:05+01", {}) == hour);
  CHECK(gaps("2024-10-27 02:05,2024-10-27 02:55", {}).empty());
}

TEST_CASE("a warning that holds for many files is given once") {
  const auto data =
      reading::load_tables({town(), reading::plain_header, reading::plain_header}, {}, flipq::io::local_clock(0)).data;
  CHECK(data.summary.warnings == std::vector<std::string>{"each of 2 files (2.csv, 3.csv) has a header but no rows"});
}

}  // namespace misleading_test
