#include "fixtures.hpp"
#include "support/catch.hpp"

namespace mds_event_tests {

struct change {
  int minute;
  const char* vehicle;
  const char* state;
  const char* type;
  const char* latitude;
};

/// At Quay, 1 is ridden to Mill, 2 is trucked there, 3 is unlocked and left, and 4 is reserved and then ridden flat.
inline const std::vector<change> changes{{0, "1", "available", "provider_drop_off", "59.91"},
                                         {0, "3", "available", "provider_drop_off", "59.91"},
                                         {0, "4", "available", "provider_drop_off", "59.91"},
                                         {15, "1", "on_trip", "trip_start", "59.91"},
                                         {25, "1", "available", "trip_end", "59.93"},
                                         {25, "2", "removed", "rebalance_pick_up", "59.91"},
                                         {31, "3", "on_trip", "trip_start", "59.91"},
                                         {32, "3", "available", "trip_cancel", "59.91"},
                                         {35, "2", "available", "provider_drop_off", "59.93"},
                                         {38, "4", "reserved", "reservation_start", "59.91"},
                                         {42, "4", "on_trip", "trip_start", "59.91"},
                                         {55, "4", "non_operational", R"(trip_end","battery_low)", "59.93"}};

inline std::string page(int version) {
  std::string items;
  for (auto one = changes.rbegin(); one != changes.rend(); ++one) {
    const std::string time = std::to_string(eight_o_clock + 60 * one->minute) + "000";
    items.append(items.empty() ? "" : ",").append(R"({"device_id":")").append(one->vehicle);
    items.append(R"(","vehicle_state":")").append(one->state).append(R"(","event_types":[")").append(one->type);
    if (version == 1) {
      items.append(R"("],"event_time":)").append(time);
      items.append(R"(,"event_location":{"type":"Feature","geometry":{"type":"Point","coordinates":[10.75,)");
      items.append(one->latitude).append("]}}}");
    } else {
      items.append(R"("],"timestamp":)")
          .append(time)
          .append(R"(,"location":{"lng":10.75,"lat":)")
          .append(one->latitude)
          .append("}}");
    }
  }
  return version == 1 ? R"({"version":"1.2.0","data":{"status_changes":[)" + items + "]}}"
                      : R"({"version":"2.0.0","events":[)" + items + "]}";
}

inline const flipq::io::read_options in_cells{.time_zone = "Europe/Oslo", .grid_metres = 800};

inline const flipq::unit_history& cell_at(const flipq::io::dataset& data, double latitude) {
  const flipq::grid cells(800);
  return data.city.at(cells.name(cells.cell_of({latitude, 10.75})));
}

inline std::vector<int> stock_of(const flipq::unit_history& unit) {
  std::vector<int> stock(unit.polls.size());
  std::transform(unit.polls.begin(), unit.polls.end(), stock.begin(), [](auto& poll) { return poll.vehicles; });
  return stock;
}

TEST_CASE("MDS events give the stock, and tell rides from the operator's moves") {
  const download_folder folder;
  const int version = GENERATE(1, 2);
  folder.write("a.json", page(version));
  folder.write("again.json", page(version));
  folder.write("calm.json", R"({"version":"2.0.0","events":[]})");
  const auto data = flipq::feeds::load({.trips = {folder.path()}}, in_cells);
  constexpr double start = eight_o_clock + 7200;
  CHECK(cell_at(data, 59.91).pick_ups == std::vector{start + 15 * 60, start + 38 * 60});
  CHECK(cell_at(data, 59.93).drop_offs == std::vector{start + 25 * 60, start + 55 * 60});
  CHECK(stock_of(cell_at(data, 59.91)) == std::vector{4, 3, 2, 1, 1});
  CHECK(stock_of(cell_at(data, 59.93)) == std::vector{0, 0, 1, 2, 2});
  CHECK(data.city.trips.size() == 2);
  CHECK_THAT(lines_of(data.summary.notes), ContainsSubstring("2 rides; not counted: 1 move by the operator"));
  CHECK_THROWS_WITH(flipq::feeds::load({.trips = {folder.path()}}), ContainsSubstring("--grid"));
}

TEST_CASE("beside trips, MDS events are only the availability") {
  const download_folder folder;
  folder.write("events.json", page(2));
  folder.write("trips.csv", two_trips());
  const auto data = flipq::feeds::load({.trips = {folder.path()}}, in_cells);
  CHECK(cell_at(data, 59.91).pick_ups.size() == 1);
  CHECK(stock_of(cell_at(data, 59.91)) == std::vector{4, 3, 2, 1, 1});
}

}  // namespace mds_event_tests
