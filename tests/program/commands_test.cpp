// The check, the calendar, full docks and walking, and availability without trips, as a user meets them.
#include "shell.hpp"

#include "support/catch.hpp"
#include "support/simulated_records.hpp"

#include <algorithm>
#include <cmath>

namespace commands_test {

constexpr const char* station_list =
    "station_id,lat,lon,capacity\n001,50.5,8.5,25\n002,50.502,8.5,25\n003,50.504,8.5,25\n"
    "004,50.5,8.503,25\n005,50.502,8.503,25\n006,50.504,8.503,25\n";

/// Writes polls.csv, with a poll every ten minutes. The last `unseen` vehicles at a station do not show in it.
void write_polls(const shell& user, int unseen = 0) {
  std::string text = "time,station_id,num_bikes_available\n";
  for (int poll = 0; poll < 7 * 144; ++poll) {
    const double time = user.city.period.begin + 600.0 * poll;
    for (std::size_t unit = 0; unit < user.city.units.size(); ++unit) {
      const int vehicles = std::max(0, stock_at(user.city.units[unit], time) - unseen);
      text += user.time_text(time) + ',' + shell::id(unit) + ',' + std::to_string(vehicles) + '\n';
    }
  }
  user.write("polls.csv", text);
}

/// A summary without its line breaks.
std::string flowed(const std::string& text) {
  std::istringstream words(text);
  std::string line;
  for (std::string word; words >> word;) line += word + ' ';
  return line;
}

TEST_CASE("check gives each finding, a verdict and what would help") {
  const outcome result = shell().run("flipq check trips.csv");
  CHECK(result.status == 0);
  CHECK(widest_line(result.out) <= 80);
  for (const char* words : {"A replay flatters the model", "Held-out days: ", "Feed: not run", "no usable polls",
                            "Verdict: fair", "A feed of availability (--status)", "Vehicle ids", "More days"}) {
    CHECK_THAT(flowed(result.out), ContainsSubstring(words));
  }
}

TEST_CASE("check writes its measures, and says when the feed disagrees") {
  const shell user;
  write_polls(user, 8);
  const outcome result = user.run("flipq check trips.csv --status polls.csv --output - --report out.html");
  REQUIRE(result.status == 0);
  CHECK(result.out.starts_with("check,measure,value"));
  std::map<std::string, double> values;
  for (const record& row : records_of(result.out)) {
    values[row.at("check") + ' ' + row.at("measure")] = std::stod(row.at("value"));
  }
  for (const char* name :
       {"replay lost_share", "replay error", "replay error_of_counts", "replay bias", "replay coverage",
        "held_out log_score", "held_out log_score_of_baseline", "feed correlation", "feed lost_ratio"}) {
    CAPTURE(name);
    CHECK(values.contains(name));
  }
  CHECK(values["feed empty_share_of_feed"] > 2 * values["feed empty_share"]);
  CHECK_THAT(result.err, ContainsSubstring("verdict: poor"));
  CHECK(user.read("out.html").find("The trips and the feed disagree") != std::string::npos);
}

TEST_CASE("check says so when the feed that it was given is of no use") {
  const shell user;
  write_polls(user);
  const outcome result = user.run("sed 's/^2024/2023/' polls.csv > old.csv; flipq check trips.csv --status old.csv");
  CHECK_THAT(flowed(result.out),
             ContainsSubstring("Your feed could not be compared") && ContainsSubstring("--time-zone"));
}

TEST_CASE("a verdict that passes does not drown a warning about the records") {
  const shell user;
  const char* const caution = "the warnings about them still stand";
  CHECK_THAT(flowed(user.run("flipq check trips.csv").out), !ContainsSubstring(caution));
  const outcome result = user.run(
      "awk -F, -v OFS=, 'NR % 4 == 0 { $4 = \"\" } 1' trips.csv | flipq check - --to 2024-04-03 --window 0:00-24:00");
  CHECK_THAT(result.err, ContainsSubstring("warning"));
  CHECK_THAT(flowed(result.out), ContainsSubstring("Verdict: fair") && ContainsSubstring(caution));
}

TEST_CASE("check takes another method and another seed, and too little data is no error") {
  const shell user;
  const std::string call = "flipq check trips.csv --method busy-time --output -";
  const outcome first = user.run(call);
  CHECK_THAT(first.err, ContainsSubstring("held_out: It could not run"));
  CHECK(first.out == user.run(call + " --seed 1").out);
  CHECK(first.out != user.run(call + " --seed 2").out);
  const outcome little = user.run("head -n 40 trips.csv | flipq check -");
  CHECK(little.status == 0);
  CHECK_THAT(little.out, ContainsSubstring("Verdict: unknown"));
}

TEST_CASE("a wrong call of check or plan names the option") {
  const shell user;
  const std::map<std::string, std::string> calls{{"check", "FILE"},
                                                 {"check --status trips.csv", "put it before --status"},
                                                 {"check trips.csv --seed x", "--seed"},
                                                 {"estimate trips.csv --fleet 5", "--fleet"},
                                                 {"plan trips.csv", "--fleet"},
                                                 {"plan trips.csv --fleet=-1", "--fleet"},
                                                 {"plan trips.csv --fleet 5 --moves 2", "--now"},
                                                 {"plan trips.csv --fleet 5 --at 24:00", "--at"},
                                                 {"plan trips.csv --fleet 5 --until 7", "--until"},
                                                 {"plan trips.csv --fleet 5 --method newton", "--method"},
                                                 {"plan other.csv --now trips.csv --output trips.csv", "--output"},
                                                 {"estimate . --output trips.csv", "--output"},
                                                 {"estimate trips.csv --weekend sat,", "--weekend"},
                                                 {"estimate trips.csv --weekend s", "--weekend"},
                                                 {"demo --weekend mon,tue,wed,thu,fri,sat,sun", "--weekend"}};
  for (const auto& call : calls) {
    CAPTURE(call.first);
    const outcome result = user.run("flipq " + call.first);
    CHECK(result.status == 2);
    CHECK_THAT(result.err, ContainsSubstring(call.second));
  }
}

TEST_CASE("--weekend sets the days reported, and it and --exclude-date reach the fit") {
  const shell user;
  const auto table = [&](const std::string& options) {
    return user.run("flipq estimate trips.csv --window 07:00-10:00 --output - " + options).out;
  };
  CHECK(records_of(table("--days weekends --weekend Thursday,fri,sat")).at(0).at("hours") == "9");
  const std::string tuesday = "--from 2024-04-02 --to 2024-04-02 ";
  CHECK(table(tuesday + "--weekend sun,sat") == table(tuesday));
  CHECK(table(tuesday + "--weekend thu,fri") != table(tuesday));
  CHECK(table(tuesday + "--exclude-date 2024-04-04") != table(tuesday));
}

TEST_CASE("a window may run past midnight into an excluded date") {
  const shell user;
  for (const char* call : {"estimate", "estimate --window 01:00-09:00 --report out.html", "check",
                           "plan --fleet 60 --at 20:00 --until 06:00"}) {
    const outcome result =
        user.run(std::string("flipq ") + call + " trips.csv --window 22:00-02:00 --exclude-date 2024-04-03");
    CAPTURE(call, result.err);
    CHECK(result.status == 0);
  }
}

TEST_CASE("a capacity that the trips contradict stays in the table, and refuses no flood of returns") {
  const auto rows = records_of(shell().run("flipq estimate trips.csv --capacity 2 --output -").out);
  CHECK(rows.at(0).at("capacity") == "2");
  CHECK(column_sum(rows, "returns_refused") < 0.2 * column_sum(rows, "drop_offs"));
}

TEST_CASE("the columns on docks and walking follow the released ones, and are empty without their input") {
  const shell user;
  const std::string columns =
      "full_share,returns_refused,riders_walked,first_choice_per_hour,refused_low,refused_high\n";
  CHECK_THAT(user.run("flipq demo --method busy-time --output - | head -n 1").out,
             ContainsSubstring("status,true_per_hour," + columns));
  const outcome bare = user.run("flipq estimate trips.csv --output -");
  CHECK(bare.out.find("status," + columns) != std::string::npos);
  CHECK_THAT(bare.err, ContainsSubstring("give capacities and positions with --stations"));
  user.write("list.csv", station_list);
  const outcome listed = user.run("flipq estimate trips.csv --stations list.csv --output -");
  CHECK_THAT(listed.err, !ContainsSubstring("give capacities"));
  for (const char* column :
       {"full_share", "returns_refused", "riders_walked", "first_choice_per_hour", "refused_high"}) {
    CAPTURE(column);
    CHECK(records_of(bare.out).at(8).at(column).empty());
    CHECK_FALSE(records_of(listed.out).at(8).at(column).empty());
  }
}

TEST_CASE("the summary tells apart the riders who walked, those lost to the system and the returns refused") {
  const shell user;
  const std::string summary = user.run("flipq demo").out;
  const auto rows = records_of(user.run("flipq demo --output -").out);
  const double walked = column_sum(rows, "riders_walked");
  CHECK(walked > 0);
  CHECK(figure_after(summary, "the system lost") == Approx(column_sum(rows, "riders_lost") - walked).margin(1));
  CHECK(figure_after(summary, "the system lost") == figure_after(summary, "Riders lost") - std::round(walked));
  CHECK(figure_after(summary, "Returns refused") == Approx(column_sum(rows, "returns_refused")).margin(1));
  CHECK_THAT(summary.substr(summary.find("Returns refused"), 50), ContainsSubstring("95% interval"));
  CHECK_THAT(summary, ContainsSubstring("flipq check FILE, and flipq plan FILE"));
}

TEST_CASE("the summary says what is doubtful, and what ids or a feed would change") {
  const shell user;
  const std::string call = "flipq estimate trips.csv --method one-sided";
  double doubtful = 0;
  const auto rows = records_of(user.run(call + " --output -").out);
  for (const record& row : rows) doubtful += row.at("status") == "ok" ? 0 : column_sum({row}, "riders_lost");
  const std::string summary = user.run(call).out;
  CHECK(figure_after(summary, "doubtful rows carry") ==
        Approx(100 * doubtful / column_sum(rows, "riders_lost")).margin(0.051));
  CHECK_THAT(summary, ContainsSubstring("(? is doubtful)"));
  CHECK_THAT(user.run("flipq estimate trips.csv").out, ContainsSubstring("Without vehicle ids"));
  write_polls(user);
  CHECK_THAT(user.run("flipq estimate trips.csv --status polls.csv").out, !ContainsSubstring("--status"));
}

TEST_CASE("availability without trips gives rows from the polls, but no check, plan or other method") {
  const shell user;
  write_polls(user);
  const outcome result = user.run("flipq estimate --status polls.csv --output -");
  REQUIRE(result.status == 0);
  CHECK(records_of(result.out).at(8).at("method") == "polls");
  CHECK(records_of(result.out).at(8).at("status") == "from_polls");
  CHECK_THAT(user.run("flipq estimate polls.csv --report out.html").out, ContainsSubstring("between polls"));
  for (const char* call : {"check polls.csv", "plan polls.csv --fleet 9", "estimate polls.csv --method newton"}) {
    const outcome refusal = user.run(std::string("flipq ") + call);
    CHECK(refusal.status != 0);
    CHECK_THAT(refusal.err, ContainsSubstring("needs trips"));
  }
}

TEST_CASE("units too small to estimate give a warning, and too many a refusal that names the limit") {
  const shell user;
  std::string trips = "started_at,ended_at,start_station_id,end_station_id\n";
  for (int unit = 0; unit < 20'001; ++unit) {
    trips += "2024-04-01 08:00:01,2024-04-01 08:10:02,s" + std::to_string(unit) + ",s0\n";
  }
  user.write("many.csv", trips);
  CHECK_THAT(user.run("head -n 50 many.csv | flipq estimate -").err,
             ContainsSubstring("too small to estimate: 49 of 49"));
  const outcome refusal = user.run("flipq estimate many.csv --method all");
  CHECK(refusal.status == 1);
  CHECK_THAT(refusal.err, ContainsSubstring("2,400,120 rows, and the limit is 2,400,000"));
}

}  // namespace commands_test
