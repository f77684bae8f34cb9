#include <flipq/detail/random.hpp>
#include <flipq/trips/dockless.hpp>

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "support/catch.hpp"

namespace {

using flipq::vehicle_state;

const flipq::grid street_cells(800);
constexpr double first_noon = 19814.5 * 86400;

/// Metres from the centre of one cell.
flipq::position spot(double east, double north = 0) {
  const flipq::position middle = street_cells.centre(street_cells.cell_of({48.2, 16.4}));
  const auto degree = flipq::detail::degree_lengths_at(middle.latitude);
  return {middle.latitude + north / degree.north, middle.longitude + east / degree.east};
}

struct sighting {
  std::string id;
  double east = 0;
  double north = 0;
  bool listed = true;
  vehicle_state state = vehicle_state::available;
  std::optional<double> charge{};
};

/// Forty vehicles that stand 400 m apart along a street, polled each minute with 10 m of noise, but for what
/// `script(minute, vehicle, sighting)` changes.
flipq::dockless_city street(const std::function<void(int, int, sighting&)>& script, int minutes = 120,
                            bool shuffled = false) {
  std::vector<int> order(minutes);
  std::iota(order.begin(), order.end(), 0);
  flipq::detail::random_stream random(7);
  for (int i = 0; shuffled && i < minutes; ++i) std::swap(order[i], order[random.below(minutes)]);
  flipq::idle_log log;
  for (const int minute : order) {
    log.add(first_noon + 60 * minute);
    for (int vehicle = 0; vehicle < 40; ++vehicle) {
      sighting seen{std::to_string(vehicle), 400.0 * vehicle - 200};
      script(minute, vehicle, seen);
      if (!seen.listed) continue;
      const flipq::position place = spot(seen.east + 10 * random.normal(), seen.north + 10 * random.normal());
      log.add(first_noon + 60 * minute, {seen.id, place, seen.state, seen.charge});
    }
  }
  return flipq::link_idle_periods(log, street_cells, 1);
}

/// Away from minute `from`, and 1,600 m to the north from minute `to`.
void relocate(int minute, int from, int to, sighting& seen) {
  seen.listed = minute < from || minute >= to;
  if (minute >= to) seen.north = 1600;
}

const flipq::unit_history& cell_at(const flipq::dockless_city& found, double east, double north = 0) {
  return found.city.at(street_cells.cell_of(spot(east, north)));
}

int stock_at(const flipq::unit_history& unit, int minute) {
  const auto after =
      std::find_if(unit.polls.begin(), unit.polls.end(), [&](auto p) { return p.time > first_noon + 60 * minute; });
  return std::prev(after)->vehicles;
}

void check_nothing_happened(const flipq::dockless_city& found) {
  for (const flipq::unit_history& unit : found.city.units) {
    REQUIRE(unit.pick_ups.size() + unit.drop_offs.size() == 0);
    for (const flipq::stock_poll& poll : unit.polls) REQUIRE(poll.vehicles == unit.capacity);
  }
  CHECK(found.city.units.size() >= 20);
}

}  // namespace

TEST_CASE("a ride is a pick-up and a drop-off that agree with the polls") {
  const bool stable = GENERATE(true, false);
  const bool shuffled = GENERATE(false, true);
  const auto found = street(
      [&](int minute, int vehicle, sighting& seen) {
        if (vehicle != 0) return;
        relocate(minute, 50, 60, seen);
        if (!stable && minute >= 60) seen.id = "new";
      },
      120, shuffled);
  CHECK(found.summary.rides == 1);
  CHECK(found.summary.stable_ids == stable);
  const flipq::unit_history& from = cell_at(found, 0);
  const flipq::unit_history& to = cell_at(found, 0, 1600);
  REQUIRE(from.pick_ups.size() == 1);
  REQUIRE(to.drop_offs.size() == 1);
  CHECK(from.pick_ups[0] - first_noon == Approx(49.5 * 60).margin(1));
  CHECK(flipq::time_span{59 * 60, 60 * 60}.contains(to.drop_offs[0] - first_noon));
  CHECK(std::vector{stock_at(from, 49), stock_at(from, 50), stock_at(to, 0), stock_at(to, 59), stock_at(to, 60)} ==
        std::vector{2, 1, 0, 0, 1});
  CHECK((from.capacity == 2 && from.dockless));
  CHECK(found.city.covered == std::vector<flipq::time_span>{{first_noon, first_noon + 119 * 60}});
}

