// Brings a table in a named encoding to UTF-8, through iconv.
#pragma once

#include <flipq/io/byte_source.hpp>
#include <flipq/io/detail/text/converted.hpp>
#include <flipq/io/detail/text/encoding.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/error.hpp>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

// Only glibc has iconv without a further library.
#if defined(FLIPQ_WITH_ICONV) || defined(__GLIBC__)
#define FLIPQ_DETAIL_HAS_ICONV 1
#include <iconv.h>
#else
#define FLIPQ_DETAIL_HAS_ICONV 0
#endif

namespace flipq::feeds::detail {

#if FLIPQ_DETAIL_HAS_ICONV

class iconv_converter {
 public:
  iconv_converter(io::byte_source source, std::string encoding)
      : source_(std::move(source)), encoding_(std::move(encoding)), handle_(open(encoding_)) {}

  bool append_to(std::string& text) {
    constexpr std::size_t most_growth = 12;  // One byte may stand for several characters.
    const std::string more = io::detail::take(source_, io::detail::conversion_bytes);
    if (more.empty() && !bytes_.empty()) fail("it is cut short in the middle of a character");
    bytes_ += more;
    text.resize(most_growth * (bytes_.size() + 1));
    char* from = bytes_.data();
    char* to = text.data();
    std::size_t left = bytes_.size();
    std::size_t room = text.size();
    const std::size_t result = iconv(handle_.get(), more.empty() ? nullptr : &from, &left, &to, &room);
    const bool is_invalid = result == static_cast<std::size_t>(-1) && errno != EINVAL;
    text.resize(text.size() - room);
    line_ += static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n'));
    if (is_invalid) fail("its bytes are not text in that encoding");
    bytes_.erase(0, bytes_.size() - left);
    return !more.empty();
  }

 private:
  struct closer {
    using pointer = iconv_t;
    void operator()(iconv_t handle) const { iconv_close(handle); }
  };

  static iconv_t open(const std::string& encoding) {
    // To iconv, no name is the locale's encoding, and a slash starts flags that drop characters.
    if (!encoding.empty() && encoding.find('/') == std::string::npos) {
      // Files said to be in these are nearly always in Windows' supersets of them.
      const std::string key = io::detail::column_key(encoding);
      const char* const name = key == "shiftjis" || key == "sjis" ? "CP932"
                               : key == "euckr"                   ? "CP949"
                               : key == "gb2312"                  ? "GB18030"
                                                                  : encoding.c_str();
      iconv_t handle = iconv_open("UTF-8", name);
      if (reinterpret_cast<std::intptr_t>(handle) != -1) return handle;
    }
    throw io::option_needed("--encoding " + io::detail::in_quotes(encoding) +
                            " is not known; `iconv -l` lists the names, such as cp949, shift_jis, gbk and cp1251");
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw io::input_error(source_.name + ", line " + std::to_string(line_) + ": cannot be read with --encoding " +
                          encoding_ + ", as " + cause);
  }

  io::byte_source source_;
  std::string encoding_;
  std::unique_ptr<void, closer> handle_;
  std::string bytes_;  ///< Not yet converted.
  std::size_t line_ = 1;
};

#endif

/// Whether the start of a file shows it to be Unicode: by a mark, or by more UTF-8 than chance would make.
inline bool is_evidently_unicode(std::string_view head) {
  for (const std::string_view mark : {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}) {
    if (head.starts_with(mark)) return true;
  }
  constexpr std::ptrdiff_t beyond_chance = 8;
  head = head.substr(0, head.find_last_of("\r\n"));
  const auto is_high = [](char c) { return static_cast<unsigned char>(c) >= 0x80; };
  return std::count_if(head.begin(), head.end(), is_high) >= beyond_chance && io::detail::valid_utf8(head) == head;
}

/// `source` in UTF-8. `encoding` gives way to a file that is evidently Unicode, so that one run can read both kinds.
inline io::byte_source decoded(io::byte_source source, const std::optional<std::string>& encoding) {
  const std::string key = io::detail::column_key(encoding.value_or("utf8"));
  if (key == "utf8" || key == "utf8sig") return io::detail::as_utf8(std::move(source));
  const std::string head = io::detail::peek(source, io::detail::conversion_bytes);
  const bool is_wide = key.starts_with("utf") || key.starts_with("ucs");
  if (is_evidently_unicode(head) ||
      (!is_wide && io::detail::looks_binary(head) && key.find("2022") == std::string::npos)) {
    return io::detail::as_utf8(std::move(source));
  }
#if FLIPQ_DETAIL_HAS_ICONV
  std::string name = source.name;
  return io::detail::converted(std::move(name), std::make_shared<iconv_converter>(std::move(source), *encoding));
#else
  throw io::input_error(source.name +
                        ": --encoding needs iconv. Link the CMake target flipq::feeds, or define "
                        "FLIPQ_WITH_ICONV and link -liconv; or save the file as UTF-8");
#endif
}

}  // namespace flipq::feeds::detail
