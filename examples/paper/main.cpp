// flipq-paper: the paper's experiments, as CSV on standard output and as SVG figures.
#include <flipq/feeds/load.hpp>
#include <flipq/io/output_file.hpp>
#include <flipq/trips/grid.hpp>

#include <CLI/CLI.hpp>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <filesystem>
#include <functional>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

#include "limits.hpp"
#include "methods.hpp"
#include "survey.hpp"
#include "synthetic_figures.hpp"

namespace {

using namespace std::chrono_literals;

struct shared_options {
  std::string figures{};
  unsigned threads = 0;

  /// Fails before the long work if the figures could not be saved.
  void prepare() const {
    if (figures.empty()) return;
    std::filesystem::create_directories(figures);
    const flipq::io::output_file probe(std::filesystem::path(figures) / "figure.svg");
  }

  void finish(const std::vector<paper::figure>& drawings) const {
    if (!std::cout.flush()) throw flipq::io::output_error("cannot write to standard output");
    if (!figures.empty()) paper::save_figures(drawings, figures);
  }
};

template <class Number>
std::vector<Number> steps(int first, int last, int step) {
  std::vector<Number> values;
  for (int value = first; value <= last; value += step) values.push_back(static_cast<Number>(value));
  return values;
}

/// Unlike CLI::Range, this refuses nan.
CLI::Validator between(double low, double high) {
  const std::string rule = "from " + paper::number_text(low, 9) + " to " + paper::number_text(high, 9);
  return {[=](const std::string& text) {
            const double value = std::strtod(text.c_str(), nullptr);
            return value >= low && value <= high ? "" : text + " is not " + rule;
          },
          ""};
}

/// Prints each tenth once, which suits a terminal and a log alike.
std::function<void(double)> progress_on_stderr() {
  return [shown = 0](double share) mutable {
    for (; shown < static_cast<int>(10 * share); ++shown) std::cerr << 10 * (shown + 1) << (shown == 9 ? "%\n" : "% ");
  };
}

CLI::App* add_command(CLI::App& app, const char* name, const char* about, shared_options& shared) {
  CLI::App* command = app.add_subcommand(name, about);
  command->add_option("--figures", shared.figures, "Draw the figures as SVG files in this folder")->type_name("FOLDER");
  command->add_option("--threads", shared.threads, "Never changes a result; all cores by default")
      ->check(between(1, 1024));
  return command;
}

void add_replication_options(CLI::App& command, paper::design& plan) {
  command.option_defaults()->always_capture_default();
  command.add_option("--replications", plan.replications, "Runs for each row")->check(between(1, 100000));
  command.add_option("--seed", plan.seed, "Of the simulations")->check(between(0, 1e9));
}

void add_synthetic(CLI::App& app, const char* name, const char* about, shared_options& shared, paper::design defaults,
                   const std::vector<paper::method>& methods, decltype(paper::methods_figures)* draw) {
  const auto plan = std::make_shared<paper::design>(std::move(defaults));
  CLI::App* command = add_command(app, name, about, shared);
  add_replication_options(*command, *plan);
  command->add_option("--mu", plan->demands, "True demands per hour; supply is 100")->check(between(10, 10000));
  command->add_option("--capacity", plan->capacities, "Capacities")->check(between(1, 10000));
  command->add_option("--sample-size", plan->sample_sizes, "Numbers of GVSTs")->check(between(10, 1e6));
  command->callback([=, &shared] {
    shared.prepare();
    std::cerr << name << ": " << plan->replications << " replications, seed " << plan->seed << '\n';
    const auto outcomes = paper::run_experiment(*plan, methods, {shared.threads, progress_on_stderr()});
    paper::write_outcomes(std::cout, outcomes);
    shared.finish(draw(outcomes));
  });
}

void add_limits(CLI::App& app, const shared_options& shared) {
  const auto plan = std::make_shared<paper::design>(paper::design{.replications = 1000});
  CLI::App* command = app.add_subcommand("limits", "Short windows, rounded clocks, and the tests and intervals");
  add_replication_options(*command, *plan);
  command->callback([=, &shared] {
    paper::write_limits(std::cout, paper::measure_limits(plan->replications, plan->seed, progress_on_stderr()));
    shared.finish({});
  });
}

struct real_options {
  flipq::feeds::inputs files{};
  flipq::io::read_options reading{};
  std::vector<double> cells{};  ///< Empty for stations.
  bool converged = false;
};

void print_summary(const flipq::io::read_summary& summary) {
  std::cerr << summary.trips << " trips\n";
  for (const auto& tally : summary.skipped) std::cerr << "  skipped " << tally.count << ": " << tally.reason << '\n';
  for (const auto& warning : summary.warnings) std::cerr << "  warning: " << warning << '\n';
}

std::vector<paper::survey> survey_files(real_options options) {
  const auto stop = options.converged ? flipq::ridge_stop::converged : flipq::ridge_stop::observed_flow;
  if (options.cells.empty()) {
    const auto data = flipq::feeds::load(options.files, options.reading);
    print_summary(data.summary);
    return {paper::survey_window(data.city, {8h, 9h}, stop), paper::survey_window(data.city, {16h, 17h}, stop)};
  }
  if (options.cells.size() > 1 && std::ranges::count(options.files.trips, "-") > 0) {
    throw flipq::io::option_needed("each cell size reads the input anew, so give a file, or one size with --grid");
  }
  std::vector<paper::survey> surveys;
  for (const double metres : options.cells) {
    options.reading.grid_metres = metres;
    const auto data = flipq::feeds::load(options.files, options.reading);
    std::cerr << metres << " m: ";
    print_summary(data.summary);
    surveys.push_back(paper::survey_window(data.city, {17h, 18h}, stop));
    surveys.back().cell_metres = metres;
  }
  return surveys;
}

void add_reading_options(CLI::App& command, flipq::io::read_options& reading) {
  command.add_option("--time-zone", reading.time_zone, "The local zone, for times in UTC or with an offset");
  const auto set_dates = [&](const std::string& order) {
    reading.dates = order == "dmy" ? flipq::io::date_order::day_first : flipq::io::date_order::month_first;
  };
  command.add_option_function<std::string>("--date-order", set_dates, "Where the file cannot tell")
      ->check(CLI::IsMember({"dmy", "mdy"}));
  const auto set_columns = [&](const std::vector<std::string>& choices) {
    for (const std::string& choice : choices) {
      const std::size_t equals = choice.find('=');
      if (equals == std::string::npos) throw CLI::ValidationError("--column", choice + " is not ROLE=NAME");
      reading.columns[choice.substr(0, equals)] = choice.substr(equals + 1);
    }
  };
  command.add_option_function<std::vector<std::string>>("--column", set_columns, "ROLE=NAME; repeatable")
      ->allow_extra_args(false);
}

void add_real(CLI::App& app, const char* name, const char* about, shared_options& shared, std::vector<double> cells) {
  const auto options = std::make_shared<real_options>(real_options{.cells = std::move(cells)});
  CLI::App* command = add_command(app, name, about, shared);
  command->add_option("FILE", options->files.trips, "Trip files, archives or folders")->required();
  command->add_option("--stations", options->files.stations, "A station list with capacities")->allow_extra_args(false);
  command->add_option("--capacity", options->files.capacity, "For units without one; inferred by default")
      ->check(between(1, 10000));
  command->add_flag("--converged", options->converged, "Run two-sided to convergence");
  if (!options->cells.empty()) {
    command->add_option("--grid", options->cells, "A cell size in metres; repeatable")
        ->capture_default_str()
        ->allow_extra_args(false)
        ->check(between(flipq::grid::smallest_metres, flipq::grid::largest_metres));
  }
  add_reading_options(*command, options->reading);
  command->callback([=, &shared] {
    shared.prepare();
    options->reading.threads = shared.threads;
    const std::vector<paper::survey> surveys = survey_files(*options);
    paper::write_surveys(std::cout, surveys);
    shared.finish({paper::survey_figure(surveys, std::string(name) + ".svg")});
  });
}

void add_commands(CLI::App& app, shared_options& shared) {
  const std::vector<paper::method> queue = paper::queue_methods();
  std::vector<paper::method> all = paper::comparison_methods();
  all.insert(all.begin(), queue.begin(), queue.end());
  const std::vector<double> three_demands{105, 125, 155};
  const std::vector<int> capacities = steps<int>(20, 80, 5);
  const std::vector<int> sample_sizes = steps<int>(500, 5000, 500);

  add_synthetic(app, "methods", "The queue estimators across demands", shared, {steps<double>(105, 195, 10)}, queue,
                paper::methods_figures);
  add_synthetic(app, "baselines", "Those against the censored Gaussian process and network", shared,
                {steps<double>(95, 155, 10)}, all, paper::baselines_figures);
  add_synthetic(app, "capacity", "Error against capacity", shared, {three_demands, capacities}, queue,
                paper::capacity_figures);
  add_synthetic(app, "sample-size", "Error against the number of GVSTs", shared, {three_demands, {20}, sample_sizes},
                queue, paper::sample_size_figures);
  add_synthetic(app, "stopping", "Rules for ending the two-sided search", shared,
                {steps<double>(95, 195, 10), capacities, sample_sizes}, paper::stopping_rules(),
                paper::stopping_figures);
  add_limits(app, shared);
  add_real(app, "city", "Real stations, on weekdays at 08-09 and 16-17", shared, {});
  add_real(app, "grid", "Real grid cells of several sizes, on weekdays at 17-18", shared,
           steps<double>(500, 1000, 100));
}

}  // namespace

int main(int argc, char** argv) try {
  CLI::App app("Repeats the experiments of \"Estimating Real Demand Using a Flipped Queueing Model\", and prints CSV.",
               "flipq-paper");
  app.footer(
      "Examples:\n  flipq-paper methods --figures out > methods.csv\n  flipq-paper city trips.zip --stations "
      "stations.csv");
  app.require_subcommand(1);
  shared_options shared;
  add_commands(app, shared);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
} catch (const std::exception& error) {
  std::cerr << "flipq-paper: " << error.what() << '\n';
  return dynamic_cast<const flipq::io::option_needed*>(&error) != nullptr ? 2 : 1;
}
