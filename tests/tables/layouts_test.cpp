#include "reading.hpp"
#include "support/catch.hpp"

#include <map>
#include <string>
#include <vector>

using namespace reading;

TEST_CASE("each kind of layout gives the same trip") {
  // From station 081 on 25 March 2024 at 08:30 to station 7, ten minutes later.
  const std::string text = GENERATE(
      "ride_id,rideable_type,started_at,ended_at,start_station_name,start_station_id,end_station_name,end_station_id\n"
      "F3,electric_bike,2024-03-25 08:30:00,2024-03-25 08:40:00,Quay,081,Mill,7",
      "\"\",\"tripduration\",\"starttime\",\"stoptime\",\"start.station.id\",\"end.station.id\",\"bikeid\"\n"
      "\"1\",600,\"2024-03-25 08:30:00.0000\",\"2024-03-25 08:40:00.0000\",\"081\",\"7\",12",
      "Rental Id,Duration,Bike Id,End Date,EndStation Id,EndStation Name,Start Date,StartStation Id,StartStation Name\n"
      "5,600,12,25/03/2024 08:40,7,\"Mill, East\",25/03/2024 08:30,081,Quay",
      "Duration,Start date,End date,Start station number,Start station,End station number,End station,Bike number\n"
      "600000,3/25/2024 8:30,3/25/2024 8:40,081,Quay,7,Mill,W1",
      "trip_id,starttime,stoptime,from_station_id,to_station_id\n1,3/25/24 8:30 AM,3/25/24 8:40 AM,081,7",
      "Departure,Return,Departure station id,Return station id,Covered distance (m),Duration (sec.)\n"
      "2024-03-25T08:30:00,2024-03-25T08:40:00,081,7,900,600",
      "Bici,Ciclo_Estación_Retiro,Fecha_Retiro,Hora_Retiro,Ciclo_EstacionArribo,Fecha Arribo,Hora_Arribo\n"
      "12,081,25/03/2024,8:30:00,7,25/03/2024,8:40:00",
      "fecha;idBike;trip_minutes;unlock_date;locktype;lock_date;station_unlock;dock_unlock;station_lock;dock_lock\n"
      "2024-03-25;12;10,0;2024-03-25T08:30:00;STATION;2024-03-25T08:40:00;081;3;7;4",
      "TripId,Bike,CheckoutKioskName,ReturnKioskName,CheckoutDateLocal,ReturnDateLocal,CheckoutTimeLocal,"
      "ReturnTimeLocal\n"
      "1,12,081,7,2024-03-25,2024-03-25,08:30:00,08:40:00",
      "Checkout Date,Checkout Time,Checkout Kiosk ID,Return Kiosk ID,Trip Duration "
      "Minutes\n03/25/2024,8:30:00,081,7,10",
      "STARTSTATIONNAME,STARTSTATIONARRONDISSEMENT,ENDSTATIONNAME,STARTTIMEMS,ENDTIMEMS\n081,X,7,1711355400000,"
      "1711356000000",
      "start_date,emplacement_pk_start,end_date,emplacement_pk_end\n2024-03-25 08:30,081,2024-03-25 08:40,7",
      "Ausleihzeit;Rückgabezeit;Ausleihstation;Rückgabestation\n25.03.2024 08:30;25.03.2024 08:40;081;7",
      "Date de départ;Station de départ;Date d'arrivée;Station d'arrivée\n25/03/2024 08:30;081;25/03/2024 08:40;7",
      "bike_num,start_time,end_time,rental_place,return_place\n12,2024-03-25 08:30,2024-03-25 08:40,081,7",
      "자전거번호,대여일시,대여 대여소번호,반납일시,반납대여소번호\nSPB-1,2024-03-25 08:30:00,081,2024-03-25 "
      "08:40:00,7",
      "01 - Rental Details Local Start Time,01 - Rental Details Local End Time,03 - Rental Start Station ID,"
      "02 - Rental End Station ID,User Type\n2024-03-25 08:30,2024-03-25 08:40,081,7,Member",
      "Start Date,Start Station,Start Terminal,End Date,End Station,End Terminal\n"
      "2024-03-25 08:30,5 Quay St,081,2024-03-25 08:40,Mill,7",
      "Start Time and Date,Stop Time and Date,strt_statn,end_statn\n2024-03-25 08:30,2024-03-25 08:40,081,7",
      "Mietbeginn;Mietende;Start-Stations-ID;Ziel-Stations-ID\n25.03.2024 08:30;25.03.2024 08:40;081;7",
      "Fecha y hora de inicio,Fecha y hora de fin,Origen_Id,Destino_Id\n25/03/2024 08:30,25/03/2024 08:40,081,7",
      "Время начала;Время окончания;Станция начала;Станция окончания\n25.03.2024 08:30;25.03.2024 08:40;081;7",
      "開始日時,終了日時,貸出ポート,返却ポート\n2024年3月25日 08:30,2024年3月25日 08:40,081,7",
      "start_date,start_time,end_date,end_time,from,to\n2024-03-25,1899-12-30 08:30,2024-03-25,1899-12-30 08:40,081,7",
      "start_time,end_time,from_id,from_name,to_id,to_name\n2024-03-25 08:30,2024-03-25 08:40,,081,,7",
      "start_ts,duration,start_station,end_station\n2024-03-25 08:30:00,600,081,7",
      "start,from,to,ride_duration\n2024-03-25 08:30:00,081,7,0:10:00",
      "date,start time,end time,origin,destination\n2024-03-25,08:30,08:40,081,7",
      "start_time_utc,start_time_local,end_time_local,from,to\n2024-03-25 07:30,2024-03-25 08:30,2024-03-25 "
      "08:40,081,7");
  CAPTURE(text);
  const auto city = read(text).city;
  CHECK(city.ids() == std::vector<std::string>{"081", "7"});
  CHECK(city.at("081").pick_ups == std::vector{at(2024, 3, 25, 8, 30)});
  CHECK(city.at("7").drop_offs == std::vector{at(2024, 3, 25, 8, 40)});
}

