// Reads gzip through zlib, because libarchive ignores gzip's checksum and would pass damaged rows on.
#pragma once

#include <flipq/feeds/detail/archives/forms.hpp>
#include <flipq/io/byte_source.hpp>

#include <zlib.h>

#include <algorithm>
#include <cstddef>
#include <new>
#include <span>
#include <string>

namespace flipq::feeds::detail {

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

}  // namespace flipq::feeds::detail
