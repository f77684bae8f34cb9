// Drives the reader of workbooks. A zip is read as it is. Other input is the XML of a sheet, the shared strings, the
// styles, the workbook and its links, parted by form feeds, so that changes get past the zip's checksums.
#include <flipq/feeds/detail/tables/workbook.hpp>
#include <flipq/io/detail/csv/table.hpp>

#include "../forms/workbook_bytes.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>

namespace {

std::string workbook_of(std::string_view text) {
  workbook_bytes::parts files = workbook_bytes::with_sheets({""});
  for (const char* path :
       {"xl/sheets/S1.xml", "xl/text.xml", "xl/styles.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"}) {
    const std::string_view part = text.substr(0, text.find('\f'));
    if (!part.empty()) files[path] = part;
    text.remove_prefix(std::min(text.size(), part.size() + 1));
  }
  return workbook_bytes::zipped(files, "store");
}

/// The table reader must take what a sheet gives.
void check_sheet(flipq::io::byte_source sheet) {
  flipq::io::detail::table table(std::move(sheet));
  for (std::size_t line = 0; table.next(); line = table.line()) {
    if (table.line() <= line) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  auto bytes = flipq::io::text_source("book.xlsx", text.starts_with("PK") ? std::string(text) : workbook_of(text));
  try {
    flipq::feeds::detail::for_each_sheet(bytes, false, check_sheet);
  } catch (const flipq::io::input_error&) {
    return 0;
  }
  return 0;
}
