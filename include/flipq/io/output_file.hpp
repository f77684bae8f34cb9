// A file that is written whole or not at all.
#pragma once

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <random>
#include <stdexcept>
#include <string>
#include <system_error>
#include <utility>

namespace flipq::io {

/// An output cannot be written. The message names the file and the cause.
class output_error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Writes to a temporary file beside the target, and commit() renames it. Until then an existing file stays as it was.
///
/// A symbolic link is followed and an existing file's permissions are kept. A device or a pipe cannot be replaced, so
/// it is written directly.
class output_file {
 public:
  /// Throws output_error at once if `path` cannot be written, so make this before the long work. Leaves nothing on
  /// disk until stream() is called.
  explicit output_file(std::filesystem::path path) : path_(std::move(path)) {
    std::error_code ignored;
    const auto status = std::filesystem::status(path_, ignored);
    if (std::filesystem::is_directory(status) || !path_.has_filename()) fail(EISDIR);
    if (std::filesystem::is_other(status)) return;
    if (std::filesystem::exists(status)) {
      touch(path_, "ab");
    } else if (status.type() != std::filesystem::file_type::not_found) {
      fail(ignored.value());
    }
    target_ = link_target();
    std::random_device random;
    temporary_ = target_.parent_path() / (".flipq-" + std::to_string(random()) + std::to_string(random()) + ".tmp");
    touch(temporary_, "wbx");
    std::filesystem::remove(temporary_, ignored);
  }

  output_file(const output_file&) = delete;
  output_file& operator=(const output_file&) = delete;

  ~output_file() {
    stream_.close();
    std::error_code ignored;
    if (started_ && !temporary_.empty()) std::filesystem::remove(temporary_, ignored);
  }

  /// Where to write the content.
  std::ostream& stream() {
    if (!started_) start();
    return stream_;
  }

  /// Throws output_error unless all that was written reached the file. With several outputs, close each before
  /// committing any.
  void close() {
    if (!started_) start();
    if (stream_.is_open()) stream_.close();
    if (!stream_) fail(errno != 0 ? errno : EIO);
  }

  /// Closes the file and puts it in the target's place.
  void commit() {
    close();
    std::error_code error;
    if (!temporary_.empty()) std::filesystem::rename(temporary_, target_, error);
    if (error) fail(error.value());
    temporary_.clear();
  }

  /// What a signal handler should remove. Empty for a device or a pipe.
  [[nodiscard]] const std::filesystem::path& temporary_path() const { return temporary_; }

 private:
  [[noreturn]] void fail(int code) const {
    throw output_error("cannot write " + path_.string() + ": " + std::generic_category().message(code));
  }

  void touch(const std::filesystem::path& path, const char* mode) const {
    std::FILE* const file = std::fopen(path.string().c_str(), mode);
    if (file == nullptr || std::fclose(file) != 0) fail(errno);
  }

  /// Unlike canonical(), also follows a link to a file that does not exist yet. The constructor has ruled out a loop.
  [[nodiscard]] std::filesystem::path link_target() const {
    std::filesystem::path target = path_;
    while (std::filesystem::is_symlink(target)) target = target.parent_path() / std::filesystem::read_symlink(target);
    return target;
  }

  void start() {
    if (!temporary_.empty()) touch(temporary_, "wbx");
    started_ = true;
    stream_.open(temporary_.empty() ? path_ : temporary_, std::ios::binary);
    if (!stream_) fail(errno);
    std::error_code absent;
    const auto old = std::filesystem::status(target_, absent);
    if (!absent) std::filesystem::permissions(temporary_, old.permissions(), absent);
  }

  std::filesystem::path path_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  std::ofstream stream_;
  bool started_ = false;
};

}  // namespace flipq::io
