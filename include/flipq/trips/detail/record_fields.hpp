// Reads the times and ids that a caller's fields give, whatever their types.
#pragma once

#include <flipq/trips/time.hpp>

#include <chrono>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <unordered_map>

namespace flipq::detail {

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

template <class Value>
inline constexpr bool is_duration = false;
template <class Rep, class Period>
inline constexpr bool is_duration<std::chrono::duration<Rep, Period>> = true;

template <class Unit>
concept time_unit_or_none = is_duration<Unit> || std::is_same_v<Unit, no_time_unit>;

template <class Time>
struct count_of {
  using type = typename Time::rep;
};
template <class Time>
requires std::is_arithmetic_v<Time>
struct count_of<Time> {
  using type = Time;
};

/// A time's seconds, which may yet be no time at all. `unit` is what 1 stands for, where the time is a number.
template <class Time, class Unit>
double seconds_of(std::string_view function, const Time& time, const Unit& unit) {
  double seconds = 0;
  if constexpr (std::is_arithmetic_v<Time>) {
    const double length = to_seconds(unit);
    check_positive(function, "the unit of time in seconds", length);
    seconds = static_cast<double>(time) * length;
    // Rounding to a microsecond keeps 0.1 hours on the same side of a window's edge as 360 seconds.
    if (length != 1) seconds = std::round(seconds * 1e6) / 1e6;
  } else {
    seconds = to_seconds(time);
  }
  if constexpr (std::is_same_v<typename count_of<Time>::type, float>) {
    constexpr double coarsest_step = 10;
    check(!is_time(seconds) || std::abs(seconds) * std::numeric_limits<float>::epsilon() <= coarsest_step, function,
          "a time in seconds, held in a float,", seconds, "a double or an integer, as a float rounds it by too much");
  }
  return seconds;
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

}  // namespace flipq::detail
