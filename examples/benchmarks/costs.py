"""What a run may cost: a month of a large city against data.table, and few trips over many stations or days."""

import math
import random
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from measure import FIGURES, Cap, Command, Job, print_table, run, run_in_turn
from peers import HERE, Setup

CAP = Cap(megabytes=2000, seconds=60)
SPARSE_TRIPS = 300_000
VEHICLES_TO_PLAN = 20_000


@dataclass(frozen=True)
class Files:
    """The rows of a file that is not given are left out."""
    month: Path | None
    columns: str  # Those of `month` that data.table loads.
    plan: Path | None
    grid: Path | None


def write_sparse(path: Path, trips: int, stations: int, days: int) -> Path:
    """Trips at even chances over the stations and the time. The stations stand in a square, 300 m apart."""
    chance = random.Random(1)
    side = math.isqrt(stations - 1) + 1
    dates = [str(date(2022, 1, 3) + timedelta(day)) for day in range(days + 1)]
    minutes = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(1440)]

    def moment(second: int) -> str:
        return f"{dates[second // 86400]} {minutes[second // 60 % 1440]}:{second % 60:02}"

    def station() -> str:
        number = int(chance.random() * stations)
        return f"S{number},{48 + number // side * 0.0027:.4f},{11 + number % side * 0.004:.4f}"

    with path.open("w") as file:
        file.write("start_time,end_time,start_id,start_lat,start_lng,end_id,end_lat,end_lng\n")
        for _ in range(trips):
            start = int(chance.random() * days * 86400)
            file.write(f"{moment(start)},{moment(start + 180 + int(chance.random() * 1200))},{station()},{station()}\n")
    return path


class Costs:
    def __init__(self, setup: Setup, shrink: int) -> None:
        self.setup = setup
        self.shrink = shrink
        self.jobs: list[Job] = []
        # Time or memory, its most, its job, and the job that it is a multiple of.
        self.checks: list[tuple[str, float, Job, Job | None]] = []

    def flipq(self, name: str, task: str, trips: Path, *options: str, may_refuse: bool = False) -> Job:
        command: Command = [self.setup.programs / "flipq", task, trips, *options, "--threads", str(self.setup.threads),
                            "--output", self.setup.scratch / "table.csv"]
        self.jobs.append(Job(name, command, optional=True, cap=CAP, refusal="limit" if may_refuse else ""))
        return self.jobs[-1]

    def sparse(self, trips: int, stations: int, days: int, may_refuse: bool = False) -> Job:
        trips, stations = max(trips // self.shrink, 1), max(stations // self.shrink, 2)
        path = write_sparse(self.setup.scratch / f"{trips}-{stations}-{days}.csv", trips, stations, days)
        return self.flipq(f"{trips:,} trips, {stations:,} stations, {days} days", "estimate", path,
                          may_refuse=may_refuse)

    def add_month(self, month: Path, columns: str) -> None:
        run(["wc", "-l", month])  # Into the page cache.
        fread = Job("fread, four columns", ["Rscript", HERE / "peer_fread.R", month, str(self.setup.threads), columns],
                    optional=True, times_itself=True)
        self.jobs.append(fread)
        stock = self.flipq("month", "estimate", month, "--days", "weekdays")
        one_sided = self.flipq("month, one-sided", "estimate", month, "--days", "weekdays", "--method", "one-sided")
        docks = self.flipq("month, with capacities", "estimate", month, "--days", "weekdays", "--capacity", "25")
        self.checks += [("time", 2, stock, fread), ("memory", 400, stock, None), ("time", 1 / 3, one_sided, fread),
                        ("time", 2.5, docks, fread)]

    def add_sparse(self) -> None:
        years, months = self.sparse(SPARSE_TRIPS, 1000, 730), self.sparse(SPARSE_TRIPS, 1000, 73)
        self.checks += [("memory", 300, years, None),
                        ("memory", 600, self.sparse(SPARSE_TRIPS, 20_000, 30), None),
                        ("memory", CAP.megabytes, self.sparse(SPARSE_TRIPS, 200_000, 30, may_refuse=True), None),
                        ("memory", 2, years, months),
                        ("time", 11, self.sparse(10 * SPARSE_TRIPS, 1000, 73), months)]

    def add_grid(self, trips: Path) -> None:
        job = self.flipq("cells of 1 m", "estimate", trips, "--grid", "1", may_refuse=True)
        self.checks.append(("memory", CAP.megabytes, job, None))

    def add_plan(self, trips: Path) -> None:
        estimate = self.flipq("estimate for the plan", "estimate", trips, "--days", "weekdays")
        plan = self.flipq("plan", "plan", trips, "--days", "weekdays", "--fleet", str(VEHICLES_TO_PLAN // self.shrink))
        self.checks.append(("time", 3, plan, estimate))

    def report(self) -> None:
        print_table(["Job", *FIGURES], [[job.name, *job.figures()] for job in self.jobs])
        print_table(["Job", "Cost", "Over that of", "Measured", "At most", ""],
                    [check_row(*check) for check in self.checks])
        print(f"\nEach run of flipq was capped at {CAP.megabytes:.0f} MB resident and {CAP.seconds:.0f} s.")
        for job in self.jobs:
            if job.skipped:
                print(f"No figures for {job.name}: {job.skipped}")
            elif job.runs[0].refusal:
                print(f"Refused {job.name}: {job.runs[0].refusal}")


def check_row(cost: str, most: float, job: Job, base: Job | None) -> list[str]:
    def amount(of: Job) -> float:
        return of.seconds if cost == "time" else of.megabytes

    def text(value: float) -> str:
        return f"{value:.2f}x" if base else f"{value:.0f} MB"

    start = [job.name, cost, base.name if base else ""]
    if job.skipped or (base and base.skipped):
        return [*start, "", text(most), "MISSED" if job.skipped else "skipped"]
    value = amount(job) / (max(amount(base), 1e-3) if base else 1)
    return [*start, text(value), text(most), "met" if value <= most else "MISSED"]


def measure_costs(setup: Setup, files: Files, shrink: int) -> None:
    costs = Costs(setup, shrink)
    if files.month:
        costs.add_month(files.month, files.columns)
    costs.add_sparse()
    if files.grid:
        costs.add_grid(files.grid)
    if files.plan:
        costs.add_plan(files.plan)
    run_in_turn(costs.jobs, setup.rounds)
    costs.report()
