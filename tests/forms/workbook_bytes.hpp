// Makes the bytes of a workbook from its XML, for the tests and the fuzzer.
#pragma once

#include <archive.h>
#include <archive_entry.h>

#include <cstddef>
#include <map>
#include <string>
#include <vector>

namespace workbook_bytes {

using parts = std::map<std::string, std::string>;

inline std::string zipped(const parts& files, const char* compression = "deflate") {
  std::size_t size = 1024;
  for (const auto& [path, text] : files) size += 2 * path.size() + text.size() + 512;
  std::string bytes(size, '\0');
  archive* const zip = archive_write_new();
  archive_write_set_format_zip(zip);
  archive_write_set_format_option(zip, "zip", "compression", compression);
  archive_write_open_memory(zip, bytes.data(), bytes.size(), &size);
  for (const auto& [path, text] : files) {
    archive_entry* const entry = archive_entry_new();
    archive_entry_set_pathname(entry, path.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(text.size()));
    archive_write_header(zip, entry);
    archive_write_data(zip, text.data(), text.size());
    archive_entry_free(entry);
  }
  archive_write_free(zip);
  bytes.resize(size);
  return bytes;
}

inline std::string link(const std::string& id, const std::string& kind, const std::string& target) {
  return "<Relationship Id='" + id + "' Type='http://example.org/relationships/" + kind + "' Target='" + target + "'/>";
}

/// The sheets are named S1, S2 and so on. Styles 1 to 5 are a date with a time, a date, a time of day, an id of three
/// digits and a number of days.
inline parts with_sheets(const std::vector<std::string>& sheets, const std::string& strings = "",
                         const std::string& properties = "") {
  parts files{
      {"_rels/.rels", "<Relationships>" + link("a", "officeDocument", "xl/workbook.xml") + "</Relationships>"},
      {"xl/text.xml", "<sst>" + strings + "</sst>"},
      {"xl/styles.xml",
       "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='[$-409]d\\-mmm\\-yy;@'/>"
       "<numFmt numFmtId='165' formatCode='000'/><numFmt numFmtId='166' formatCode='[Red]0.0 \"days\"'/></numFmts>"
       "<cellStyleXfs><xf numFmtId='14'/></cellStyleXfs><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/>"
       "<xf numFmtId='164'/><xf numFmtId='47'/><xf numFmtId='165'/><xf numFmtId='166'/></cellXfs></styleSheet>"}};
  std::string list;
  std::string links = link("s", "styles", "styles.xml") + link("t", "sharedStrings", "/xl/text.xml");
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    const std::string name = 'S' + std::to_string(i + 1);
    list.append("<sheet name='").append(name).append("' r:id='").append(name).append("'/>");
    links += link(name, "worksheet", "../xl/sheets/" + name + ".xml");
    files["xl/sheets/" + name + ".xml"] = "<worksheet><sheetData>" + sheets[i] + "</sheetData></worksheet>";
  }
  files["xl/workbook.xml"] = "<workbook><workbookPr " + properties + "/><sheets>" + list + "</sheets></workbook>";
  files["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>";
  return files;
}

}  // namespace workbook_bytes
