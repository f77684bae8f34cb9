"""flipq against what an analyst would otherwise use: data.table, and the same estimators in pandas and SciPy."""

import itertools
import json
import math
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

from measure import FIGURES, Command, Failed, Job, duration, print_table, run, run_in_turn

HERE = Path(__file__).resolve().parent
FIT_TARGET = 25
FIT_DEMANDS = (115, 155)
WARM_UP_LINES = 20_000


@dataclass(frozen=True)
class Setup:
    programs: Path
    reference: Path
    python: str
    scratch: Path
    rounds: int
    threads: int


def estimate_options(method: str, trips: Path, output: Path) -> Command:
    """The same for flipq and for its Python peer. Only the steady-state methods need a capacity."""
    capacity = [] if method == "stock" else ["--capacity", "25"]
    return ["estimate", trips, "--days", "weekdays", "--method", method, *capacity, "--output", output]


def flipq_command(setup: Setup, method: str, trips: Path, threads: int) -> Command:
    """Writes its table to scratch/THREADS.csv."""
    options = estimate_options(method, trips, setup.scratch / f"{threads}.csv")
    return [setup.programs / "flipq", *options, "--threads", str(threads)]


def absent(path: Path) -> str:
    return "" if path.is_file() else f"there is no {path}; see --reference"


def verdict(ratio: float, target: float) -> str:
    return "met" if ratio >= target else "MISSED"


def compare_fits(setup: Setup) -> None:
    """Each side repeats one two-sided fit in its own process, on the sample that flipq wrote."""
    rows = []
    skipped = absent(setup.reference / "paper.py")
    for demand in FIT_DEMANDS:
        sample = setup.scratch / "sample.txt"
        ours, theirs = [], []
        for _ in range(setup.rounds):
            line = run([setup.programs / "flipq-bench-fit", str(demand), sample]).output
            ours.append(json.loads(line))
            if not skipped:
                try:
                    command: Command = [setup.python, HERE / "peer_fit.py", setup.reference, sample, line]
                    theirs.append(json.loads(run(command).output))
                except Failed as error:
                    skipped = str(error)
        our_time = statistics.median(fit["seconds"] for fit in ours)
        row = [f"One two-sided fit, mu = {demand}", duration(our_time), f"{ours[0]['mu']:.3f}"]
        if skipped:
            rows.append([*row, "skipped", "", "", f"{FIT_TARGET}x", ""])
            continue
        their_time = statistics.median(fit["seconds"] for fit in theirs)
        ratio = their_time / our_time
        agree = math.isclose(ours[0]["mu"], theirs[0]["mu"], rel_tol=1e-3)
        rows.append([*row, duration(their_time), f"{theirs[0]['mu']:.3f}", f"{ratio:.1f}x", f"{FIT_TARGET}x",
                     verdict(ratio, FIT_TARGET) + ("" if agree else ", but the ESTIMATES DIFFER")])
    print_table(["Work", "flipq", "Its mu", "SciPy", "Its mu", "Faster by", "Target", ""], rows)
    if skipped:
        print(f"\nSkipped SciPy: {skipped}")


def reference_job(setup: Setup, method: str, trips: Path) -> Job:
    script = setup.reference / "reference.py"
    options = estimate_options(method, trips, setup.scratch / "peer.csv")
    return Job(f"pandas {method}", [setup.python, script, *options], optional=True, skipped=absent(script))


def warm_up(setup: Setup, trips: Path, is_text: bool) -> None:
    """Brings the file into the page cache, and lets Numba compile the peer before it is timed."""
    run(["wc", "-l", trips])
    small = trips
    if is_text:
        small = setup.scratch / "head.csv"
        with trips.open("rb") as source, small.open("wb") as head:
            head.writelines(itertools.islice(source, WARM_UP_LINES))
    print("Warming up", file=sys.stderr)
    for method in ("two-sided", "stock"):
        reference_job(setup, method, small).run_once()


def compare_files(setup: Setup, trips: Path, columns: str) -> None:
    is_text = trips.suffix.lower() in (".csv", ".tsv", ".txt")
    not_text = "" if is_text else "it needs an uncompressed table"
    lines = Job("wc -l", ["wc", "-l", trips], skipped=not_text)
    fread = Job("fread, four columns", ["Rscript", HERE / "peer_fread.R", trips, str(setup.threads), columns],
                optional=True, times_itself=True, skipped=not_text)
    # The method, its peer, and the targets: times as fast, and peak megabytes.
    targets = [("one-sided", fread, 3, 400),
               ("two-sided", reference_job(setup, "two-sided", trips), 40, 400),
               ("stock", reference_job(setup, "stock", trips), 20, 600)]
    ours = {method: Job(f"flipq {method}", flipq_command(setup, method, trips, setup.threads))
            for method, *_ in targets}
    jobs = [lines, *(job for method, peer, *_ in targets for job in (ours[method], peer))]

    warm_up(setup, trips, is_text)
    run_in_turn(jobs, setup.rounds)

    print_table(["Job", *FIGURES], [[job.name, *job.figures()] for job in jobs])
    rows = []
    for method, peer, speed, memory in targets:
        job = ours[method]
        ratio = None if peer.skipped else peer.seconds / job.seconds
        rows.append([method, peer.name,
                     "skipped" if ratio is None else f"{ratio:.1f}x",
                     f"{speed}x" if ratio is None else f"{speed}x {verdict(ratio, speed)}",
                     f"{job.megabytes:.0f} MB", f"{memory} MB {verdict(memory, job.megabytes)}",
                     "" if lines.skipped else f"{job.seconds / lines.seconds:.1f}x"])
    print_table(["File to table", "Peer", "Faster by", "Target", "Peak memory", "Target", "Time over wc -l"], rows)
    print(f"\nThe targets are for five million trips (1 GB) on two cores. This file has {size(trips)}.")
    for job in jobs:
        if job.skipped:
            print(f"Skipped {job.name}: {job.skipped}")


def size(path: Path) -> str:
    return f"{path.stat().st_size / 1e6:.1f} MB"
