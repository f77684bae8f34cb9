// The release of flipq. CMake reads its own version from here.
#pragma once

#define FLIPQ_VERSION_MAJOR 0
#define FLIPQ_VERSION_MINOR 2
#define FLIPQ_VERSION_PATCH 0

#include <string_view>

#define FLIPQ_DETAIL_QUOTE(major, minor, patch) #major "." #minor "." #patch
#define FLIPQ_DETAIL_VERSION_TEXT(major, minor, patch) FLIPQ_DETAIL_QUOTE(major, minor, patch)

namespace flipq {

/// Such as "0.2.0".
inline constexpr std::string_view version =
    FLIPQ_DETAIL_VERSION_TEXT(FLIPQ_VERSION_MAJOR, FLIPQ_VERSION_MINOR, FLIPQ_VERSION_PATCH);

}  // namespace flipq
