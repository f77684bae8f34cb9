// The files that a user's paths stand for.
#pragma once

#include <flipq/io/error.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace flipq::feeds::detail {

/// Hidden files, and what macOS and Windows leave in folders and archives.
inline bool is_litter(std::string_view path) {
  for (std::size_t begin = 0, end = 0; end <= path.size(); ++end) {
    // In Shift JIS, Big5 and GBK, the second byte of a letter may be that of a backslash.
    const bool after_ascii = end == 0 || static_cast<unsigned char>(path[end - 1]) < 0x80;
    if (end < path.size() && path[end] != '/' && (path[end] != '\\' || !after_ascii)) continue;
    const std::string_view part = path.substr(begin, end - begin);
    if (part.starts_with('.') && part != "." && part != "..") return true;
    if (part == "__MACOSX" || part == "Thumbs.db" || part == "desktop.ini" || part.starts_with("~$")) return true;
    begin = end + 1;
  }
  return false;
}

struct input_file {
  std::string path;
  bool named = false;
  std::uint64_t size = 0;  ///< 0 for a pipe.
  bool broken_link = false;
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
      } else if (item->is_symlink() && !item->exists()) {
        files.push_back({item->path().string(), false, 0, true});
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

}  // namespace flipq::feeds::detail