TEST_CASE("only a trip table is taken for one") {
  const flipq::io::detail::trip_loader loader({}, {});
  const auto accepts = [&](const std::string& text) {
    return loader.accepts(flipq::io::detail::table(flipq::io::text_source("t", text)));
  };
  CHECK(accepts(plain_header));
  CHECK_FALSE(accepts("id,name,latitude,longitude,capacity,start_date,end_date\n1,Quay,59.9,10.7,20,2020-01-01,\n"));
  CHECK_FALSE(accepts("last_updated,station_id,num_bikes_available\n1711377000,1,4\n"));
  CHECK_FALSE(accepts("Trips from March to May.\n"));
}

TEST_CASE("--column settles what the names do not") {
  const std::string text = "t0,t1,here,there\n2024-03-25 08:30,2024-03-25 08:40,A,B\n";
  CHECK_THAT(question_from([&] { read(text); }), ContainsSubstring("--column start_time=NAME"));
  flipq::io::read_options options{
      .columns = {{"start_time", "T0"}, {"end_time", "t1"}, {"start_unit", "here"}, {"end_unit", "4"}}};
  const auto data = read(text, options);
  CHECK(data.city.at("B").drop_offs.size() == 1);
  CHECK_THAT(all_of(data.summary.notes), ContainsSubstring("end_unit=\"there\""));
  options.columns["vehicle"] = "absent";
  CHECK_THAT(question_from([&] { read(text, options); }), ContainsSubstring("no trip file has such a column"));
  options.columns["colour"] = "t0";
  CHECK_THAT(question_from([&] { read(text, options); }), ContainsSubstring("no role \"colour\""));
}

TEST_CASE("two columns that could both be right are left to the user") {
  const std::string text =
      "start_time,end_time,from_station_id,start_station_id,end_station_id\n1711377000,1711377600,A,B,C";
  CHECK_THAT(question_from([&] { read(text); }), ContainsSubstring("--column start_unit="));
}

TEST_CASE("times that have lost a part are refused") {
  CHECK_THROWS_WITH(read(plain_header + "09:09.7,12:30.9,A,B\n"), ContainsSubstring("lost their date and hour"));
  CHECK_THROWS_WITH(read(plain_header + "09:09,12:30,A,B\n"), ContainsSubstring("have no date"));
  CHECK_THROWS_WITH(read(plain_header + "2024-03-25,2024-03-25,A,B\n"), ContainsSubstring("no time of day"));
  CHECK_THROWS_WITH(read("Departure,Return,from,to\n45376.61,45376.62,A,B\n"), ContainsSubstring("day numbers"));
  std::string rows;
  for (int hour = 1; hour <= 12; ++hour) {
    rows += "2024-03-25 " + std::to_string(hour) + ":00,2024-03-25 " + std::to_string(hour) + ":10,A,B\n";
  }
  CHECK_THAT(all_of(read(plain_header + rows).summary.warnings), ContainsSubstring("lost AM and PM"));
}

