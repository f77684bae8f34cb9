"""Files past each limit are refused, and odd ones within the limits are read, under a cap on memory and CPU time."""
import gzip
import json
import resource
import unittest

from download import DownloadTest, Outcome, zipped

MEBIBYTE = 1 << 20
HEADER = b"started_at,ended_at,start_station_id,end_station_id\n"
RIDE = b"2024-03-01 08:30:01,2024-03-01 08:40:00,A,B\n"


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (768 * MEBIBYTE, 768 * MEBIBYTE))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


def bomb(head: bytes, filling: bytes, mebibytes: int) -> bytes:
    """A gzip file may hold any number of members end to end."""
    return gzip.compress(head) + gzip.compress(filling * (MEBIBYTE // len(filling))) * mebibytes


class Limits(DownloadTest):
    def capped(self, content: bytes, *options: str) -> Outcome:
        return self.estimate(self.write("input", content), *options, before=cap)

    def endless(self, head: bytes) -> Outcome:
        """`head`, and then 64 GiB of zero bytes that take no room on disk."""
        with open(self.folder / "input", "wb") as file:
            file.write(head)
            file.truncate(64 << 30)
        return self.estimate("input", before=cap)

    def test_row_length(self) -> None:
        self.expect(self.endless(HEADER + RIDE * 200), 1, "line 202", "limit of 4 MiB")
        self.expect(self.capped(HEADER + RIDE + b'"' + RIDE * 200_000), 1, "line 3", "a quote is never closed")
        self.expect(self.capped(HEADER[:-1] + b",note\n" + RIDE[:-1] + b"," + b"x" * 3 * MEBIBYTE), 0, "1 trip")

    def test_header_length(self) -> None:
        self.expect(self.capped(b"name," * MEBIBYTE + HEADER + RIDE), 1, "first 64 KiB")

    def test_nesting_of_archives(self) -> None:
        content = HEADER + RIDE
        for _ in range(8):
            content = zipped({"inner": content})
        self.expect(self.capped(content), 0, "1 trip")
        self.expect(self.capped(gzip.compress(content)), 1, "deeper than the limit of 8")

    def test_unpacked_size_of_a_file(self) -> None:
        for filling in (b"\n", b",", RIDE):
            with self.subTest(filling):
                self.expect(self.capped(gzip.compress(bomb(HEADER, filling, 4096))), 1, "limit")

    def test_unpacked_size_of_an_archive(self) -> None:
        entry = bomb(HEADER, b" " * 1023 + b"\n", 60)
        self.expect(self.capped(gzip.compress(zipped({f"{i}.csv.gz": entry for i in range(200)}))), 1, "1024 MiB")

    def test_size_of_json(self) -> None:
        self.expect(self.endless(b'{"data":{"bikes":[' + b"0," * 4096), 1, "larger than 128 MiB")

    def test_nesting_of_json(self) -> None:
        self.expect(self.capped(b'{"data":' + b"[" * MEBIBYTE), 1, "nested more than 64 deep")

    def test_stray_dates_among_trips(self) -> None:
        rides = b"".join(b"2024-03-01 08:%02d:07,2024-03-01 09:10:00,A,A\n" % minute for minute in range(60))
        strays = (b"1970-01-01 00:00:00,1970-01-01 00:10:00,A,A\n2099-12-31 08:00:00,2099-12-31 08:10:00,A,A\n"
                  b"2024-03-01 08:30:00,9999-12-31 23:59:59,A,A\n")
        found = self.expect(self.capped(HEADER + strays + rides, "--method", "all"), 0, "2 stray pick-ups")
        self.assertEqual(found.values("hours"), {"0", "1"})

    def test_stray_dates_among_snapshots(self) -> None:
        times = [100_000_000, *range(1718265600, 1718269200, 300), 4_100_000_000]
        polls = [{"last_updated": time, "data": {"bikes": [{"bike_id": 1, "lat": 59 + i // 6 / 100, "lon": 10.7}]}}
                 for i, time in enumerate(times)]
        found = self.expect(self.capped(json.dumps(polls).encode(), "--grid", "800"), 0, "14 snapshots")
        self.assertEqual(found.total("pick_ups"), 2)
        self.assertLess(max(map(float, found.values("hours"))), 1)


if __name__ == "__main__":
    unittest.main()
