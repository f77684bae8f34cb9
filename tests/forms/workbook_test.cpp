#include <flipq/feeds/detail/tables/workbook.hpp>

#include "support/catch.hpp"
#include "support/scratch_folder.hpp"
#include "workbook_bytes.hpp"

#include <string>
#include <vector>

namespace workbook_test {

using workbook_bytes::with_sheets;
using workbook_bytes::zipped;

/// Each sheet's name and text.
std::string text_of(flipq::io::byte_source bytes, bool name_is_path = false) {
  std::string text;
  flipq::feeds::detail::for_each_sheet(bytes, name_is_path, [&](flipq::io::byte_source sheet) {
    text += sheet.name.substr(sheet.name.rfind('/') + 1) + ':' + flipq::io::detail::read_all(sheet, 1 << 30);
  });
  return text;
}

std::string text_of(const workbook_bytes::parts& files) {
  return text_of(flipq::io::text_source("book.xlsx", zipped(files)));
}

std::string cell(const std::string& attributes, const std::string& value, const std::string& properties = "") {
  const std::string text =
      text_of(with_sheets({"<row><c " + attributes + "><v>" + value + "</v></c></row>"}, "", properties));
  return text.substr(3, text.size() - 4);
}

TEST_CASE("a workbook's numbers are read by their formats") {
  CHECK(cell("s='1'", "45376.354166666664") == "2024-03-25 08:30:00");
  CHECK(cell("s='1'", "43914.354166666664", "date1904='1'") == "2024-03-25 08:30:00");
  CHECK(cell("s='1'", "45376") == "2024-03-25 00:00:00");
  CHECK(cell("s='1'", "45376.9999999999") == "2024-03-26 00:00:00");
  CHECK(cell("s='2'", "45376") == "2024-03-25");
  CHECK(cell("s='2'", "45376.5") == "2024-03-25 12:00:00");
  CHECK(cell("s='3'", "45376.354169560185") == "2024-03-25 08:30:00.250");
  CHECK(cell("s='3'", "6.9444444444444441E-3") == "00:10:00");
  CHECK(cell("s='3'", "1.5") == "36:00:00");
  CHECK(cell("s='4'", "81") == "081");
  CHECK(cell("s='5'", "45376.5") == "45376.5");
  CHECK(cell("", "5379.1000000000004") == "5379.1");
  CHECK(cell("t='n'", "1.7113554E+12") == "1711355400000");
  CHECK(cell("", "12345678901234567890123") == "12345678901234567890123");
  CHECK(cell("t='b'", "0") == "false");
  CHECK(cell("t='d' s='1'", "2024-03-25T08:30:00") == "2024-03-25T08:30:00");
}

TEST_CASE("a workbook's cells keep their places, whatever is left out") {
  const std::string strings =
      "<si><t>plain</t></si><si><r><t>ri</t></r> <r><t>ch, \"too\"</t></r><rPh><t>reading</t></rPh></si><si><t/></si>";
  const auto files = with_sheets(
      {"<row r='2'><c r='A2' t='s'><v>0</v></c><c r='C2' t='s'><v>1</v></c></row><row r='3'><c r='A3' s='1'/></row>"
       "<row r='5'><c r='B5' t='inlineStr'><is><t>a_x000D_b_x005F_x0041_</t></is></c><c t='e'><v>#REF!</v></c></row>"
       "<x:row><x:c t='str'><x:f>A1&amp;B1</x:f><x:v>sum</x:v></x:c><x:c t='s'><x:v>2</x:v></x:c></x:row>",
       "", "<row><c><v>7</v></c></row>"},
      strings);
  const std::string expected = "S1:\nplain,,\"rich, \"\"too\"\"\"\n\n\n,\"a b_x0041_\",\nsum,,\nS2:S3:7\n";
  CHECK(text_of(files) == expected);
  const scratch_folder folder;
  folder.write("book.xlsx", zipped(files));
  CHECK(text_of(flipq::io::file_source(folder / "book.xlsx"), true) == expected);
}

TEST_CASE("CSV that lies in a sheet's first column is CSV again") {
  CHECK(cell("t='str'", "start,end,\"Quay, north\"") == "start,end,\"Quay, north\"");
}

TEST_CASE("a long sheet comes whole") {
  std::string rows;
  std::string expected = "S1:";
  for (int i = 0; i < 9000; ++i) {
    const std::string number = std::to_string(i);
    rows += "<row><c><v>" + number + (i % 2 == 0 ? "</v></c><c><v>1</v></c></row>" : "</v></c></row>");
    expected += number + (i % 2 == 0 ? ",1\n" : ",\n");
  }
  CHECK(text_of(with_sheets({rows})) == expected);
}

TEST_CASE("a damaged workbook fails") {
  const auto files = with_sheets({"<row><c><v>1234567</v></c></row>"});
  std::string stored = zipped(files, "store");
  CHECK_THROWS_WITH(text_of(flipq::io::text_source("b", stored.substr(0, stored.size() / 2))),
                    ContainsSubstring("damaged"));
  stored[stored.find("1234567")] = '9';
  CHECK_THROWS_WITH(text_of(flipq::io::text_source("b", stored)), ContainsSubstring("damaged"));
  auto lacking = files;
  lacking.erase("xl/sheets/S1.xml");
  CHECK_THROWS_WITH(text_of(lacking), ContainsSubstring("lacks its part"));
  CHECK_THROWS_WITH(text_of(with_sheets({"<row><c>"})), ContainsSubstring("mismatched tag"));
  CHECK_THROWS_WITH(cell("t='s'", "0"), ContainsSubstring("shared string"));
}

TEST_CASE("a workbook past a limit is refused") {
  CHECK_THROWS_WITH(cell("r='ZZZZZZZZZZZZZZZZ1'", "1"), ContainsSubstring("limit of 16,384"));
  CHECK_THROWS_WITH(text_of(with_sheets({"<row r='99999999999'/>"})), ContainsSubstring("limit of 16,777,216"));
  auto files = with_sheets({""});
  files["xl/text.xml"] = "<!DOCTYPE sst [<!ENTITY a 'aaaa'>]><sst/>";
  CHECK_THROWS_WITH(text_of(files), ContainsSubstring("document type"));
  std::string rows;
  for (int i = 0; i < 100; ++i) rows += "<row><c t='s'><v>0</v></c></row>";
  CHECK_THROWS_WITH(text_of(with_sheets({rows}, "<si><t>" + std::string(1 << 20, 'a') + "</t></si>")),
                    ContainsSubstring("200 times its size"));
}

TEST_CASE("a workbook is told from other zips") {
  using flipq::feeds::detail::is_xlsx;
  CHECK(is_xlsx("standard input", zipped(with_sheets({""}))));
  CHECK_FALSE(is_xlsx("notes.docx", zipped(with_sheets({""}))));
  CHECK_FALSE(is_xlsx("trips.zip", zipped({{"trips.xlsx", ""}})));
  CHECK_FALSE(is_xlsx("trips.xlsx", "start_time,end_time,start_unit,end_unit\n"));
}

}  // namespace workbook_test
