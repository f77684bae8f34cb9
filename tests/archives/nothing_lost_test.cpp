#include <flipq/feeds/protect_inputs.hpp>

#include "packing.hpp"

#include <filesystem>
#include <string>

namespace archive_tests {

inline std::string stream_of(const std::string& text, int filter) {
  return packed({{"data", text}}, ARCHIVE_FORMAT_RAW, filter);
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

/// Sets a byte of a zip's one member, in its own header and in the index, where the same field lies two bytes later.
inline std::string with_field(std::string zip, std::size_t offset, char value) {
  zip[offset] = zip[zip.find("PK\1\2") + offset + 2] = value;
  return zip;
}

TEST_CASE("a member's name may be in any encoding") {
  const std::string zip = zipped({{"123456.csv", "one"}});
  const std::string utf8 = with_field(replaced(zip, "123456",
                                               "d\xC3\xAD"
                                               "as1"),
                                      7, 8);
  CHECK(unpacked(utf8) == named_files{{"f/d\xC3\xAD"
                                       "as1.csv",
                                       "one"}});
  // In Shift JIS, the last letter ends with the byte of a backslash.
  CHECK(unpacked(replaced(zip, "123456", "\x97\x98\x97\x70\x95\x5C")).at(0).second == "one");
  CHECK(unpacked(replaced(zip, "123456", "\x1B[2Jab")).at(0).first == "f/?[2Jab.csv");
}

TEST_CASE("no wrong bit in a zip loses a member in silence, at any depth") {
  const std::string zip = zipped({{"a.csv", "the first member"}, {"b.csv", "the second member"}});
  const bool inside = GENERATE(false, true);
  std::size_t refused = 0;
  for (std::size_t at = 0; at < zip.size(); ++at) {
    std::string damaged = zip;
    damaged[at] = static_cast<char>(damaged[at] ^ (1 << at % 3));
    try {
      const named_files files = unpacked(inside ? zipped({{"in.zip", damaged}}) : damaged, "f.zip");
      CAPTURE(inside, at);
      REQUIRE(files.size() == 2);
      CHECK((files[0].second == "the first member" || files[0].second.starts_with('[')));
      CHECK((files[1].second == "the second member" || files[1].second.starts_with('[')));
    } catch (const flipq::io::input_error&) {
      ++refused;
    }
  }
  CHECK(refused > 40);
}

TEST_CASE("a second stream that is cut short or spoilt fails") {
  const int filter = GENERATE(ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_XZ, ARCHIVE_FILTER_ZSTD);
  const std::string stream = stream_of("a,b\n1,2\n", filter);
  for (std::size_t size = 1; size < stream.size(); ++size) {
    CAPTURE(filter, size);
    CHECK_THROWS_AS(unpacked(stream + stream.substr(0, size)), flipq::io::input_error);
  }
  CHECK_THROWS_AS(unpacked(stream + '?' + stream.substr(1)), flipq::io::input_error);
  CHECK_THROWS_WITH(unpacked('?' + stream.substr(1), "f.gz"), ContainsSubstring("damaged"));
  CHECK(unpacked(stream_of("", filter)) == named_files{{"f", ""}});
}

TEST_CASE("what follows a tar's end is not dropped") {
  const std::string tar = packed({{"a.csv", "one"}}, ARCHIVE_FORMAT_TAR_USTAR);
  CHECK_THROWS_WITH(unpacked(tar + tar), ContainsSubstring("only its first part"));
}

TEST_CASE("damage fails even in a file that nobody reads") {
  std::string gzip = gzipped(std::string(1 << 20, 'x'));
  gzip[gzip.size() - 8] ^= 1;
  const scratch_folder folder;
  folder.write("f", gzip);
  CHECK_THROWS_WITH(flipq::feeds::detail::for_each_entry({folder.path().string()}, {[](auto&) {}}),
                    ContainsSubstring("damaged"));
}

TEST_CASE("zstd may have skippable frames") {
  const std::string skippable("\x5E\x2A\x4D\x18\2\0\0\0ab", 10);
  const std::string frame = stream_of("a,b\n", ARCHIVE_FILTER_ZSTD);
  CHECK(unpacked(skippable + frame + skippable + frame + skippable) == named_files{{"f", "a,b\na,b\n"}});
}

TEST_CASE("a form that is not read is named with a remedy, and not called damaged") {
  const std::string zip = zipped({{"a.csv", counting_lines()}});
  CHECK_THROWS_WITH(unpacked(with_field(zip, 8, 9)), ContainsSubstring("Deflate64"));
  CHECK_THROWS_WITH(unpacked(gzipped(with_field(zip, 8, 9))), ContainsSubstring("Deflate64"));
  CHECK_THROWS_WITH(unpacked("PK\7\x08" + zip.substr(0, 100)), ContainsSubstring("split zip"));
  std::string last_part = zip.substr(100);
  last_part[last_part.rfind("PK\5\6") + 4] = 1;
  CHECK_THROWS_WITH(unpacked(last_part, "f.zip"), ContainsSubstring("split zip") && !ContainsSubstring("damaged"));
  CHECK_THROWS_WITH(unpacked("PAR1\x15\4"), ContainsSubstring("Parquet file: export it as CSV"));
  CHECK(unpacked(zipped({{"t", "PAR1\x15\4"}})) == named_files{{"f/t", "[a Parquet file: export it as CSV]"}});
}

TEST_CASE("an output never replaces an input") {
  namespace fs = std::filesystem;
  const scratch_folder folder;
  fs::create_directories(folder / "data/deep");
  folder.write("data/deep/trips.csv", "start_time,end_time\n");
  folder.write("elsewhere.csv", "start_time,end_time\n");
  folder.write("unrelated.csv", "a,b\n");
  folder.write("data/empty.csv", "");
  folder.write("data/demand.csv", "unit,window,capacity_source,riders_lost\n");
  fs::create_symlink(folder / "elsewhere.csv", folder / "data/linked.csv");
  fs::create_symlink(folder / "data/deep/trips.csv", folder / "alias.csv");
  fs::create_hard_link(folder / "data/deep/trips.csv", folder / "hard.csv");
  const auto protect = [&](const char* input, const char* output) {
    flipq::feeds::protect_inputs({(folder / input).string()}, folder / output);
  };
  for (const char* output : {"data/deep/trips.csv", "elsewhere.csv", "alias.csv", "hard.csv"}) {
    CHECK_THROWS_AS(protect("data", output), flipq::io::output_error);
  }
  for (const char* output : {"data/demand.csv", "data/empty.csv", "data/new.csv", "unrelated.csv"}) {
    CHECK_NOTHROW(protect("data", output));
  }
  CHECK_THROWS_WITH(protect("data/demand.csv", "data/demand.csv"), ContainsSubstring("it is the input"));
}

}  // namespace archive_tests
