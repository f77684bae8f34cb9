// Opens one archive or compressed stream through libarchive, in memory, and fails where it is damaged or cut short.
#pragma once

#include <flipq/feeds/detail/archives/forms.hpp>
#include <flipq/feeds/detail/archives/zip_end.hpp>
#include <flipq/io/byte_source.hpp>
#include <flipq/io/error.hpp>

#include <archive.h>
#include <archive_entry.h>

#include <clocale>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#ifdef __APPLE__
#include <xlocale.h>
#endif

namespace flipq::feeds::detail {

/// libarchive gives a member's name in the thread's locale, and the default one holds only ASCII.
inline int read_header_in_utf8(archive* handle, archive_entry** entry) {
#ifdef _WIN32
  return archive_read_next_header(handle, entry);
#else
  static const auto utf8 = [] {
    const auto portable = newlocale(LC_CTYPE_MASK, "C.UTF-8", locale_t{});
    return portable != locale_t{} ? portable : newlocale(LC_CTYPE_MASK, "en_US.UTF-8", locale_t{});
  }();
  const auto before = uselocale(utf8);  // which changes nothing where there is no such locale
  const int status = archive_read_next_header(handle, entry);
  uselocale(before);
  return status;
#endif
}

struct archive_member {
  enum class type { file, folder, link };
  std::string path;
  type kind = type::file;
};

/// The members of an archive in turn. A compressed stream is an archive of one file.
class archive_reader {
 public:
  /// With `seekable`, `source.name` is the path of a file, and an archive is read by its index.
  archive_reader(io::byte_source& source, packing kind, bool seekable)
      : source_(source), kind_(kind), by_index_(seekable && (kind == packing::zip || kind == packing::seven_zip)) {
    if (!handle_) throw std::bad_alloc();
    archive* const handle = handle_.get();
    if (kind == packing::bzip2) archive_read_support_filter_bzip2(handle);
    if (kind == packing::xz) archive_read_support_filter_xz(handle);
    if (kind == packing::zstd) archive_read_support_filter_zstd(handle);
    if (is_stream(kind)) {
      archive_read_support_format_raw(handle);
      archive_read_support_format_empty(handle);
    } else if (kind == packing::zip) {
      by_index_ ? archive_read_support_format_zip_seekable(handle) : archive_read_support_format_zip_streamable(handle);
      archive_read_set_format_option(handle, "zip", "mac-ext", nullptr);  // On a Mac it would hide some members.
    } else {
      kind == packing::tar ? archive_read_support_format_tar(handle) : archive_read_support_format_7zip(handle);
    }
    const int status = by_index_ ? archive_read_open_filename(handle, source.name.c_str(), zip_tail_bytes)
                                 : archive_read_open(handle, this, nullptr, supply, nullptr);
    if (status != ARCHIVE_OK) fail();
    // The bytes themselves count as a filter. Of two others, the inner one's end could not be checked.
    if (is_stream(kind) && archive_filter_count(handle) < 2) fail_to_unpack(source.name, "its header is wrong");
    if (archive_filter_count(handle) > 2) throw io::input_error(source.name + " is compressed twice: unpack it first");
  }
  archive_reader(const archive_reader&) = delete;
  archive_reader& operator=(const archive_reader&) = delete;

  /// A compressed stream must have been read to its end by then.
  std::optional<archive_member> next_member() {
    archive_entry* entry = nullptr;
    const int status = read_header_in_utf8(handle_.get(), &entry);
    if (status == ARCHIVE_EOF) {
      check_end();
      return std::nullopt;
    }
    // A warning here is about a name that the locale cannot hold.
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();
    if (archive_entry_is_encrypted(entry) != 0) throw io::input_error(source_.name + " is encrypted: unpack it first");
    ++members_;
    const char* path = archive_entry_pathname_utf8(entry);
    if (path == nullptr) path = archive_entry_pathname(entry);
    archive_member member{path != nullptr && *path != '\0' ? path : "file " + std::to_string(members_)};
    // A folder that has content is a file whose attributes are wrong.
    if (archive_entry_filetype(entry) == AE_IFDIR && archive_entry_size(entry) == 0) {
      member.kind = archive_member::type::folder;
    } else if (archive_entry_filetype(entry) != AE_IFREG || archive_entry_hardlink(entry) != nullptr) {
      member.kind = archive_member::type::link;
    }
    return member;
  }

