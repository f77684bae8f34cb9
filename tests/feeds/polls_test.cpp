#include <flipq/city/estimate.hpp>
#include <flipq/city/from_polls.hpp>
#include <flipq/detail/random.hpp>

#include "fixtures.hpp"
#include "support/catch.hpp"

#include <array>

namespace poll_history_tests {

constexpr int day = 86400;
constexpr int monday = 1717977600;
constexpr int days = 8;
constexpr int docks = 12;
constexpr std::size_t stations = 4;

/// Riders come to each station at a steady pace, and vehicles come back more slowly.
struct town {
  static constexpr double demand_per_hour = 4;
  static constexpr double returns_per_hour = 3.8;
  std::array<std::vector<int>, stations> stock;  ///< By minute.
  std::string trips = "started_at,ended_at,start_station_id,end_station_id\n";

  town() {
    flipq::detail::random_stream random(5);
    for (std::size_t station = 0; station < stations; ++station) {
      const std::string id = std::to_string(station);
      for (int time = monday, level = docks / 2; time < monday + days * day; time += 60) {
        stock[station].push_back(level);
        const auto add = [&](int start, int end, const std::string& ends) {
          trips.append(std::to_string(start)).append(",").append(std::to_string(end)).append(ends);
        };
        if (random.chance(demand_per_hour / 60) && level > 0) {
          --level;
          add(time + 7, time + 511, ',' + id + ",\n");
        }
        if (random.chance(returns_per_hour / 60) && level < docks) {
          ++level;
          add(time - 433, time + 31, ",," + id + '\n');
        }
      }
    }
  }

  /// `shown(station, minute)` gives the count that is written, if any.
  template <class Shown>
  [[nodiscard]] std::string status(std::size_t minutes_apart, const Shown& shown) const {
    std::string text = "time,station_id,num_bikes_available,num_docks_available\n";
    for (std::size_t minute = 0; minute < stock[0].size(); minute += minutes_apart) {
      for (std::size_t station = 0; station < stations; ++station) {
        const std::optional<int> count = shown(station, minute);
        if (!count) continue;
        text.append(std::to_string(monday + 60 * minute)).append(",").append(std::to_string(station)).append(",");
        text.append(std::to_string(*count)).append(",").append(std::to_string(docks - *count)).append("\n");
      }
    }
    return text;
  }

  [[nodiscard]] std::string status(std::size_t minutes_apart) const {
    return status(minutes_apart, [&](std::size_t station, std::size_t minute) { return stock[station][minute]; });
  }

