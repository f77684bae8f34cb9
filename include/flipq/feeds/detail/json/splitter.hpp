// Cuts a stream of JSON into its top-level objects, so that a month of snapshots in one file is never in memory whole.
#pragma once

#include <flipq/io/byte_source.hpp>
#include <flipq/io/error.hpp>

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace flipq::feeds::detail {

inline constexpr std::size_t largest_json_object = std::size_t{128} << 20;
inline constexpr int deepest_json_nesting = 64;

/// Whether text that starts so is an object or a list of objects.
inline bool looks_like_json(std::string_view head) {
  constexpr std::string_view blank = " \t\r\n";
  std::size_t at = head.find_first_not_of(blank);
  if (at != std::string_view::npos && head[at] == '[') at = head.find_first_not_of(blank, at + 1);
  if (at == std::string_view::npos || head[at] != '{') return false;
  at = head.find_first_not_of(blank, at + 1);
  return at == std::string_view::npos || head[at] == '"' || head[at] == '}';
}

/// Takes one object, one on each line, several end to end, or a list of them. It only matches brackets: whether an
/// object is sound is for a parser to say.
class json_splitter {
 public:
  explicit json_splitter(io::byte_source& source) : source_(source), buffer_(std::size_t{1} << 16) {}

  /// Moves to the next object, which may be cut short or be no JSON at all.
  bool next() {
    text_.clear();
    if (stopped_ || !find_start()) return false;
    first_line_ = line_;
    depth_ = 0;
    in_string_ = escaped_ = false;
    bool ended = false;
    while (!ended && fill()) {
      const std::size_t begin = at_;
      ended = scan();
      if (text_.size() + (at_ - begin) > largest_json_object) refuse("a JSON object is larger than 128 MiB");
      text_.append(buffer_.data() + begin, at_ - begin);
    }
    return true;
  }

  [[nodiscard]] std::string& text() { return text_; }
  [[nodiscard]] std::size_t line() const { return first_line_; }

 private:
  bool fill() {
    if (at_ < size_) return true;
    at_ = 0;
    size_ = source_.read(buffer_);
    stopped_ = size_ == 0;
    return !stopped_;
  }

  bool find_start() {
    // The last two are what DOS and crashes leave at the end of a file.
    constexpr std::string_view between(" \t\r\n,[]\x1a\0", 9);
    for (; fill(); ++at_) {
      if (between.find(buffer_[at_]) == std::string_view::npos) return true;
      line_ += buffer_[at_] == '\n';
    }
    return false;
  }

  /// Reads on to the end of the object or of the buffer, and says whether it was the former.
  bool scan() {
    while (at_ < size_) {
      const char letter = buffer_[at_++];
      if (letter == '\n') {
        ++line_;
        // Where objects have a line each, one that was cut short must not swallow the rest.
        if (one_per_line_ || in_string_ || depth_ == 0) return true;
      } else if (in_string_) {
        in_string_ = escaped_ || letter != '"';
        escaped_ = !escaped_ && letter == '\\';
      } else if (letter == '"') {
        in_string_ = true;
      } else if (letter == '{' || letter == '[') {
        if (++depth_ > deepest_json_nesting) refuse("JSON is nested more than 64 deep");
      } else if ((letter == '}' || letter == ']') && --depth_ <= 0) {
        if (objects_++ == 0) one_per_line_ = line_ == first_line_;
        return true;
      }
    }
    return false;
  }

  [[noreturn]] void refuse(const std::string& why) const {
    throw io::input_error(source_.name + ", line " + std::to_string(first_line_) + ": " + why + ", which is the limit");
  }

  io::byte_source& source_;
  std::vector<char> buffer_;
  std::size_t at_ = 0;
  std::size_t size_ = 0;
  std::string text_;
  std::size_t line_ = 1;
  std::size_t first_line_ = 1;
  std::size_t objects_ = 0;
  int depth_ = 0;
  bool in_string_ = false;
  bool escaped_ = false;
  bool one_per_line_ = false;
  bool stopped_ = false;
};

}  // namespace flipq::feeds::detail
