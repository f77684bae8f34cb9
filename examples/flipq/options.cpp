#include "options.hpp"

#include "option_values.hpp"

#include <flipq/trips/grid.hpp>

#include <CLI/CLI.hpp>

#include <algorithm>
#include <functional>
#include <limits>

namespace program {
namespace {

constexpr const char* main_footer = R"(Examples:
  flipq demo --report demo.html
  flipq estimate trips.zip --days weekdays --output demand.csv

"flipq estimate --help" lists the options.)";

constexpr const char* demo_footer = R"(Examples:
  flipq demo
  flipq demo --method all --days weekdays --window 07:00-10:00
  flipq demo --report demo.html)";

constexpr const char* estimate_footer = R"(Examples:
  The stations that lost most riders:
    flipq estimate trips.zip
  Weekday peaks without a holiday, as a table and a page:
    flipq estimate trips.zip --days weekdays --exclude-date 2024-05-27 \
      --window 07:00-10:00 --window 16:00-19:00 \
      --output peaks.csv --report peaks.html
  With capacities and availability from a GBFS feed:
    flipq estimate trips.csv --stations station_information.json \
      --status polls/ --time-zone Europe/Oslo
  Dockless vehicles, from snapshots, for a GIS:
    flipq estimate snapshots/ --grid 800 --time-zone Europe/Berlin \
      --output cells.geojson

Exit status: 0 done; 1 unusable input or output; 2 a wrong call, or an option
that must be given.)";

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
  add.repeated("--exclude-date", "YYYY-MM-DD", "Leave out a date, such as a holiday; repeatable",
               [&](const std::vector<std::string>& texts) {
                 for (const std::string& text : texts) plan.excluded.push_back(date_value("--exclude-date", text));
               });
}

void add_model_options(const option_group& add, options& asked) {
  add.one("--method", "NAME", "stock (the default), two-sided, one-sided,\nnewton, busy-time, or all for a row each",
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
               "Name the column of start_time, end_time,\nstart_unit, end_unit or another role; repeatable",
               [&](const std::vector<std::string>& texts) { asked.reading.columns = column_values(texts); });
  add.one("--date-order", "ORDER", "dmy or mdy, where the file cannot tell", [&](const std::string& text) {
    if (text != "dmy" && text != "mdy") wrong_value("--date-order", text, "dmy or mdy");
    asked.reading.dates = text == "dmy" ? flipq::io::date_order::day_first : flipq::io::date_order::month_first;
  });
}

void add_shared_options(CLI::App& command, options& asked) {
  const option_group add{command, "Output (default: a summary and the worst units)"};
  add.one("--output", "FILE", "The table: .csv, .json or .geojson; - is CSV on\nstandard output",
          [&](const std::string& path) { asked.output = path; });
  add.one("--report", "FILE.html", "One self-contained page with a map and charts",
          [&](const std::string& path) { asked.report = path; });
  add_schedule_options({command, "Days and hours"}, asked.plan);
  add_model_options({command, "Estimation"}, asked);
}

void describe_commands(CLI::App& app, options& asked) {
  app.set_version_flag("--version", "flipq " FLIPQ_VERSION);
  app.require_subcommand(0, 1);

  CLI::App& estimate = *app.add_subcommand("estimate", "Estimate demand from trips or vehicle snapshots");
  estimate.add_option("FILE", asked.files, "Files, archives or folders; - is standard input")->type_name("");
  add_shared_options(estimate, asked);
  add_reading_options({estimate, "Reading"}, asked);
  estimate.footer(estimate_footer);

  CLI::App& demo = *app.add_subcommand("demo", "Try it on a simulated city with known demand");
  add_shared_options(demo, asked);
  add_reading_options({demo, ""}, asked);  // Accepted but not listed: the demo reads no file.
  option_group{demo, "Simulation"}.one("--seed", "N", "Simulate another city", [&](const std::string& text) {
    asked.seed = number_value<std::uint64_t>("--seed", text, 0, std::numeric_limits<std::uint64_t>::max());
  });
  demo.footer(demo_footer);

  app.footer(main_footer);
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
  if (app.get_subcommands().empty()) throw usage_error("give a command: \"flipq demo\" or \"flipq estimate FILE...\"");
  asked.demo = app.got_subcommand("demo");
  if (!asked.demo && asked.files.empty()) {
    throw usage_error(asked.status.empty() ? "estimate needs a FILE of trips or vehicle snapshots"
                                           : "estimate needs a FILE; put it before --status, which takes several");
  }
  if (asked.plan.from && asked.plan.to && *asked.plan.from > *asked.plan.to) throw usage_error("--from is after --to");
  for (int i = 1; i < argc; ++i) asked.command += ' ' + shell_word(argv[i]);
  return asked;
}

}  // namespace program
