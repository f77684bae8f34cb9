#include <flipq/feeds/detail/tables/decode.hpp>

#include "support/catch.hpp"

#include <string>

namespace encoding_test {

std::string read_as(const std::string& encoding, const std::string& bytes) {
  auto source = flipq::feeds::detail::decoded(flipq::io::text_source("t.csv", bytes), encoding);
  return flipq::io::detail::read_all(source, 1 << 30);
}

TEST_CASE("a named encoding is converted, across the edges of its pieces") {
  std::string bytes = "a";
  std::string text = "a";
  for (int i = 0; i < 40'000; ++i) {
    bytes += "\x95\x5C";
    text += "表";
  }
  CHECK(read_as("shift_jis", bytes) == text);
  CHECK(read_as("Shift-JIS", "\x87\x40~") == "①~");
  CHECK(read_as("cp1251", "\xCC\xE8\xF0") == "Мир");
  CHECK(read_as("euc-kr", "\x8C\x63") == "똠");
}

TEST_CASE("a file that is evidently Unicode stays so") {
  CHECK(read_as("cp1251", "\xEF\xBB\xBFé") == "é");
  CHECK(read_as("cp949", "name\n대여소명\n") == "name\n대여소명\n");
}

TEST_CASE("a wrong encoding is an error that names its place") {
  CHECK_THROWS_WITH(read_as("cp949", "a\nb\n\xFF\xFF\n"), ContainsSubstring("t.csv, line 3"));
  CHECK_THROWS_WITH(read_as("cp949", "a\n\xB4"), ContainsSubstring("cut short"));
  CHECK_THROWS_AS(read_as("klingon", "a"), flipq::io::option_needed);
  CHECK_THROWS_AS(read_as("cp949//IGNORE", "a"), flipq::io::option_needed);
}

}  // namespace encoding_test
