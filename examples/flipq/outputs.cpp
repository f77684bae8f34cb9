#include "outputs.hpp"

#include "option_values.hpp"
#include "terminal.hpp"
#include "words.hpp"

#include <flipq/feeds/protect_inputs.hpp>

#include <unistd.h>

#include <algorithm>
#include <array>
#include <climits>
#include <csignal>
#include <filesystem>
#include <iostream>

namespace program {
namespace {

namespace fs = std::filesystem;
using flipq::io::output_format;

/// Plain arrays, since a signal handler reads them. They are filled before it is installed.
std::array<std::array<char, PATH_MAX>, 2> temporary_paths{};

void remove_temporaries_and_die(int signal) {
  for (const auto& path : temporary_paths) unlink(path.data());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void clean_up_on_signals(const std::array<const std::optional<flipq::io::output_file>*, 2>& files) {
  for (std::size_t i = 0; i < files.size(); ++i) {
    if (*files[i]) (*files[i])->temporary_path().string().copy(temporary_paths[i].data(), PATH_MAX - 1);
  }
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) {
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (std::signal(signal, remove_temporaries_and_die) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then fails the write, which has a message.
}

std::string extension_of(const std::string& path) { return lower_case(fs::path(path).extension().string()); }

bool is_standard_output(const std::string& path) { return path == "-" || path == "/dev/stdout"; }

output_format format_of(const std::string& path) {
  const std::string extension = extension_of(path);
  if (extension == ".json") return output_format::json;
  if (extension == ".geojson") return output_format::geojson;
  std::error_code absent;
  if (extension == ".csv" || is_standard_output(path) || fs::is_other(path, absent)) return output_format::csv;
  wrong_value("--output", path, "a .csv, .json or .geojson file, or - for standard output");
}

void refuse_to_overwrite_an_input(const options& asked, std::string_view option, const std::string& path) {
  std::vector<std::string> inputs = asked.files;
  inputs.insert(inputs.end(), asked.stations.begin(), asked.stations.end());
  inputs.insert(inputs.end(), asked.status.begin(), asked.status.end());
  if (asked.planning.now) inputs.push_back(*asked.planning.now);
  try {
    flipq::feeds::protect_inputs(inputs, path);
  } catch (const flipq::io::output_error& error) {
    throw usage_error(std::string(option) + ": " + error.what());
  }
}

}  // namespace

outputs::outputs(const options& asked) : asked_(asked) {
  if (asked.output) format_ = format_of(*asked.output);
  if (asked.report) {
    const std::string extension = extension_of(*asked.report);
    if (extension != ".html" && extension != ".htm") wrong_value("--report", *asked.report, "an .html file");
    refuse_to_overwrite_an_input(asked, "--report", *asked.report);
    report_.emplace(*asked.report);
  }
  if (asked.output && !is_standard_output(*asked.output)) {
    refuse_to_overwrite_an_input(asked, "--output", *asked.output);
    table_.emplace(*asked.output);
  }
  clean_up_on_signals({&table_, &report_});
}

void outputs::write(const contents& content) {
  if (report_) {
    content.report(report_->stream());
    report_->close();
  }
  std::size_t rows = 0;
  if (asked_.output) {
    rows = content.table(table_ ? table_->stream() : std::cout, format_);
  } else {
    content.summary(std::cout);
  }
  if (!std::cout.flush()) throw flipq::io::output_error("cannot write to standard output");
  if (table_) table_->commit();
  if (report_) report_->commit();
  if (table_) say("wrote " + counted(rows, "row") + " to " + *asked_.output);
  if (report_) say("wrote the report to " + *asked_.report);
}

}  // namespace program
