// Says a thing once, however many files it holds for.
#pragma once

#include <flipq/io/detail/text/text.hpp>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

namespace flipq::io::detail {

/// One file's name, or the number of several with their short names.
inline std::string files_text(std::vector<std::string> files) {
  if (files.size() == 1) return files[0];
  for (std::string& file : files) file.erase(0, file.find_last_of("/\\") + 1);
  return counted(files, "file");
}

class file_messages {
 public:
  /// `text` follows the file's name.
  void add(const std::string& file, const std::string& text) {
    auto known = std::find_if(texts_.begin(), texts_.end(), [&](const auto& other) { return other.first == text; });
    if (known == texts_.end()) known = texts_.insert(known, {text, {}});
    known->second.push_back(file);
  }

  void report(std::vector<std::string>& lines, const std::string& before = "") const {
    for (const auto& [text, files] : texts_) {
      const bool each = before.empty() && files.size() > 1;
      lines.push_back(((each ? "each of " : before) + files_text(files)).append(text));
    }
  }

 private:
  std::vector<std::pair<std::string, std::vector<std::string>>> texts_;
};

}  // namespace flipq::io::detail
