// What the command line asks for.
#pragma once

#include <flipq/io/read_options.hpp>
#include <flipq/trips/schedule.hpp>

#include <chrono>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace program {

/// A wrong call: exit status 2.
class usage_error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class subcommand { estimate, demo, check, plan };

/// What only `flipq plan` takes.
struct planning_options {
  std::optional<int> fleet{};
  std::chrono::minutes at = std::chrono::hours(5);      ///< 00:00 to 23:59.
  std::chrono::minutes until = std::chrono::hours(24);  ///< On the next day where it is not after `at`.
  std::optional<std::string> now{};
  std::optional<int> moves{};
};

struct options {
  subcommand task = subcommand::estimate;
  std::optional<std::uint64_t> seed{};
  std::vector<std::string> files{};
  std::vector<std::string> stations{};
  std::vector<std::string> status{};
  std::optional<int> capacity{};
  flipq::io::read_options reading{};
  flipq::schedule schedule{};
  planning_options planning{};
  std::vector<std::string> methods{};  ///< The summary and the report lead with the first.
  std::optional<std::string> output{};
  std::optional<std::string> report{};
  std::string command{};  ///< The call, quoted for a shell.

  [[nodiscard]] bool is_demo() const { return task == subcommand::demo; }
  [[nodiscard]] bool only_stock() const { return methods.size() == 1 && methods.front() == "stock"; }
  [[nodiscard]] bool wants_summary() const { return !output; }
  [[nodiscard]] bool wants_totals() const { return wants_summary() || report; }
};

/// Empty if the call only asked for help or the version, which is then printed. Throws usage_error.
std::optional<options> parse_options(int argc, const char* const* argv);

}  // namespace program
