#!/usr/bin/env python3
"""Measures what a cluster run costs beyond its tasks, and prints Markdown tables.

ranks       Whole-process times on one and two ranks, over shared memory and over TCP on loopback.
journal     What the journal costs a run on one thread.
projection  Rank 0's cost for each task, measured on two ranks over TCP for --hours of a large study, and
            what a model makes of that for the whole study on many ranks.
"""

import csv
import math
import os
import statistics
import subprocess
import tempfile
import time
from argparse import Namespace
from dataclasses import dataclass, replace
from pathlib import Path

from harness import as_study, common_parser, print_header, print_row, risk_command, timed_run

TRANSPORTS = {
    "shared memory": [],  # What gridrisk picks on one node.
    "TCP": ["--mca", "pml", "ob1", "--mca", "btl", "self,tcp", "--mca", "btl_tcp_if_include", "lo"],
}
PROJECTED_RANKS = (1, 64, 256, 1024)


def mpirun(ranks: int, transport: str) -> list[str]:
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    # Left to itself, mpirun asks every X display about its graphics card.
    launcher = ["env", "HWLOC_COMPONENTS=-gl", "mpirun", *as_root, "--mca", "oob_tcp_if_include", "lo"]
    return [*launcher, *TRANSPORTS[transport], "-n", str(ranks)]


@dataclass(frozen=True)
class Run:
    seconds: float
    total_risk: float
    hours: int
    batch: dict[str, float]
    phases: dict[str, float]
    tasks_by_rank: list[float]
    task_seconds: float


def measure(launcher: list[str], source: Path, options: Namespace) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "risk.h5")
        study = as_study(source, Path(folder))
        seconds, summary = timed_run(launcher + risk_command(options.build, study, result, options.hours))

        def table(name: str) -> list[dict[str, str]]:
            command = [options.build / "gridrisk", "export", result, f"run/{name}"]
            return list(csv.DictReader(subprocess.check_output(command, text=True).splitlines()))

        ranks = table("ranks")
        return Run(
            seconds,
            summary["total_risk"],
            summary["hours"],
            {name: float(value) for name, value in table("batches")[-1].items() if name != "unit"},
            {row["phase"]: float(row["seconds"]) for row in table("phases")},
            [float(row["tasks"]) for row in ranks],
            sum(float(row["task_seconds"]) for row in ranks),
        )


def report_ranks(options: Namespace) -> None:
    print_header(
        "Study",
        "Transport",
        "1 rank, s",
        "2 ranks, s",
        "Speed-up",
        "Efficiency",
        "Outside tasks, 1 rank, s",
        "Outside tasks, 2 ranks, s",
    )
    for source in options.inputs:
        for transport in TRANSPORTS:
            pairs = [
                [measure(mpirun(ranks, transport), source, options) for ranks in (1, 2)]
                for _ in range(options.repeats)
            ]
            if len({run.total_risk for pair in pairs for run in pair}) > 1:
                raise SystemExit(f"{source}: the total risks differ")
            one, two = (min(runs, key=lambda run: run.seconds) for runs in zip(*pairs, strict=True))
            gain = one.seconds / two.seconds
            figures = (one.seconds, two.seconds, gain)
            outside = (one.seconds - one.task_seconds, two.seconds - two.task_seconds / 2)
            print_row(
                source.stem,
                transport,
                *(f"{figure:.2f}" for figure in figures),
                f"{gain / 2:.0%}",
                *(f"{seconds:.2f}" for seconds in outside),
            )


def removal_seconds(run: Run) -> float:
    """A journal is removed after the result is closed, so that is timed here, on a file written alike."""
    record = bytes(int(run.batch["bytes"] / run.batch["tasks"]))
    with tempfile.NamedTemporaryFile(buffering=0) as file:
        for _ in range(int(run.batch["tasks"])):
            file.write(record)
        start = time.perf_counter()
    return time.perf_counter() - start


