"""Each kind of export that operators publish, written small, through the whole program."""
import gzip
import json
import unittest

from download import DownloadTest, zipped

MODERN = "ride_id,started_at,ended_at,start_station_id,end_station_id,start_lat,start_lng,end_lat,end_lng\n"
PLAIN = "started_at,ended_at,start_station_id,end_station_id\n"
TEN_IN_OSLO = 1718265600  # on 13 June 2024

# Each has a trip from 081 that starts between 08:00 and 09:00 on 1 March 2024, and something that shows the date.
LAYOUTS = {
    "day first, minutes only, the end before the start":
        "Rental Id,End Date,EndStation Id,Start Date,StartStation Id\n"
        "1,01/03/2024 08:40,7,01/03/2024 08:30,081\n2,13/03/2024 08:40,081,13/03/2024 08:30,7\n",
    "month first, with milliseconds":
        "Duration,Start date,End date,Start station number,End station number\n"
        "600000,3/1/2024 8:30,3/1/2024 8:40,081,7\n600000,3/13/2024 8:30,3/13/2024 8:40,7,081\n",
    "month first, as only the durations show":
        "duration,start_time,end_time,start_station_id,end_station_id\n"
        "600,3/1/2024 8:30,3/1/2024 8:40,081,7\n1200,3/2/2024 23:50,3/3/2024 0:10,7,081\n",
    "a spreadsheet's AM and PM, with no day above 12":
        "starttime,stoptime,start station id,end station id\n"
        "3/1/24 8:30 AM,3/1/24 8:40 AM,081,7\n3/2/24 11:50 PM,3/3/24 12:10 AM,7,081\n",
    "Spanish, with the date and time apart":
        "Ciclo_Estacion_Retiro,Fecha_Retiro,Hora_Retiro,Ciclo_Estacion_Arribo,Fecha_Arribo,Hora_Arribo\n"
        "081,2024-03-01,08:30:57.400000,7,2024-03-01,08:40:53\n",
    "newest first":
        "Departure,Return,Departure station id,Return station id\n"
        "2024-03-02T08:30:00,2024-03-02T08:40:00,007,081\n2024-03-01T08:30:00,2024-03-01T08:40:00,081,007\n",
    "as R writes it":
        '"","starttime","stoptime","start.station.id","end.station.id"\n'
        '"1","2024-03-01 08:30:16.0970","2024-03-01 08:40:39.3880","081","7"\n',
    "a duration and no end": "start_ts,duration,start_station,end_station\n2024-03-01 08:30:04,618,081,7\n",
}


def feed(time: int, name: str, items: list[dict[str, object]]) -> str:
    return json.dumps({"last_updated": time, "version": "2.3", "data": {name: items}})


