// Streams one XML part of a workbook's zip through expat.
#pragma once

#include <flipq/io/detail/text/converted.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/error.hpp>

#include <archive.h>
#include <archive_entry.h>
#include <expat.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <utility>

namespace flipq::feeds::detail {

/// A zip whose parts can be read in any order: a file by its path, or else bytes in memory.
struct package {
  std::string name;
  std::string bytes{};
  std::uint64_t size = 0;
  std::uint64_t unpacked = 0;

  /// Counts bytes that came out of it, as XML or as the text of cells.
  void charge(std::size_t count) {
    constexpr std::uint64_t allowance = std::uint64_t{64} << 20;
    constexpr std::uint64_t ratio = 200;
    if ((unpacked += count) > allowance + ratio * size) {
      throw io::input_error(name + " unpacks to more than the limit of 64 MiB plus 200 times its size");
    }
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw io::input_error("cannot read the workbook " + name + ", which may be damaged or cut short: " + cause);
  }
};

/// Names come without their prefixes, which differ from one writer to the next.
inline std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

struct xml_attributes {
  const char** pairs;

  /// Empty where there is none.
  std::string_view operator[](std::string_view name) const {
    for (const char** pair = pairs; *pair != nullptr; pair += 2) {
      if (local_name(*pair) == name) return pair[1];
    }
    return {};
  }
};

class xml_handler {
 public:
  virtual ~xml_handler() = default;
  virtual void open(std::string_view name, xml_attributes attributes) = 0;
  virtual void close(std::string_view /*name*/) {}
  virtual void text(std::string_view /*text*/) {}
};

class xml_part {
 public:
  xml_part(package& zip, std::string path, xml_handler& handler)
      : zip_(zip), path_(std::move(path)), handler_(handler) {
    if (!archive_ || !parser_) throw std::bad_alloc();
    exists_ = find_entry();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_open, on_close);
    XML_SetCharacterDataHandler(parser_.get(), on_text);
    XML_SetStartDoctypeDeclHandler(parser_.get(), on_doctype);
  }
  xml_part(const xml_part&) = delete;
  xml_part& operator=(const xml_part&) = delete;

  [[nodiscard]] bool exists() const { return exists_; }

  /// Hands the next stretch to the handler, and gives false once that was the last.
  bool read_some() {
    if (!exists_) zip_.fail("it lacks its part " + io::detail::in_quotes(path_));
    const auto count = archive_read_data(archive_.get(), buffer_.data(), buffer_.size());
    if (count < 0) fail_to_unpack();
    zip_.charge(static_cast<std::size_t>(count));
    constexpr std::size_t longest_tag = std::size_t{4} << 20;
    if ((unhandled_ += static_cast<std::size_t>(count)) > longest_tag) zip_.fail("a tag is past the limit of 4 MiB");
    if (XML_Parse(parser_.get(), buffer_.data(), static_cast<int>(count), count == 0 ? 1 : 0) != XML_STATUS_OK) {
      if (failure_) std::rethrow_exception(failure_);
      zip_.fail(io::detail::in_quotes(path_) + ": " + XML_ErrorString(XML_GetErrorCode(parser_.get())));
    }
    return count > 0;
  }

  void read_all() {
    while (read_some()) continue;
  }

 private:
  bool find_entry() {
    archive* const handle = archive_.get();
    archive_read_support_format_zip_seekable(handle);
    int status = zip_.bytes.empty() ? archive_read_open_filename(handle, zip_.name.c_str(), buffer_.size())
                                    : archive_read_open_memory(handle, zip_.bytes.data(), zip_.bytes.size());
    const auto alike = [](char a, char b) {
      return io::detail::lower_case(a == '\\' ? '/' : a) == io::detail::lower_case(b);
    };
    archive_entry* entry = nullptr;
    while (status == ARCHIVE_OK || status == ARCHIVE_WARN) {
      const char* const written = entry == nullptr ? nullptr : archive_entry_pathname(entry);
      std::string_view path = written == nullptr ? "?" : written;
      if (path.starts_with('/')) path.remove_prefix(1);
      if (std::equal(path.begin(), path.end(), path_.begin(), path_.end(), alike)) return true;
      constexpr std::size_t cost_of_an_entry = 64;  // So that a flood of entries and sheets meets the limit too.
      zip_.charge(cost_of_an_entry);
      status = archive_read_next_header(handle, &entry);
    }
    if (status != ARCHIVE_EOF) fail_to_unpack();
    return false;
  }

  [[noreturn]] void fail_to_unpack() const {
    const char* const cause = archive_error_string(archive_.get());
    zip_.fail(cause != nullptr ? io::detail::valid_utf8(cause) : "it is no zip");
  }

  /// No exception may pass through expat, which is C.
  template <class Step>
  static void guarded(void* self, const Step& step) {
    auto& part = *static_cast<xml_part*>(self);
    if (part.failure_) return;
    try {
      part.unhandled_ = 0;
      step(part);
    } catch (...) {
      part.failure_ = std::current_exception();
      XML_StopParser(part.parser_.get(), XML_FALSE);
    }
  }

  static void on_open(void* self, const char* name, const char** attributes) {
    guarded(self, [&](xml_part& part) {
      constexpr int deepest = 64;
      if (++part.depth_ > deepest) part.zip_.fail("its XML is nested past the limit of 64");
      part.handler_.open(local_name(name), {attributes});
    });
  }

  static void on_close(void* self, const char* name) {
    guarded(self, [&](xml_part& part) {
      --part.depth_;
      part.handler_.close(local_name(name));
    });
  }

  static void on_text(void* self, const char* text, int size) {
    guarded(self, [&](xml_part& part) { part.handler_.text({text, static_cast<std::size_t>(size)}); });
  }

  /// The format forbids one, and its entities could expand without bound.
  static void on_doctype(void* self, const char* /*name*/, const char* /*system*/, const char* /*id*/, int /*subset*/) {
    guarded(self, [](xml_part& part) { part.zip_.fail("its XML has a document type"); });
  }

  package& zip_;
  std::string path_;
  xml_handler& handler_;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate(nullptr), XML_ParserFree};
  std::string buffer_ = std::string(io::detail::conversion_bytes, '\0');
  std::exception_ptr failure_;
  std::size_t unhandled_ = 0;  ///< The bytes that expat has held since it last called.
  int depth_ = 0;
  bool exists_ = false;
};

}  // namespace flipq::feeds::detail
