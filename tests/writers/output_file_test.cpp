#include <flipq/io/output_file.hpp>

#include "support/catch.hpp"
#include "support/scratch_folder.hpp"

namespace fs = std::filesystem;
using flipq::io::output_error;
using flipq::io::output_file;

TEST_CASE("a file is replaced only by commit") {
  const scratch_folder folder;
  folder.write("out.csv", "old");
  output_file file(folder / "out.csv");
  CHECK(folder.file_count() == 1);
  file.stream() << "new";
  file.close();
  CHECK(folder.read("out.csv") == "old");
  file.commit();
  CHECK(folder.read("out.csv") == "new");
  CHECK(folder.file_count() == 1);
}

TEST_CASE("an abandoned output leaves nothing") {
  const scratch_folder folder;
  output_file(folder / "out.csv").stream() << "half";
  CHECK(folder.file_count() == 0);
}

TEST_CASE("a failed write is never committed") {
  const scratch_folder folder;
  folder.write("out.csv", "old");
  output_file file(folder / "out.csv");
  file.stream().setstate(std::ios::badbit);
  CHECK_THROWS_AS(file.commit(), output_error);
  CHECK(folder.read("out.csv") == "old");
}

TEST_CASE("a path that cannot be written fails at once") {
  const scratch_folder folder;
  fs::create_symlink("loop.csv", folder / "loop.csv");
  CHECK_THROWS_WITH(output_file(folder / "absent/out.csv"), ContainsSubstring("absent/out.csv: No such file"));
  CHECK_THROWS_AS(output_file(folder.path()), output_error);
  CHECK_THROWS_AS(output_file(folder / "loop.csv"), output_error);
  CHECK_THROWS_AS(output_file(folder / std::string(300, 'x')), output_error);
}

TEST_CASE("a link is followed and permissions are kept") {
  const scratch_folder folder;
  constexpr auto owner_only = fs::perms::owner_read | fs::perms::owner_write;
  folder.write("real.csv", "old");
  fs::permissions(folder / "real.csv", owner_only);
  fs::create_symlink("real.csv", folder / "link.csv");
  output_file file(folder / "link.csv");
  file.stream() << "new";
  file.commit();
  CHECK(fs::is_symlink(folder / "link.csv"));
  CHECK(folder.read("real.csv") == "new");
  CHECK(fs::status(folder / "real.csv").permissions() == owner_only);
}