class Exports(DownloadTest):
    def test_layouts(self) -> None:
        for name, text in LAYOUTS.items():
            with self.subTest(name):
                found = self.estimate("-", "--from", "2024-03-01", "--to", "2024-03-01", piped=text.encode())
                self.assertEqual(self.expect(found, 0, "skipped 0").pick_ups(), {("081", "08:00"): 1})

    def test_utc_that_is_not_marked(self) -> None:
        name = self.write("trips.csv", PLAIN + "2024-06-13 08:01:07,2024-06-13 08:12:31,A,B\n")
        found = self.expect(self.estimate(name, "--utc", "--time-zone", "Europe/Oslo"), 0)
        self.assertEqual(found.pick_ups(), {("A", "10:00"): 1})

    def test_ends_on_another_clock(self) -> None:
        rows = "".join(f"2024-06-13 08:{i // 4:02}:{i % 59:02},2024-06-13 09:{i // 4 + 5:02}:{i % 59:02},A,A,300\n"
                       for i in range(200))
        name = self.write("trips.csv", PLAIN.rstrip() + ",duration_sec\n" + rows)
        self.expect(self.estimate(name), 0, "on another clock", "--column duration=NAME")
        found = self.expect(self.estimate(name, "--column", "duration=duration_sec"), 0)
        self.assertNotIn("on another clock", found.messages)
        # The starts, and so the covered time, stop at 08:50. The 20 rides from 08:45 on end after that.
        self.assertEqual([row["drop_offs"] for row in found.rows if row["window"] == "08:00-09:00"], ["180"])

    def test_unsorted_zip_with_litter_and_unknown_ends(self) -> None:
        rows = ("a,2024-03-10 09:00:00,2024-03-10 09:10:00,A,,40.71,-74.03,,\n"
                "b,2024-03-10 01:55:00,2024-03-10 03:05:00,A,B,40.71,-74.03,40.72,-74.04\n"
                "c,2024-03-10 07:00:00,2024-03-10 07:10:00,,A,,,40.71,-74.03\n"
                "d,2024-03-10 08:00:00,2024-03-10 08:10:00,,,,,,\n")
        name = self.write("month.zip", zipped({"month.csv": MODERN + rows, "__MACOSX/._month.csv": b"\0\5\26\7"}))
        found = self.expect(self.estimate(name, "--time-zone", "America/New_York"), 0, "3 trips from 4 rows")
        self.assertEqual(found.pick_ups(), {("A", "01:00"): 1, ("A", "09:00"): 1})
        self.assertEqual(found.total("drop_offs"), 1)
        self.assertEqual([row["hours"] for row in found.rows if row["window"] == "02:00-03:00"], ["0"])

    def test_month_both_whole_and_in_parts(self) -> None:
        rows = [f"r{i},2024-03-01 08:{i}0:07,2024-03-01 09:00:00,A,B,,,,\n" for i in range(4)]
        parts = zipped({"1.csv": MODERN + "".join(rows[:2]), "2.csv": MODERN + "".join(rows[2:])})
        name = self.write("year.zip", zipped({"march.csv": MODERN + "".join(rows), "parts.zip": parts}))
        self.assertEqual(self.expect(self.estimate(name), 0, "already read").pick_ups(), {("A", "08:00"): 4})

    def test_months_with_and_without_quotes(self) -> None:
        self.write("1.csv.gz", gzip.compress(b'"starttime","stoptime","start station id","end station id","bikeid"\n'
                                             b'"2024-01-31 08:30:00.5","2024-01-31 08:40:00.1","5379.10","38",9\n'))
        self.write("2.csv", "starttime,stoptime,start station id,end station id,bikeid\n"
                            "2024-02-01 08:30:00,2024-02-01 08:40:00,5379.10,38.0,9\n")
        self.assertEqual(self.expect(self.estimate("."), 0, "merged 1 pair").pick_ups(), {("5379.10", "08:00"): 2})

    def test_station_list_in_the_archive(self) -> None:
        name = self.write("both.zip", zipped({"trips.csv": PLAIN + "2024-03-01 08:30,2024-03-01 08:40,5,7\n",
                                              "stations.csv": "id,name,dpcapacity\n5,Quay,23\n7,Mill,11\n"}))
        found = self.expect(self.estimate(name), 0, "matched 2 of")
        self.assertEqual((found.values("capacity"), found.values("capacity_source")), ({"23"}, {"given"}))

    def test_status_by_short_name_in_epoch_time(self) -> None:
        station: dict[str, object] = {"station_id": "f3-9c", "short_name": "A", "capacity": 12}
        poll: dict[str, object] = {"station_id": "f3-9c", "num_bikes_available": 3}
        files = [self.write("trips.csv", PLAIN + "2024-06-13 10:01:07,2024-06-13 10:12:31,A,A\n"),
                 "--stations", self.write("list.json", feed(TEN_IN_OSLO, "stations", [station])),
                 "--status", self.write("poll.json", feed(TEN_IN_OSLO, "stations", [poll])),
                 self.write("polls.csv", f"last_updated,short_name,num_bikes_available\n{TEN_IN_OSLO},A,3\n")]
        self.expect(self.estimate(*files), 2, "--time-zone")
        self.expect(self.estimate(*files, "--time-zone", "Europe/Oslo"), 0, "by short_name", "availability: 1 poll ")

    def test_utc(self) -> None:
        name = self.write("trips.csv", PLAIN + "2024-12-01 07:30:00.1+00:00,2024-12-01 07:40:00.2+00:00,A,B\n")
        self.assertEqual(self.expect(self.estimate(name), 0, "in UTC").pick_ups(), {("A", "07:00"): 1})
        self.assertEqual(self.estimate(name, "--time-zone", "Europe/Oslo").pick_ups(), {("A", "08:00"): 1})

    def test_rounded_coordinates_and_a_negative_duration(self) -> None:
        name = self.write("trips.csv", MODERN +
                          "a,2024-01-09 08:00:01,2024-01-09 08:10:00,A,,41.9012,-87.6345,41.9,-87.7\n"
                          "b,2024-01-09 08:05:01,2024-01-09 08:15:00,,,41.93,-87.64,41.92,-87.65\n"
                          "c,2024-01-09 08:20:01,2024-01-09 08:19:00,A,A,41.9012,-87.6345,41.9012,-87.6345\n")
        self.assertEqual(self.expect(self.estimate(name), 0, "an end before its start").total("pick_ups"), 1)
        by_cell = self.expect(self.estimate(name, "--grid", "800"), 0, "coarser than the cell")
        self.assertEqual(by_cell.total("pick_ups"), 2)

    def test_dates_that_read_both_ways(self) -> None:
        name = self.write("trips.csv", "StartDate;StartTime;StartStationId;EndDate;EndTime;EndStationId;Duration\n"
                                       "01/07/16;6:00:03;42;01/07/16;6:10:09;28;10,1\n")
        self.expect(self.estimate(name), 2, "--date-order")
        self.assertEqual(self.estimate(name, "--date-order", "dmy", "--from", "2016-07-01").total("pick_ups"), 1)

    def test_times_without_date_and_hour(self) -> None:
        self.expect(self.estimate(self.write("t.csv", PLAIN + "09:09.7,12:30.9,A,B\n")), 1, "lost their date and hour")

    def test_quarter_hours_and_coordinates_alone(self) -> None:
        rows = [f"2024-08-01,{hour}:{minute},2024-08-01,24:00,38.252,-85.754,38.253,-85.754\n"
                for hour in range(16, 24) for minute in ("00", "15", "30", "45")]
        header = "StartDate,StartTime,EndDate,EndTime,StartLatitude,StartLongitude,EndLatitude,EndLongitude\n"
        name = self.write("trips.csv", header + "".join(rows))
        self.expect(self.estimate(name), 2, "--grid")
        found = self.expect(self.estimate(name, "--grid", "800"), 0, "too coarse")
        self.assertEqual((found.total("pick_ups"), found.values("demand_per_hour")), (32, {""}))

    def test_header_alone(self) -> None:
        empty = self.write("empty.csv", PLAIN)
        self.expect(self.estimate(empty), 1, "no rows")
        other = self.write("trips.csv", PLAIN + "2024-03-01 08:30,2024-03-01 08:40,A,B\n")
        self.expect(self.estimate(empty, other), 0, "warning: empty.csv has a header but no rows")

    def test_idle_vehicles_with_jitter_and_a_gap(self) -> None:
        for poll in [*range(8), *range(16, 20)]:
            latitudes = [59.91, 59.91 if poll < 3 else 59.93, 59.95 if poll < 10 else 59.97]
            self.write(f"{poll}.json", feed(TEN_IN_OSLO + 300 * poll, "bikes", [
                {"bike_id": i, "lat": lat + poll % 3 * 1e-4, "lon": 10.75} for i, lat in enumerate(latitudes)]))
        found = self.estimate(".", "--grid", "800", "--time-zone", "Europe/Oslo")
        self.expect(found, 0, "ids are stable", "1 move during gaps")
        self.assertEqual([(hour, count) for (_, hour), count in found.pick_ups().items()], [("10:00", 1)])
        self.assertEqual(found.values("capacity"), {"2"})


if __name__ == "__main__":
    unittest.main()