TEST_CASE("a feed's own faults make no trips and change no stock") {
  SECTION("jitter on the edge of a cell") {
    check_nothing_happened(street([](int, int, sighting& seen) { seen.east += 200; }));
  }
  SECTION("a wrong fix") {
    check_nothing_happened(street([](int minute, int vehicle, sighting& seen) {
      if (vehicle == 3 && (minute == 20 || minute == 21)) seen.north = 500;
    }));
  }
  SECTION("an empty poll, also first and last") {
    const auto found = street([](int minute, int, sighting& seen) { seen.listed = minute % 119 != 0 && minute != 30; });
    check_nothing_happened(found);
    CHECK(found.summary.failed_polls == 3);
  }
  SECTION("partial polls") {
    const int lost = GENERATE(1, 4, 30);
    const int until = lost == 1 ? 33 : 70;
    check_nothing_happened(street([&](int minute, int vehicle, sighting& seen) {
      seen.listed = vehicle >= lost || minute < 30 || minute > until;
    }));
  }
  SECTION("every id changes at once, now and then or at each poll") {
    const int every = GENERATE(1, 50);
    const auto found =
        street([&](int minute, int, sighting& seen) { seen.id += '-' + std::to_string(minute / every); });
    check_nothing_happened(found);
    CHECK(found.summary.id_changes == static_cast<std::size_t>(119 / every));
  }
  SECTION("each id changes on its own timer") {
    check_nothing_happened(street(
        [](int minute, int vehicle, sighting& seen) { seen.id += '-' + std::to_string((minute + vehicle) / 30); }));
  }
  SECTION("every id changes during a failed poll") {
    check_nothing_happened(street([](int minute, int, sighting& seen) {
      seen.listed = minute != 30;
      if (minute > 30) seen.id += 'b';
    }));
  }
}

TEST_CASE("a last poll that is partial makes no trips") {
  CHECK(street([](int minute, int vehicle, sighting& seen) {
          seen.listed = minute < 119 || vehicle % 2 == 0;
        }).summary.rides == 0);
}

TEST_CASE("a ride that spans a change of every id still counts") {
  const auto found = street([](int minute, int vehicle, sighting& seen) {
    if (vehicle < 8) relocate(minute, 50 + 5 * vehicle, 58 + 5 * vehicle, seen);
    if (minute >= 54) seen.id += 'b';
  });
  CHECK(found.summary.rides == 8);
  CHECK(cell_at(found, 0, 1600).drop_offs.size() == 2);
}

TEST_CASE("missing polls and a closed system are gaps, in which no move is counted") {
  const bool closed = GENERATE(true, false);
  const auto found = street([&](int minute, int vehicle, sighting& seen) {
    if (vehicle == 0) relocate(minute, 40, 40, seen);
    if (minute <= 30 || minute >= 70) return;
    seen.listed = closed;
    seen.state = vehicle_state::disabled;
  });
  CHECK(found.city.covered ==
        std::vector<flipq::time_span>{{first_noon, first_noon + 1800}, {first_noon + 4200, first_noon + 7140}});
  CHECK(found.summary.rides == 0);
  CHECK(found.summary.moves_in_gaps == 1);
}

