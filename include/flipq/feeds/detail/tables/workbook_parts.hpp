// What a workbook's sheets refer to: its list of sheets, its date system, its formats and its shared strings.
#pragma once

#include <flipq/feeds/detail/tables/cell_format.hpp>
#include <flipq/feeds/detail/tables/xml_part.hpp>
#include <flipq/io/detail/csv/csv_chunk.hpp>
#include <flipq/io/detail/text/encoding.hpp>

#include <charconv>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace flipq::feeds::detail {

inline std::optional<std::size_t> whole_number(std::string_view text, int base = 10) {
  std::size_t value = 0;
  const auto result = std::from_chars(text.data(), text.data() + text.size(), value, base);
  return result.ec == std::errc{} && result.ptr == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

/// Gathers a cell's or a shared string's text from its runs, without the readings that Japanese text carries.
class rich_text {
 public:
  explicit rich_text(const package& zip) : zip_(zip) {}

  void open(std::string_view name) {
    in_reading_ = in_reading_ || name == "rPh";
    wanted_ = !in_reading_ && (name == "t" || name == "v");
  }

  void close(std::string_view name) {
    in_reading_ = in_reading_ && name != "rPh";
    wanted_ = false;
  }

  void add(std::string_view text) {
    if (wanted_) text_ += text;
    if (text_.size() > io::detail::max_row_bytes) zip_.fail("a cell is past the limit of 4 MiB");
  }

  /// Characters that XML cannot hold are written as _x000D_.
  std::string take() {
    constexpr std::size_t escape_size = 7;
    std::string text;
    std::string_view rest = text_;
    for (std::size_t at = 0; (at = rest.find("_x")) != std::string_view::npos;) {
      const bool closed = rest.size() >= at + escape_size && rest[at + escape_size - 1] == '_';
      const auto code = closed ? whole_number(rest.substr(at + 2, 4), 16) : std::nullopt;
      text += rest.substr(0, code ? at : at + 1);
      if (code) io::detail::append_utf8(text, static_cast<char32_t>(*code));
      rest.remove_prefix(at + (code ? escape_size : 1));
    }
    text += rest;
    text_.clear();
    return text;
  }

 private:
  const package& zip_;
  std::string text_;
  bool wanted_ = false;
  bool in_reading_ = false;
};

class shared_strings : public xml_handler {
 public:
  explicit shared_strings(const package& zip) : current_(zip) {}

  [[nodiscard]] std::size_t size() const { return ends_.size() - 1; }
  std::string_view operator[](std::size_t i) const { return {all_.data() + ends_[i], ends_[i + 1] - ends_[i]}; }

  void open(std::string_view name, xml_attributes /*attributes*/) override { current_.open(name); }
  void text(std::string_view text) override { current_.add(text); }
  void close(std::string_view name) override {
    current_.close(name);
    if (name == "si") ends_.push_back((all_ += current_.take()).size());
  }

 private:
  rich_text current_;
  std::string all_;
  std::vector<std::size_t> ends_{0};
};

class workbook {
 public:
  struct sheet {
    std::string name;
    std::string path;
  };

  /// A package of another kind, such as a text document, has no sheets.
  explicit workbook(package& zip) : strings(zip), zip_(zip) {
    std::string main;
    for (const auto& entry : links_of("")) {
      if (entry.second.kind == "officeDocument" && entry.second.path.ends_with(".xml")) main = entry.second.path;
    }
    if (main.empty()) return;
    const std::map<std::string, link> links = links_of(main);
    each_element(main, [&](std::string_view name, xml_attributes has) {
      if (name == "workbookPr") from_1904 = from_1904 || has["date1904"] == "1" || has["date1904"] == "true";
      if (name != "sheet") return;
      const auto found = links.find(std::string(has["id"]));
      if (found == links.end()) zip.fail("it lacks its sheet " + io::detail::in_quotes(has["name"]));
      if (found->second.kind == "worksheet") sheets.push_back({std::string(has["name"]), found->second.path});
      constexpr std::size_t most_sheets = 1000;
      if (sheets.size() > most_sheets) throw io::input_error(zip.name + " has more sheets than the limit of 1,000");
    });
    if (sheets.empty()) return;
    for (const auto& entry : links) {
      if (entry.second.kind == "styles") read_formats(entry.second.path);
      if (entry.second.kind != "sharedStrings") continue;
      // Some writers list this part and leave it out. A cell that needs it will say so.
      if (xml_part part(zip, entry.second.path, strings); part.exists()) part.read_all();
    }
  }

  std::vector<sheet> sheets;
  std::vector<cell_format> formats;  ///< By a cell's style.
  shared_strings strings;
  bool from_1904 = false;

 private:
  struct link {
    std::string kind;
    std::string path;
  };
  using element_visitor = std::function<void(std::string_view, xml_attributes)>;

  void each_element(const std::string& path, const element_visitor& visit, bool required = true) {
    struct visitor : xml_handler {
      explicit visitor(const element_visitor& to) : call(to) {}
      void open(std::string_view name, xml_attributes attributes) override { call(name, attributes); }
      const element_visitor& call;
    } handler(visit);
    if (xml_part part(zip_, path, handler); required || part.exists()) part.read_all();
  }

  /// The parts that `part` refers to, by their ids.
  std::map<std::string, link> links_of(const std::string& part) {
    const std::string folder = part.substr(0, part.rfind('/') + 1);
    std::map<std::string, link> links;
    const auto add = [&](std::string_view name, xml_attributes has) {
      if (name != "Relationship") return;
      const std::string_view type = has["Type"];
      const std::string target(has["Target"]);
      const std::filesystem::path path = target.starts_with('/') ? target.substr(1) : folder + target;
      links[std::string(has["Id"])] = {std::string(type.substr(type.rfind('/') + 1)),
                                       path.lexically_normal().generic_string()};
    };
    each_element(folder + "_rels/" + part.substr(folder.size()) + ".rels", add, part.empty());
    return links;
  }

  void read_formats(const std::string& path) {
    std::map<std::size_t, cell_format> custom;
    std::string list;  // Named and conditional styles have elements of the same names as the cells' own.
    each_element(path, [&](std::string_view name, xml_attributes has) {
      if (name == "numFmts" || name == "cellXfs" || name == "cellStyleXfs" || name == "dxfs") list = name;
      const std::size_t id = whole_number(has["numFmtId"]).value_or(0);
      if (name == "numFmt" && list == "numFmts") custom[id] = cell_format::of(has["formatCode"]);
      if (name != "xf" || list != "cellXfs") return;
      formats.push_back(custom.contains(id) ? custom[id] : cell_format::built_in(id));
    });
  }

  package& zip_;
};

}  // namespace flipq::feeds::detail
