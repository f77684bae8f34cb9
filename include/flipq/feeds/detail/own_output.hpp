// Knows flipq's own tables and reports by their first bytes.
#pragma once

#include <cstddef>
#include <string_view>

namespace flipq::feeds::detail {

inline constexpr std::size_t own_output_bytes = 4096;

inline bool is_own_output(std::string_view head) {
  const auto has = [&](std::string_view text) { return head.find(text) != std::string_view::npos; };
  if (head.starts_with("<!doctype html>")) return has("default-src 'none'; script-src 'unsafe-inline'");
  if (head.starts_with('[') || head.starts_with('{')) {
    return (has("\"capacity_source\"") && has("\"riders_lost\"")) || (has("{\"check\"") && has("\"measure\""));
  }
  head = head.substr(0, head.find('\n'));
  return head.starts_with("check,measure,value") ||
         (head.starts_with("unit,") && has(",capacity_source,") && has("riders_lost"));
}

}  // namespace flipq::feeds::detail
