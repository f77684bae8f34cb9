#!/usr/bin/env python3
"""Measures flipq's time and memory. Tables go to standard output, progress to standard error."""

import argparse
import filecmp
import os
import platform
import sys
import tempfile
from pathlib import Path

from costs import Files, measure_costs
from measure import FIGURES, Command, Failed, Job, print_table, run, run_in_turn
from peers import Setup, compare_files, compare_fits, flipq_command, size, verdict

ROOT = Path(__file__).resolve().parents[2]
METHODS = ["one-sided", "two-sided", "stock"]
THREADS_TARGET = 1.6
MOST_INCLUDE_COST = 2
FREAD_COLUMNS = "started_at,ended_at,start_station_id,end_station_id"


def scaling(setup: Setup, files: list[Path], methods: list[str]) -> None:
    files = sorted(files, key=lambda path: path.stat().st_size)
    jobs = {(method, path): Job(f"{method} {path.name}", flipq_command(setup, method, path, setup.threads))
            for method in methods for path in files}
    for path in files:
        run(["wc", "-l", path])  # Into the page cache.
    run_in_turn(list(jobs.values()), setup.rounds)
    rows = []
    for (method, path), job in jobs.items():
        first = jobs[method, files[0]]
        growth = (path.stat().st_size / files[0].stat().st_size, job.seconds / first.seconds,
                  job.megabytes / first.megabytes)
        rows.append([method, path.name, size(path), *job.figures(), *(f"{ratio:.2f}x" for ratio in growth)])
    print_table(["Method", "File", "Size", *FIGURES, "Size grew", "Time grew", "Memory grew"], rows)


def threads(setup: Setup, trips: Path, method: str) -> None:
    one, several = (Job(f"{method}, --threads {count}", flipq_command(setup, method, trips, count))
                    for count in (1, setup.threads))
    run(["wc", "-l", trips])  # Into the page cache.
    run_in_turn([one, several], setup.rounds)
    if not filecmp.cmp(setup.scratch / "1.csv", setup.scratch / f"{setup.threads}.csv", shallow=False):
        raise Failed("the number of threads changed the table")
    print_table(["Job", *FIGURES], [[job.name, *job.figures()] for job in (one, several)])
    ratio = one.seconds / several.seconds
    print(f"\n{setup.threads} threads are {ratio:.2f} times as fast as one, and give the same table.")
    if setup.threads == 2 and method == "stock":
        print(f"Target: {THREADS_TARGET}x {verdict(ratio, THREADS_TARGET)}")


def compile_time(setup: Setup, compilers: list[str], includes: list[Path]) -> None:
    folders = [f"-I{folder}" for folder in (ROOT / "include", *includes)]
    jobs = [Job(f"{compiler} {level}", [compiler, "-std=c++20", level, *folders, "-pthread",
                                        ROOT / "examples/quickstart.cpp", "-o", setup.scratch / "quickstart"])
            for compiler in compilers for level in ("-O0", "-O2")]
    run_in_turn(jobs, setup.rounds)
    print_table(["Compile and link quickstart.cpp", *FIGURES], [[job.name, *job.figures()] for job in jobs])


