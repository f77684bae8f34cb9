#include "reading.hpp"
#include "support/catch.hpp"

#include <string>
#include <vector>

namespace dialects_test {

using reading::at;
using reading::read;
using names = std::vector<std::string>;

TEST_CASE("a table without a header loses no row, and has its columns by number") {
  const std::string text =
      GENERATE("2024-03-25 08:30,2024-03-25 08:40,7,8\n2024-03-25 09:30,2024-03-25 09:40,7,8\n",
               "Trips of March\n2024-03-25 08:30;2024-03-25 08:40;7;8;;\n2024-03-25 09:30;2024-03-25 "
               "09:40;7;8;Quay;Mill, East\n",
               "1711355400\t1711356000\t7\t8\tQuay\tMill\r\n1711359000\t1711359600\t7\t8\tQuay\tMill\r\n",
               "1711355400;1711356000;7;8;Quay, north;Mill, east\n1711359000;1711359600;7;8;Quay, north;Mill, east\n",
               "1,2,3,4\n1711355400,1711356000,7,8\n1711359000,1711359600,7,8\n");
  CAPTURE(text);
  CHECK_THAT(reading::question_from([&] { read(text); }), ContainsSubstring("--column start_time="));
  const auto data =
      read(text, {.columns = {{"start_time", "1"}, {"end_time", "2"}, {"start_unit", "3"}, {"end_unit", "4"}}});
  CHECK(data.summary.rows == 2);
  CHECK(data.city.at("7").pick_ups == std::vector{at(2024, 3, 25, 8, 30), at(2024, 3, 25, 9, 30)});
}

TEST_CASE("a heading that is a number comes before the column of that number") {
  const auto data = read("0,1,2,3\n1711355400,1711356000,A,B\n",
                         {.columns = {{"start_time", "0"}, {"end_time", "1"}, {"start_unit", "2"}, {"end_unit", "3"}}});
  CHECK(data.summary.rows == 1);
  CHECK(data.city.at("B").drop_offs == std::vector{at(2024, 3, 25, 8, 40)});
}

TEST_CASE("a last column without a heading spoils no row") {
  CHECK(read("start,end,from,to,\n1711355400,1711356000,A,B,\n1711355500,1711356000,A,B,check\n").summary.trips == 2);
}

TEST_CASE("single quotes enclose cells only where they are the rule") {
  const auto ids = [](const std::string& cells) {
    return read("'start','end','from','to'\n'2024-03-25 08:30',1711356000," + cells, {.trips_in_utc = true}).city.ids();
  };
  CHECK(ids("'Quay, north','The \"Mill\"'") == names{"Quay, north", "The \"Mill\""});
  CHECK(ids(" 'Kings' Cross' , 'Mill' \n") == names{"Kings' Cross", "Mill"});
  CHECK(ids("'O''Hare','King\\'s'\r\n") == names{"O'Hare", "King's"});
  CHECK(ids("'O'Hare',\"King's, 'east'\"\n") == names{"O'Hare", "King's, 'east'"});
  CHECK(ids("'a\\b','c',''") == names{"a\\b", "c"});
  CHECK(read(reading::plain_header + "1711355400,1711356000,'s-Gravenhof,Kings'\n").city.ids() ==
        names{"'s-Gravenhof", "Kings'"});
}

TEST_CASE("a point in well-known text has its longitude first") {
  const std::string header = "start,end,start_id,start_location,end_id,end_location\n";
  const std::string text = header +
                           "1711355400,1711356000,A,POINT (16.37 48.2),B,SRID=4326;Point Z(16.38 48.21 171)\n" +
                           "1711355500,1711356000,A,POINT (16.37 48.2),C,POINT EMPTY\n";
  const auto data = read(text);
  CHECK(data.places.at(0).location == flipq::position{48.2, 16.37});
  CHECK(data.places.at(1).location == flipq::position{48.21, 16.38});
  CHECK_FALSE(data.places.at(2).location);
  CHECK(read(text, {.grid_metres = 500}).city.units.size() == 2);
}

TEST_CASE("a heading is not split into words by chance") {
  using flipq::io::detail::meanings_of;
  namespace means = flipq::io::detail::means;
  for (const char* heading :
       {"start_day", "StartDay", "startday", "end_delay", "start_index", "trips", "today", "bikes"}) {
    CAPTURE(heading);
    CHECK(meanings_of(heading) == 0);
  }
  for (const char* heading : {"start_y", "StartY", "starty", "START Y", "from.location.y"}) {
    CAPTURE(heading);
    CHECK((meanings_of(heading) & ~means::spot) == (means::start | means::latitude));
  }
  CHECK(meanings_of("Duration (s)") == (means::duration | means::seconds));
  CHECK(meanings_of("Check-Out DateTime") == (means::start | means::time));
}

}  // namespace dialects_test
