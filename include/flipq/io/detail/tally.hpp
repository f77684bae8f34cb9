// Counts rows by reason, and remembers the first of each.
#pragma once

#include <flipq/io/dataset.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace flipq::io::detail {

inline void tally(std::vector<row_tally>& tallies, std::string_view reason, std::string_view file, std::size_t line,
                  std::size_t count = 1) {
  if (count == 0) return;
  const auto known =
      std::find_if(tallies.begin(), tallies.end(), [&](const row_tally& entry) { return entry.reason == reason; });
  if (known != tallies.end()) {
    known->count += count;
  } else {
    tallies.push_back({std::string(reason), count, std::string(file), line});
  }
}

}  // namespace flipq::io::detail
