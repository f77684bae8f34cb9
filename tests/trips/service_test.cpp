// The time that counts: whichever days the weekend is, and for a station that opens or closes part-way.
#include "support/catch.hpp"

#include "even_town.hpp"

namespace service_test {

using even_town::day;
using even_town::monday;
using even_town::ride;

TEST_CASE("a city's silent weekend mornings are no outage, whichever days they fall on") {
  std::vector<ride> rides = even_town::rides(20, 14);
  const double shift = day * GENERATE(0, -1, -2, 3);
  for (ride& one : rides) one = {one.start + shift, one.from, one.end + shift, one.to};
  CHECK(even_town::city_of(rides).covered ==
        std::vector<flipq::time_span>{{monday + shift, monday + shift + 14 * day}});
}

/// Station 0 gets few returns, and has no ride at all while `silent`.
template <class Silent>
flipq::city<int> with_truck_filled_station(std::uint64_t seed, const Silent& silent) {
  std::vector<ride> rides = even_town::rides(12, 12, 1, seed);
  flipq::detail::random_stream random(seed);
  std::erase_if(rides, [&](const ride& one) {
    return (one.from == 0 && silent(one.start)) || (one.to == 0 && (silent(one.end) || random.chance(0.95)));
  });
  return even_town::city_of(rides);
}

TEST_CASE("a station that trucks fill is out of service before it opens and after it closes") {
  const std::uint64_t seed = GENERATE(1, 2, 3);
  const flipq::time_span open =
      GENERATE(flipq::time_span{monday + 4 * day, monday + 12 * day}, flipq::time_span{monday, monday + 9 * day});
  const auto city = with_truck_filled_station(seed, [&](double time) { return !open.contains(time); });
  REQUIRE(city.at(0).in_service.size() == 1);
  CHECK(city.at(0).in_service[0].begin == Approx(open.begin).epsilon(0).margin(day / 3));
  CHECK(city.at(0).in_service[0].end == Approx(open.end).epsilon(0).margin(day / 3));
  for (int other = 1; other < 12; ++other) CHECK(city.at(other).in_service == city.covered);
}

TEST_CASE("a station that stands empty for two days in every four is open from the start") {
  const auto city = with_truck_filled_station(GENERATE(1, 2, 3),
                                              [](double time) { return std::fmod(time - monday, 4 * day) < 2 * day; });
  CHECK(city.at(0).in_service == city.covered);
}

TEST_CASE("polls that show a station closed do not outweigh its pick-ups") {
  flipq::city<int> city = even_town::city_of(even_town::rides(12, 12));
  flipq::unit_history& unit = city.units[*city.find(0)];
  const flipq::time_span flagged{monday + 2 * day, monday + 5 * day};
  for (int poll = 0; poll < 12 * 288; ++poll) {
    const double time = monday + 300.0 * poll;
    unit.polls.push_back({time, 5, !flagged.contains(time)});
  }
  flipq::finish(city);
  CHECK(unit.in_service == city.covered);

  std::erase_if(unit.pick_ups, [&](double time) { return flagged.contains(time); });
  unit.pick_ups.push_back(monday + 3.1 * day);  // The staff's.
  unit.pick_up_vehicles.clear();
  flipq::finish(city);
  CHECK(unit.in_service.size() == 2);
  CHECK(flipq::detail::total_hours(unit.in_service) == Approx(9 * 24).margin(0.2));
}

}  // namespace service_test
