// Keeps an output from replacing an input.
#pragma once

#include <flipq/feeds/detail/archives/files.hpp>
#include <flipq/feeds/detail/own_output.hpp>
#include <flipq/io/byte_source.hpp>
#include <flipq/io/output_file.hpp>

#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

namespace flipq::feeds {

/// Throws io::output_error if `output` is, under any name or link, one of `inputs`, a file in one of their folders, or
/// the file behind "-". In a folder, an empty file and flipq's own table or report are no input, and may be replaced.
inline void protect_inputs(const std::vector<std::string>& inputs, const std::filesystem::path& output) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(output, ignored)) return;
  for (const detail::input_file& file : detail::list_files(inputs)) {
    const bool piped = file.named && file.path == "-";
    if (!std::filesystem::equivalent(piped ? "/dev/stdin" : file.path, output, ignored)) continue;
    if (!file.named) {
      io::byte_source bytes = io::file_source(output);
      if (file.size == 0 || detail::is_own_output(io::detail::take(bytes, detail::own_output_bytes))) continue;
    }
    throw io::output_error("cannot write " + output.string() + ": it is " +
                           (piped ? "standard input" : "the input " + file.path) + "; choose another name");
  }
}

}  // namespace flipq::feeds
