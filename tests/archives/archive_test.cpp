#include <flipq/feeds/detail/archives/walk.hpp>
#include <flipq/feeds/time_zone.hpp>

#include "packing.hpp"

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace archive_tests {

TEST_CASE("archives within archives are opened, and litter is only named") {
  const std::string tar = packed({{"./c.csv", "three"}}, ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FILTER_GZIP);
  const std::string inner = zipped({{"b.csv.gz", gzipped("two")}, {"c.tgz", tar}});
  CHECK(unpacked(zipped({{"a.csv", "one"}, {"__MACOSX/._a.csv", "x"}, {"d/.DS_Store", "x"}, {"in.zip", inner}})) ==
        named_files{{"f/a.csv", "one"},
                    {"f/__MACOSX/._a.csv", "[]"},
                    {"f/d/.DS_Store", "[]"},
                    {"f/in.zip/b.csv.gz", "two"},
                    {"f/in.zip/c.tgz/./c.csv", "three"}});
}

TEST_CASE("compression is told from the bytes") {
  const int filter =
      GENERATE(ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_XZ, ARCHIVE_FILTER_ZSTD, ARCHIVE_FILTER_NONE);
  const std::string bytes = packed({{"data", "a,b\n"}}, ARCHIVE_FORMAT_RAW, filter);
  CHECK(unpacked(bytes + bytes) == named_files{{"f", "a,b\na,b\n"}});
}

TEST_CASE("a folder is read in order, and a link back to it once") {
  const scratch_folder folder;
  std::filesystem::create_directories(folder / "sub");
  std::filesystem::create_directory_symlink(folder.path(), folder / "sub/loop");
  for (const char* name : {"sub/b.csv", "a.csv", ".hidden"}) folder.write(name, name);
  std::vector<std::string> found;
  double share = 0;
  const auto visit = [&](flipq::feeds::detail::entry& entry) {
    found.push_back(flipq::io::detail::read_all(entry.bytes, 100) + (entry.named ? " named" : ""));
  };
  flipq::feeds::detail::for_each_entry({folder.path().string(), (folder / "a.csv").string()}, {visit},
                                       [&](double now) { share = now; });
  CHECK(found == std::vector<std::string>{"a.csv", "sub/b.csv", "a.csv named"});
  CHECK(share == 1);
  CHECK_THROWS_WITH(flipq::feeds::detail::for_each_entry({(folder / "absent").string()}, {visit}),
                    ContainsSubstring("cannot read"));
}

TEST_CASE("an archive that is cut short fails, wherever the cut") {
  const named_files files{{"a.csv", counting_lines()}, {"b.csv", counting_lines()}};
  const std::string zip = zipped(files);
  const std::string gzip = gzipped(counting_lines());
  const std::string tar = packed(files, ARCHIVE_FORMAT_TAR_USTAR);
  for (std::size_t size = 4; size + 22 < zip.size(); size += 37) {
    CHECK_THROWS_AS(unpacked(zip.substr(0, size)), flipq::io::input_error);
    CHECK_THROWS_AS(unpacked(gzipped(zip.substr(0, size))), flipq::io::input_error);
  }
  for (std::size_t cut = 1; cut + 2 < gzip.size(); cut += 29) {
    CHECK_THROWS_WITH(unpacked(gzip.substr(0, gzip.size() - cut)), ContainsSubstring("cut short"));
  }
  for (std::size_t size = 512; size + 1024 <= tar.size(); size += 512) {
    CHECK_THROWS_AS(unpacked(tar.substr(0, size)), flipq::io::input_error);
  }
}

TEST_CASE("a wrong checksum fails") {
  std::string gzip = gzipped(counting_lines());
  gzip[gzip.size() - 8] ^= 1;
  CHECK_THROWS_WITH(unpacked(gzip), ContainsSubstring("damaged"));
  std::string zip = zipped({{"a.csv", counting_lines()}});
  zip[200] ^= 1;
  CHECK_THROWS_WITH(unpacked(zip), ContainsSubstring("damaged"));
}

TEST_CASE("nesting and unpacked size have limits") {
  std::string bytes = "a,b\n";
  for (int depth = 0; depth < flipq::feeds::detail::max_nesting; ++depth) bytes = gzipped(bytes);
  CHECK(unpacked(bytes).at(0).second == "a,b\n");
  CHECK_THROWS_WITH(unpacked(zipped({{"deep.gz", bytes}})), ContainsSubstring("deeper than the limit of 8"));

  const std::string mebibyte = gzipped(std::string(1 << 20, '\n'));
  std::string bomb;
  for (int i = 0; i < 1000; ++i) bomb += mebibyte;
  CHECK_THROWS_WITH(unpacked(gzipped(bomb)), ContainsSubstring("unpacks to more than the limit"));
}

TEST_CASE("a zone's name gives its clock") {
  const auto clock = flipq::feeds::time_zone("America/New_York");
  constexpr double spring = 1710054000;  // 10 March 2024 at 07:00 UTC.
  CHECK(clock.to_local(spring - 1) == spring - 1 - 5 * 3600);
  CHECK(clock.to_local(spring) == spring - 4 * 3600);
  CHECK(clock.skipped({spring - 86400, spring}) ==
        std::vector<flipq::time_span>{{spring - 5 * 3600, spring - 4 * 3600}});
  CHECK(clock.to_local(2540000000) == 2540000000.0 - 4 * 3600);  // June 2050, past the listed changes.
  CHECK(flipq::feeds::time_zone("UTC"));
  CHECK_FALSE(flipq::feeds::time_zone(std::nullopt));
  for (const char* name : {"", "Mars/Olympus", "../UTC"})
    CHECK_THROWS_AS(flipq::feeds::time_zone(name), flipq::io::option_needed);
}

}  // namespace archive_tests
