// What reading a user's files gives: a city, where its units are, and an account of every row.
#pragma once

#include <flipq/trips/city.hpp>
#include <flipq/trips/position.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace flipq::io {

/// Rows that share a fault or an oddity.
struct row_tally {
  std::string reason;
  std::size_t count = 0;
  std::string first_file{};
  std::size_t first_line = 0;
};

struct read_summary {
  std::size_t rows = 0;                 ///< Data rows seen in trip tables.
  std::size_t trips = 0;                ///< Trips kept, from tables or from snapshots.
  std::vector<row_tally> skipped{};     ///< Rows left out.
  std::vector<row_tally> remarks{};     ///< Rows kept in spite of something, such as one unknown end.
  std::vector<std::string> notes{};     ///< What was read and how: files, chosen columns, joins.
  std::vector<std::string> warnings{};  ///< What may make the result mislead.
};

struct place {
  std::string name{};
  std::optional<position> location{};
};

struct dataset {
  flipq::city<std::string> city{};
  std::vector<place> places{};          ///< One for each of the city's units.
  std::optional<double> grid_metres{};  ///< Set where the units are cells.
  read_summary summary{};
  /// There were no trips, and the pick-ups and drop-offs are inferred from polls: estimate with from_polls_method.
  bool polls_only = false;
};

}  // namespace flipq::io
