// The sheets of an .xlsx workbook as tables. It needs expat, which the CMake target flipq::feeds turns on.
#pragma once

#include <flipq/io/byte_source.hpp>
#include <flipq/io/detail/text/converted.hpp>
#include <flipq/io/detail/text/text.hpp>
#include <flipq/io/error.hpp>

#include <cstddef>
#include <functional>
#include <string_view>

#if defined(FLIPQ_WITH_EXPAT)
#include <flipq/feeds/detail/tables/sheet.hpp>

#include <filesystem>
#include <memory>
#include <system_error>
#endif

namespace flipq::feeds::detail {

/// Whether a file is a zip that is named as a workbook, or starts with one of a workbook's parts.
inline bool is_xlsx(std::string_view name, std::string_view head) {
  constexpr std::size_t first_path = 30;
  if (!head.starts_with("PK\3\4") || head.size() <= first_path) return false;
  const auto is_named = [&](std::string_view type) {
    return io::detail::is_word(name.substr(name.rfind('.') + 1), type);
  };
  if (is_named("xlsx") || is_named("xlsm")) return true;
  if (is_named("xlsb") || is_named("docx") || is_named("pptx")) return false;
  head.remove_prefix(first_path);
  return head.starts_with("[Content_Types].xml") || head.starts_with("_rels/") || head.starts_with("docProps/") ||
         head.starts_with("xl/");
}

/// Calls `visit` with each sheet as CSV, which can be read only during the call; once with no text if there is none.
/// Sheets and their strings lie in any order, so a workbook that is no file of its own is held in memory, packed.
inline void for_each_sheet(io::byte_source& bytes, [[maybe_unused]] bool name_is_path,
                           [[maybe_unused]] const std::function<void(io::byte_source)>& visit) {
#if defined(FLIPQ_WITH_EXPAT)
  constexpr std::size_t most_in_memory = std::size_t{512} << 20;
  package zip{bytes.name};
  std::error_code error;
  if (name_is_path) zip.size = std::filesystem::file_size(bytes.name, error);
  if (!name_is_path || error) {
    zip.bytes = io::detail::read_all(bytes, most_in_memory);
    zip.size = zip.bytes.size();
    if (zip.bytes.empty()) zip.fail("it is empty");
  }
  const workbook book(zip);
  if (book.sheets.empty()) visit(io::text_source(zip.name, ""));
  for (const workbook::sheet& sheet : book.sheets) {
    visit(io::detail::converted(zip.name + '/' + sheet.name, std::make_shared<sheet_converter>(zip, book, sheet.path)));
  }
#else
  throw io::input_error(bytes.name +
                        " is a workbook, which needs expat. Link the CMake target flipq::feeds, or define "
                        "FLIPQ_WITH_EXPAT and link -lexpat; or save it as CSV");
#endif
}

}  // namespace flipq::feeds::detail
