// A dataset of grid cells from snapshots of idle vehicles, with an account of what was and was not taken for a ride.
#pragma once

#include <flipq/feeds/detail/datasets/cells.hpp>
#include <flipq/feeds/detail/review/words.hpp>
#include <flipq/feeds/detail/supply/supply.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/read_options.hpp>
#include <flipq/trips/dockless.hpp>

#include <cstddef>
#include <string>
#include <utility>

namespace flipq::feeds::detail {

inline void require_whole_fleet_polls(const dockless_summary& found, const std::string& source) {
  if (found.polls < 2) {
    throw io::input_error(source + ": trips show only between snapshots of idle vehicles, and it has " +
                          counted(found.polls, "usable snapshot") + " among " +
                          std::to_string(found.polls + found.failed_polls) +
                          ". Give many of one fleet, each with one time for all its vehicles");
  }
  if (found.poll_seconds <= flipq::detail::rarest_usable_polls && found.steady_share < 0.2 && found.polls > 10) {
    throw io::input_error(source +
                          ": few vehicles are in two snapshots in a row, so these are not polls of one whole " +
                          "fleet. All the vehicles of a poll need the same time, and each operator a run of its own");
  }
}

inline void report_dockless(const dockless_summary& found, const std::string& source, io::read_summary& summary) {
  summary.notes.push_back("idle vehicles " + source + ": " + counted(found.polls, "snapshot") + ", mostly " +
                          duration_text(found.poll_seconds) + " apart; " +
                          (found.stable_ids ? "ids are stable" : "ids are taken to change with each trip"));
  const bool tell_open = found.stable_ids && found.open_rides > 0;
  summary.notes.push_back(
      counted(found.rides, "pick-up") + " found" +
      (tell_open ? ", " + std::to_string(found.open_rides) + " of them with no drop-off in sight" : "") +
      "; not counted: " + counted(found.operator_moves, "evident move") + " by the operator, and " +
      counted(found.moves_in_gaps, "move") + " during gaps");
  if (found.id_changes > 0) {
    summary.notes.push_back("parked vehicles changed their ids " + counted(found.id_changes, "time") +
                            ", and were followed by their positions");
  }
  if (found.failed_polls > 0) {
    summary.warnings.push_back("left out " + counted(found.failed_polls, "snapshot") +
                               " that lacked much of the fleet, or showed it shut down");
  }
}

/// Finished.
inline io::dataset idle_dataset(const supply& known, const io::read_options& options) {
  const std::string source = known.idle_intake.files.text();
  const grid cells = required_grid(options, source);
  dockless_city linked = link_idle_periods(known.idle, cells, options.threads);
  require_whole_fleet_polls(linked.summary, source);

  io::dataset data = dataset_of_cells(std::move(linked.city), cells, options);
  data.summary.trips = linked.summary.rides;
  report_dockless(linked.summary, source, data.summary);
  return data;
}

}  // namespace flipq::feeds::detail
