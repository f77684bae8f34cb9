// Makes archives, and walks them.
#pragma once

#include <flipq/feeds/detail/archives/walk.hpp>

#include "support/catch.hpp"
#include "support/scratch_folder.hpp"

#include <string>
#include <utility>
#include <vector>

namespace archive_tests {

using named_files = std::vector<std::pair<std::string, std::string>>;

inline std::string packed(const named_files& files, int format, int filter = ARCHIVE_FILTER_NONE) {
  std::string bytes;
  archive* const writer = archive_write_new();
  archive_write_set_format(writer, format);
  archive_write_add_filter(writer, filter);
  archive_write_set_bytes_in_last_block(writer, 1);
  const auto append = [](archive*, void* target, const void* data, std::size_t size) {
    static_cast<std::string*>(target)->append(static_cast<const char*>(data), size);
    return static_cast<la_ssize_t>(size);
  };
  REQUIRE(archive_write_open(writer, &bytes, nullptr, append, nullptr) == ARCHIVE_OK);
  for (const auto& [name, content] : files) {
    archive_entry* const entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(content.size()));
    archive_write_header(writer, entry);
    archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes;
}

inline std::string zipped(const named_files& files) { return packed(files, ARCHIVE_FORMAT_ZIP); }
inline std::string gzipped(const std::string& text) {
  return packed({{"data", text}}, ARCHIVE_FORMAT_RAW, ARCHIVE_FILTER_GZIP);
}

/// The entries of a file with these bytes. One that is not read has what it is for its content, in brackets.
inline named_files unpacked(const std::string& bytes, const std::string& name = "f") {
  const scratch_folder folder;
  folder.write(name, bytes);
  named_files files;
  const auto add = [&](const std::string& path, const std::string& content) {
    files.emplace_back(path.substr(folder.path().string().size() + 1), content);
  };
  flipq::feeds::detail::for_each_entry(
      {(folder / name).string()},
      {[&](flipq::feeds::detail::entry& entry) {
         add(entry.bytes.name, flipq::io::detail::read_all(entry.bytes, std::size_t{1} << 30));
       },
       [&](const std::string& path, std::string_view form) { add(path, '[' + std::string(form) + ']'); }});
  return files;
}

inline std::string counting_lines() {
  std::string text;
  for (int i = 0; i < 400; ++i) text += std::to_string(i * i) + '\n';
  return text;
}

}  // namespace archive_tests
