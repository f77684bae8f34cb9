// Opens one compressed stream or archive, in memory, and fails where it is damaged or cut short.
#pragma once

#include <flipq/io/byte_source.hpp>
#include <flipq/io/error.hpp>

#include <archive.h>
#include <archive_entry.h>
#include <zlib.h>

#include <algorithm>
#include <cstddef>
#include <exception>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace flipq::feeds::detail {

enum class packing { none, gzip, other_compression, zip, seven_zip, tar };

/// Tells the packing from the first 512 bytes, since names mislead and standard input has none.
inline packing packing_of(std::string_view head) {
  using namespace std::string_view_literals;
  if (head.starts_with("\x1F\x8B")) return packing::gzip;
  if (head.starts_with("PK\3\4") || head.starts_with("PK\5\6")) return packing::zip;
  if (head.starts_with("7z\xBC\xAF\x27\x1C")) return packing::seven_zip;
  const bool bzip2 = head.size() >= 10 && head.starts_with("BZh") && head.substr(4, 6) == "1AY&SY";
  if (bzip2 || head.starts_with("\3757zXZ\0"sv) || head.starts_with("\x28\xB5\x2F\xFD")) {
    return packing::other_compression;
  }
  const bool tar = head.size() == 512 && head.substr(257, 5) == "ustar" && head.find('\0') != std::string_view::npos;
  return tar ? packing::tar : packing::none;
}

[[noreturn]] inline void fail_to_unpack(const std::string& name, const char* cause) {
  throw io::input_error("cannot unpack " + name + ", which may be damaged or cut short" +
                        (cause != nullptr ? ": " + std::string(cause) : ""));
}

/// Reads gzip through zlib, because libarchive ignores gzip's checksum and would pass damaged rows on.
class gzip_reader {
 public:
  explicit gzip_reader(io::byte_source& source) : source_(source) {
    if (inflateInit2(&stream_, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  gzip_reader(const gzip_reader&) = delete;
  gzip_reader& operator=(const gzip_reader&) = delete;
  ~gzip_reader() { inflateEnd(&stream_); }

  std::size_t read(std::span<char> buffer) {
    const auto room = static_cast<uInt>(std::min<std::size_t>(buffer.size(), 1 << 30));
    stream_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream_.avail_out = room;
    while (room > 0 && stream_.avail_out == room && refill()) {
      if (between_members_ && *stream_.next_in == 0) {  // Tapes and some servers pad with zeros.
        ++stream_.next_in;
        --stream_.avail_in;
        continue;
      }
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) fail_to_unpack(source_.name, stream_.msg);
      between_members_ = status == Z_STREAM_END;
      if (between_members_) inflateReset(&stream_);
    }
    return room - stream_.avail_out;
  }

 private:
  bool refill() {
    if (stream_.avail_in > 0) return true;
    stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
    stream_.avail_in = static_cast<uInt>(source_.read(input_));
    if (stream_.avail_in == 0 && !between_members_) fail_to_unpack(source_.name, "it ends too early");
    return stream_.avail_in > 0;
  }

  io::byte_source& source_;
  z_stream stream_{};
  std::string input_ = std::string(1 << 16, '\0');
  bool between_members_ = false;
};

/// The files of an archive in turn, through libarchive. A compressed stream is an archive of one file.
class archive_reader {
 public:
  /// With `seekable`, `source.name` is the path of a file, and an archive is read by its index.
  archive_reader(io::byte_source& source, packing kind, bool seekable) : source_(source), kind_(kind) {
    if (!handle_) throw std::bad_alloc();
    archive* const handle = handle_.get();
    by_index_ = seekable && (kind == packing::zip || kind == packing::seven_zip);
    if (kind == packing::other_compression) {
      archive_read_support_filter_bzip2(handle);
      archive_read_support_filter_xz(handle);
      archive_read_support_filter_zstd(handle);
      archive_read_support_format_raw(handle);
    } else if (kind == packing::zip) {
      by_index_ ? archive_read_support_format_zip_seekable(handle) : archive_read_support_format_zip_streamable(handle);
    } else {
      kind == packing::tar ? archive_read_support_format_tar(handle) : archive_read_support_format_7zip(handle);
    }
    const int status = by_index_ ? archive_read_open_filename(handle, source.name.c_str(), block_bytes)
                                 : archive_read_open(handle, this, nullptr, supply, nullptr);
    if (status != ARCHIVE_OK) fail();
  }
  archive_reader(const archive_reader&) = delete;
  archive_reader& operator=(const archive_reader&) = delete;

  /// Moves to the next entry, and gives its path; that of a folder or a link is empty.
  std::optional<std::string> next() {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(handle_.get(), &entry);
    if (status == ARCHIVE_EOF) {
      if (!by_index_) check_end();
      return std::nullopt;
    }
    // A warning here is about a name that the locale cannot hold.
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();
    if (archive_entry_is_encrypted(entry) != 0) throw io::input_error(source_.name + " is encrypted: unpack it first");
    if (archive_entry_filetype(entry) != AE_IFREG) return "";
    const char* path = archive_entry_pathname(entry);
    if (path == nullptr) path = archive_entry_pathname_utf8(entry);
    ++files_;
    return path != nullptr && *path != '\0' ? path : "file " + std::to_string(files_);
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
  static constexpr std::size_t block_bytes = 1 << 17;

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
    std::string block = io::detail::take(source_, block_bytes);
    if (block.empty()) return 0;
    block_before_ = std::exchange(block_, std::move(block));
    return block_.size();
  }

  /// To libarchive, a stream that is cut between two entries has simply ended. So look for the format's closing mark.
  void check_end() {
    while (next_block() > 0) continue;
    const std::string tail = block_before_ + block_;
    const bool closed = kind_ == packing::zip ? tail.rfind("PK\5\6") != std::string::npos
                                              : kind_ != packing::tar || tail.ends_with(std::string(512, '\0'));
    if (!closed) fail_to_unpack(source_.name, "its end is missing");
  }

  [[noreturn]] void fail() const {
    if (failure_) std::rethrow_exception(failure_);
    fail_to_unpack(source_.name, archive_error_string(handle_.get()));
  }

  io::byte_source& source_;
  packing kind_;
  bool by_index_ = false;
  std::size_t files_ = 0;
  std::string block_;
  std::string block_before_;
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> handle_{archive_read_new(), archive_read_free};
};

}  // namespace flipq::feeds::detail
