// What was found amiss with the stations of the trips, and the words for it.
#pragma once

#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/text/text.hpp>

#include <string>
#include <utility>
#include <vector>

namespace flipq::io::detail {

/// Lists of ids, but for those said to be of names.
struct station_faults {
  using list = std::vector<std::string>;
  using pairs = std::vector<std::pair<std::string, std::string>>;

  pairs merged_numbers{};
  pairs doubtful_numbers{};
  pairs renumbered{};  ///< The old id, then the new.
  list joined_names{};
  list catch_alls{};
  list vehicle_spots{};  ///< Names.
  list copied_names{};
  list reused_ids{};
  list swapped{};
  list unplaced{};
  list scattered{};
  list legacy_names{};
  list service_names{};
};

inline void report(const station_faults& faults, read_summary& summary) {
  const auto say = [](std::vector<std::string>& where, const std::string& before, station_faults::list items,
                      const std::string& noun, const std::string& after) {
    for (std::string& item : items) item = in_quotes(item);
    if (!items.empty()) where.push_back(before + counted(items, noun) + after);
  };
  const auto warn_of_pairs = [&](const std::string& before, const station_faults::pairs& pairs,
                                 const std::string& after) {
    std::vector<std::string> items;
    items.reserve(pairs.size());
    for (const auto& pair : pairs) items.push_back(in_quotes(pair.first) + " and " + in_quotes(pair.second));
    if (!items.empty()) summary.warnings.push_back(before + counted(items, "pair") + after);
  };
  auto& warnings = summary.warnings;
  warn_of_pairs("merged ", faults.merged_numbers,
                " of ids that are one station spelt in two ways, as a tool that reads ids as numbers leaves them");
  warn_of_pairs("kept apart ", faults.doubtful_numbers,
                " of ids that are equal as numbers, since nothing shows that they are one station");
  warn_of_pairs("merged ", faults.renumbered,
                " of ids that are one station renumbered: the second takes over the name or spot when the first stops");
  say(summary.notes, "joined ", faults.joined_names, "station name", " to the ids that other rows give them");
  say(warnings, "took ", faults.catch_alls, "id",
      " for no station, by its name or because its trips lie all over the city; such ends count as unknown");
  say(warnings, "took ", faults.vehicle_spots, "name",
      " for vehicles left in the street, and not for stations; such ends count as unknown");
  say(summary.notes, "ignored the end's name at ", faults.copied_names, "station",
      ", where it only copies the start's");
  say(warnings, "", faults.reused_ids, "id",
      " had a name that another id had before. If stations were renumbered, such an id mixes the trips of two: give "
      "their names as start_unit and end_unit with --column");
  say(warnings, "latitude and longitude were swapped for ", faults.swapped, "station", ", and are put back");
  say(warnings, "the trips give no position for ", faults.unplaced, "station",
      ": the coordinates are 0,0, out of range or unreadable");
  say(warnings, "the trips place ", faults.scattered, "station",
      " at spots over 1 km apart: such an id may serve several stations, or rides that had none");
  say(warnings, "read ", faults.legacy_names, "station name",
      " as Windows-1252, since the encoding is not UTF-8; if the names look wrong, give --encoding, such as cp949, "
      "shift_jis or cp1251");
  say(summary.notes, "kept ", faults.service_names, "station", " named like a depot or a test");
}

}  // namespace flipq::io::detail
