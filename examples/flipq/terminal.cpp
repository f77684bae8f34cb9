#include "terminal.hpp"

#include "words.hpp"

#include <flipq/io/text.hpp>

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <utility>

namespace program {
namespace {

constexpr std::chrono::milliseconds first_draw_delay{300};
constexpr std::chrono::milliseconds redraw_delay{100};
constexpr std::string_view erase_to_line_end = "\033[K";

std::string tally_line(std::string_view verb, const flipq::io::row_tally& tally) {
  std::string line = std::string(verb) + ' ' + counted(tally.count, "row") + ": " + tally.reason;
  if (tally.first_file.empty()) return line;
  line += " (first in " + tally.first_file;
  if (tally.first_line > 0) line += ", line " + std::to_string(tally.first_line);
  return line + ')';
}

}  // namespace

std::string printable(std::string_view text) {
  std::string clean;
  for (const char c : flipq::io::to_utf8(text)) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= 0x80 && byte < 0xA0 && clean.ends_with('\xC2')) {
      clean.back() = ' ';  // U+0080 to U+009F are controls too.
    } else {
      clean += byte < ' ' || byte == 0x7F ? ' ' : c;
    }
  }
  return clean;
}

void say(std::string_view message) { std::cerr << "flipq: " + printable(message) + '\n'; }

void warn(std::string_view message) { say("warning: " + std::string(message)); }

std::vector<std::string> row_account(const flipq::io::read_summary& summary) {
  std::vector<std::string> lines{"read " + counted(summary.trips, "trip")};
  // Trips from snapshots come from no row.
  if (summary.rows > 0 && summary.rows >= summary.trips) {
    lines.back() += " from " + counted(summary.rows, "row") + "; skipped " + grouped(summary.rows - summary.trips);
  }
  for (const auto& tally : summary.skipped) lines.push_back(tally_line("skipped", tally));
  for (const auto& tally : summary.remarks) lines.push_back(tally_line("kept", tally));
  return lines;
}

progress_bar::progress_bar(std::string task)
    : task_(std::move(task)), next_draw_(std::chrono::steady_clock::now() + first_draw_delay) {}

progress_bar::~progress_bar() {
  if (drawn_) std::cerr << '\r' << erase_to_line_end;
}

std::function<void(double)> progress_bar::callback() {
  const char* const terminal = std::getenv("TERM");
  if (isatty(STDERR_FILENO) == 0 || (terminal != nullptr && std::string_view(terminal) == "dumb")) return {};
  return [this](double share) { draw(std::clamp(share, 0.0, 1.0)); };
}

void progress_bar::draw(double share) {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + redraw_delay;
  drawn_ = true;
  constexpr std::size_t width = 24;
  const auto filled = static_cast<std::size_t>(share * width);
  std::cerr << '\r' + task_ + " [" + std::string(filled, '#') + std::string(width - filled, '.') + "] " +
                   std::to_string(static_cast<int>(100 * share)) + '%' + std::string(erase_to_line_end);
}

}  // namespace program
