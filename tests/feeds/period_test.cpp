// Time that a download does not cover, and time that a station was shut, are neither zero demand nor an empty station.
#include <flipq/detail/random.hpp>

#include <cmath>

#include "fixtures.hpp"
#include "support/catch.hpp"

namespace {

using span_list = std::vector<flipq::time_span>;

/// From 1 June 2024.
constexpr double june(double day, double hour = 0) { return (19874 + day) * 86400 + hour * 3600; }

std::string ride_row(double start, int from, int to) {
  using flipq::feeds::detail::moment_text;
  return moment_text(start) + ',' + moment_text(start + 600) + ',' + std::to_string(from) + ',' + std::to_string(to) +
         '\n';
}

/// The rides among ten stations that `keep(start, from, to)` lets through, from 1 June to 16 June: 60 an hour by day,
/// and 6 by night.
template <class Keep>
flipq::io::dataset fortnight(const Keep& keep, const std::string& more_rows = "") {
  flipq::detail::random_stream random(5);
  std::string text = "start_time,end_time,from,to\n" + more_rows;
  for (int minute = 0; minute < 16 * 1440; ++minute) {
    const double start = june(1) + 60 * minute;
    const auto from = static_cast<int>(random.below(10));
    const auto to = static_cast<int>(random.below(10));
    if ((minute % 1440 >= 360 || minute % 10 == 0) && keep(start, from, to)) text += ride_row(start, from, to);
  }
  const download_folder folder;
  return flipq::feeds::load({.trips = {folder.write("trips.csv", text)}});
}

/// Without the rides that start in `missing`.
flipq::io::dataset fortnight_less(flipq::time_span missing, const std::string& more_rows = "") {
  return fortnight([&](double start, int, int) { return !missing.contains(start); }, more_rows);
}

}  // namespace

TEST_CASE("whole days are covered, and every station is open in them") {
  const auto data = fortnight_less({});
  CHECK(data.city.covered == span_list{{june(1), june(17)}});
  for (const flipq::unit_history& unit : data.city.units) CHECK(unit.in_service == data.city.covered);
  CHECK(data.summary.warnings.empty());
}

TEST_CASE("missing days and hours are gaps") {
  const auto missing = GENERATE(flipq::time_span{june(5), june(7)}, flipq::time_span{june(5, 10), june(5, 15)},
                                flipq::time_span{june(5, 12), june(8, 9)});
  const auto data = fortnight_less(missing);
  CHECK(data.city.covered == span_list{{june(1), missing.begin}, {missing.end, june(17)}});
  CHECK(data.city.at("3").in_service == data.city.covered);
  CHECK_THAT(lines_of(data.summary.warnings), ContainsSubstring("1 gap"));
}

TEST_CASE("a partial first or last day is covered as far as it goes") {
  CHECK(fortnight_less({june(1), june(1, 14)}).city.covered == span_list{{june(1, 14), june(17)}});
  CHECK(fortnight_less({june(16, 9), june(17)}).city.covered == span_list{{june(1), june(16, 9)}});
  // As where the file ends at midnight in UTC.
  CHECK(fortnight_less({june(16, 1), june(17)}).city.covered == span_list{{june(1), june(16, 1)}});
}

TEST_CASE("a few rows from another time are strays") {
  const std::string rows =
      GENERATE(ride_row(june(-90, 8), 1, 2) + ride_row(june(-60, 9), 1, 2) + ride_row(june(0, 17), 1, 2),
               ride_row(0, 1, 2) + ride_row(june(17, 15), 1, 2) + ride_row(june(27000), 1, 2));
  const auto data = fortnight_less({}, rows);
  CHECK(data.city.covered == span_list{{june(1), june(17)}});
  CHECK_THAT(lines_of(data.summary.warnings), ContainsSubstring("3 stray pick-ups"));
}

TEST_CASE("times whose night falls in the morning are doubted") {
  const auto data = fortnight([](double start, int from, int) {
    const double hour = std::fmod(start, 86400) / 3600;
    return hour < 8 || hour >= 12 || (from < 2 && std::fmod(start, 600) == 0);
  });
  CHECK_THAT(lines_of(data.summary.warnings), ContainsSubstring("may not be local"));
}

TEST_CASE("a station that opens or closes is out of service, and one that is only empty is not") {
  const auto data = fortnight([](double start, int from, int to) {
    const auto uses = [&](int station) { return from == station || to == station; };
    // It gets a vehicle or two a day that nobody wants.
    const bool unwanted = from != 3 && std::fmod(start, 86400) >= 43200 && std::fmod(start, 86400) < 44700;
    const bool drained = uses(3) && !unwanted && start > june(6) && start < june(8);
    return !(uses(1) && start < june(6)) && !(uses(2) && start > june(11)) && !drained;
  });
  const span_list& opens = data.city.at("1").in_service;
  const span_list& closes = data.city.at("2").in_service;
  REQUIRE(opens.size() == 1);
  REQUIRE(closes.size() == 1);
  CHECK(flipq::time_span{june(6), june(6, 7)}.contains(opens[0].begin));
  CHECK(opens[0].end == june(17));
  CHECK(flipq::time_span{june(10, 23), june(11, 1)}.contains(closes[0].end));
  CHECK(data.city.at("3").in_service == data.city.covered);
}

TEST_CASE("a station that takes returns for days and has no pick-up is not renting") {
  const auto data =
      fortnight([](double start, int from, int) { return from != 3 || start < june(6) || start > june(8); });
  const span_list& open = data.city.at("3").in_service;
  REQUIRE(open.size() == 2);
  CHECK(flipq::time_span{june(5, 23), june(6, 1)}.contains(open[0].end));
  CHECK(flipq::time_span{june(8), june(8, 7)}.contains(open[1].begin));
  CHECK(data.city.at("4").in_service == data.city.covered);
  CHECK_THAT(lines_of(data.summary.warnings), ContainsSubstring("1 station (\"3\") took returns"));
}

TEST_CASE("a quiet weekend with a dozen returns and no pick-up is no closure") {
  // Station 10 lies among offices: 24 rides each way on a working day.
  std::string rows;
  for (int day = 1; day <= 16; ++day) {
    const bool weekend = day == 8 || day == 9;
    for (int ride = 0; ride < (weekend ? 7 : 24); ++ride) {
      const double start = june(day, 8) + 1860 * ride;
      rows += ride_row(start, 0, 10) + (weekend ? "" : ride_row(start + 900, 10, 0));
    }
  }
  const auto data = fortnight([](double, int, int) { return true; }, rows);
  CHECK(data.city.at("10").in_service == data.city.covered);
  CHECK(data.summary.warnings.empty());
}

TEST_CASE("days with rounded times are left out, with a warning of their own") {
  const auto data = fortnight([](double start, int, int) { return start > june(4) || std::fmod(start, 900) == 0; });
  CHECK(data.city.covered == span_list{{june(4), june(17)}});
  CHECK(data.city.too_coarse == span_list{{june(1), june(4)}});
  CHECK(data.city.clock_step == 60);
  REQUIRE(data.summary.warnings.size() == 1);
  CHECK_THAT(data.summary.warnings[0], ContainsSubstring("3 days from 2024-06-01"));
}
