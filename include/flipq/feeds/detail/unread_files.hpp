// The files that no reader took, each by what it is.
#pragma once

#include <flipq/feeds/detail/review/messages.hpp>
#include <flipq/feeds/detail/review/words.hpp>
#include <flipq/io/dataset.hpp>

#include <map>
#include <string>
#include <string_view>

namespace flipq::feeds::detail {

struct unread_files {
  file_list passed_over{};  ///< Evidently something else.
  file_list hidden{};
  file_list unknown_tables{};  ///< Which could be trips.
  file_list misplaced_trips{};
  file_list malformed_json{};
  std::map<std::string, file_list> foreign{};  ///< By their form and its remedy.

  void add(const std::string& name, std::string_view form) {
    (form.empty() ? hidden : foreign[std::string(form)]).add(name);
  }

  void report(io::read_summary& summary) const {
    if (passed_over)
      summary.notes.push_back("passed over as neither trips, stations nor availability: " + passed_over.names());
    if (hidden) summary.notes.push_back("passed over as hidden or a system's own: " + hidden.names());
    for (const auto& [form, files] : foreign) summary.warnings.push_back("not used: " + files.names() + ", as " + form);
    warn_unused(summary, unknown_tables, "columns that are not recognised; if these are trips, give --column");
    warn_unused(summary, misplaced_trips, "trips that were given as stations or as status");
    warn_unused(summary, malformed_json, "JSON that is cut short or malformed");
  }

  static void mention(std::string& problem, const file_list& files, const std::string& what) {
    if (files) problem += "; " + files.names() + ": " + what;
  }

  /// For the end of an error's message.
  [[nodiscard]] std::string text() const {
    std::string text;
    mention(text, misplaced_trips, "trips, but given as stations or as status");
    for (const auto& [form, files] : foreign) mention(text, files, form);
    mention(text, unknown_tables, "columns not recognised (name them with --column)");
    mention(text, malformed_json, "JSON that is cut short or malformed");
    mention(text, passed_over, "neither trips, stations nor availability (--column names unknown fields)");
    mention(text, hidden, "hidden");
    return text;
  }
};

}  // namespace flipq::feeds::detail