def report_journal(options: Namespace) -> None:
    print_header(
        "Study", "Run, s", "Journal, MB", "Checksums and writes, ms", "Removal, ms", "Share of the run"
    )
    for source in options.inputs:
        runs = [measure([], source, options) for _ in range(options.repeats)]
        seconds = statistics.median(run.seconds for run in runs)
        writing = statistics.median(run.batch["journal_seconds"] for run in runs)
        removal = statistics.median(removal_seconds(run) for run in runs)
        megabytes = runs[0].batch["bytes"] / 1e6
        print_row(
            source.stem,
            f"{seconds:.2f}",
            f"{megabytes:.0f}",
            f"{1e3 * writing:.1f}",
            f"{1e3 * removal:.1f}",
            f"{(writing + removal) / seconds:.1%}",
        )


@dataclass(frozen=True)
class Model:
    """Equal tasks in rounds. Rank 0 stores one round while the next is computed, and the last alone."""

    tasks: int
    task_seconds: float
    rank_0_seconds: float
    set_up_seconds: float

    def seconds(self, ranks: int) -> float:
        rounds = math.ceil(self.tasks / ranks)
        in_last_round = self.tasks - (rounds - 1) * ranks
        computing = rounds * self.task_seconds + in_last_round * self.rank_0_seconds
        storing = self.task_seconds + self.tasks * self.rank_0_seconds
        return self.set_up_seconds + max(computing, storing)

    def efficiency(self, ranks: int) -> float:
        return self.seconds(1) / ranks / self.seconds(ranks)


def report_projection(source: Path, options: Namespace) -> None:
    run = measure(mpirun(2, "TCP"), source, options)
    sampled = run.batch["tasks"]
    if sampled < 2:
        raise SystemExit("--hours must span at least two whole blocks")
    receiving = run.batch["message_seconds"] / run.tasks_by_rank[1]
    journal = run.batch["journal_seconds"] / run.tasks_by_rank[0]  # Each rank journals its own tasks.
    writing = run.batch["sink_seconds"] / sampled
    tasks = math.ceil(options.study_hours * sampled / run.hours)
    computing = run.task_seconds / sampled
    model = Model(tasks, computing + journal, receiving + writing, run.seconds - run.batch["seconds"])

    print_header(f"Measured on {source.stem}, hours {options.hours}", "")
    print_row("Hours in a task", f"{run.hours / sampled:.0f}")
    print_row("A task's computing and compression, s", f"{computing:.2f}")
    print_row("A task's journalling, on its own rank, ms", f"{1e3 * journal:.1f}")
    print_row("A task's result, MB", f"{run.batch['bytes'] / sampled / 1e6:.1f}")
    for title, seconds in (("messages", receiving), ("result file", writing)):
        print_row(f"Rank 0 for each task: {title}, ms", f"{1e3 * seconds:.1f}")
    print_row("Launch, set-up and shut-down, s", f"{model.set_up_seconds:.2f}")
    print_row("Of which factorising, s", f"{run.phases['factorise']:.2f}")
    print()

    free = replace(model, rank_0_seconds=0)
    print_header(
        f"Ranks, for {tasks} tasks",
        "Projected seconds",
        "Projected efficiency",
        "If rank 0 cost nothing",
        "If set-up cost nothing too",
    )
    for ranks in PROJECTED_RANKS:
        variants = (model, free, replace(free, set_up_seconds=0))
        print_row(
            ranks, f"{model.seconds(ranks):.1f}", *(f"{each.efficiency(ranks):.0%}" for each in variants)
        )


def main() -> None:
    parser = common_parser(__doc__)
    parser.add_argument("--table", choices=["ranks", "journal", "projection"], required=True)
    parser.add_argument("--repeats", type=int, choices=range(1, 16), default=3, metavar="N")
    parser.add_argument("--study-hours", type=int, default=8784, help="to project to (default: 8784)")
    options = parser.parse_args()
    if options.table == "ranks":
        report_ranks(options)
    elif options.table == "journal":
        report_journal(options)
    else:
        for source in options.inputs:
            report_projection(source, options)


if __name__ == "__main__":
    main()