TEST_CASE("evident moves by the operator change the stock, but are not demand") {
  std::size_t moved = 1;
  std::function<void(int, int, sighting&)> script;
  const auto alone = [&](const std::function<void(int, sighting&)>& move) {
    script = [move](int minute, int vehicle, sighting& seen) { vehicle == 0 ? move(minute, seen) : void(); };
  };
  SECTION("hours away") {
    alone([](int minute, sighting& seen) { relocate(minute, 20, 200, seen); });
  }
  SECTION("faster than a rider") {
    alone([](int minute, sighting& seen) { relocate(minute, 20, 20, seen); });
  }
  SECTION("disabled first") {
    alone([](int minute, sighting& seen) {
      relocate(minute, 20, 30, seen);
      if (minute > 10 && minute < 20) seen.state = vehicle_state::disabled;
    });
  }
  SECTION("recharged") {
    alone([](int minute, sighting& seen) {
      relocate(minute, 20, 30, seen);
      seen.charge = minute < 20 ? 0.2 : 1;
    });
  }
  SECTION("a van's load") {
    moved = 6;
    const bool stable = GENERATE(true, false);
    script = [stable](int minute, int vehicle, sighting& seen) {
      if (vehicle >= 6) return;
      seen.east = 0;
      relocate(minute, 20, 30, seen);
      if (!stable && minute >= 30) seen.id += 'b';
    };
  }
  const auto found = street(script, 240);
  CHECK(found.summary.rides == 0);
  CHECK(found.summary.operator_moves == moved);
  CHECK(cell_at(found, 0, 1600).drop_offs.empty());
  CHECK(stock_at(cell_at(found, 0, 1600), 239) == static_cast<int>(moved));
}

TEST_CASE("a fleet that is spread out afresh all at once makes no trips") {
  const auto found = street([](int minute, int vehicle, sighting& seen) {
    if (vehicle % 2 == 0) relocate(minute, 20, 40, seen);
  });
  CHECK(found.summary.rides == 0);
  CHECK(found.summary.operator_moves == 20);
}

TEST_CASE("friends who ride together are demand") {
  const auto found = street([](int minute, int vehicle, sighting& seen) {
    if (vehicle >= 4) return;
    seen.east = 0;
    relocate(minute, 20, 30, seen);
  });
  CHECK(cell_at(found, 0).pick_ups.size() == 4);
}

TEST_CASE("a round trip counts where the time or the battery shows one") {
  const auto rides = [](int away, double charge_after) {
    return street([&](int minute, int vehicle, sighting& seen) {
             if (vehicle != 0) return;
             seen.listed = minute < 20 || minute >= 20 + away;
             seen.charge = minute < 20 ? 0.9 : charge_after;
             if (minute >= 20) seen.north = 20;
           })
        .summary.rides;
  };
  CHECK(rides(8, 0.9) == 0);
  CHECK(rides(8, 0.8) == 1);
  CHECK(rides(40, 0.9) == 1);
}

TEST_CASE("a reserved vehicle is not stock, and is picked up only if it then leaves") {
  const auto found = street([](int minute, int vehicle, sighting& seen) {
    if (vehicle == 0) relocate(minute, 30, 40, seen);
    if (vehicle < 2 && minute >= 20 && minute < 30) seen.state = vehicle_state::reserved;
  });
  const flipq::unit_history& unit = cell_at(found, 0);
  REQUIRE(unit.pick_ups.size() == 1);
  CHECK(unit.pick_ups[0] - first_noon == Approx(19.5 * 60).margin(1));
  CHECK(std::vector{stock_at(unit, 19), stock_at(unit, 25), stock_at(unit, 35)} == std::vector{2, 0, 1});
}

TEST_CASE("a vehicle that stays listed as it is ridden makes one trip") {
  const auto state = GENERATE(vehicle_state::available, vehicle_state::reserved);
  const auto found = street([&](int minute, int vehicle, sighting& seen) {
    if (vehicle != 0) return;
    seen.north = 200.0 * std::clamp(minute - 20, 0, 8);
    if (minute > 20 && minute < 28) seen.state = state;
  });
  CHECK(found.summary.rides == 1);
  CHECK(cell_at(found, 0, 1600).drop_offs.size() == 1);
  CHECK_FALSE(found.city.find(street_cells.cell_of(spot(0, 800))));
}

TEST_CASE("rare polls mark the city's times as coarse, and one poll gives no city") {
  flipq::idle_log log;
  log.add(first_noon, {"a", spot(0)});
  CHECK(flipq::link_idle_periods(log, street_cells).city.units.empty());
  log.add(first_noon + 1800, {"a", spot(1600)});
  log.add(first_noon + 1800, {"a", spot(1600)});
  const auto found = flipq::link_idle_periods(log, street_cells);
  CHECK(found.summary.rides == 1);
  CHECK(found.city.clock_step == 1800);
  CHECK(cell_at(found, 1600).capacity == 1);
}
