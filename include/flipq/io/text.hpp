// Numbers and users' text as the tables write them, for a caller's own pages and messages.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/io/detail/output_text.hpp>

#include <cmath>
#include <string>
#include <string_view>

namespace flipq::io {

/// `text` itself where it is UTF-8; other bytes are read as Windows-1252.
inline std::string to_utf8(std::string_view text) { return detail::valid_utf8(text); }

/// A JSON string, with its quotes. It can stand inside an HTML script element.
inline std::string to_json(std::string_view text) {
  std::string json;
  detail::append_json_text(json, text);
  return json;
}

/// A JSON number of 1 to 9 significant digits, whatever the locale; null where `number` is not finite.
inline std::string to_json(double number, int digits = detail::most_digits) {
  flipq::detail::check(digits >= 1 && digits <= detail::most_digits, "io::to_json", "digits", digits, "1 to 9");
  if (!std::isfinite(number)) return "null";
  std::string json;
  detail::append_number(json, number, digits);
  return json;
}

}  // namespace flipq::io
