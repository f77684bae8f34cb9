// A dataset of stations from a history of their availability, with no trips.
#pragma once

#include <flipq/city/from_polls.hpp>
#include <flipq/feeds/detail/join/polls.hpp>
#include <flipq/feeds/detail/review/frozen.hpp>
#include <flipq/feeds/detail/review/messages.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/error.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>

namespace flipq::feeds::detail {

inline void report_polls_only(io::read_summary& summary, const std::string& source, const poll_summary& found) {
  summary.notes.push_back(source + ": polls mostly " + duration_text(found.poll_seconds) +
                          " apart; not counted: " + counted(found.truck_visits, "jump") + " too large for riders");
  summary.warnings.push_back(
      found.poll_seconds > from_polls_method::rarest_polls_seconds
          ? "there are no trips, and polls over " + duration_text(from_polls_method::rarest_polls_seconds) +
                " apart are too coarse for demand. Only the shares of time empty and full are given, and the counts "
                "miss many riders"
          : "there are no trips, so pick-ups and demand are read from the changes between polls. These take the "
            "operator's small moves for rides, which can add a large part, and miss riders at nearly empty stations");
}

/// Finished. Each station goes by its most trusted label.
inline io::dataset poll_dataset(supply& known, const io::read_options& options) {
  const std::string source = "status " + known.status_intake.files.text();
  if (options.grid_metres) {
    throw io::option_needed(source + ": without trips, the units are its stations; leave out --grid");
  }
  io::dataset data{.polls_only = true};
  report_swapped(data.summary, "station list " + known.list_intake.files.text(),
                 put_back_swapped(known.listed.stations));
  polled_stations polled = gather_polls(known);
  report_gathering(data.summary, source, polled);
  for (station& one : polled.stations) {
    const std::string& id = one.labels[one.main_label()];
    if (data.city.find(id)) {
      throw io::input_error(source + ": " + io::detail::in_quotes(id) +
                            " stands for two stations, under different "
                            "headings; give a station list that has both");
    }
    data.city.add(id);
    unit_history& unit = data.city.units.back();
    unit.polls = std::move(one.polls);
    unit.capacity = one.capacity;
    data.places.push_back({one.labels[name_label], one.location});
  }
  report_frozen(data, drop_polls_that_stand_still(data.city));
  const poll_summary found = infer_trips_from_polls(data.city, options.threads);
  if (data.city.covered.empty()) {
    throw io::input_error("found no trips, and " + source +
                          " is no history: it needs a series of polls of each station");
  }
  report_polls_only(data.summary, source, found);
  return data;
}

}  // namespace flipq::feeds::detail
