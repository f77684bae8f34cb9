#include "options.hpp"

#include "help.hpp"
#include "option_values.hpp"

#include <flipq/trips/grid.hpp>
#include <flipq/version.hpp>

#include <CLI/CLI.hpp>

#include <algorithm>
#include <functional>
#include <limits>

namespace program {
namespace {

std::string shell_word(const std::string& word) {
  const auto is_safe = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("-_./:=,+@").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), is_safe)) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + '\'';
}

/// Adds options under one heading of the help. Values are taken as text, since CLI11 would read 010 as octal.
struct option_group {
  CLI::App& command;
  std::string heading;

  void one(const char* name, const char* form, const char* help,
           const std::function<void(const std::string&)>& take) const {
    command.add_option_function<std::string>(name, take, help)->type_name(form)->group(heading);
  }

  CLI::Option* repeated(const char* name, const char* form, const char* help,
                        const std::function<void(const std::vector<std::string>&)>& take) const {
    auto* option = command.add_option_function<std::vector<std::string>>(name, take, help);
    return option->type_name(form)->group(heading)->allow_extra_args(false);
  }
};

void add_schedule_options(const option_group& add, flipq::schedule& plan) {
  add.one("--days", "SET", "weekdays, weekends or all (the default)", [&](const std::string& text) {
    if (text != "weekdays" && text != "weekends" && text != "all") {
      wrong_value("--days", text, "weekdays, weekends or all");
    }
    if (text != "all") plan.days = text == "weekdays" ? flipq::day_set::weekdays : flipq::day_set::weekends;
  });
  add.one("--weekend", "DAYS", "The days of the weekend (default: sat,sun)",
          [&](const std::string& text) { plan.weekend = weekend_value(text); });
  add.repeated("--window", "HH:MM-HH:MM", "A stretch of each day; repeatable\n(default: each hour)",
               [&](const std::vector<std::string>& texts) {
                 plan.windows.clear();
                 for (const std::string& text : texts) {
                   const flipq::daily_window window = window_value(text);
                   if (std::count(plan.windows.begin(), plan.windows.end(), window) == 0) {
                     plan.windows.push_back(window);
                   }
                 }
               });
  add.one("--from", "YYYY-MM-DD", "The first date reported",
          [&](const std::string& text) { plan.from = date_value("--from", text); });
  add.one("--to", "YYYY-MM-DD", "The last date reported",
          [&](const std::string& text) { plan.to = date_value("--to", text); });
  add.repeated("--exclude-date", "YYYY-MM-DD", "Neither report nor learn from a date, such as\na holiday; repeatable",
               [&](const std::vector<std::string>& texts) {
                 for (const std::string& text : texts) plan.excluded.push_back(date_value("--exclude-date", text));
               });
}

