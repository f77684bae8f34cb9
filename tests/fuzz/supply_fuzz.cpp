// Station lists, status and idle vehicles, as tables, GBFS, GeoJSON and MDS, through to a finished city.
// The first byte chooses the options, and each form feed begins another file.
#include <flipq/feeds/detail/assemble.hpp>
#include <flipq/feeds/stock_snapshot.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

namespace {

constexpr std::string_view known_trips =
    "started_at,ended_at,start_station_id,start_station_name,start_lat,start_lng,end_station_id,end_lat,end_lng\n"
    "2024-06-13 10:01:07,2024-06-13 10:12:31,A,Quay,59.91,10.75,07,59.93,10.75\n"
    "2024-06-13 10:21:44,2024-06-13 10:33:02,07,Mill,59.93,10.75,A,59.91,10.75\n";

void require_sound(const flipq::io::dataset& data) {
  bool sound = data.places.size() == data.city.units.size();
  for (const flipq::unit_history& unit : data.city.units) {
    const auto out_of_order = [](const auto& a, const auto& b) { return a.time >= b.time; };
    sound = sound && unit.capacity.value_or(1) >= 1 &&
            std::adjacent_find(unit.polls.begin(), unit.polls.end(), out_of_order) == unit.polls.end();
  }
  if (!sound) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  namespace detail = flipq::feeds::detail;
  if (size == 0) return 0;
  const auto chosen = [&](unsigned bit) { return (bytes[0] >> bit & 1U) != 0; };
  const bool with_trips = chosen(0);
  flipq::io::read_options options{.threads = 1};
  if (chosen(1)) options.grid_metres = 800;
  if (chosen(2)) options.dates = flipq::io::date_order::day_first;
  const auto zone = chosen(3) ? flipq::io::local_clock() : flipq::io::local_clock(7200, {{1729990800, 3600}});
  const detail::role given_as = chosen(4)   ? detail::role::status
                                : chosen(5) ? detail::role::trips
                                            : detail::role::stations;
  if (chosen(6)) options.columns = {{"status_time", "1"}, {"status_station", "2"}, {"vehicles", "3"}};
  if (chosen(2) && chosen(3)) options.encoding = "cp949";
  detail::time_in_name({reinterpret_cast<const char*>(bytes) + 1, std::min<std::size_t>(size - 1, 80)});
  try {
    if (chosen(7)) {
      detail::stock_reader(options).read(
          flipq::io::text_source("now", {reinterpret_cast<const char*>(bytes) + 1, size - 1}));
      return 0;
    }
    detail::source_sorter sources(options, zone);
    for (std::string_view rest(reinterpret_cast<const char*>(bytes) + 1, size - 1); !rest.empty();) {
      const std::string_view file = rest.substr(0, rest.find('\f'));
      detail::entry found{flipq::io::text_source(chosen(5) ? "2024-06-13T10-05.json" : "file", std::string(file))};
      sources.add(found, given_as);
      rest.remove_prefix(std::min(rest.size(), file.size() + 1));
    }
    detail::entry trips{flipq::io::text_source("trips", std::string(known_trips)), true};
    if (with_trips) sources.add(trips, detail::role::trips);
    sources.close();
    const auto data = detail::assembler(sources, {.idle_as_status = sources.known.idle.polls() > 0}, options).run();
    require_sound(data);
  } catch (const flipq::io::input_error&) {
    // A refusal is a right answer; any other exception is a finding.
  }
  return 0;
}