  /// Moves to the next member, and gives its path; that of a folder or a link is empty.
  std::optional<std::string> next() {
    const std::optional<archive_member> member = next_member();
    if (!member) return std::nullopt;
    return member->kind == archive_member::type::file ? member->path : "";
  }

  std::size_t read(std::span<char> buffer) {
    const auto count = archive_read_data(handle_.get(), buffer.data(), buffer.size());
    if (count < 0) fail();
    return static_cast<std::size_t>(count);
  }

  /// The bytes read from a file that was opened by its path, as far as its position shows.
  [[nodiscard]] std::size_t bytes_by_index() const {
    return by_index_ ? static_cast<std::size_t>(archive_filter_bytes(handle_.get(), -1)) : 0;
  }

 private:
  /// No exception may pass through libarchive, which is C.
  static la_ssize_t supply(archive* /*handle*/, void* self, const void** block) {
    auto& reader = *static_cast<archive_reader*>(self);
    try {
      const std::size_t count = reader.next_block();
      *block = reader.block_.data();
      return static_cast<la_ssize_t>(count);
    } catch (...) {
      reader.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  std::size_t next_block() {
    std::string block = io::detail::take(source_, zip_tail_bytes);
    if (block.empty()) return 0;
    if (const std::size_t last = block.find_last_not_of('\0'); last < block.size()) content_ = supplied_ + last + 1;
    supplied_ += block.size();
    block_before_ = std::exchange(block_, std::move(block));
    return block_.size();
  }

  /// To libarchive, whatever it does not recognise between two members or streams is the end, or is to be skipped.
  void check_end() {
    if (kind_ == packing::seven_zip) return;
    const auto used = static_cast<std::uint64_t>(archive_filter_bytes(handle_.get(), -1));
    while (!by_index_ && next_block() > 0) continue;
    const std::string tail = by_index_ ? tail_of_file(source_.name) : block_before_ + block_;
    if (kind_ == packing::zip) {
      const std::optional<zip_end> end = find_zip_end(tail);
      if (!end) fail_to_unpack(source_.name, "its end is missing");
      if (!end->lists(members_)) fail_to_unpack(source_.name, "its members are not those that its index lists");
    } else if (content_ > used) {
      fail_to_unpack(source_.name, "only its first part can be read");
    } else if (kind_ == packing::tar && !tail.ends_with(std::string(telling_bytes, '\0'))) {
      fail_to_unpack(source_.name, "its end is missing");
    }
  }

  [[noreturn]] void fail() const {
    if (failure_) std::rethrow_exception(failure_);
    const char* const cause = archive_error_string(handle_.get());
    const std::string text = cause != nullptr ? cause : "";
    if (text.find("Unsupported ZIP compression method") != std::string::npos) {
      const bool deflate64 = text.find("64-bit") != std::string::npos;
      throw io::input_error(source_.name + " is packed with a method that is not read here (" +
                            (deflate64 ? "Deflate64, which Windows uses for large files" : text) +
                            "): unpack it first, as `unzip` or 7-Zip can");
    }
    if (by_index_ && kind_ == packing::zip && find_zip_end(tail_of_file(source_.name)).value_or(zip_end{}).is_split()) {
      throw io::input_error(source_.name + " is " + std::string(split_zip));
    }
    fail_to_unpack(source_.name, cause);
  }

  io::byte_source& source_;
  packing kind_;
  bool by_index_;
  std::size_t members_ = 0;
  std::uint64_t supplied_ = 0;
  std::uint64_t content_ = 0;  ///< The bytes supplied, less the zeros that pad their end.
  std::string block_;
  std::string block_before_;
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> handle_{archive_read_new(), archive_read_free};
};

}  // namespace flipq::feeds::detail
