// A source whose bytes are made a piece at a time, as every conversion of an encoding or a form does.
#pragma once

#include <flipq/io/byte_source.hpp>

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <utility>

namespace flipq::io::detail {

inline constexpr std::size_t conversion_bytes = std::size_t{64} << 10;

/// `converter->append_to(text)` adds the next piece, which may be empty, and gives false once it has added the last.
template <class Converter>
byte_source converted(std::string name, std::shared_ptr<Converter> converter) {
  return {std::move(name), [from = std::move(converter), text = std::string(), used = std::size_t{0},
                            more = true](std::span<char> buffer) mutable {
            while (used == text.size() && more) {
              text.clear();
              used = 0;
              more = from->append_to(text);
            }
            const std::size_t count = text.copy(buffer.data(), buffer.size(), used);
            used += count;
            return count;
          }};
}

}  // namespace flipq::io::detail