void add_model_options(const option_group& add, options& asked) {
  add.one(
      "--method", "NAME",
      "stock (the default), two-sided, one-sided,\nnewton, busy-time, or all for a row each;\nplan takes only stock",
      [&](const std::string& text) {
        asked.methods = {"stock", "two-sided", "one-sided", "newton", "busy-time"};
        if (text == "all") return;
        if (std::count(asked.methods.begin(), asked.methods.end(), text) == 0) {
          wrong_value("--method", text, "stock, two-sided, one-sided, newton, busy-time or all");
        }
        asked.methods = {text};
      });
  add.one("--grid", "METRES", "Units are square cells of this size, not stations", [&](const std::string& text) {
    asked.reading.grid_metres = number_value("--grid", text, flipq::grid::smallest_metres, flipq::grid::largest_metres);
  });
  add.one("--capacity", "N", "Capacity of units that --stations does not give\n(default: inferred from the trips)",
          [&](const std::string& text) { asked.capacity = number_value("--capacity", text, 1, 100'000); });
  add.one("--min-duration", "SECONDS", "Drop shorter trips as false starts (default: 0)", [&](const std::string& text) {
    asked.reading.min_duration_seconds = number_value("--min-duration", text, 0.0, 86'400.0);
  });
  add.one("--threads", "N", "Never changes a result (default: all cores)",
          [&](const std::string& text) { asked.reading.threads = number_value("--threads", text, 1U, 4096U); });
}

void add_reading_options(const option_group& add, options& asked) {
  add.repeated("--stations", "FILE", "Capacities, names and positions: CSV or GBFS\nstation_information",
               [&](const std::vector<std::string>& paths) { asked.stations = paths; });
  add.repeated("--status", "FILE", "Availability history: CSV or GBFS station_status",
               [&](const std::vector<std::string>& paths) { asked.status = paths; })
      ->allow_extra_args();
  add.one("--time-zone", "NAME", "The local zone, such as Europe/Oslo, for times\nin UTC, with an offset or as epochs",
          [&](const std::string& text) { asked.reading.time_zone = text; });
  add.command.add_flag("--utc", asked.reading.trips_in_utc, "The trips' times are in UTC, but do not say so")
      ->group(add.heading);
  add.repeated("--column", "ROLE=NAME",
               "The column of start_time, end_time, start_unit,\nend_unit or another role, by its name or its\nnumber "
               "from 1; repeatable",
               [&](const std::vector<std::string>& texts) { asked.reading.columns = column_values(texts); });
  add.one("--encoding", "NAME", "Of tables, such as cp949 or shift_jis\n(default: detected)",
          [&](const std::string& text) { asked.reading.encoding = text; });
  add.one("--date-order", "ORDER", "dmy or mdy, where the file cannot tell", [&](const std::string& text) {
    if (text != "dmy" && text != "mdy") wrong_value("--date-order", text, "dmy or mdy");
    asked.reading.dates = text == "dmy" ? flipq::io::date_order::day_first : flipq::io::date_order::month_first;
  });
}

void add_planning_options(const option_group& add, planning_options& planning) {
  static constexpr int most_vehicles = 100'000'000;
  add.one("--fleet", "N", "The most vehicles to place\n(default: those in --now)",
          [&](const std::string& text) { planning.fleet = number_value("--fleet", text, 0, most_vehicles); });
  add.one("--at", "HH:MM", "When the vehicles stand in place (default: 05:00)", [&](const std::string& text) {
    const auto time = clock_value(text);
    if (!time || *time == std::chrono::hours(24)) wrong_value("--at", text, "a time from 00:00 to 23:59");
    planning.at = *time;
  });
  add.one("--until", "HH:MM", "When the next truck round comes; may be on the\nnext day (default: 24:00)",
          [&](const std::string& text) {
            const auto time = clock_value(text);
            if (!time) wrong_value("--until", text, "a time from 00:00 to 24:00");
            planning.until = *time;
          });
  add.one("--now", "FILE", "The stock as it stands: CSV, or one GBFS\nstation_status",
          [&](const std::string& path) { planning.now = path; });
  add.one("--moves", "N", "The most vehicles that trucks may carry; needs\n--now (default: no limit)",
          [&](const std::string& text) { planning.moves = number_value("--moves", text, 0, most_vehicles); });
}

void add_seed_option(const option_group& add, const char* help, options& asked) {
  add.one("--seed", "N", help, [&](const std::string& text) {
    asked.seed = number_value<std::uint64_t>("--seed", text, 0, std::numeric_limits<std::uint64_t>::max());
  });
}

/// Adds a command with the options that all share.
CLI::App& add_command(CLI::App& app, subcommand task, const command_help& help, options& asked) {
  CLI::App& command = *app.add_subcommand(help.name, help.purpose);
  command.footer(help.footer)->callback([&asked, task] { asked.task = task; });
  const bool reads_files = task != subcommand::demo;
  if (reads_files) {
    command.add_option("FILE", asked.files, "Files, archives or folders; - is standard input")->type_name("");
  }
  if (task == subcommand::plan) add_planning_options({command, "Plan"}, asked.planning);
  const option_group add{command, "Output (default: a summary)"};
  add.one("--output", "FILE", "The table: .csv, .json or .geojson; - is CSV on\nstandard output",
          [&](const std::string& path) { asked.output = path; });
  add.one("--report", "FILE.html", "One self-contained page with a map and charts",
          [&](const std::string& path) { asked.report = path; });
  add_schedule_options({command, "Days and hours"}, asked.schedule);
  add_model_options({command, "Estimation"}, asked);
  add_reading_options({command, reads_files ? "Reading" : ""}, asked);  // Without a heading they are not listed.
  return command;
}

void describe_commands(CLI::App& app, options& asked) {
  app.set_version_flag("--version", "flipq " + std::string(flipq::version));
  app.require_subcommand(0, 1);
  add_command(app, subcommand::estimate, estimate_help, asked);
  add_seed_option({add_command(app, subcommand::check, check_help, asked), "Replay"}, "Draw another replay", asked);
  add_command(app, subcommand::plan, plan_help, asked);
  add_seed_option({add_command(app, subcommand::demo, demo_help, asked), "Simulation"}, "Simulate another city", asked);
  app.footer(main_footer);
}

/// The rules that span several options.
void check_call(const options& asked, const std::string& name) {
  if (!asked.is_demo() && asked.files.empty()) {
    if (asked.status.empty()) throw usage_error(name + " needs a FILE of trips or vehicle snapshots");
    if (asked.task != subcommand::estimate) {
      throw usage_error(name + " needs a FILE of trips; put it before --status, which takes several");
    }
  }
  const flipq::schedule& days = asked.schedule;
  if (days.from && days.to && *days.from > *days.to) throw usage_error("--from is after --to");
  if (asked.task != subcommand::plan) return;
  if (!asked.only_stock()) throw usage_error("plan takes no other --method than stock, which alone follows a day");
  if (asked.planning.now) return;
  if (asked.planning.moves) throw usage_error("--moves needs --now, the stock as it stands");
  if (!asked.planning.fleet) throw usage_error("plan needs --fleet, or --now to count the vehicles");
}

}  // namespace

std::optional<options> parse_options(int argc, const char* const* argv) {
  options asked{.methods = {"stock"}, .command = "flipq"};
  CLI::App app("Estimates the demand that bike and scooter trip records miss: the riders who\nfound no vehicle.\n",
               "flipq");
  describe_commands(app, asked);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw usage_error(error.what());
  }
  if (app.get_subcommands().empty()) {
    throw usage_error("give a command: \"flipq demo\", or \"flipq estimate\", \"check\" or \"plan\" with a FILE");
  }
  check_call(asked, app.get_subcommands().front()->get_name());
  asked.reading.keep_trips = asked.task == subcommand::check || asked.task == subcommand::plan;
  for (int i = 1; i < argc; ++i) asked.command += ' ' + shell_word(argv[i]);
  return asked;
}

}  // namespace program
