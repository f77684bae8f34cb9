#include <flipq/io/detail/output_text.hpp>

#include "support/catch.hpp"

#include <cmath>
#include <cstdlib>
#include <random>

namespace {

std::string number_text(double value, int digits = 9) {
  std::string text;
  flipq::io::detail::append_number(text, value, digits);
  return text;
}

std::string csv_field(std::string_view value) {
  std::string text;
  flipq::io::detail::append_csv_text(text, value);
  return text;
}

std::string json_string(std::string_view value) {
  std::string text;
  flipq::io::detail::append_json_text(text, value);
  return text;
}

}  // namespace

TEST_CASE("numbers are short where they can be") {
  CHECK(number_text(0) == "0");
  CHECK(number_text(-0.0) == "0");
  CHECK(number_text(100) == "100");
  CHECK(number_text(-74.03) == "-74.03");
  CHECK(number_text(0.00025) == "0.00025");
  CHECK(number_text(2.0 / 3) == "0.666666667");
  CHECK(number_text(2.0 / 3, 3) == "0.667");
  CHECK(number_text(9.9999999999) == "10");
  CHECK(number_text(123456789012.0) == "123456789012");
  CHECK(number_text(1.5e-7) == "1.5e-07");
  CHECK(number_text(-1e300) == "-1e+300");
}

TEST_CASE("numbers of any size read back to nine digits") {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> exponent(-20, 20);
  double worst = 0;
  for (int i = 0; i < 50'000; ++i) {
    const double value = (i % 2 == 0 ? 1 : -1) * std::pow(10, exponent(random));
    worst = std::max(worst, std::abs(std::strtod(number_text(value).c_str(), nullptr) / value - 1));
  }
  CHECK(worst <= 5.001e-9);
}

TEST_CASE("CSV keeps ids as they are") {
  for (const char* id : {"081", "5379.10", "JC115", "-5", "+3.5", "-", "a=b", "Grove St (north)", ""}) {
    CHECK(csv_field(id) == id);
  }
}

TEST_CASE("CSV quotes what would split a field") {
  CHECK(csv_field("a,b") == "\"a,b\"");
  CHECK(csv_field("a;b") == "\"a;b\"");
  CHECK(csv_field("the \"Y\"") == "\"the \"\"Y\"\"\"");
  CHECK(csv_field("two\r\nlines") == "\"two\r\nlines\"");
}

TEST_CASE("a formula stays text in a spreadsheet") {
  for (const std::string text : {"=1+1", "+1+1", "-1-1", "@SUM(A1)", " =1+1", "\t=1+1", "\r=1+1", "-A1"}) {
    CHECK(csv_field(text) == "\"'" + text + '"');
  }
}

TEST_CASE("JSON escapes quotes, controls and the start of a tag") {
  CHECK(json_string("a\"b\\c\n") == R"("a\"b\\c\u000a")");
  CHECK(json_string("</script>") == R"("\u003c/script>")");
  CHECK(json_string("=1+1") == R"("=1+1")");
}

TEST_CASE("output is UTF-8 whatever the input was") {
  CHECK(json_string("Töölö") == "\"Töölö\"");
  CHECK(json_string("T\xF6\xF6l\xF6") == "\"Töölö\"");
  CHECK(csv_field("T\xF6\xF6l\xF6") == "\"Töölö\"");
}