def include_time(setup: Setup, compiler: str, includes: list[Path]) -> None:
    folders = [f"-I{folder}" for folder in (ROOT / "include", *includes)]
    jobs: list[Job] = []
    for headers in (["Eigen/Dense", "boost/math/distributions/gamma.hpp"], ["flipq/paper.hpp"], ["flipq/flipq.hpp"]):
        source = setup.scratch / f"{len(jobs)}.cpp"
        source.write_text("".join(f"#include <{header}>\n" for header in headers))
        command: Command = [compiler, "-std=c++20", *folders, "-c", source, "-o", source.with_suffix(".o")]
        jobs.append(Job(", ".join(headers), command))
    run_in_turn(jobs, setup.rounds)
    rows = [[jobs[0].name, *jobs[0].figures(), "", ""]]
    for job in jobs[1:]:
        ratio = job.seconds / jobs[0].seconds
        rows.append([job.name, *job.figures(), f"{ratio:.2f}x", "met" if ratio <= MOST_INCLUDE_COST else "MISSED"])
    print_table([f"Include with {compiler}", *FIGURES, "Ratio", f"At most {MOST_INCLUDE_COST}x"], rows)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def trip_file(text: str) -> Path:
    path = Path(text).resolve()
    if not path.is_file() or path.stat().st_size == 0:
        raise argparse.ArgumentTypeError(f"{text} is not a file, or is empty")
    return path


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number of at least 1")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--runs", type=positive, default=3, help="of each job (default: 3)")
    common.add_argument("--threads", type=positive, default=2, help="for flipq and data.table (default: 2)")
    common.add_argument("--bin", type=Path, default=ROOT / "build/bin", help="the built programs (default: build/bin)")
    common.add_argument("--reference", type=Path, default=ROOT.parent / "shared/reference",
                        help="the Python peers, paper.py and reference.py (default: ../shared/reference)")
    common.add_argument("--python", default="/usr/bin/python3",
                        help="a Python with pandas, SciPy and Numba (default: %(default)s)")

    parser = argparse.ArgumentParser(description=__doc__)
    modes = parser.add_subparsers(dest="mode", required=True)

    mode = modes.add_parser("peers", parents=[common], help="one fit, and file to table, against the peers")
    mode.add_argument("file", type=trip_file)
    mode.add_argument("--columns", default=FREAD_COLUMNS, help="that data.table loads (default: %(default)s)")

    mode = modes.add_parser("costs", parents=[common], help="time and memory against their bounds, under a cap")
    mode.add_argument("--month", type=trip_file, help="five million trips, to compare with data.table")
    mode.add_argument("--columns", default=FREAD_COLUMNS, help="that data.table loads (default: %(default)s)")
    mode.add_argument("--plan", type=trip_file, help="trips at 2,000 stations, to plan and to estimate")
    mode.add_argument("--grid", type=trip_file, help="trips with coordinates, to estimate in cells of 1 m")
    mode.add_argument("--shrink", type=positive, default=1, help="divides the generated trips and stations")

    modes.add_parser("fit", parents=[common], help="one two-sided fit against SciPy")

    mode = modes.add_parser("scaling", parents=[common], help="how time and memory grow over several files")
    mode.add_argument("files", type=trip_file, nargs="+")
    mode.add_argument("--method", choices=METHODS, action="append", help="repeatable (default: all three)")

    mode = modes.add_parser("threads", parents=[common], help="one thread against several")
    mode.add_argument("file", type=trip_file)
    mode.add_argument("--method", choices=METHODS, default="stock", help="(default: stock)")

    mode = modes.add_parser("compile", parents=[common], help="the compile time of the headers and of quickstart.cpp")
    mode.add_argument("--compiler", action="append", help="repeatable (default: g++)")
    mode.add_argument("--include", type=Path, action="append",
                      help="repeatable; where Eigen and Boost are (default: /usr/include/eigen3)")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    print(f"{processor()}, {os.cpu_count()} cores; runs of each job: {arguments.runs}", flush=True)
    os.environ["PYTHONDONTWRITEBYTECODE"] = "1"  # Leaves the peers' folder as it was.
    with tempfile.TemporaryDirectory(prefix="flipq-benchmark-") as scratch:
        setup = Setup(arguments.bin.resolve(), arguments.reference.resolve(), arguments.python, Path(scratch),
                      arguments.runs, arguments.threads)
        os.environ["NUMBA_CACHE_DIR"] = str(setup.scratch / "numba")
        if arguments.mode in ("peers", "fit"):
            compare_fits(setup)
        if arguments.mode == "peers":
            compare_files(setup, arguments.file, arguments.columns)
        elif arguments.mode == "costs":
            files = Files(arguments.month, arguments.columns, arguments.plan, arguments.grid)
            measure_costs(setup, files, arguments.shrink)
        elif arguments.mode == "scaling":
            scaling(setup, arguments.files, arguments.method or METHODS)
        elif arguments.mode == "threads":
            threads(setup, arguments.file, arguments.method)
        elif arguments.mode == "compile":
            compilers, includes = arguments.compiler or ["g++"], arguments.include or [Path("/usr/include/eigen3")]
            compile_time(setup, compilers, includes)
            for compiler in compilers:
                include_time(setup, compiler, includes)


if __name__ == "__main__":
    try:
        main()
    except Failed as failure:
        sys.exit(f"benchmark.py: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
