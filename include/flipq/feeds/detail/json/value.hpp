// JSON as feeds write it, through simdjson.
#pragma once

#include <flipq/io/detail/text/encoding.hpp>
#include <flipq/io/detail/text/number.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/error.hpp>

#include <simdjson.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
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

  [[nodiscard]] bool is_object() const { return element_ && element_->is_object(); }

  template <class Visit>
  void for_each_member(const Visit& visit) const {
    if (const auto object = as<simdjson::dom::object>()) {
      for (const auto field : *object) visit(field.key, json_value(field.value));
    }
  }

  /// Of a list.
  [[nodiscard]] json_value item(std::size_t index) const {
    simdjson::dom::element found;
    return element_ && element_->at(index).get(found) == simdjson::SUCCESS ? json_value(found) : json_value();
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    if (const auto list = as<simdjson::dom::array>()) {
      for (const simdjson::dom::element one : *list) visit(json_value(one));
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
    if (const auto yes = truth()) return *yes ? "true" : "false";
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

  [[nodiscard]] std::optional<bool> truth() const { return as<bool>(); }

 private:
  template <class Type>
  [[nodiscard]] std::optional<Type> as() const {
    Type value{};
    return element_ && element_->get(value) == simdjson::SUCCESS ? std::optional(value) : std::nullopt;
  }

  std::optional<simdjson::dom::element> element_;
};

/// Puts in quotes the numbers that may not fit 64 bits, and the NaN and Infinity that Python writes.
inline std::string with_odd_numbers_quoted(std::string_view text) {
  constexpr std::size_t safe_digits = 18;
  std::string result;
  for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
    if (text[at] == '"') {
      for (end = at + 1; end < text.size() && text[end] != '"';) end += text[end] == '\\' ? 2 : 1;
      result += text.substr(at, ++end - at);
      continue;
    }
    end = std::clamp(text.find_first_of("\"{}[],: \t\r\n", at), at + 1, text.size());
    if (std::string_view("{}[],: \t\r\n").find(text[at]) != std::string_view::npos) end = at + 1;
    const std::string_view word = text.substr(at, end - at);
    const bool numeric = word.find_first_not_of("0123456789+-.eE") == std::string_view::npos;
    const bool odd = numeric ? word.size() > safe_digits || word.find_first_of("eE") < word.size()
                             : word == "NaN" || word == "Infinity" || word == "-Infinity";
    result.append(odd ? "\"" : "").append(word).append(odd ? "\"" : "");
  }
  return result;
}

class json_parser {
 public:
  /// Absent where `text` is malformed, and valid until the next call. `text` is mended where that makes it readable.
  json_value parse(std::string& text) {
    simdjson::dom::element root;
    simdjson::error_code error = parser_.parse(text).get(root);
    guessed_encoding_ = error == simdjson::UTF8_ERROR;
    if (guessed_encoding_) error = parser_.parse(text = io::detail::valid_utf8(text)).get(root);
    if (error != simdjson::SUCCESS && error != simdjson::MEMALLOC) {
      error = parser_.parse(text = with_odd_numbers_quoted(text)).get(root);
    }
    if (error == simdjson::MEMALLOC) throw io::input_error("there is not enough memory to read a JSON object");
    return error == simdjson::SUCCESS ? json_value(root) : json_value();
  }

  /// Whether the last text was not UTF-8, and was read as Windows-1252.
  [[nodiscard]] bool guessed_encoding() const { return guessed_encoding_; }

 private:
  simdjson::dom::parser parser_;
  bool guessed_encoding_ = false;
};

}  // namespace flipq::feeds::detail
