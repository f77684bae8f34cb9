// Builds the report's JSON in one pass. A document tree of a large city would take many times the page's size.
#pragma once

#include <flipq/io/text.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

namespace program {

/// An array's elements and an object's members are written by a callback. The text is safe in a script element.
class json_text {
 public:
  static constexpr int most_digits = 9;

  /// Starts a member of the current object; its value comes next.
  json_text& operator[](std::string_view key) {
    value(key);
    text_ += ':';
    return *this;
  }

  void value(std::string_view text) {
    separate();
    text_ += flipq::io::to_json(text);
  }

  template <class Number>
  requires std::is_arithmetic_v<Number>
  void value(Number number, int digits = 6) {
    separate();
    if constexpr (std::is_same_v<Number, bool>) {
      text_ += number ? "true" : "false";
    } else {
      text_ += flipq::io::to_json(static_cast<double>(number), digits);
    }
  }

  void value(const std::optional<double>& number, int digits = 6) { number ? value(*number, digits) : null(); }

  void null() {
    separate();
    text_ += "null";
  }

  template <class Members>
  void object(const Members& write_members) {
    separate();
    text_ += '{';
    write_members();
    text_ += '}';
  }

  template <class Range, class Element>
  void array(const Range& range, const Element& write_element) {
    separate();
    text_ += '[';
    for (const auto& element : range) write_element(element);
    text_ += ']';
  }

  template <class Range>
  void array(const Range& range) {
    array(range, [&](const auto& element) { value(element); });
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void separate() {
    if (!text_.empty() && text_.back() != '[' && text_.back() != '{' && text_.back() != ':') text_ += ',';
  }

  std::string text_;
};

}  // namespace program
