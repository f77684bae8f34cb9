// Reads operators' trip tables as a range of trips:
//
//   auto city = flipq::collect(flipq::io::read_trips(flipq::io::file_source("trips.csv")), flipq::io::trip_fields);
#pragma once

#include <flipq/io/byte_source.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/trips/trip_loader.hpp>
#include <flipq/io/local_clock.hpp>
#include <flipq/io/read_options.hpp>
#include <flipq/trips/collect.hpp>

#include <chrono>
#include <cstddef>
#include <iterator>
#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::io {

/// Its texts live as long as the trip_range that gave it. An empty one is unknown.
struct trip {
  using time_point = std::chrono::local_time<std::chrono::duration<double>>;

  time_point start_time{};
  std::string_view start_unit{};
  std::optional<time_point> end_time{};
  std::string_view end_unit{};
  std::string_view vehicle{};
};

/// For flipq::collect().
inline constexpr fields trip_fields{&trip::start_time, &trip::start_unit, &trip::end_time, &trip::end_unit,
                                    &trip::vehicle};

/// The trips that were kept, in the order of their files.
class trip_range {
 public:
  class iterator {
   public:
    using value_type = trip;
    using difference_type = std::ptrdiff_t;

    iterator() = default;
    explicit iterator(const trip_range& range) : range_(&range) { find_kept(); }

    trip operator*() const {
      const detail::trip_block& block = range_->blocks_[block_];
      const detail::trip_record& record = block.records[record_];
      const auto at = [&](std::size_t side) { return trip::time_point(trip::time_point::duration(record.time[side])); };
      const auto& ids = range_->trips_.units.ids;
      return {at(0), ids[record.unit[0]], std::isnan(record.time[1]) ? std::nullopt : std::optional(at(1)),
              ids[record.unit[1]], range_->trips_.vehicles[block.vehicle_of(record_)]};
    }

    iterator& operator++() {
      ++record_;
      find_kept();
      return *this;
    }
    void operator++(int) { ++*this; }
    bool operator==(std::default_sentinel_t /*end*/) const { return block_ == range_->blocks_.size(); }

   private:
    void find_kept() {
      for (; block_ < range_->blocks_.size(); ++block_, record_ = 0) {
        for (const auto& records = range_->blocks_[block_].records; record_ < records.size(); ++record_) {
          if (records[record_].is_kept()) return;
        }
      }
    }

    const trip_range* range_ = nullptr;
    std::size_t block_ = 0;
    std::size_t record_ = 0;
  };

  explicit trip_range(detail::settled_trips trips) : trips_(std::move(trips)) {
    for (detail::trip_table& table : trips_.tables) {
      std::move(table.blocks.begin(), table.blocks.end(), std::back_inserter(blocks_));
    }
  }

  [[nodiscard]] iterator begin() const { return iterator(*this); }
  [[nodiscard]] std::default_sentinel_t end() const { return {}; }
  [[nodiscard]] std::size_t size() const { return trips_.summary.trips; }
  /// The columns that were chosen, and the rows that were skipped.
  [[nodiscard]] const read_summary& summary() const { return trips_.summary; }

 private:
  detail::settled_trips trips_;
  std::vector<detail::trip_block> blocks_;
};

/// Reads uncompressed tables, whose layouts may differ; feeds::load() also opens archives. All rows are read at once,
/// since the order of day and month, and which rides are repeats, show only in the whole. Throws input_error.
///
/// Times in UTC or with an offset go onto `clock`. This header knows no zones by name, so where `options.time_zone`
/// is set, pass feeds::time_zone(options.time_zone).
inline trip_range read_trips(std::vector<byte_source> sources, const read_options& options = {},
                             const local_clock& clock = {}) {
  if (options.time_zone && !clock) {
    flipq::detail::reject("io::read_trips", "time_zone", *options.time_zone, "unset unless its clock is given too");
  }
  if (options.encoding && detail::column_key(*options.encoding) != "utf8") {
    flipq::detail::reject("io::read_trips", "encoding", *options.encoding, "UTF-8; feeds::read_trips() has the others");
  }
  detail::trip_loader loader(options, clock);
  for (byte_source& source : sources) {
    detail::table table(std::move(source));
    loader.add(table);
  }
  return trip_range(std::move(loader).settle());
}

inline trip_range read_trips(byte_source source, const read_options& options = {}, const local_clock& clock = {}) {
  return read_trips(std::vector{std::move(source)}, options, clock);
}

}  // namespace flipq::io
