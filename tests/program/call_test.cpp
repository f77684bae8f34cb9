// Exit statuses, messages, and what happens to files.
#include "shell.hpp"

#include "support/catch.hpp"

#include <csignal>

TEST_CASE("help and the version go to standard output") {
  const shell user;
  for (const char* command :
       {"flipq --help", "flipq estimate --help", "flipq demo -h", "flipq check -h", "flipq plan -h"}) {
    const outcome help = user.run(command);
    CHECK(help.status == 0);
    CHECK_THAT(help.out, ContainsSubstring("Examples:"));
    CHECK(widest_line(help.out) <= 80);
    CHECK(help.err.empty());
  }
  CHECK(user.run("flipq --version").out.starts_with("flipq "));
}

TEST_CASE("a wrong call gives status 2 and names the option") {
  const shell user;
  for (const std::string option : {"--method best",
                                   "--days mondays",
                                   "--window 8-9",
                                   "--window 08:00-08:00",
                                   "--window 08:60-09:00",
                                   "--window 24:00-01:00",
                                   "--window 23:00-24:01",
                                   "--from 2024-02-30",
                                   "--to 1/4/2024",
                                   "--exclude-date x",
                                   "--from 2024-04-03 --to 2024-04-02",
                                   "--capacity 0",
                                   "--capacity 2.5",
                                   "--grid 0",
                                   "--grid nan",
                                   "--threads 0",
                                   "--min-duration=-1",
                                   "--column start_time",
                                   "--column begin=x",
                                   "--date-order ymd",
                                   "--output out.xlsx",
                                   "--output trips.csv",
                                   "--output ''",
                                   "--report out.pdf",
                                   "--time-zone Mars/Olympus",
                                   "--colour"}) {
    CAPTURE(option);
    const outcome result = user.run("flipq estimate trips.csv " + option);
    CHECK(result.status == 2);
    CHECK(result.out.empty());
    CHECK_THAT(result.err, ContainsSubstring(option.substr(0, option.find_first_of(" ="))));
  }
  CHECK(user.run("flipq").status == 2);
  CHECK(user.run("flipq estimate").status == 2);
  CHECK(user.file_count() == 1);
}

TEST_CASE("an unwritable output fails before any input is read") {
  const shell user;
  for (const std::string option : {"--output absent/out.csv", "--report absent/out.html"}) {
    const outcome result = user.run("flipq estimate missing.csv " + option);
    CHECK(result.status == 1);
    CHECK_THAT(result.err, ContainsSubstring("cannot write absent/out."));
  }
}

TEST_CASE("a run that fails or is cut short leaves the old files, and no others") {
  const shell user;
  user.write("out.csv", "old");
  user.write("out.html", "old");
  SECTION("unusable input") {
    const outcome result = user.run("flipq estimate missing.csv --output out.csv --report out.html");
    CHECK(result.status == 1);
    CHECK_THAT(result.err, ContainsSubstring("missing.csv"));
  }
  SECTION("no room to write") {
    const outcome result = user.run("ulimit -f 8; flipq estimate trips.csv --output out.csv");
    CHECK(result.status == 1);
    CHECK_THAT(result.err, ContainsSubstring("cannot write out.csv"));
  }
  SECTION("a signal while reading") {
    // Opening a pipe waits for its other end, so the program has started to read.
    const outcome result = user.run(
        "mkfifo in; flipq estimate in --output out.csv --report out.html & exec 3>in; rm in; kill $!; wait $!");
    CHECK(result.status == 128 + SIGTERM);
  }
  SECTION("a signal while writing") {
    const outcome result = user.run(
        "mkfifo pipe; flipq demo --method all --output - --report out.html >pipe & exec 3<pipe; rm pipe;"
        "head -c 4 <&3 >/dev/null; ls -A; kill $!; wait $!");
    CHECK_THAT(result.out, ContainsSubstring(".tmp"));
    CHECK(result.status == 128 + SIGTERM);
  }
  SECTION("a reader that leaves") {
    // The table is larger than a pipe holds, so the program is still writing when its reader leaves.
    CHECK(user.run("flipq demo --method all --output - --report out.html | head -c 4").out == "unit");
  }
  CHECK(user.read("out.csv") == "old");
  CHECK(user.read("out.html") == "old");
  CHECK(user.file_count() == 3);
}

TEST_CASE("an option that the data needs gives status 2, and its name") {
  const shell user;
  user.write("dates.csv", "started_at,ended_at,start_station_id,end_station_id\n01/07/16 08:00,01/07/16 08:10,A,B\n");
  user.write("free.csv",
             "started_at,ended_at,start_lat,start_lng,end_lat,end_lng\n"
             "2024-04-01 08:00:01,2024-04-01 08:10:02,50.1234,8.1234,50.1345,8.1345\n");
  user.write("polls.csv", "time,station_id,num_bikes_available\n1712044800,001,3\n");
  const auto check = [&](const std::string& call, const std::string& option, const std::string& value) {
    CAPTURE(call);
    const outcome without = user.run("flipq estimate " + call);
    CHECK(without.status == 2);
    CHECK_THAT(without.err, ContainsSubstring(option));
    CHECK(user.run("flipq estimate " + call + ' ' + option + ' ' + value).status == 0);
  };
  check("dates.csv", "--date-order", "dmy");
  check("free.csv", "--grid", "800");
  check("trips.csv --status polls.csv", "--time-zone", "Europe/Oslo");
}

TEST_CASE("too little data gives the counts and the reason, and is no error") {
  const outcome result = shell().run("head -n 4 trips.csv | flipq estimate - --output -");
  CHECK(result.status == 0);
  CHECK(column_sum(records_of(result.out), "pick_ups") == 3);
  CHECK_THAT(result.err, ContainsSubstring("stock method gives no estimate (stray_unit)"));
}

TEST_CASE("a closed standard output is an error") {
  CHECK(shell().run("flipq estimate trips.csv --method busy-time >&-").status == 1);
}

TEST_CASE("skipped rows are counted on standard error, with the place of the first") {
  const shell user;
  const outcome result = user.run("echo 'never,never,001,002,x' >> trips.csv; flipq estimate trips.csv --output o.csv");
  CHECK(result.status == 0);
  CHECK(result.out.empty());
  CHECK_THAT(result.err, ContainsSubstring("skipped 1 row: ") &&
                             ContainsSubstring("trips.csv, line " + std::to_string(user.trips + 2)));
}

TEST_CASE("only a steady-state method warns of short windows") {
  const shell user;
  const auto messages = [&](const std::string& method) {
    return user.run("flipq estimate trips.csv --method " + method).err;
  };
  CHECK_THAT(messages("one-sided"), ContainsSubstring("warning: one-sided assumes a steady state"));
  CHECK_THAT(messages("busy-time"), !ContainsSubstring("steady state"));
  CHECK_THAT(messages("stock"), !ContainsSubstring("warning"));
}

TEST_CASE("dates outside the data give empty rates and a warning") {
  const outcome result = shell().run("flipq estimate trips.csv --from 2025-01-01 --output -");
  CHECK(result.status == 0);
  CHECK_THAT(result.err, ContainsSubstring("leave no day: the data runs from 2024-04-01 to 2024-04-07"));
  const record first = records_of(result.out).at(0);
  CHECK(first.at("status") == "not_covered");
  CHECK(first.at("observed_per_hour").empty());
}
