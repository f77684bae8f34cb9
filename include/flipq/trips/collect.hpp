// From a caller's own trip records to a finished city, in one pass.
#pragma once

#include <flipq/trips/city.hpp>
#include <flipq/trips/detail/record_fields.hpp>
#include <flipq/trips/detail/record_tally.hpp>
#include <flipq/trips/finish.hpp>

#include <concepts>
#include <cstdint>
#include <functional>
#include <iterator>
#include <optional>
#include <ranges>
#include <string>
#include <type_traits>

namespace flipq {

/// Where a record keeps each part of a trip: pointers to members, or any callables. One may give a std::optional;
/// an empty one, or an empty text id, leaves out that end of the trip and keeps the other.
template <class StartTime, class StartUnit, class EndTime, class EndUnit, class Vehicle = detail::no_vehicle>
struct fields {
  StartTime start_time;
  StartUnit start_unit;
  EndTime end_time;
  EndUnit end_unit;
  Vehicle vehicle{};
};

template <class... Fields>
fields(Fields...) -> fields<Fields...>;

/// What gives a part of a `Record`: a pointer to one of its members, or a callable.
template <class Field, class Record>
concept field_of =
    std::invocable<const Field&, Record&> && !std::is_void_v<std::invoke_result_t<const Field&, Record&>>;

/// A field that gives a time_value, or an optional one.
template <class Field, class Record>
concept time_field_of = field_of<Field, Record> && time_value<detail::field_value<Field, Record>>;

namespace detail {

template <class Hash, class Id>
using hash_for = std::conditional_t<std::is_void_v<Hash>, std::hash<Id>, Hash>;

template <class Field, class Record>
concept vehicle_field = std::is_same_v<Field, no_vehicle> ||
    (field_of<Field, Record>&& unit_id<field_id<Field, Record>>);

template <class Start, class End>
concept same_kind_of_time = std::is_arithmetic_v<Start>
== std::is_arithmetic_v<End>&& is_duration<Start> == is_duration<End>;

/// Stops the build with one message, for the first thing that is wrong with the fields.
template <class Hash, class Record, class TimeUnit, class Start, class From, class End, class To, class Vehicle>
constexpr bool check_fields_shape(const fields<Start, From, End, To, Vehicle>* /*where*/) {
  constexpr bool all_read =
      field_of<Start, Record> && field_of<From, Record> && field_of<End, Record> && field_of<To, Record>;
  if constexpr (!all_read) {
    static_assert(
        all_read,
        "flipq::collect: each field must be a pointer to a member of the record, or a callable that takes it");
  } else if constexpr (!time_field_of<Start, Record> || !time_field_of<End, Record>) {
    static_assert(
        time_field_of<Start, Record> && time_field_of<End, Record>,
        "flipq::collect: the fields are {start time, start unit, end time, end unit}; a time is a std::chrono "
        "value or a number");
  } else {
    using start_time = field_value<Start, Record>;
    using id = field_id<From, Record>;
    constexpr bool alike = same_kind_of_time<start_time, field_value<End, Record>> &&
                           (std::is_convertible_v<field_id<To, Record>, id> ||
                            (std::is_class_v<id> && std::is_constructible_v<id, field_id<To, Record>>));
    constexpr bool unit_fits =
        std::is_arithmetic_v<start_time> ? is_duration<TimeUnit> : std::is_same_v<TimeUnit, no_time_unit>;
    if constexpr (!alike) {
      static_assert(alike,
                    "flipq::collect: the fields are {start time, start unit, end time, end unit}; both ends must have "
                    "the same kinds, and the end is a time and not a duration");
    } else if constexpr (!unit_id<id, hash_for<Hash, id>>) {
      static_assert(unit_id<id, hash_for<Hash, id>>,
                    "flipq::collect: a unit's id needs operator== and a hash: std::hash<Id>, or collect<Hash>(...)");
    } else if constexpr (!vehicle_field<Vehicle, Record>) {
      static_assert(vehicle_field<Vehicle, Record>,
                    "flipq::collect: the fifth field gives a vehicle's id, which needs operator== and std::hash");
    } else {
      static_assert(
          unit_fits,
          "flipq::collect: numeric times need their unit, such as std::chrono::hours(1); chrono times take none");
      return unit_fits;
    }
  }
  return false;
}

template <class First, class Second>
bool are_one_member(const First& first, const Second& second) {
  if constexpr (std::is_member_object_pointer_v<First> && std::is_same_v<First, Second>) {
    return first == second;
  } else {
    return false;
  }
}

template <class Hash, class Record, class Iterator, class Sentinel, class Fields, class TimeUnit>
auto collect_records(Iterator& first, const Sentinel& last, const Fields& where, TimeUnit time_unit) {
  check(!are_one_member(where.start_time, where.end_time), "collect", "end_time", "the field of start_time", "its own");
  using id_type = field_id<decltype(where.start_unit), Record>;
  city<id_type, hash_for<Hash, id_type>> result;
  vehicle_numbers<decltype(where.vehicle), Record> number_of;
  record_tally tally;

  for (; first != last; ++first) {
    auto&& record = *first;
    const auto& from = std::invoke(where.start_unit, record);
    const auto& to = std::invoke(where.end_unit, record);
    const auto time_at = [&](const auto& time, const auto& id) -> std::optional<double> {
      if (!is_known(time) || !is_known(id)) return std::nullopt;
      return seconds_of("collect", value_of(time), time_unit);
    };
    const std::optional<double> start = time_at(std::invoke(where.start_time, record), from);
    const std::optional<double> end = time_at(std::invoke(where.end_time, record), to);
    if (!tally.admits(start, end)) continue;

    const std::optional<std::uint32_t> vehicle = number_of(where.vehicle, record);
    const auto add = [&](double time, const auto& id, auto times, auto vehicles) {
      const std::size_t index = result.add(id_type(value_of(id)));
      (result.units[index].*times).push_back(time);
      if (vehicle) (result.units[index].*vehicles).push_back(*vehicle);
      return static_cast<std::uint32_t>(index);
    };
    const std::uint32_t origin =
        start ? add(*start, from, &unit_history::pick_ups, &unit_history::pick_up_vehicles) : 0;
    const std::uint32_t goal = end ? add(*end, to, &unit_history::drop_offs, &unit_history::drop_off_vehicles) : 0;
    if (start && end) result.trips.push_back({*start, origin, goal, *end});
  }
  tally.check_all();
  result.bad_records = tally.bad();
  finish(result);
  return result;
}

}  // namespace detail

/// Reads each record once, in any order. Times are std::chrono time points on the local clock, or numbers since a
/// local midnight with `time_unit` the std::chrono duration that 1 stands for; days of the week count from
/// 1970-01-01, a Thursday. `Hash` is for unit ids that std::hash does not know.
///
/// A record that ends before it starts, or whose time is no number, is left out and counted in `bad_records`. Over a
/// tenth of them is a mistake in the call, and throws.
template <class Hash = void, std::input_iterator Iterator, std::sentinel_for<Iterator> Sentinel, class... Fields,
          class TimeUnit = detail::no_time_unit>
auto collect(Iterator first, Sentinel last, const fields<Fields...>& where, TimeUnit time_unit = {}) {
  using record = std::remove_reference_t<std::iter_reference_t<Iterator>>;
  if constexpr (detail::check_fields_shape<Hash, record, TimeUnit>(static_cast<const fields<Fields...>*>(nullptr))) {
    return detail::collect_records<Hash, record>(first, last, where, time_unit);
  } else {
    return city<std::string>();  // Spares the caller a second error.
  }
}

template <class Hash = void, std::ranges::input_range Range, class... Fields, class TimeUnit = detail::no_time_unit>
auto collect(Range&& records, const fields<Fields...>& where, TimeUnit time_unit = {}) {
  return collect<Hash>(std::ranges::begin(records), std::ranges::end(records), where, time_unit);
}

}  // namespace flipq
