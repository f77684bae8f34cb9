// Tells a file's form from its first bytes, since names mislead and standard input has none.
#pragma once

#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/error.hpp>

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

/// The bytes that it takes to tell a form.
inline constexpr std::size_t telling_bytes = 512;

enum class packing { none, gzip, bzip2, xz, zstd, zip, seven_zip, tar };

/// Whether it packs one file without a name.
inline bool is_stream(packing kind) {
  return kind == packing::gzip || kind == packing::bzip2 || kind == packing::xz || kind == packing::zstd;
}

inline packing packing_of(std::string_view head) {
  using namespace std::string_view_literals;
  if (head.starts_with("\x1F\x8B")) return packing::gzip;
  if (head.starts_with("PK\3\4") || head.starts_with("PK\5\6") || head.starts_with("PK00PK\3\4")) return packing::zip;
  if (head.starts_with("7z\xBC\xAF\x27\x1C")) return packing::seven_zip;
  if (head.starts_with("\3757zXZ\0"sv)) return packing::xz;
  if (head.size() >= 4 && head.starts_with("BZh") && io::detail::is_digit(head[3])) return packing::bzip2;
  const bool skippable_frame = head.size() >= 4 && (head[0] & 0xF0) == 0x50 && head.substr(1, 3) == "\x2A\x4D\x18";
  if (skippable_frame || head.starts_with("\x28\xB5\x2F\xFD")) return packing::zstd;
  const bool tar = head.size() == telling_bytes && head.substr(257, 5) == "ustar" && head.find('\0') < head.size();
  return tar ? packing::tar : packing::none;
}

/// `extensions` are in lower case, without the dot.
inline bool has_extension(std::string_view name, std::initializer_list<std::string_view> extensions) {
  const std::size_t dot = name.rfind('.');
  return dot < name.size() && std::any_of(extensions.begin(), extensions.end(), [&](std::string_view extension) {
           return io::detail::is_word(name.substr(dot + 1), extension);
         });
}

inline constexpr std::string_view split_zip = "one part of a split zip: join the parts first, as `zip -s 0` does";

/// What a sound file is that no reader here takes, with the remedy. Empty for any other file.
inline std::string_view foreign_form(std::string_view name, std::string_view head) {
  using namespace std::string_view_literals;
  if (head.starts_with("PAR1\x15") || has_extension(name, {"parquet"})) return "a Parquet file: export it as CSV";
  if (head.starts_with("ARROW1\0"sv)) return "an Arrow or Feather file: export it as CSV";
  if (head.starts_with("SQLite format 3\0"sv)) return "an SQLite database: export its tables as CSV";
  const bool office = head.starts_with("\xD0\xCF\x11\xE0") || head.starts_with("PK");
  if (office && has_extension(name, {"xls", "xlsb", "ods", "xlsx"})) {
    return "a spreadsheet that is in an unread format or has a password: save it as .xlsx without one, or as CSV";
  }
  if (head.starts_with("Rar!\x1A\x07")) return "a RAR archive: unpack it first";
  if (head.starts_with("\x04\x22\x4D\x18")) return "compressed with LZ4: unpack it first";
  if (head.starts_with("\x1F\x9D")) return "compressed with `compress`: unpack it first";
  const std::string_view extension = name.substr(name.rfind('.') + 1);
  const bool numbered_part =
      extension.size() == 3 && io::detail::all_digits(extension.substr(1)) &&
      (extension[0] == 'z' || (extension[0] == '0' && has_extension(name.substr(0, name.rfind('.')), {"zip", "7z"})));
  if (numbered_part && extension[0] == '0') return "one part of a split archive: join the parts first, as `cat` does";
  return numbered_part || head.starts_with("PK\7\x08") ? split_zip : std::string_view();
}

[[noreturn]] inline void fail_to_unpack(const std::string& name, const char* cause) {
  throw io::input_error("cannot unpack " + name + ", which may be damaged or cut short" +
                        (cause != nullptr ? ": " + std::string(cause) : ""));
}

}  // namespace flipq::feeds::detail
