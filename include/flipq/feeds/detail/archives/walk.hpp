// Walks files, folders, standard input, archives within archives, and workbooks. Nothing is unpacked to disk.
#pragma once

#include <flipq/feeds/detail/archives/files.hpp>
#include <flipq/feeds/detail/archives/forms.hpp>
#include <flipq/feeds/detail/archives/gzip.hpp>
#include <flipq/feeds/detail/archives/unpack.hpp>
#include <flipq/feeds/detail/tables/workbook.hpp>
#include <flipq/io/byte_source.hpp>
#include <flipq/io/detail/text/encoding.hpp>
#include <flipq/io/error.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

struct entry {
  io::byte_source bytes;
  bool named = false;    ///< The user named this very file, perhaps compressed, and not a folder or archive holding it.
  bool in_utf8 = false;  ///< Whatever --encoding says, as a sheet of a workbook is.
};

struct entry_visitor {
  std::function<void(entry&)> read;
  /// Told the name of each file that is not given to `read`, and what it is; nothing if it is hidden or a system's own.
  std::function<void(const std::string&, std::string_view)> unread = [](const std::string&, std::string_view) {};
};

#ifdef FLIPQ_WITH_EXPAT
inline constexpr bool reads_workbooks = true;
#else
inline constexpr bool reads_workbooks = false;
#endif

inline constexpr int max_nesting = 8;

/// What a file may unpack to: an allowance, and a multiple of its own size.
struct unpacking_limit {
  std::uint64_t mebibytes;
  std::uint64_t ratio;
};
/// Trip tables pack 4 to 20 times. A whole archive may pack far better, where it holds snapshots that hardly differ.
inline constexpr unpacking_limit limit_per_entry{64, 200};
inline constexpr unpacking_limit limit_per_archive{1024, 2000};

/// Unpacks one of the user's files, layer by layer, within the limits.
class file_walker {
 public:
  /// `advanced` is told how many of the file's own bytes have been read.
  file_walker(const entry_visitor& visit, std::function<void(std::uint64_t)> advanced)
      : visit_(visit), advanced_(std::move(advanced)) {}

  void walk(const input_file& file) {
    if (file.broken_link) return visit_.unread(file.path, "a link that leads nowhere");
    io::byte_source bytes = file.path == "-" ? io::detail::stream_source("standard input", {stdin, [](std::FILE*) {}})
                                             : io::file_source(file.path);
    const auto counted = [&](std::span<char> buffer) {
      const std::size_t count = bytes.read(buffer);
      advance_to(packed_ + count);
      return count;
    };
    seekable_ = file.size > 0;
    name_ = bytes.name;
    open({bytes.name, counted}, file.named, 0, true);
  }

 private:
  /// What a compressed stream holds goes by the stream's name, and has none of its own.
  void open(io::byte_source source, bool named, int depth, bool own_name) {
    const std::string head = io::detail::peek(source, telling_bytes);
    packing kind = packing_of(head);
    // The oldest form of tar has no signature.
    if (kind == packing::none && has_extension(source.name, {"tar"}) && io::detail::looks_binary(head))
      kind = packing::tar;
    const bool on_disk = seekable_ && depth == 0;
    const bool workbook = is_xlsx(source.name, head);
    if (workbook && (reads_workbooks || named)) return open_workbook(source, on_disk);
    std::string_view foreign =
        workbook ? "a workbook, which needs a build with expat: save it as CSV" : foreign_form(source.name, head);
    if (kind == packing::seven_zip && !on_disk) foreign = "a 7z archive that is no file of its own: save it as one";
    if (foreign.empty() && kind == packing::none && own_name) foreign = check_headless(source, head);
    if (!foreign.empty() && named) throw io::input_error(source.name + " is " + std::string(foreign));
    if (!foreign.empty()) return visit_.unread(source.name, foreign);
    if (kind == packing::none) {
      entry found{std::move(source), named};
      return visit_.read(found);
    }
    if (depth == max_nesting) {
      throw io::input_error(name_ + " nests archives deeper than the limit of " + std::to_string(max_nesting));
    }
    if (kind != packing::gzip) return open_archive(source, kind, named, depth);
    gzip_reader reader(source);
    open_inner(
        source.name, [&](std::span<char> buffer) { return reader.read(buffer); }, named, depth, false);
  }

