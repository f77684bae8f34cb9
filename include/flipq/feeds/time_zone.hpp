// Time zones by name, from the system's database through cctz.
#pragma once

#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/error.hpp>
#include <flipq/io/local_clock.hpp>

#include <cctz/time_zone.h>

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace flipq::feeds {
namespace detail {

inline bool load_time_zone(const std::string& name, cctz::time_zone& zone) {
  // cctz would also take a path, and open it.
  const bool is_name =
      !name.empty() && io::detail::is_letter(name.front()) && name.find_first_of(".:") == std::string::npos;
  return is_name && cctz::load_time_zone(name, &zone);
}

inline bool is_time_zone(const std::string& name) {
  cctz::time_zone zone;
  return load_time_zone(name, zone);
}

}  // namespace detail

/// The clock of an IANA zone such as "Europe/Oslo", from 1970 to 2100; without a name, the clock with no zone.
/// Throws option_needed for a name that the system does not know.
inline io::local_clock time_zone(const std::optional<std::string>& name) {
  if (!name) return {};
  cctz::time_zone zone;
  if (!detail::load_time_zone(*name, zone)) {
    throw io::option_needed("the time zone " + io::detail::in_quotes(*name) +
                            " is unknown: give --time-zone an IANA name such as Europe/Oslo or America/New_York");
  }
  cctz::time_point<cctz::seconds> time{};
  const int first_offset = zone.lookup(time).offset;
  std::vector<io::local_clock::change> changes;
  for (cctz::time_zone::civil_transition next; zone.next_transition(time, &next) && next.to.year() <= 2100;) {
    time = zone.lookup(next.to).trans;
    changes.push_back({to_seconds(time), zone.lookup(time).offset});
  }
  return io::local_clock(first_offset, std::move(changes));
}

}  // namespace flipq::feeds