  [[nodiscard]] double share_at(std::size_t station, int level) const {
    return static_cast<double>(std::count(stock[station].begin(), stock[station].end(), level)) / (days * 1440);
  }
};

inline const town& the_town() {
  static const town one;
  return one;
}

inline flipq::io::dataset loaded(const std::string& status, bool with_trips = false) {
  const download_folder folder;
  flipq::feeds::inputs paths{.status = {folder.write("status.csv", status)}};
  if (with_trips) paths.trips = {folder.write("trips.csv", the_town().trips)};
  return flipq::feeds::load(paths, {.time_zone = "UTC"});
}

inline std::vector<flipq::row<std::string>> whole_days(const flipq::io::dataset& data) {
  return flipq::estimate(data.city, {.windows = {{std::chrono::hours(0), std::chrono::hours(24)}}},
                         flipq::from_polls_method{});
}

TEST_CASE("polls alone give the time empty and full, and demand") {
  const auto data = loaded(the_town().status(10));
  CHECK(data.polls_only);
  CHECK_THAT(lines_of(data.summary.warnings), ContainsSubstring("there are no trips"));
  const auto rows = whole_days(data);
  REQUIRE(rows.size() == stations);
  double demand = 0;
  for (std::size_t i = 0; i < stations; ++i) {
    CHECK(rows[i].status == flipq::estimate_status::from_polls);
    CHECK(rows[i].empty_share.value() == Approx(the_town().share_at(i, 0)).margin(0.02));
    CHECK(rows[i].full_share.value() == Approx(the_town().share_at(i, docks)).margin(0.02));
    demand += rows[i].demand_per_hour.value() / stations;
  }
  // The falls of the count alone would give two thirds of it.
  CHECK(demand == Approx(town::demand_per_hour).epsilon(0.1));
}

TEST_CASE("polls that are too rare give the shares and no demand, and one poll gives nothing") {
  const auto data = loaded(the_town().status(60));
  CHECK_THAT(lines_of(data.summary.warnings), ContainsSubstring("too coarse for demand"));
  const auto row = whole_days(data).at(0);
  CHECK(row.status == flipq::estimate_status::coarse_times);
  CHECK_FALSE(row.demand_per_hour);
  CHECK(row.empty_share.value() == Approx(the_town().share_at(0, 0)).margin(0.05));
  CHECK_THROWS_WITH(loaded(the_town().status(std::size_t{days} * day)), ContainsSubstring("is no history"));
}

TEST_CASE("a truck is no rider, and a gap in the polls is no time") {
  flipq::city<int> city;
  city.add(1);
  for (int i = 0; i < 600; ++i) {
    if (i < 400 || i >= 460) city.units[0].polls.push_back({monday + 600.0 * i, (i < 300 ? 20 : 5) - i / 550});
  }
  CHECK(flipq::infer_trips_from_polls(city).truck_visits == 1);
  CHECK(city.units[0].pick_ups.size() == 1);
  CHECK(flipq::detail::total_hours(city.units[0].in_service) == Approx((399 + 139) / 6.0));
}

TEST_CASE("a log of changes holds each count until the next, but not through an outage") {
  const auto& stock = the_town().stock;
  const auto in_outage = [](std::size_t minute) { return minute / 1440 == 3 && minute % 1440 < 480; };
  const auto data = loaded(the_town().status(1, [&](std::size_t station, std::size_t minute) {
    const bool changed = minute == 0 || stock[station][minute] != stock[station][minute - 1];
    return changed && !in_outage(minute) ? std::optional(stock[station][minute]) : std::nullopt;
  }));
  CHECK_THAT(lines_of(data.summary.notes), ContainsSubstring("logs only changes"));
  const auto row = whole_days(data).at(0);
  CHECK(row.hours == Approx(days * 24 - 8).margin(1));
  CHECK(row.empty_share.value() == Approx(the_town().share_at(0, 0)).margin(0.015));
  for (const std::size_t minutes_apart : {10, 180}) {
    CHECK_THAT(lines_of(loaded(the_town().status(minutes_apart)).summary.notes), !ContainsSubstring("logs only"));
  }
}

TEST_CASE("a station that trades while a flag bars it is named, and takes returns") {
  const std::string flag = GENERATE("is_renting", "is_returning");
  std::string status = "time,station_id,num_bikes_available," + flag + '\n';
  for (int minute = 0; minute < days * 1440; minute += 15) {
    for (const int station : {0, 1}) {
      status += std::to_string(monday + 60 * minute) + ',' + std::to_string(station) + ',' +
                std::to_string(the_town().stock[station][minute]) + (station == 1 && minute > 1440 ? ",0\n" : ",1\n");
    }
  }
  const auto data = loaded(status, true);
  CHECK_THAT(lines_of(data.summary.warnings), ContainsSubstring("1 station (\"1\") went on having trips"));
  CHECK(data.city.at("1").polls.back().returning);
}

TEST_CASE("a station with no vehicle and no free dock is closed") {
  const std::string status = the_town().status(15) + std::to_string(monday + 60) + ",1,0,0\n";
  CHECK_FALSE(loaded(status, true).city.at("1").polls.at(1).renting);
}

TEST_CASE("a feed that is frozen at one station is left out there, with trips or without") {
  const bool with_trips = GENERATE(true, false);
  CHECK_THAT(lines_of(loaded(the_town().status(15), with_trips).summary.warnings), !ContainsSubstring("frozen"));
  const std::vector<int>& stuck = the_town().stock[1];
  const std::size_t froze = std::find(stuck.begin() + std::ptrdiff_t{4} * 1440, stuck.end(), 0) - stuck.begin();
  const auto data =
      loaded(the_town().status(15,
                               [&](std::size_t station, std::size_t minute) {
                                 return the_town().stock[station][station == 1 ? std::min(minute, froze) : minute];
                               }),
             with_trips);
  CHECK_THAT(lines_of(data.summary.warnings), ContainsSubstring("frozen") && ContainsSubstring("at 1 station (\"1\")"));
  CHECK(data.city.at("1").polls.back().time ==
        Approx(monday + 60.0 * static_cast<double>(froze)).epsilon(0).margin(3600));
  CHECK(data.city.at("2").polls.size() == std::size_t{days} * 96);
}

}  // namespace poll_history_tests
