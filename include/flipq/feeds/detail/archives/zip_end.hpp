// The record that closes a zip. It shows what libarchive passes over in silence: a missing end, or a missing member.
#pragma once

#include <flipq/io/byte_source.hpp>

#include <algorithm>
#include <cstddef>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

/// The record lies within so many bytes of the end, whatever comment follows it.
inline constexpr std::size_t zip_tail_bytes = 1 << 17;

struct zip_end {
  unsigned part = 0;     ///< From 0; higher in the last part of a split zip.
  unsigned members = 0;  ///< The low 16 bits, or all ones where a Zip64 record has the number.

  [[nodiscard]] bool is_split() const { return part != 0 && part != 0xFFFF; }
  [[nodiscard]] bool lists(std::size_t count) const { return members == 0xFFFF || members == (count & 0xFFFFU); }
};

inline std::optional<zip_end> find_zip_end(std::string_view tail) {
  constexpr std::size_t record_bytes = 22;
  if (tail.size() < record_bytes) return std::nullopt;
  const std::size_t at = tail.rfind("PK\5\6", tail.size() - record_bytes);
  if (at == std::string_view::npos) return std::nullopt;
  const auto field = [&](std::size_t offset) {
    return static_cast<unsigned char>(tail[at + offset]) + 256U * static_cast<unsigned char>(tail[at + offset + 1]);
  };
  return zip_end{field(4), field(10)};
}

/// Reads `source` to its end.
inline std::string tail_of(io::byte_source& source) {
  std::string tail;
  for (std::string block; !(block = io::detail::take(source, zip_tail_bytes)).empty();) {
    tail.erase(0, tail.size() - std::min(tail.size(), zip_tail_bytes)) += block;
  }
  return tail;
}

inline std::string tail_of_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const std::streamoff size = std::clamp<std::streamoff>(file.tellg(), 0, zip_tail_bytes);
  std::string tail(static_cast<std::size_t>(size), '\0');
  file.seekg(-size, std::ios::end).read(tail.data(), size);
  return tail;
}

}  // namespace flipq::feeds::detail
