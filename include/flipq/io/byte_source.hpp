// A named stream of bytes: a file, an entry of an archive, standard input or a string.
#pragma once

#include <flipq/io/error.hpp>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <system_error>
#include <utility>

namespace flipq::io {

struct byte_source {
  std::string name;  ///< For messages, such as "trips.zip/2024-03.csv".
  /// Fills the front of the buffer and gives the number of bytes, which is 0 only at the end. Throws input_error.
  std::function<std::size_t(std::span<char>)> read;
  std::size_t first_line = 1;  ///< The number that messages give its first line.
};

namespace detail {

[[noreturn]] inline void fail_with_errno(const std::string& name) {
  throw input_error("cannot read " + name + ": " + std::generic_category().message(errno));
}

inline byte_source stream_source(const std::string& name, std::shared_ptr<std::FILE> stream) {
  return {name, [name, file = std::move(stream)](std::span<char> buffer) {
            const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get());
            if (std::ferror(file.get()) != 0) fail_with_errno(name);
            return count;
          }};
}

/// Reads until `buffer` is full or the source ends, and gives the number of bytes.
inline std::size_t fill(byte_source& source, std::span<char> buffer) {
  std::size_t size = 0;
  while (size < buffer.size()) {
    const std::size_t count = source.read(buffer.subspan(size));
    if (count == 0) break;
    size += count;
  }
  return size;
}

/// Puts `bytes` in front of what is left of `source`.
inline void unread(byte_source& source, std::string bytes) {
  source.read = [front = std::move(bytes), used = std::size_t{0},
                 rest = std::move(source.read)](std::span<char> buffer) mutable {
    if (used == front.size()) return rest(buffer);
    const std::size_t count = front.copy(buffer.data(), buffer.size(), used);
    used += count;
    return count;
  };
}

/// The next `count` bytes, or fewer at the end.
inline std::string take(byte_source& source, std::size_t count) {
  std::string bytes(count, '\0');
  bytes.resize(fill(source, bytes));
  return bytes;
}

/// As take(), but the bytes will be read again.
inline std::string peek(byte_source& source, std::size_t count) {
  std::string bytes = take(source, count);
  unread(source, bytes);
  return bytes;
}

inline std::string read_all(byte_source& source, std::size_t limit) {
  constexpr std::size_t step = 1 << 16;
  std::string bytes;
  for (std::string part = take(source, step); !part.empty(); part = take(source, step)) {
    bytes += part;
    if (bytes.size() > limit) {
      throw input_error(source.name + " is larger than the limit of " + std::to_string(limit >> 20) + " MiB");
    }
  }
  return bytes;
}

}  // namespace detail

inline byte_source text_source(std::string name, std::string text) {
  byte_source source{std::move(name), [](std::span<char>) { return std::size_t{0}; }};
  detail::unread(source, std::move(text));
  return source;
}

/// The bytes of a file as they are: an archive is not unpacked.
inline byte_source file_source(const std::filesystem::path& path) {
  const std::string name = path.string();
  std::FILE* const file = std::fopen(name.c_str(), "rb");
  if (file == nullptr) detail::fail_with_errno(name);
  return detail::stream_source(name, {file, [](std::FILE* open) { std::fclose(open); }});
}

}  // namespace flipq::io
