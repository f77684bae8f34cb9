"""Runs commands in turn, and records each run's time and peak memory."""

import contextlib
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

Command = Sequence[str | Path]


class Failed(Exception):
    """A command could not start, or ended with an error."""


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str
    refusal: str = ""


@dataclass(frozen=True)
class Cap:
    """Past either, a run is ended. The memory is what is resident, and is watched only where there is a /proc."""
    megabytes: float
    seconds: float


class Watch(threading.Thread):
    """A limit on the address space would do instead, but it changes how flipq allocates, and so its time."""

    def __init__(self, pid: int, cap: Cap) -> None:
        super().__init__(daemon=True)
        self.pid, self.cap = pid, cap
        self.done = threading.Event()
        self.verdict = ""

    def resident_megabytes(self) -> float:
        try:
            return int(Path(f"/proc/{self.pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
        except OSError:
            return 0

    def run(self) -> None:
        deadline = time.monotonic() + self.cap.seconds
        while not self.verdict and not self.done.wait(0.05):
            if self.resident_megabytes() > self.cap.megabytes:
                self.verdict = f"passed the cap of {self.cap.megabytes:.0f} MB"
            elif time.monotonic() > deadline:
                self.verdict = f"passed the cap of {self.cap.seconds:.0f} s"
        if self.verdict:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)


def run(command: Command, cap: Cap | None = None, refusal: str = "") -> Run:
    """An error whose message has the word `refusal` is an outcome, and no failure.

    The peak memory is never below this script's own, about 20 MB, which a child inherits at its start."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        try:
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
        except OSError as error:
            raise Failed(f"{command[0]}: {error.strerror}") from error
        watch = Watch(process.pid, cap or Cap(0, 0))
        if cap:
            watch.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        watch.done.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if watch.verdict:
            raise Failed(f"{Path(command[0]).name} {watch.verdict}")
        last_lines = errors.read().decode(errors="replace").strip().splitlines()[-2:]
        refused = process.returncode in (1, 2) and refusal and last_lines and refusal in last_lines[-1]
        if process.returncode != 0 and not refused:
            raise Failed(f"{Path(command[0]).name} ended with status {process.returncode}: {' '.join(last_lines)}")
        bytes_per_unit = 1 if sys.platform == "darwin" else 1024
        return Run(seconds, usage.ru_maxrss * bytes_per_unit / 1e6, output.read().decode(errors="replace"),
                   last_lines[-1] if refused else "")


@dataclass
class Job:
    name: str
    command: Command
    optional: bool = False  # A failure skips the job, rather than ending the benchmark.
    times_itself: bool = False  # It prints its own time in seconds, which leaves out its start-up.
    cap: Cap | None = None
    refusal: str = ""  # See run().
    skipped: str = ""  # Why it has no figures.
    runs: list[Run] = field(default_factory=list)

    def run_once(self) -> None:
        if self.skipped:
            return
        try:
            result = run(self.command, self.cap, self.refusal)
        except Failed as error:
            if not self.optional:
                raise
            self.skipped = str(error)
            return
        if self.times_itself:
            result = Run(float(result.output), result.megabytes, result.output)
        self.runs.append(result)
        print(f"  {self.name}: {duration(result.seconds)}", file=sys.stderr)

    @property
    def seconds(self) -> float:
        return statistics.median(each.seconds for each in self.runs)

    @property
    def megabytes(self) -> float:
        return max(each.megabytes for each in self.runs)

    def figures(self) -> list[str]:
        """The cells under FIGURES."""
        if self.skipped:
            return ["skipped", "", ""]
        times = [each.seconds for each in self.runs]
        return [duration(self.seconds), f"{duration(min(times))} to {duration(max(times))}", f"{self.megabytes:.0f} MB"]


FIGURES = ["Median time", "Range", "Peak memory"]


def run_in_turn(jobs: Sequence[Job], rounds: int) -> None:
    """Taking turns spreads a drift in the machine's speed over all the jobs."""
    for number in range(1, rounds + 1):
        print(f"Round {number} of {rounds}", file=sys.stderr)
        for job in jobs:
            job.run_once()


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("us", 1e-6)):
        if seconds >= size:
            break
    value = seconds / size
    return f"{value:.{0 if value >= 100 else 1 if value >= 10 else 2}f} {unit}"


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """As Markdown, which also reads well in a terminal."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    print()
    for row in (header, ["-" * width for width in widths], *rows):
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths)) + " |")
