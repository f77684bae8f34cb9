// The files in report/, joined into one page at build time by report/embed.cmake.
#pragma once

#include <span>
#include <string_view>

namespace program {

/// In pieces, since compilers limit the length of a string literal.
std::span<const std::string_view> page_before_data();
std::span<const std::string_view> page_after_data();

}  // namespace program
