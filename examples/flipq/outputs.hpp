// The files that a run writes. All are checked before the work, and none is replaced until all are complete.
#pragma once

#include "options.hpp"

#include <flipq/io/output_file.hpp>
#include <flipq/io/table_writer.hpp>

#include <cstddef>
#include <functional>
#include <optional>
#include <ostream>

namespace program {

/// How a command writes each of its outputs. Only those that are asked for are called.
struct contents {
  std::function<std::size_t(std::ostream&, flipq::io::output_format)> table;  ///< Gives the number of rows.
  std::function<void(std::ostream&)> summary;
  std::function<void(std::ostream&)> report;
};

class outputs {
 public:
  /// Throws usage_error for a name of the wrong kind, and output_error for a file that cannot be written.
  explicit outputs(const options& asked);

  /// Writes the table or else the summary, and the report where one is asked for.
  void write(const contents& content);

 private:
  const options& asked_;
  flipq::io::output_format format_ = flipq::io::output_format::csv;
  std::optional<flipq::io::output_file> table_;
  std::optional<flipq::io::output_file> report_;
};

}  // namespace program
