// Walks files, folders, standard input and archives within archives. Nothing is unpacked to disk.
#pragma once

#include <flipq/feeds/detail/unpack.hpp>
#include <flipq/io/byte_source.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/error.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <set>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

struct entry {
  io::byte_source bytes;
  bool named = false;  ///< The user named this very file, perhaps compressed, and not a folder or archive holding it.
};

using entry_visitor = std::function<void(entry&)>;

inline constexpr int max_nesting = 8;

/// What a file may unpack to: an allowance, and a multiple of its own size.
struct unpacking_limit {
  std::uint64_t mebibytes;
  std::uint64_t ratio;
};
/// Trip tables pack 4 to 20 times. A whole archive may pack far better, where it holds snapshots that hardly differ.
inline constexpr unpacking_limit limit_per_entry{64, 200};
inline constexpr unpacking_limit limit_per_archive{1024, 2000};

/// Hidden files, and what macOS and Windows leave in folders and archives.
inline bool is_litter(std::string_view path) {
  while (!path.empty()) {
    const std::string_view part = path.substr(0, path.find_first_of("/\\"));
    if (part.starts_with('.') && part != "." && part != "..") return true;
    if (part == "__MACOSX" || part == "Thumbs.db" || part == "desktop.ini" || part.starts_with("~$")) return true;
    path.remove_prefix(std::min(path.size(), part.size() + 1));
  }
  return false;
}

inline bool is_workbook(std::string_view name) {
  const std::string_view extension = name.substr(name.rfind('.') + 1);
  return io::detail::is_word(extension, "xlsx") || io::detail::is_word(extension, "xls") ||
         io::detail::is_word(extension, "ods");
}

struct input_file {
  std::string path;
  bool named = false;
  std::uint64_t size = 0;  ///< 0 for a pipe.
};

inline std::vector<input_file> files_in(const std::string& folder) {
  namespace fs = std::filesystem;
  std::vector<input_file> files;
  try {
    const auto options = fs::directory_options::follow_directory_symlink;
    std::set<fs::path> seen{fs::canonical(folder)};
    for (fs::recursive_directory_iterator item(folder, options), end; item != end; ++item) {
      if (is_litter(item->path().filename().string())) {
        item.disable_recursion_pending();
      } else if (item->is_directory()) {
        // A link may lead back to a folder above it.
        if (!seen.insert(fs::canonical(*item)).second) item.disable_recursion_pending();
      } else if (item->is_regular_file()) {
        files.push_back({item->path().string(), false, item->file_size()});
      }
    }
  } catch (const fs::filesystem_error& error) {
    throw io::input_error("cannot read the folder " + folder + ": " + error.code().message());
  }
  std::sort(files.begin(), files.end(), [](const input_file& a, const input_file& b) { return a.path < b.path; });
  return files;
}

inline std::vector<input_file> list_files(const std::vector<std::string>& paths) {
  std::vector<input_file> files;
  for (const std::string& path : paths) {
    std::error_code error;  // Opening the file reports it.
    if (path != "-" && std::filesystem::is_directory(path, error)) {
      const std::vector<input_file> inside = files_in(path);
      files.insert(files.end(), inside.begin(), inside.end());
    } else {
      const std::uint64_t size = std::filesystem::file_size(path, error);
      files.push_back({path, true, error || path == "-" ? 0 : size});
    }
  }
  return files;
}

/// Unpacks one of the user's files, layer by layer, within the limits.
class file_walker {
 public:
  /// `advanced` is told how many of the file's own bytes have been read.
  file_walker(const entry_visitor& visit, std::function<void(std::uint64_t)> advanced)
      : visit_(visit), advanced_(std::move(advanced)) {}

  void walk(const input_file& file) {
    io::byte_source bytes = file.path == "-" ? io::detail::stream_source("standard input", {stdin, [](std::FILE*) {}})
                                             : io::file_source(file.path);
    const auto counted = [&](std::span<char> buffer) {
      const std::size_t count = bytes.read(buffer);
      advance_to(packed_ + count);
      return count;
    };
    seekable_ = file.size > 0;
    name_ = bytes.name;
    open({bytes.name, counted}, file.named, 0);
  }

 private:
  void open(io::byte_source source, bool named, int depth) {
    const packing kind = packing_of(io::detail::peek(source, 512));
    if (is_workbook(source.name) && named) {
      throw io::input_error(source.name + " is a spreadsheet: save it as CSV, with dates and times in full");
    }
    if (kind == packing::none || is_workbook(source.name)) {
      entry found{std::move(source), named};
      return visit_(found);
    }
    if (depth == max_nesting) {
      throw io::input_error(name_ + " nests archives deeper than the limit of " + std::to_string(max_nesting));
    }
    if (kind != packing::gzip) return open_archive(source, kind, named, depth);
    gzip_reader reader(source);
    open(limited(source.name, [&](std::span<char> buffer) { return reader.read(buffer); }), named, depth + 1);
  }

  void open_archive(io::byte_source& source, packing kind, bool named, int depth) {
    archive_reader reader(source, kind, seekable_ && depth == 0);
    const auto read = [&](std::span<char> buffer) {
      const std::size_t count = reader.read(buffer);
      if (reader.bytes_by_index() > 0) advance_to(reader.bytes_by_index());
      return count;
    };
    while (const auto path = reader.next()) {
      unpacked_ += 4096;  // So that a flood of empty entries meets the limit too.
      check(unpacked_, limit_per_archive, name_);
      const bool only_one = kind == packing::other_compression;
      io::byte_source inner = limited(only_one ? source.name : source.name + '/' + io::detail::valid_utf8(*path), read);
      if (!path->empty() && !is_litter(*path)) open(std::move(inner), only_one && named, depth + 1);
    }
  }

  template <class Read>
  io::byte_source limited(const std::string& name, Read read) {
    return {name, [this, name, read, size = std::uint64_t{0}](std::span<char> buffer) mutable {
              const std::size_t count = read(buffer);
              check(size += count, limit_per_entry, name);
              check(unpacked_ += count, limit_per_archive, name_);
              return count;
            }};
  }

  void check(std::uint64_t size, unpacking_limit limit, const std::string& name) const {
    if (size <= (limit.mebibytes << 20) + limit.ratio * packed_) return;
    throw io::input_error(name + " unpacks to more than the limit of " + std::to_string(limit.mebibytes) +
                          " MiB plus " + std::to_string(limit.ratio) +
                          " times the packed size: if it is real data, unpack it first");
  }

  void advance_to(std::uint64_t bytes) {
    packed_ = std::max(packed_, bytes);
    advanced_(packed_);
  }

  const entry_visitor& visit_;
  std::function<void(std::uint64_t)> advanced_;
  std::string name_;
  bool seekable_ = false;
  std::uint64_t packed_ = 0;
  std::uint64_t unpacked_ = 0;
};

/// Calls `visit` for each file in `paths`, where "-" is standard input. An entry can be read only during its call.
/// `progress` is told the share of the bytes that is read.
inline void for_each_entry(const std::vector<std::string>& paths, const entry_visitor& visit,
                           const std::function<void(double)>& progress = {}) {
  const std::vector<input_file> files = list_files(paths);
  std::uint64_t total = 0;
  for (const input_file& file : files) total += file.size;
  std::uint64_t done = 0;
  for (const input_file& file : files) {
    const auto advanced = [&](std::uint64_t bytes) {
      if (!progress || total == 0) return;
      progress(static_cast<double>(done + std::min(bytes, file.size)) / static_cast<double>(total));
    };
    file_walker(visit, advanced).walk(file);
    done += file.size;
  }
}

}  // namespace flipq::feeds::detail
