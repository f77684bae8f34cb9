#include <flipq/io/detail/csv/csv_scan.hpp>
#include <flipq/io/detail/csv/table.hpp>

#include "support/catch.hpp"

#include <random>
#include <string>
#include <vector>

namespace {

using text_rows = std::vector<std::vector<std::string>>;

/// The header, then each row.
text_rows cells_in(std::string text, std::size_t chunk_bytes = 1024) {
  flipq::io::detail::table table(flipq::io::text_source("t.csv", std::move(text)), chunk_bytes);
  text_rows rows{table.header()};
  while (table.next()) {
    auto& row = rows.emplace_back();
    for (std::size_t column = 0; column < table.size(); ++column) row.emplace_back(table[column]);
  }
  return rows;
}

std::string as_utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit & 0xFF);
    bytes += static_cast<char>(big_endian ? unit & 0xFF : unit >> 8);
  }
  return bytes;
}

}  // namespace

TEST_CASE("every dialect gives the same cells") {
  const std::string text = GENERATE("id,name,size\n1,Café,2\n3,B,4\n", "id;name;size\r\n1;Café;2\r\n3;B;4",
                                    "id\tname\tsize\r1\tCafé\t2\r3\tB\t4\r", "id|name|size\n1|Café|2\r\n3|B|4\n\n\n",
                                    "\"id\", \"name\", \"size\"\n\"1\", \" Café \", 2\n   \n3 ,B,4\n",
                                    "\xEF\xBB\xBFid,name,size,\n1,Café,2,\n,,,\n3,B,4,\n",
                                    "id,name,size\n1,Caf\xE9,2\n3,B,4\n", "sep=;\nid;name;size\n1;Café;2\n3;B;4\n",
                                    "Stations, by id\nExported,2024-03-01\n\nid,name,size\n1,Café,2\n3,B,4\n",
                                    "Station,Station,Docks\nid,name,size\n1,Café,2\n3,B,4\n");
  CAPTURE(text);
  CHECK(cells_in(text) == text_rows{{"id", "name", "size"}, {"1", "Café", "2"}, {"3", "B", "4"}});
}

TEST_CASE("UTF-16 is read in either byte order, with or without a mark") {
  const bool big_endian = GENERATE(false, true);
  const std::u16string mark = GENERATE(u"", u"\uFEFF");
  CHECK(cells_in(as_utf16(mark + u"id\tname\r\n1\tTøyen 🚲\r\n", big_endian)) ==
        text_rows{{"id", "name"}, {"1", "Tøyen 🚲"}});
  CHECK_THROWS_WITH(cells_in(as_utf16(mark + u"id\tname\n", big_endian) + 'x'), ContainsSubstring("cut short"));
}

TEST_CASE("decimal commas do not pass for separators") {
  CHECK(cells_in("id;lat;lon\n1;59,9;10,7\n2;59,8;10,6\n")[1] == std::vector<std::string>{"1", "59,9", "10,7"});
}

TEST_CASE("quoted cells are right wherever a chunk ends") {
  const std::string text = "a,b\r\n\"x,\r\ny\",\"say \"\"hi\"\"\"\r\n12\" pipe,\"\n\nz\"\r\nlast,\"\"\r\n";
  for (std::size_t chunk_bytes = 1; chunk_bytes <= text.size(); ++chunk_bytes) {
    CHECK(cells_in(text, chunk_bytes) ==
          text_rows{{"a", "b"}, {"x,\r\ny", "say \"hi\""}, {"12\" pipe", "z"}, {"last", ""}});
    flipq::io::detail::table table(flipq::io::text_source("t.csv", text), chunk_bytes);
    std::vector<std::size_t> lines;
    while (table.next()) lines.push_back(table.line());
    CHECK(lines == std::vector<std::size_t>{2, 4, 7});
  }
}

TEST_CASE("an open quote and an endless line are refused with their place") {
  CHECK_THROWS_WITH(cells_in("a,b\n1,2\n\"3,4\n5,6\n"), ContainsSubstring("t.csv, line 3: a quote is never closed"));
  flipq::io::byte_source endless{"t.csv", [](std::span<char> buffer) {
                                   std::fill(buffer.begin(), buffer.end(), 'x');
                                   return buffer.size();
                                 }};
  flipq::io::detail::unread(endless, "a,b\n1,2\n");
  flipq::io::detail::table table(std::move(endless));
  CHECK(table.next());
  CHECK_THROWS_WITH(table.next(), ContainsSubstring("line 3: the row is longer than the limit of 4 MiB"));
}

TEST_CASE("column names lose case, accents and punctuation") {
  using flipq::io::detail::column_key;
  CHECK(column_key(" Estación_ID ") == "estacionid");
  CHECK(column_key("Estacio\xCC\x81n.id") == "estacionid");
  CHECK(column_key("Rückgabe (Zeit)") == "ruckgabezeit");
  CHECK(column_key("대여 일시") == "대여일시");
}

#if FLIPQ_DETAIL_HAS_AVX2_PATH
TEST_CASE("the vector scanners agree with the plain one") {
  const bool widest = GENERATE(false, true);
  if (!(widest ? flipq::detail::has_avx512() : flipq::detail::has_avx2())) return;
  const auto vector_scan = widest ? flipq::io::detail::scan_avx512 : flipq::io::detail::scan_avx2;
  const std::vector<std::string> pieces{"abc,",           ",", "\n", "\r\n", "\r", "\"a,b\",", "\"a\"\"\r\n\"\n",
                                        "long cell text,"};
  std::mt19937 random(7);
  flipq::io::detail::cell_index plain;
  flipq::io::detail::cell_index fast;
  int compared = 0;
  for (int round = 0; round < 400; ++round) {
    std::string text;
    for (auto count = random() % 1200; count > 0; --count) text += pieces[random() % pieces.size()];
    if (round % 8 == 1) text.insert(0, round, ',');  // Blocks in which every byte ends a cell.
    if (round % 4 == 0) text.insert(random() % (text.size() + 1), "\"");
    flipq::io::detail::scan_plain(text, ',', plain);
    if (!vector_scan(text, ',', fast)) continue;
    ++compared;
    REQUIRE(fast.row_count == plain.row_count);
    const auto same = [](auto a, auto b) { return a.cell == b.cell && a.line == b.line; };
    REQUIRE(std::equal(plain.rows.data(), &plain.rows[plain.row_count] + 1, fast.rows.data(), same));
    REQUIRE(std::equal(plain.starts.data(), &plain.starts[plain.rows[plain.row_count].cell] + 1, fast.starts.data()));
  }
  CHECK(compared >= 300);
}
#endif
