// Why a file could not be read. Each message names the cause and the place.
#pragma once

#include <stdexcept>

namespace flipq::io {

/// The input or output is unusable.
class input_error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The input is ambiguous, and the message names the option that settles it.
class option_needed : public input_error {
 public:
  using input_error::input_error;
};

}  // namespace flipq::io