TEST_CASE("dates that stand in for none are not taken for real ones") {
  for (const std::string day : {"1899-12-30", "1970-01-01", "2567-03-25"}) {
    std::string text = plain_header;
    text.append(day).append(" 08:30,").append(day).append(" 08:40,A,B\n");
    CHECK_THROWS_WITH(read(text), ContainsSubstring("the dates are lost or of another calendar"));
  }

  const std::string text = "start_date,start_time,duration,from,to\n2024-03-25,2025-01-09 08:30,600,A,B\n";
  CHECK_THAT(question_from([&] { read(text); }), ContainsSubstring("--column start_date=NAME"));
  const auto start_with = [&](const std::map<std::string, std::string>& columns) {
    return read(text, {.columns = columns}).city.at("A").pick_ups.at(0);
  };
  CHECK(start_with({{"start_time", "2"}}) == at(2025, 1, 9, 8, 30));
  CHECK(start_with({{"start_time", "2"}, {"start_date", "1"}}) == at(2024, 3, 25, 8, 30));
}

TEST_CASE("a cell is named after a station in it") {
  const auto data = read(
      "start_time,end_time,start_name,start_lat,start_lon,end_name,end_lat,end_lon\n"
      "2024-03-25 08:30,2024-03-25 08:40,Quay,48.2011,16.3712,,48.2311,16.3712\n",
      {.grid_metres = 800});
  CHECK(data.places.at(0).name == "near Quay");
  CHECK(data.places.at(1).name.empty());
}

TEST_CASE("a table without rows fails alone, and is a warning among others") {
  CHECK_THROWS_WITH(read(plain_header), ContainsSubstring("no rows"));
  CHECK_THROWS_WITH(read(""), ContainsSubstring("empty"));
  CHECK_THROWS_WITH(read(plain_rows(3), {.columns = {{"start_time", "1"}}}),
                    ContainsSubstring("no row of column names to tell end_time"));
  const auto data = load_tables({plain_header, plain_header + plain_rows(2)}).data;
  CHECK(data.summary.trips == 2);
  CHECK_THAT(all_of(data.summary.warnings), ContainsSubstring("1.csv has a header but no rows"));
}

TEST_CASE("coordinates alone need a grid") {
  const std::string header =
      "StartDate,StartTime,EndDate,EndTime,StartLatitude,StartLongitude,EndLatitude,EndLongitude\n";
  const std::string text = header +
                           "2024-03-25,23:45,2024-03-25,24:00,48.2011,16.3712,48.2311,16.3712\n"
                           "2024-03-25,08:00,2024-03-25,08:15,48.2011,16.3712,0,0\n"
                           "2024-03-25,09:00,2024-03-25,09:15,48.2011,16.3712,16.3712,48.2311\n";
  CHECK_THAT(question_from([&] { read(text); }), ContainsSubstring("--grid"));
  const auto data = read(text, {.grid_metres = 800});
  const flipq::grid cells(800);
  CHECK(data.city.units.size() == 2);
  CHECK(data.city.at(cells.name(cells.cell_of({48.2011, 16.3712}))).pick_ups.size() == 3);
  CHECK(data.city.at(cells.name(cells.cell_of({48.2311, 16.3712}))).drop_offs ==
        std::vector{at(2024, 3, 26), at(2024, 3, 25, 9, 15)});
  CHECK(tally_of(data.summary.remarks, "swapped").first_line == 4);
  CHECK(tally_of(data.summary.remarks, "0,0").first_line == 3);
  CHECK(data.summary.warnings.empty());

  const std::string rounded = header + "2024-03-25,08:00,2024-03-25,08:15,48.21,16.37,48.2,16.38\n";
  CHECK_THAT(all_of(read(rounded, {.grid_metres = 800}).summary.warnings), ContainsSubstring("coarser than the cell"));
  CHECK(read(rounded, {.grid_metres = 2000}).summary.warnings.empty());
}

TEST_CASE("the trips of a table compose with collect") {
  const auto trips =
      flipq::io::read_trips(flipq::io::text_source("t.csv",
                                                   "start_time,end_time,from,to,bike_id\n2024-03-25 08:30,2024-03-25 "
                                                   "08:40,A,B,7\nbad,,A,B,8\n2024-03-25 09:00,,B,A,7\n"));
  static_assert(std::input_iterator<flipq::io::trip_range::iterator>);
  CHECK(trips.size() == 2);
  CHECK(trips.summary().rows == 3);
  CHECK((*trips.begin()).vehicle == "7");
  const auto city = flipq::collect(trips, flipq::io::trip_fields);
  CHECK(city.at("A").pick_ups == std::vector{at(2024, 3, 25, 8, 30)});
  CHECK(city.at("A").drop_offs.empty());
  CHECK(city.at("B").pick_up_vehicles == city.at("B").drop_off_vehicles);
  CHECK_THROWS_AS(flipq::io::read_trips(flipq::io::text_source("t.csv", ""), {.time_zone = "UTC"}),
                  std::invalid_argument);
}
