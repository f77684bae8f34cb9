// What --help says of each command, beside its options.
#pragma once

namespace program {

struct command_help {
  const char* name;
  const char* purpose;
  const char* footer;
};

inline constexpr const char* main_footer = R"(Examples:
  flipq demo --report demo.html
  flipq estimate trips.zip --days weekdays --output demand.csv
  flipq check trips.zip
  flipq plan trips.zip --days weekdays --fleet 900

"flipq estimate --help" lists the options, and so for each command.)";

inline constexpr command_help estimate_help{"estimate", "Estimate demand from trips or vehicle snapshots", R"(Examples:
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
that must be given.)"};

inline constexpr command_help check_help{"check", "Say how far to trust the estimates for your files", R"(Examples:
  A replay with a known truth, and days left out of the fit:
    flipq check trips.zip
  Also trips alone against the operator's own polls, as a page:
    flipq check trips.csv --stations stations.csv --status polls/ \
      --days weekdays --report trust.html)"};

inline constexpr command_help plan_help{"plan", "Place a fleet where it fails the fewest riders", R"(Examples:
  Where 900 vehicles should stand at 05:00 on a weekday:
    flipq plan trips.zip --stations stations.csv --days weekdays --fleet 900
  The 60 best moves from the stock as it stands, for the afternoon:
    flipq plan trips.zip --now station_status.json --moves 60 \
      --at 14:00 --until 22:00 --output moves.csv)"};

inline constexpr command_help demo_help{"demo", "Try it on a simulated city with known demand", R"(Examples:
  flipq demo
  flipq demo --method all --days weekdays --window 07:00-10:00
  flipq demo --report demo.html)"};

}  // namespace program
