// GVSTs straight from a caller's trips, for one unit. For several units, collect() the city once instead.
#pragma once

#include <flipq/queue/gvst.hpp>
#include <flipq/trips/collect.hpp>

#include <ranges>

namespace flipq {

/// Matches within each unbroken stretch of the service of the unit `id`. The other arguments are those of collect().
template <class Hash = void, std::ranges::input_range Records, class... Fields, class Id,
          detail::time_unit_or_none TimeUnit = detail::no_time_unit>
gvst_sample extract_gvst(Records&& records, const fields<Fields...>& where, const Id& id, TimeUnit time_unit = {}) {
  const auto city = collect<Hash>(records, where, time_unit);
  return extract_gvst(city.at(typename decltype(city)::id_type(id)));
}

/// Matches within each of the schedule's windows on each of its days.
template <class Hash = void, std::ranges::input_range Records, class... Fields, class Id,
          class TimeUnit = detail::no_time_unit>
gvst_sample extract_gvst(Records&& records, const fields<Fields...>& where, const Id& id, const schedule& plan,
                         TimeUnit time_unit = {}) {
  const auto city = collect<Hash>(records, where, time_unit);
  return extract_gvst(city.at(typename decltype(city)::id_type(id)), plan);
}

}  // namespace flipq
