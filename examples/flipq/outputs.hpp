// The files that a run writes. All are checked before the work, and none is replaced until all are complete.
#pragma once

#include "options.hpp"
#include "results.hpp"

#include <flipq/io/estimate_writer.hpp>
#include <flipq/io/output_file.hpp>

#include <optional>

namespace program {

class outputs {
 public:
  /// Throws usage_error for a name of the wrong kind, and output_error for a file that cannot be written.
  explicit outputs(const options& asked);

  /// Writes the table or the summary, and the report.
  void write(const results& found);

 private:
  const options& asked_;
  flipq::io::output_format format_ = flipq::io::output_format::csv;
  std::optional<flipq::io::output_file> table_;
  std::optional<flipq::io::output_file> report_;
};

}  // namespace program
