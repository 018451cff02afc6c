#!/usr/bin/env python3
"""Runs `gridrisk schedule` on one core, and then HiGHS on the same tables for the same time.

HiGHS gets equations 2 to 8 of Jiang et al. (2006), built here from the study's files, and is not charged
for building them. Every plan is checked against those files, by code that shares nothing with gridrisk.
"""

import argparse
import csv
import resource
import tempfile
import tomllib
from collections import Counter, defaultdict
from pathlib import Path

import highspy
import numpy as np

from harness import print_header, print_row, timed_run
from schedule_instances import write_table_study

Start = tuple[str, int]
"""A task and its first period."""

Limit = tuple[str, str, int]


class Instance:
    def __init__(self, study: Path) -> None:
        self.keys = tomllib.loads(study.read_text())["maintenance"]
        with (study.parent / self.keys["tasks"]).open() as file:
            self.tasks = {row["task"]: row for row in csv.DictReader(file)}
        with (study.parent / self.keys["benefits"]).open() as file:
            self.benefits = {(row["task"], int(row["period"])): row for row in csv.DictReader(file)}

    def periods(self, start: Start) -> range:
        return range(start[1], start[1] + int(self.tasks[start[0]]["duration_periods"]))

    def is_allowed(self, start: Start) -> bool:
        return all(
            period <= self.keys["periods"] and self.benefits[start[0], period]["feasible"] == "1"
            for period in self.periods(start)
        )

    def gain(self, start: Start) -> float:
        return float(self.benefits[start]["risk_reduction"])

    def uses(self, start: Start) -> dict[Limit, float]:
        task = self.tasks[start[0]]
        uses = {("asset", task["asset"], 0): 1.0, ("budget", task["category"], 0): float(task["cost"])}
        for period in self.periods(start):
            uses["labour_hours", task["category"], period] = float(task["labour_hours"])
            uses["risk", "", period] = float(self.benefits[start[0], period]["outage_risk"])
        return uses

    def most(self, limit: Limit) -> float:
        kind, name, _ = limit
        if kind == "asset":
            return 1
        return float(self.keys["max_outage_risk"] if kind == "risk" else self.keys["category"][name][kind])

    def checked_gain(self, plan: list[Start]) -> float:
        used: defaultdict[Limit, float] = defaultdict(float)
        for start in plan:
            if not self.is_allowed(start):
                raise SystemExit(f"{start} is not allowed")
            for limit, amount in self.uses(start).items():
                used[limit] += amount
        if broken := [limit for limit, amount in used.items() if amount > self.most(limit) + 1e-6]:
            raise SystemExit(f"the plan breaks {broken}")
        return sum(map(self.gain, plan))


def run_highs(instance: Instance, seconds: float) -> tuple[float, float]:
    """Its objective and its bound."""
    starts = [start for start in instance.benefits if instance.is_allowed(start)]
    columns = [{limit: used for limit, used in instance.uses(start).items() if used} for start in starts]
    rows = {limit: row for row, limit in enumerate(Counter(limit for uses in columns for limit in uses))}
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(starts), len(rows)
    model.sense_ = highspy.ObjSense.kMaximize
    model.col_cost_ = np.array([instance.gain(start) for start in starts])
    model.col_lower_, model.col_upper_ = np.zeros(len(starts)), np.ones(len(starts))
    model.integrality_ = [highspy.HighsVarType.kInteger] * len(starts)
    model.row_lower_ = np.full(len(rows), -highspy.kHighsInf)
    model.row_upper_ = np.array([instance.most(limit) for limit in rows], dtype=float)
    model.a_matrix_.start_ = np.cumsum([0, *map(len, columns)])
    model.a_matrix_.index_ = [rows[limit] for uses in columns for limit in uses]
    model.a_matrix_.value_ = [used for uses in columns for used in uses.values()]
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "time_limit": seconds}.items():
        solver.setOptionValue(option, value)
    solver.passModel(model)
    solver.run()
    values = solver.getSolution().col_value if solver.getSolution().value_valid else []
    plan = [start for start, value in zip(starts, values, strict=False) if value > 0.5]
    return instance.checked_gain(plan), solver.getInfo().mip_dual_bound


def compare(name: str, study: Path, options: argparse.Namespace, scratch: Path) -> None:
    instance = Instance(study)
    for method in options.methods:
        command = [
            str(options.build / "gridrisk"),
            "schedule",
            str(study),
            "--set",
            f"maintenance.method={method}",
        ]
        seconds, summary = timed_run(
            [*command, "--threads", "1", "--json", "--quiet", "--force", "-o", str(scratch / "result.h5")]
        )
        gain = instance.checked_gain([(row["task"], row["start"]) for row in summary["chosen"]])
        if abs(gain - summary["objective"]) > 1e-9 * abs(gain):
            raise SystemExit(f"{study}: the plan gains {gain}, and gridrisk says {summary['objective']}")
        lp_bound = summary["lp_bound"]
        results = [(method, seconds, gain, summary["bound"])]
        if method == "search" and not options.no_peer:
            allowed = max(seconds, options.peer_seconds)
            results.append((f"HiGHS {highspy.Highs().version()}", allowed, *run_highs(instance, allowed)))
        for solver, taken, objective, bound in results:
            below = f"{100 * (1 - objective / lp_bound):.2f}%"
            print_row(name, solver, f"{taken:.1f}", f"{objective:,.0f}", f"{bound:,.0f}", below)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", type=Path, help="with tasks and benefits in tables")
    parser.add_argument(
        "--seeds", nargs="+", type=int, default=[], help="also generate an instance from each"
    )
    parser.add_argument("--methods", nargs="+", default=["rlp_dph", "search"])
    parser.add_argument("--peer-seconds", type=float, default=0, help="give HiGHS at least this long")
    parser.add_argument("--no-peer", action="store_true")
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parent.parent / "build")
    options = parser.parse_args()
    print_header("Instance", "Solver", "Seconds", "Objective", "Bound", "Below the LP bound")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for study in options.studies:
            compare(study.resolve().parent.name, study, options, scratch)
        for seed in options.seeds:
            compare(f"seed {seed}", write_table_study(scratch, 1, seed), options, scratch)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"\nThe largest run of gridrisk held {megabytes:.0f} MB.")


if __name__ == "__main__":
    main()
