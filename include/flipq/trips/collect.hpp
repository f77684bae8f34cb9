// From a caller's own trip records to a finished city, in one pass.
#pragma once

#include <flipq/trips/city.hpp>
#include <flipq/trips/finish.hpp>

#include <chrono>
#include <functional>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <unordered_map>

namespace flipq {
namespace detail {

struct no_vehicle {};
struct no_time_unit {};

template <class Value>
struct unwrapped {
  using type = Value;
  static constexpr bool is_optional = false;
};
template <class Value>
struct unwrapped<std::optional<Value>> {
  using type = Value;
  static constexpr bool is_optional = true;
};

template <class Value>
inline constexpr bool is_text = std::is_same_v<Value, std::string> || std::is_same_v<Value, std::string_view> ||
                                std::is_same_v<Value, const char*> || std::is_same_v<Value, char*>;

template <class Field, class Record>
using field_value = typename unwrapped<std::decay_t<std::invoke_result_t<const Field&, Record&>>>::type;

/// How an id is stored. Text is copied, since a single-pass range may reuse its buffer.
template <class Field, class Record>
using field_id = std::conditional_t<is_text<field_value<Field, Record>>, std::string, field_value<Field, Record>>;

template <class Value>
const auto& value_of(const Value& value) {
  if constexpr (unwrapped<Value>::is_optional) {
    return *value;
  } else {
    return value;
  }
}

template <class Value>
bool is_known(const Value& value) {
  if constexpr (unwrapped<Value>::is_optional) {
    return value && is_known(*value);
  } else if constexpr (std::is_pointer_v<Value> && is_text<Value>) {
    return value != nullptr && *value != '\0';
  } else if constexpr (is_text<Value>) {
    return !value.empty();
  } else {
    return true;
  }
}

template <class Time, class Unit>
double seconds_of(const Time& time, const Unit& unit) {
  constexpr bool has_unit = !std::is_same_v<Unit, no_time_unit>;
  static_assert(std::is_arithmetic_v<Time> == has_unit,
                "flipq::collect: numeric times need their unit, such as std::chrono::hours(1); chrono times take none");
  if constexpr (has_unit) {
    const double length = to_seconds(unit);
    check_positive("collect", "the unit of time in seconds", length);
    // Rounding to a microsecond keeps 0.1 hours on the same side of a window's edge as 360 seconds.
    const double seconds = static_cast<double>(time) * length;
    return length == 1 ? seconds : std::round(seconds * 1e6) / 1e6;
  } else {
    return to_seconds(time);
  }
}

/// Numbers a caller's vehicle ids from 1.
template <class Field, class Record>
class vehicle_numbers {
 public:
  std::uint32_t operator()(const Field& field, Record& record) {
    const auto& vehicle = std::invoke(field, record);
    if (!is_known(vehicle)) return 0;
    const auto next = static_cast<std::uint32_t>(numbers_.size() + 1);
    return numbers_.try_emplace(field_id<Field, Record>(value_of(vehicle)), next).first->second;
  }

 private:
  std::unordered_map<field_id<Field, Record>, std::uint32_t> numbers_;
};

template <class Record>
class vehicle_numbers<no_vehicle, Record> {
 public:
  std::optional<std::uint32_t> operator()(no_vehicle /*field*/, Record& /*record*/) { return std::nullopt; }
};

}  // namespace detail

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

/// Reads each record once, in any order. Times are std::chrono time points on the local clock, or numbers since a
/// local midnight with `time_unit` the std::chrono duration that 1 stands for; days of the week count from
/// 1970-01-01, a Thursday. `Hash` is for unit ids that std::hash does not know.
template <class Hash = void, std::input_iterator Iterator, std::sentinel_for<Iterator> Sentinel, class... Fields,
          class TimeUnit = detail::no_time_unit>
auto collect(Iterator first, Sentinel last, const fields<Fields...>& where, TimeUnit time_unit = {}) {
  using record_type = std::remove_reference_t<std::iter_reference_t<Iterator>>;
  using id_type = detail::field_id<decltype(where.start_unit), record_type>;
  city<id_type, std::conditional_t<std::is_void_v<Hash>, std::hash<id_type>, Hash>> result;
  detail::vehicle_numbers<decltype(where.vehicle), record_type> number_of;

  for (; first != last; ++first) {
    auto&& record = *first;
    const std::optional<std::uint32_t> vehicle = number_of(where.vehicle, record);
    const auto add = [&](const auto& time, const auto& id, auto times, auto vehicles) {
      if (!detail::is_known(time) || !detail::is_known(id)) return std::optional<std::pair<double, std::uint32_t>>();
      const double seconds = detail::seconds_of(detail::value_of(time), time_unit);
      detail::check_time("collect", seconds);
      const std::size_t index = result.add(id_type(detail::value_of(id)));
      (result.units[index].*times).push_back(seconds);
      if (vehicle) (result.units[index].*vehicles).push_back(*vehicle);
      return std::optional(std::pair(seconds, static_cast<std::uint32_t>(index)));
    };
    const auto start = add(std::invoke(where.start_time, record), std::invoke(where.start_unit, record),
                           &unit_history::pick_ups, &unit_history::pick_up_vehicles);
    const auto end = add(std::invoke(where.end_time, record), std::invoke(where.end_unit, record),
                         &unit_history::drop_offs, &unit_history::drop_off_vehicles);
    if (start && end) result.trips.push_back({start->first, start->second, end->second, end->first});
  }
  finish(result);
  return result;
}

template <class Hash = void, class Range, class... Fields, class TimeUnit = detail::no_time_unit>
auto collect(Range&& records, const fields<Fields...>& where, TimeUnit time_unit = {}) {
  return collect<Hash>(std::ranges::begin(records), std::ranges::end(records), where, time_unit);
}

}  // namespace flipq
