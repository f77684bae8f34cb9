// Cuts the objects at one depth out of a stream of JSON, so that a list of any length is never in memory whole.
#pragma once

#include <flipq/io/byte_source.hpp>
#include <flipq/io/detail/text/converted.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/error.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

/// A record's depth is the number of objects around it: 0 on a line of its own or in a bare list, 1 in
/// {"trips": [...]}. Only brackets are matched; whether a record is sound is for a parser to say.
class json_records {
 public:
  /// Lists under the key `list` hold records for certain, and so must not be at another depth.
  json_records(io::byte_source& source, std::size_t depth, std::optional<std::string> list = {})
      : source_(source), depth_(depth), list_(std::move(list)) {}

  /// Moves to the next record. One that has a line to itself may be cut short, or be no JSON at all.
  bool next() {
    text_.clear();
    while (at_ < buffer_.size() || refill()) {
      const char c = buffer_[at_++];
      if (in_string_ ? take_quoted(c) : take(c)) return end_record();
    }
    if (in_record_ && around_record_ == 0) return end_record();
    if (!open_.empty()) refuse("the JSON ends inside a list or an object, so the file is damaged or cut short");
    return false;
  }

  [[nodiscard]] std::string& text() { return text_; }
  /// That of the record, or of the list that it is in.
  [[nodiscard]] const std::string& key() const { return record_key_; }
  [[nodiscard]] std::size_t line() const { return record_line_; }

 private:
  static constexpr std::size_t longest_record = std::size_t{16} << 20;
  static constexpr std::size_t longest_key = 80;
  static constexpr std::size_t deepest = 64;

  struct container {
    char closer;
    std::string key;
  };

  bool refill() {
    keep_text();
    buffer_ = io::detail::take(source_, io::detail::conversion_bytes);
    at_ = kept_ = 0;
    return !buffer_.empty();
  }

  void keep_text() {
    if (in_record_) text_.append(buffer_, kept_, at_ - kept_);
    kept_ = at_;
    if (text_.size() > longest_record) refuse("a record is larger than the limit of 16 MiB");
  }

  void begin_record() {
    in_record_ = true;
    kept_ = at_ - 1;
    around_record_ = open_.size();
    record_line_ = line_;
    record_key_ = key_here();
    is_certain_ = record_key_ == list_;
  }

  bool end_record() {
    keep_text();
    in_record_ = in_string_ = escaped_ = false;
    open_.resize(around_record_);
    objects_ = depth_;
    return true;
  }

  [[nodiscard]] std::string key_here() const {
    return open_.empty() ? std::string() : open_.back().closer == ']' ? open_.back().key : last_string_;
  }
  [[nodiscard]] bool needs_keys() const { return !in_record_ || !is_certain_; }
  [[nodiscard]] bool is_outermost_record() const { return in_record_ && around_record_ == 0; }

  // Each of these gives whether the record has ended.

  bool take_quoted(char c) {
    if (c == '\n') {
      if (!is_outermost_record()) refuse("a line ends inside a string, so the file is damaged or cut short");
      ++line_;
      return true;
    }
    in_string_ = escaped_ || c != '"';
    escaped_ = !escaped_ && c == '\\';
    if (!in_string_) return false;
    if (needs_keys()) {
      if (last_string_.size() < longest_key) last_string_ += c;
    } else if (!escaped_) {
      while (at_ < buffer_.size() && buffer_[at_] != '"' && buffer_[at_] != '\\' && buffer_[at_] != '\n') ++at_;
    }
    return false;
  }

  bool take(char c) {
    if (c == '\n') {
      ++line_;
      // Where records have a line each, one that was cut short must not swallow the rest.
      return is_outermost_record() && (open_.empty() || starts_line_with_object());
    }
    if (in_record_ && open_.empty()) return false;  // A line that is no JSON.
    if (c == '{' || c == '[') {
      open(c);
    } else if ((c == '}' || c == ']') && !open_.empty()) {
      return close(c);
    } else if (!in_record_ && open_.empty()) {
      constexpr char record_separator = '\x1E';  // RFC 7464
      if (io::detail::is_blank(c) || c == ',' || c == record_separator || (c & 0x80) != 0) return false;
      if (depth_ > 0) refuse("there is text between the JSON objects");
      begin_record();
    } else if (c == '"') {
      in_string_ = true;
      last_string_.clear();
    }
    return false;
  }

  /// The first record shows whether they have a line each; until it ends, an object in the first column is the next.
  bool starts_line_with_object() {
    if (one_per_line_) return *one_per_line_;
    return open_.size() == 1 && at_ < buffer_.size() && buffer_[at_] == '{';
  }

  void open(char c) {
    if (c == '{' && !in_record_ && objects_ == depth_) begin_record();
    std::string key = needs_keys() ? key_here() : std::string();
    if (c == '[' && depth_ > 0 && needs_keys() && key == list_ && objects_ != depth_) {
      refuse("a list of " + io::detail::in_quotes(key) +
             " is at another depth than the first; give the files one by one");
    }
    if (open_.size() == deepest) refuse("the JSON is nested past the limit of 64");
    open_.push_back({c == '{' ? '}' : ']', std::move(key)});
    objects_ += c == '{' ? 1 : 0;
  }

  bool close(char c) {
    if (open_.back().closer != c && !is_outermost_record()) refuse("the JSON's brackets do not match");
    objects_ -= open_.back().closer == '}' ? 1 : 0;
    open_.pop_back();
    if (!in_record_ || open_.size() != around_record_) return false;
    if (!one_per_line_) one_per_line_ = line_ == record_line_;
    return true;
  }

  [[noreturn]] void refuse(const std::string& why) const {
    throw io::input_error(source_.name + ", line " + std::to_string(line_) + ": " + why);
  }

  io::byte_source& source_;
  std::size_t depth_;
  std::optional<std::string> list_;
  std::string buffer_;
  std::size_t at_ = 0;
  std::size_t kept_ = 0;  ///< The record's text holds the buffer up to here.
  std::size_t line_ = 1;
  std::vector<container> open_;
  std::size_t objects_ = 0;  ///< Among those open.
  std::string last_string_;
  bool in_string_ = false;
  bool escaped_ = false;
  std::optional<bool> one_per_line_;

  bool in_record_ = false;
  bool is_certain_ = false;
  std::size_t around_record_ = 0;
  std::size_t record_line_ = 1;
  std::string record_key_;
  std::string text_;
};

}  // namespace flipq::feeds::detail
