// From a caller's own records to a city.
#include "support/catch.hpp"

#include <flipq/trips/capacity.hpp>
#include <flipq/trips/collect.hpp>
#include <flipq/trips/schedule.hpp>

#include <list>
#include <sstream>

namespace {

using namespace std::chrono_literals;

struct streamed_ride {
  double start = 0, end = 0;
  std::string from, to;

  friend std::istream& operator>>(std::istream& in, streamed_ride& ride) {
    return in >> ride.start >> ride.from >> ride.end >> ride.to;
  }
};

struct dock {
  int street, number;
  bool operator==(const dock&) const = default;
};
struct dock_hash {
  std::size_t operator()(const dock& id) const { return id.street + id.number; }
};

}  // namespace

TEST_CASE("a single-pass stream is read once, in any order, and its text ids are copied") {
  std::istringstream text("9.5 b 9.75 a  8 a 8.25 b  7 a 7.5 a");
  const auto from = [](const streamed_ride& ride) { return std::string_view(ride.from); };
  const auto city =
      flipq::collect(std::istream_iterator<streamed_ride>(text), std::default_sentinel,
                     flipq::fields{&streamed_ride::start, from, &streamed_ride::end, &streamed_ride::to}, 1h);
  CHECK(city.ids() == std::vector<std::string>{"b", "a"});
  CHECK(city.at("a").pick_ups == std::vector<double>{25200, 28800});
  CHECK(city.at("a").drop_offs == std::vector<double>{27000, 35100});
  CHECK_FALSE(city.find("c"));
  CHECK_THROWS_AS(city.at("c"), std::out_of_range);
}

TEST_CASE("chrono times, an id with its own hash, vehicles and an unknown end") {
  using time = std::chrono::local_time<std::chrono::nanoseconds>;
  struct ride {
    time start;
    dock from;
    std::optional<time> end;
    std::optional<dock> to;
    std::string bike;
  };
  const time noon = std::chrono::local_days(2024y / 5 / 1) + 12h;
  const std::list<ride> rides{{noon + 1h, {1, 2}, {}, {}, ""}, {noon + 250ms, {1, 2}, noon + 10min, dock{2, 1}, "x"}};
  const auto city =
      flipq::collect<dock_hash>(rides, flipq::fields{&ride::start, &ride::from, &ride::end, &ride::to, &ride::bike});
  CHECK(city.at({1, 2}).pick_ups == std::vector<double>{1714564800.25, 1714568400});
  CHECK(city.at({1, 2}).pick_up_vehicles == std::vector<std::uint32_t>{1, 0});
  CHECK(city.at({2, 1}).drop_off_vehicles == std::vector<std::uint32_t>{1});
}

TEST_CASE("a time that is no number, or a unit of time that is not positive, is refused") {
  const flipq::fields where{&streamed_ride::start, &streamed_ride::from, &streamed_ride::end, &streamed_ride::to};
  CHECK_THROWS_WITH(flipq::collect(std::vector<streamed_ride>{{std::nan(""), 1, "a", "b"}}, where, 1s),
                    ContainsSubstring("flipq::collect: a time in seconds is nan"));
  CHECK_THROWS_WITH(flipq::collect(std::vector<streamed_ride>{{0, 1, "a", "b"}}, where, 0s),
                    ContainsSubstring("the unit of time in seconds is 0"));
}

TEST_CASE("the inferred capacity is the widest swing within one day") {
  CHECK(flipq::inferred_capacity({}) == 1);
  CHECK(flipq::inferred_capacity({.pick_ups = {5, 6, 7, 90000, 90001}, .drop_offs = {1, 8}}) == 3);
  CHECK(flipq::inferred_capacity({.pick_ups = {5}, .polls = {{1, 12}}}) == 12);
}

TEST_CASE("a window that crosses midnight belongs to the day on which it starts") {
  const double friday = flipq::to_seconds(std::chrono::sys_days(2024y / 5 / 3));
  const std::vector<flipq::time_span> covered{{friday, friday + 5 * 86400}};
  const flipq::daily_window night(23h, 1h);
  CHECK(night.label() == "23:00-01:00");
  const auto hours = [&](const flipq::schedule& plan) {
    std::vector<double> edges;
    for (const flipq::time_span& span : flipq::window_spans(plan, night, covered)) {
      edges.insert(edges.end(), {(span.begin - friday) / 3600, (span.end - friday) / 3600});
    }
    return edges;
  };
  CHECK(hours({.days = flipq::day_set::weekdays}) == std::vector<double>{0, 1, 23, 25, 95, 97, 119, 120});
  CHECK(hours({.from = 2024y / 5 / 4, .to = 2024y / 5 / 6, .excluded = {2024y / 5 / 5}}) ==
        std::vector<double>{47, 49, 95, 97});
  CHECK_THROWS_WITH(hours({.from = 2024y / 2 / 30}), ContainsSubstring("2024-2-30"));
  CHECK_THROWS_WITH(flipq::daily_window(24h, 1h), ContainsSubstring("start is 1440"));
}
