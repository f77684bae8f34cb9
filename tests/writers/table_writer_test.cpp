#include <flipq/io/table_writer.hpp>
#include <flipq/io/text.hpp>

#include "support/catch.hpp"

#include <sstream>

namespace table_writer_test {

using flipq::io::output_format;

std::string two_rows(output_format format) {
  std::ostringstream out;
  flipq::io::table_writer table(out, format, {"name", "move"});
  table.begin_row(flipq::position{1, 2}).text("=A1").number(-3).end_row();
  table.begin_row().text("").number(HUGE_VAL).end_row();
  table.finish();
  return out.str();
}

TEST_CASE("a table of any columns has the three formats") {
  CHECK(two_rows(output_format::csv) == "name,move\n\"'=A1\",-3\n,\n");
  CHECK(two_rows(output_format::json) == "[\n{\"name\":\"=A1\",\"move\":-3},\n{\"name\":null,\"move\":null}\n]\n");
  CHECK_THAT(two_rows(output_format::geojson), ContainsSubstring(R"([2,1]},"properties":{"name":"=A1","move":-3}})"));
}

TEST_CASE("a row must have a field for each column") {
  std::ostringstream out;
  flipq::io::table_writer table(out, output_format::json, {"only"});
  CHECK_THROWS_WITH(table.begin_row().end_row(), ContainsSubstring("fields is 0"));
  CHECK_THROWS_WITH(table.number(1).number(2), ContainsSubstring("fields is 2"));
}

TEST_CASE("text and numbers for a caller's own page") {
  CHECK(flipq::io::to_json("</script>") == "\"\\u003c/script>\"");
  CHECK(flipq::io::to_json(2.0 / 3, 3) == "0.667");
  CHECK(flipq::io::to_json(HUGE_VAL) == "null");
  CHECK_THROWS_WITH(flipq::io::to_json(1, 10), ContainsSubstring("digits is 10"));
  CHECK(flipq::io::to_utf8("\xE9") == "é");
}

}  // namespace table_writer_test
