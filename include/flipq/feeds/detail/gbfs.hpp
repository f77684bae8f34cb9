// GBFS 1.x, 2.x and 3.0: station_information, station_status, and free_bike_status or vehicle_status.
// A file's content says which it is, since neither its name nor its version can be trusted.
#pragma once

#include <flipq/feeds/detail/json_splitter.hpp>
#include <flipq/feeds/detail/supply.hpp>
#include <flipq/feeds/detail/values.hpp>
#include <flipq/io/detail/text/encoding.hpp>

#include <simdjson.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

/// A JSON value, or its absence. Real feeds send numbers as text, and text as numbers.
class json_value {
 public:
  json_value() = default;
  explicit json_value(simdjson::dom::element element) : element_(element) {}

  explicit operator bool() const { return element_.has_value(); }

  /// The first of these members that is there and not null.
  [[nodiscard]] json_value member(std::initializer_list<std::string_view> keys) const {
    simdjson::dom::element found;
    for (const std::string_view key : keys) {
      if (element_ && element_->at_key(key).get(found) == simdjson::SUCCESS && !found.is_null()) {
        return json_value(found);
      }
    }
    return {};
  }

  [[nodiscard]] bool is_list() const { return element_ && element_->is_array(); }

  template <class Visit>
  void for_each(const Visit& visit) const {
    if (const auto list = as<simdjson::dom::array>()) {
      for (const simdjson::dom::element item : *list) visit(json_value(item));
    }
  }

  /// Of a list of translations, the first.
  [[nodiscard]] std::string text() const {
    if (const auto words = as<std::string_view>()) return std::string(io::detail::trimmed(*words));
    if (const auto whole = as<std::int64_t>()) return std::to_string(*whole);
    if (const auto whole = as<std::uint64_t>()) return std::to_string(*whole);
    if (const auto real = as<double>()) {
      std::array<char, 400> digits{};
      return {digits.data(), std::to_chars(digits.data(), &digits.back(), *real, std::chars_format::fixed).ptr};
    }
    if (const auto truth = as<bool>()) return *truth ? "true" : "false";
    std::string first;
    for_each([&](const json_value& translation) {
      if (first.empty()) first = translation.member({"text"}).text();
    });
    return first;
  }

  [[nodiscard]] std::optional<double> number() const {
    const auto words = as<std::string_view>();
    return words ? io::detail::parse_number(*words) : as<double>();
  }

  [[nodiscard]] std::optional<bool> flag(bool absent) const {
    const auto truth = as<bool>();
    return truth ? truth : parse_flag(text(), absent);
  }

 private:
  template <class Type>
  [[nodiscard]] std::optional<Type> as() const {
    Type value{};
    return element_ && element_->get(value) == simdjson::SUCCESS ? std::optional(value) : std::nullopt;
  }

  std::optional<simdjson::dom::element> element_;
};

class gbfs_reader {
 public:
  explicit gbfs_reader(supply& into) : into_(into) {}

  /// False where `source`, which is UTF-8, holds only other JSON, such as vehicle types or pricing plans.
  bool read(io::byte_source& source, role given_as) {
    file_ = source.name;
    bool recognised = false;
    for (json_splitter objects(source); objects.next();) {
      line_ = objects.line();
      recognised |= read_object(objects.text(), given_as);
    }
    return recognised;
  }

