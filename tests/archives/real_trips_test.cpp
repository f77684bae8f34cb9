#include <flipq/feeds/detail/archives/walk.hpp>
#include <flipq/feeds/time_zone.hpp>

#include "support/catch.hpp"
#include "support/shared.hpp"
#include "tables/reading.hpp"

#include <algorithm>
#include <string>
#include <tuple>
#include <vector>

using namespace reading;

namespace {

flipq::io::dataset published(const std::vector<std::string>& names, const flipq::io::read_options& options = {}) {
  std::vector<std::string> paths(names.size());
  std::transform(names.begin(), names.end(), paths.begin(),
                 [](auto& name) { return shared_path("data/" + name).string(); });
  flipq::io::detail::trip_loader loader(options, flipq::feeds::time_zone(options.time_zone));
  flipq::feeds::detail::for_each_entry(paths, {[&](flipq::feeds::detail::entry& entry) {
                                         flipq::io::detail::table table(std::move(entry.bytes));
                                         if (loader.accepts(table)) loader.add(table);
                                       }});
  return std::move(loader).finish().data;
}

std::vector<double> sorted_starts(const flipq::io::dataset& data) {
  std::vector<double> starts;
  for (const auto& unit : data.city.units) starts.insert(starts.end(), unit.pick_ups.begin(), unit.pick_ups.end());
  std::sort(starts.begin(), starts.end());
  return starts;
}

}  // namespace

TEST_CASE("operators' layouts give all their trips, in the right month", "[shared]") {
  SKIP_WITHOUT_SHARED();
  const std::vector<std::tuple<std::string, std::size_t, double>> samples{
      {"london-2016.zip", 200, at(2016, 1, 10)},
      {"washington-2017.zip", 200, at(2017, 3, 31)},
      {"los-angeles-2017.zip", 200, at(2017, 1, 1)},
      {"chicago-2016-trips-and-stations.zip", 200, at(2016, 12, 31)},
      {"mexico-city-2014.csv", 199, at(2014, 2, 1)},
      {"helsinki-2021.csv", 199, at(2021, 4, 29)},
      {"new-york-2019-from-r.csv", 200, at(2019, 3, 1)},
      {"new-york-2017-durations.csv", 200, at(2017, 6, 5)},
      {"jersey-city-2019-excel.csv", 199, at(2019, 3, 1)}};
  for (const auto& [name, trips, first_day] : samples) {
    INFO(name);
    const auto starts = sorted_starts(published({"formats/" + name}));
    REQUIRE(starts.size() == trips);
    CHECK(flipq::detail::day_of(starts.front()) == flipq::detail::day_of(first_day));
    CHECK(starts.back() < first_day + 12 * 86400);
  }
  CHECK(published({"formats/helsinki-2021.csv"}).city.find("081"));
}

TEST_CASE("operators' files that cannot be read as they are say why", "[shared]") {
  SKIP_WITHOUT_SHARED();
  CHECK_THAT(question_from([] { published({"formats/oslo-2016-semicolons.csv"}); }), ContainsSubstring("--date-order"));
  CHECK(published({"formats/oslo-2016-semicolons.csv"}, {.dates = flipq::io::date_order::day_first}).summary.trips ==
        161);
  CHECK_THAT(question_from([] { published({"formats/louisville-2019.csv"}); }), ContainsSubstring("--grid"));
  CHECK(published({"formats/louisville-2019.csv"}, {.grid_metres = 800}).summary.trips == 1000);
  CHECK_THROWS_WITH(published({"formats/jersey-city-2019-excel-mmss.csv"}),
                    ContainsSubstring("lost their date and hour"));
  CHECK_THROWS_WITH(published({"formats/oslo-2020-header-only.csv"}), ContainsSubstring("no rows"));
}

TEST_CASE("whole months are accounted for", "[shared]") {
  SKIP_WITHOUT_SHARED();
  const auto march = published({"jersey-city-2024/JC-202403-citibike-tripdata.csv.zip"});
  CHECK(march.summary.rows == 65581);
  CHECK(sorted_starts(march).size() == 65581 - 68);
  CHECK(tally_of(march.summary.remarks, "unknown end").count == 247 - 39);
  CHECK(tally_of(march.summary.skipped, "either end").count == 39);

  // The last file is the start of March again, as a spreadsheet saved it.
  const auto winter = published({"jersey-city-2019", "formats/jersey-city-2019-excel.csv"});
  CHECK(winter.summary.trips == 19676 + 18565 + 23606);
  CHECK(tally_of(winter.summary.skipped, "already read").count == 199);

  CHECK_THAT(all_of(published({"chicago-2021"}, {.grid_metres = 800}).summary.warnings),
             ContainsSubstring("coarser than the cell"));
  const auto oslo = published({"oslo-2022/trips-2022-12.csv.gz"}, {.time_zone = "Europe/Oslo"});
  CHECK(sorted_starts(oslo).front() == Approx(at(2022, 12, 1, 5, 16, 57)).epsilon(0).margin(1));
}
