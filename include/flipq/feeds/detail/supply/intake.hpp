// The account of one kind of input: its files, its records and those that were skipped.
#pragma once

#include <flipq/feeds/detail/review/words.hpp>
#include <flipq/io/dataset.hpp>
#include <flipq/io/detail/tally.hpp>
#include <flipq/io/error.hpp>

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace flipq::feeds::detail {

/// More bad records than one in this many show that a file is not what it seems to be.
inline constexpr std::size_t tolerated_one_in = 5;

/// The ways in which a set of times was written.
struct time_styles {
  bool local = false;
  bool utc = false;
  bool offset = false;

  [[nodiscard]] bool mixed() const { return int{local} + int{utc} + int{offset} > 1; }
};

/// The account of one kind of input.
struct intake {
  std::string_view record;  ///< What messages call one of its records.
  file_list files{};
  std::size_t records = 0;  ///< Good or bad.
  std::vector<io::row_tally> skipped{};
  time_styles times{};

  void skip(std::string_view fault, std::string_view file, std::size_t line) {
    io::detail::tally(skipped, std::string(record) + ' ' + std::string(fault), file, line);
  }

  void require_mostly_good() const {
    std::size_t bad = 0;
    const io::row_tally* commonest = nullptr;
    for (const io::row_tally& fault : skipped) {
      bad += fault.count;
      if (commonest == nullptr || fault.count > commonest->count) commonest = &fault;
    }
    if (commonest == nullptr || (bad < records && (bad == 1 || bad * tolerated_one_in <= records))) return;
    throw io::input_error(commonest->first_file + ", line " + std::to_string(commonest->first_line) + ": " +
                          commonest->reason + "; " + io::detail::count_text(bad) + " of " + counted(records, record) +
                          " cannot be used, which is too many to skip");
  }
};

}  // namespace flipq::feeds::detail
