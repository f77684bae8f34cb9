// For tests on real data, which is kept outside the repository in a folder `shared` beside it.
//
//   TEST_CASE("a real month is read", "[shared]") {
//     SKIP_WITHOUT_SHARED();
//     const auto file = shared_path("data/trips.zip");
#pragma once

#include <filesystem>
#include <iostream>

inline std::filesystem::path shared_path(const std::filesystem::path& relative = {}) {
  return std::filesystem::path(FLIPQ_SOURCE_DIR).parent_path() / "shared" / relative;
}

/// CTest looks for these words, as Catch2 2 has no way to skip a test.
#define SKIP_WITHOUT_SHARED()                                                \
  do {                                                                       \
    if (!std::filesystem::is_directory(shared_path("data"))) {               \
      std::cout << "Skipped: no shared folder at " << shared_path() << '\n'; \
      return;                                                                \
    }                                                                        \
  } while (false)