  void open_workbook(io::byte_source& source, bool on_disk) {
    for_each_sheet(source, on_disk, [&](io::byte_source sheet) {
      entry found{.bytes = std::move(sheet), .in_utf8 = true};
      visit_.read(found);
    });
  }

  /// A file that is named as packed, and is neither that nor text, has lost its start or is the end of a split zip.
  static std::string_view check_headless(io::byte_source& source, std::string_view head) {
    constexpr std::size_t longest_signature = 6;
    if (!has_extension(source.name, {"zip", "gz", "tgz", "bz2", "xz", "zst", "7z", "tar", "xlsx"})) return {};
    if (head.empty() && source.name.find(".json.") != std::string::npos) return {};  // One poll that failed.
    if (head.size() >= longest_signature && !io::detail::looks_binary(head)) return {};
    if (find_zip_end(tail_of(source)).value_or(zip_end{}).is_split()) return split_zip;
    fail_to_unpack(source.name, head.empty() ? "it is empty" : "it does not begin as its name says");
  }

  void open_archive(io::byte_source& source, packing kind, bool named, int depth) {
    archive_reader reader(source, kind, seekable_ && depth == 0);
    const auto read = [&](std::span<char> buffer) {
      const std::size_t count = reader.read(buffer);
      if (reader.bytes_by_index() > 0) advance_to(reader.bytes_by_index());
      return count;
    };
    bool empty = true;
    for (; const auto member = reader.next_member(); empty = false) {
      unpacked_ += 4096;  // So that a flood of empty entries meets the limit too.
      check(unpacked_, limit_per_archive, name_);
      if (member->kind == archive_member::type::folder) continue;
      const std::string name = is_stream(kind) ? source.name : source.name + '/' + printable(member->path);
      if (is_litter(member->path)) {
        visit_.unread(name, {});
      } else if (member->kind == archive_member::type::link) {
        visit_.unread(name, "a link or a device, and no file");
      } else {
        open_inner(name, read, is_stream(kind) && named, depth, !is_stream(kind));
      }
    }
    if (empty && is_stream(kind)) open(io::text_source(source.name, ""), named, depth + 1, false);
  }

  /// Reads to the end even what nobody wants, since only there does a checksum show that damage made it so.
  template <class Read>
  void open_inner(const std::string& name, const Read& read, bool named, int depth, bool own_name) {
    std::uint64_t size = 0;
    bool ended = false;
    const auto limited = [&](std::span<char> buffer) {
      const std::size_t count = ended ? 0 : read(buffer);
      ended = ended || (count == 0 && !buffer.empty());
      check(size += count, limit_per_entry, name);
      check(unpacked_ += count, limit_per_archive, name_);
      return count;
    };
    open({name, limited}, named, depth + 1, own_name);
    for (std::array<char, 1 << 14> rest{}; limited(rest) > 0;) continue;
  }

  /// In UTF-8, and harmless to a terminal.
  static std::string printable(std::string_view path) {
    std::string text;
    while (!path.empty()) {
      const char32_t code = io::detail::take_character(path);
      io::detail::append_utf8(text, code < 0x20 || (code >= 0x7F && code < 0xA0) ? U'?' : code);
    }
    return text;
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

/// Calls `visit.read` for each file in `paths`, where "-" is standard input. An entry can be read only during its call.
/// `progress` is told the share of the bytes that is read.
inline void for_each_entry(const std::vector<std::string>& paths, const entry_visitor& visit,
                           const std::function<void(double)>& progress = {}) {
  std::vector<input_file> files = list_files(paths);
  // GBFS's system_information and station_information say how to read the rest.
  std::stable_partition(files.begin(), files.end(),
                        [](const input_file& file) { return file.path.find("_information") != std::string::npos; });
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