 private:
  bool read_object(std::string& text, role given_as) {
    simdjson::dom::element root;
    simdjson::error_code error = parser_.parse(text).get(root);
    if (error == simdjson::UTF8_ERROR) {
      io::detail::tally(into_.remarks, "JSON that is not UTF-8, read as Windows-1252", file_, line_);
      text = io::detail::valid_utf8(text);
      error = parser_.parse(text).get(root);
    }
    if (error == simdjson::MEMALLOC) throw io::input_error(file_ + ": there is not enough memory to read it");
    if (error != simdjson::SUCCESS) {
      ++into_.json_intake.records;
      into_.json_intake.skip("that is cut short or malformed", file_, line_);
      return true;
    }
    const json_value feed(root);
    const json_value data = feed.member({"data"}) ? feed.member({"data"}) : feed;
    const json_value stations = data.member({"stations"});
    const json_value vehicles = data.member({"vehicles", "bikes"});
    if (!stations.is_list() && !vehicles.is_list()) return false;
    ++into_.json_intake.records;
    if (vehicles.is_list()) read_vehicles(feed, vehicles);
    bool counts = false;
    bool describes = false;
    stations.for_each([&](const json_value& item) {
      counts = counts || item.member({"num_vehicles_available", "num_bikes_available", "is_renting"});
      describes = describes || item.member({"name", "lat", "capacity"});
    });
    if (counts && !(describes && given_as == role::stations)) {
      read_status(feed, stations);
    } else if (describes || given_as == role::stations) {
      read_list(stations);
    }
    return true;
  }

  std::optional<double> poll_time(const json_value& feed, intake& account) {
    const auto time = io::detail::parse_timestamp(feed.member({"last_updated", "lastUpdated"}).text());
    if (!time || time->if_day_first) {
      into_.json_intake.skip("without a readable last_updated", file_, line_);
      return std::nullopt;
    }
    account.files.add(file_);
    const std::optional<double> local = into_.local_time(*time, account);
    if (!local) into_.note_repeated_hour(file_, line_);
    return local;
  }

  static std::optional<position> place(const json_value& item) {
    return as_position(item.member({"lat", "latitude"}).text(), item.member({"lon", "lng", "longitude"}).text());
  }

  static station station_of(const json_value& item) {
    station record{.location = place(item), .capacity = as_capacity(item.member({"capacity"}).number())};
    for (std::size_t i = 0; i < label_count; ++i) record.labels[i] = item.member({label_names[i]}).text();
    if (record.labels[0].empty()) record.labels[0] = item.member({"id"}).text();
    return record;
  }

  void read_list(const json_value& stations) {
    into_.list_intake.files.add(file_);
    stations.for_each([&](const json_value& item) {
      into_.add_listed(station_of(item), item.member({"capacity"}).text(), item.member({"lat"}).text(), file_, line_);
    });
  }

  void read_status(const json_value& feed, const json_value& stations) {
    intake& account = into_.status_intake;
    const std::optional<double> time = poll_time(feed, account);
    if (!time) return;
    stations.for_each([&](const json_value& item) {
      const auto count = as_count(item.member({"num_vehicles_available", "num_bikes_available"}).number());
      const station record = station_of(item);
      std::optional<stock_poll> poll = into_.admit_status(
          record,
          {count, as_count(item.member({"num_docks_available"}).number()), item.member({"is_installed"}).flag(true),
           item.member({"is_renting"}).flag(true), item.member({"is_returning"}).flag(true)},
          file_, line_);
      if (!poll) return;
      poll->time = *time;
      const std::size_t index = into_.polled.add(record);
      into_.polled.stations[index].polls.push_back(*poll);
    });
  }

  void read_vehicles(const json_value& feed, const json_value& vehicles) {
    intake& account = into_.idle_intake;
    const std::optional<double> time = poll_time(feed, account);
    if (!time) return;
    into_.idle.add(*time);
    vehicles.for_each([&](const json_value& item) {
      const std::string id = item.member({"vehicle_id", "bike_id", "id"}).text();
      const std::optional<position> location = place(item);
      const auto state = state_of(item.member({"is_reserved"}).flag(false), item.member({"is_disabled"}).flag(false));
      if (!location && !item.member({"station_id"}).text().empty()) {
        return io::detail::tally(into_.unused, "idle vehicle in a dock, with no position", file_, line_);
      }
      if (!into_.admit_idle(id, state, location, file_, line_)) return;
      into_.idle.add(*time,
                     {id, *location, *state, item.member({"current_fuel_percent", "current_range_meters"}).number()});
    });
  }

  supply& into_;
  simdjson::dom::parser parser_;
  std::string file_;
  std::size_t line_ = 0;
};

}  // namespace flipq::feeds::detail
