"""Runs the benchmark command on a tiny city. Nothing here depends on how fast anything is.

usage: benchmark_test.py FOLDER_OF_BUILT_PROGRAMS
"""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

BENCHMARK = Path(__file__).resolve().parents[2] / "examples/benchmarks/benchmark.py"
PROGRAMS = Path(sys.argv[1])


class BenchmarkTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def city(self, months: int) -> Path:
        path = self.folder / f"months-{months}.csv"
        path.write_bytes(subprocess.check_output([PROGRAMS / "flipq-bench-city", str(months), "2"]))
        return path

    def benchmark(self, *arguments: str | Path, status: int = 0) -> str:
        result = subprocess.run([sys.executable, "-B", BENCHMARK, *arguments, "--runs", "1", "--bin", PROGRAMS,
                                 "--reference", self.folder], capture_output=True, text=True)
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stdout if status == 0 else result.stderr

    def test_a_peer_that_is_absent_or_fails_is_skipped(self) -> None:
        (self.folder / "reference.py").write_text("raise SystemExit('no pandas here')")
        output = self.benchmark("peers", self.city(1), "--python", sys.executable)
        self.assertRegex(output, r"Skipped SciPy: there is no .*paper\.py")
        self.assertRegex(output, r"Skipped pandas stock: .*no pandas here")
        self.assertRegex(output, r"\| stock +\| pandas stock +\| skipped +\| 20x +\| \d+ MB")

    def test_growth_is_measured_from_the_smallest_file(self) -> None:
        output = self.benchmark("scaling", self.city(2), self.city(1), "--method", "one-sided")
        self.assertRegex(output, r"months-1\.csv .*\| 1\.00x +\| 1\.00x +\| 1\.00x +\|\n.*months-2\.csv")

    def test_each_cost_has_its_row(self) -> None:
        output = self.benchmark("costs", "--shrink", "1000", "--grid", self.city(1))
        self.assertRegex(output, r"\| 300 trips, 2 stations, 730 days +\| memory \| +\| \d+ MB +\| 300 MB")
        self.assertRegex(output, r"\| 3,000 trips, 2 stations, 73 days +\| time +\| 300 trips, .*\dx +\| 11.00x")
        self.assertRegex(output, r"\| cells of 1 m +\| memory")

    def test_a_run_past_its_cap_is_ended(self) -> None:
        script = ("from measure import *; "
                  "run([sys.executable, '-c', 'import signal; signal.pause()'], Cap(megabytes=1, seconds=1))")
        result = subprocess.run([sys.executable, "-B", "-c", script], cwd=BENCHMARK.parent, capture_output=True)
        self.assertIn(b"passed the cap", result.stderr)

    def test_threads_are_compared(self) -> None:
        self.assertIn("give the same table", self.benchmark("threads", self.city(1), "--method", "one-sided"))

    def test_a_run_of_flipq_that_fails_is_not_timed(self) -> None:
        path = self.folder / "empty.csv"
        path.write_text("started_at,ended_at,start_station_id,end_station_id\n")
        self.assertIn("flipq ended with status 1", self.benchmark("threads", path, status=1))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
