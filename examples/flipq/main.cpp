// The flipq program: reads trips or simulates them, runs the command, and writes what was asked for.
#include "check_command.hpp"
#include "estimate_command.hpp"
#include "heap.hpp"
#include "load.hpp"
#include "options.hpp"
#include "outputs.hpp"
#include "plan_command.hpp"
#include "terminal.hpp"

#include <flipq/io/error.hpp>

#include <exception>
#include <new>

namespace program {
namespace {

constexpr int exit_unusable = 1;
constexpr int exit_wrong_call = 2;

void run_command(const options& asked) {
  use_huge_pages(asked.reading.threads);
  outputs files(asked);
  if (asked.is_demo()) return run_demo(asked, files);
  results found = take_input(load_files(asked), asked);
  if (asked.task == subcommand::check) return run_check(asked, found, files);
  if (asked.task == subcommand::plan) return run_plan(asked, found, files);
  run_estimate(asked, found, files);
}

int fail(std::string_view message, int status) {
  say("error: " + std::string(message));
  return status;
}

}  // namespace
}  // namespace program

int main(int argc, char** argv) {
  try {
    if (const auto asked = program::parse_options(argc, argv)) program::run_command(*asked);
    return 0;
  } catch (const program::usage_error& error) {
    return program::fail(std::string(error.what()) + " (see --help)", program::exit_wrong_call);
  } catch (const flipq::io::option_needed& error) {
    return program::fail(error.what(), program::exit_wrong_call);
  } catch (const std::bad_alloc&) {
    return program::fail("out of memory", program::exit_unusable);
  } catch (const std::exception& error) {
    return program::fail(error.what(), program::exit_unusable);
  }
}
