// A named stream of bytes: a file, an entry of an archive, standard input or a string.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>

namespace flipq::io {

struct byte_source {
  std::string name;  ///< For messages, such as "trips.zip/2024-03.csv".
  /// Fills the front of the buffer and gives the number of bytes, which is 0 only at the end. Throws input_error.
  std::function<std::size_t(std::span<char>)> read;
};

}  // namespace flipq::io
