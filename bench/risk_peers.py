#!/usr/bin/env python3
"""Times `gridrisk risk` on one core beside what its users would run instead, and checks that they agree.

Redispatch is compared with PyPSA and highspy. Screening is compared with lightsim2grid and pypowsybl, on the
overload severity of the branch outages that split nothing. gridrisk's time is that of the whole process, over
all its cells. A peer solves a sample, and its setting up is not timed. Its time is given in all, and inside
its solver alone, each with its ratio to gridrisk's. Exits 1 if any sampled cell differs by more than
the results promise.
"""

import os
import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from threadpoolctl import threadpool_limits

import risk_peer_highs
import risk_peer_lightsim
import risk_peer_powsybl
import risk_peer_pypsa
from harness import as_study, common_parser, compare_each, print_header, print_row, risk_command, timed_run
from opf_case import Array
from risk_problem import Answer, live_after, named
from risk_study import Study, read_study

RELATIVE_TOLERANCE = 1e-5
COST_TOLERANCE = 0.5
SEVERITY_TOLERANCE = 0.01

# Divided by the number of buses, the hours that PyPSA is given in one call, to spread its overhead.
PYPSA_HOURS_TIMES_BUSES = 12_000
# Likewise, the most outages that it is given an hour at a time.
PYPSA_CALLS_TIMES_BUSES = 4_000
HIGHS_WINDOWS, HIGHS_HOURS, HIGHS_OUTAGES = 4, 33, 50
# Each screen works out about this many flows: all outages in some hours, or else some outages in one.
SCREENS: list[tuple[str, Callable[[Study, Array, Array], Answer], float]] = [
    ("lightsim2grid, LODF in NumPy", risk_peer_lightsim.by_outage_factors, 5e9),
    ("lightsim2grid, DC contingency analysis", risk_peer_lightsim.by_contingency_analysis, 1.5e7),
    ("pypowsybl, DC sensitivity analysis", risk_peer_powsybl.severities, 1.5e6),
]


@dataclass
class Run:
    """One of gridrisk's. A row is an hour's place in its result."""

    title: str
    result: Path
    seconds: float
    hours: Array  # Of the study, from 0.
    outages: list[str]
    tolerance: float

    def read(self, dataset: str, rows: Array) -> Array:
        with h5py.File(self.result) as file:
            return np.asarray(file["risk"][dataset][rows[0] : rows[-1] + 1])

    def window(self, length: int, random: np.random.Generator) -> Array:
        """Consecutive rows."""
        length = min(length, len(self.hours))
        return np.arange(length) + random.integers(len(self.hours) - length + 1)

    def cell_seconds(self) -> float:
        return self.seconds / (len(self.hours) * len(self.outages))


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def run_gridrisk(title: str, command: list[str], result: Path, tolerance: float) -> Run:
    """Prints its row."""
    seconds, _ = timed_run(command)
    with h5py.File(result) as file:
        hours, outages = file["risk/hour"][:] - 1, list(file["risk/contingency"].asstr()[:])
    run = Run(title, result, seconds, hours, outages, tolerance)
    cells = f"{len(hours):,} x {len(outages):,}"
    print_row(title, "gridrisk", cells, "", figure(1e6 * run.cell_seconds()), *[""] * 5)
    return run


def report(run: Run, peer: str, answers: list[Answer], expected: list[Array]) -> bool:
    """Prints a peer's row, and returns whether it agrees. A cell may have no dispatch only for both."""
    theirs = np.concatenate([answer.values.ravel() for answer in answers])
    ours = np.concatenate([values.ravel() for values in expected])
    difference = np.where(np.isnan(ours) & np.isnan(theirs), 0, np.abs(ours - theirs))
    wrong = ~(difference <= run.tolerance + RELATIVE_TOLERANCE * np.nan_to_num(ours))
    timed = sum(answer.timed_cells for answer in answers)
    total = sum(answer.seconds for answer in answers) / timed
    solver = sum(answer.solver_seconds for answer in answers) / timed
    counts = f"{len(ours):,}", f"{np.count_nonzero(ours > 0):,}"
    times = [figure(value) for each in (total, solver) for value in (1e6 * each, each / run.cell_seconds())]
    verdict = f"NO, in {wrong.sum():,}" if wrong.any() else "yes"
    print_row(run.title, peer, *counts, *times, f"{difference.max():.0e}", verdict)
    return not wrong.any()


def one_of_each_kind(study: Study, run: Run, values: Array, random: np.random.Generator) -> list[int]:
    """Of those with a consequence, a meshed branch, a bridge and a generator; then one outage without any."""
    chosen: dict[str, int] = {}
    for column in random.permutation(len(run.outages)).tolist():
        outage = run.outages[column]
        kind = outage.partition(":")[0] if live_after(study, outage).all() else "bridge"
        chosen.setdefault(kind if values[column] > 0 else "harmless", column)
    return [chosen[kind] for kind in ("branch", "bridge", "generator", "harmless") if kind in chosen]


def compare_pypsa(study: Study, run: Run, random: np.random.Generator) -> bool:
    agreed = []
    batch = max(2, PYPSA_HOURS_TIMES_BUSES // study.buses)
    for length, outages in ((1, max(1, PYPSA_CALLS_TIMES_BUSES // study.buses)), (batch, 1)):
        rows = run.window(length, random)
        values = run.read("consequence", rows)
        columns = one_of_each_kind(study, run, values[0], random)[:outages]
        answer = risk_peer_pypsa.consequences(study, run.hours[rows], [run.outages[each] for each in columns])
        agreed.append(report(run, f"PyPSA, {len(rows)} h in a call", [answer], [values[:, columns]]))
    return all(agreed)


def compare_highs(study: Study, run: Run, random: np.random.Generator) -> bool:
    """The outages are drawn evenly, as the time of this peer depends on which they are."""
    answers, expected = [], []
    for _ in range(HIGHS_WINDOWS):
        rows = run.window(HIGHS_HOURS, random)
        columns = random.permutation(len(run.outages))[:HIGHS_OUTAGES]
        outages = [run.outages[each] for each in columns]
        answers.append(risk_peer_highs.consequences(study, run.hours[rows], outages))
        expected.append(run.read("consequence", rows)[:, columns])
    return report(run, "highspy, warm", answers, expected)


def intact_injections(study: Study, run: Run, rows: Array) -> Array:
    """From the flows, which unlike the units' outputs also show where load is shed."""
    branches = study.branches
    flow_mw = run.read("flow_mw", rows)[:, branches.row]
    leaving = [np.bincount(branches.from_bus, mw, study.buses) for mw in flow_mw]
    arriving = [np.bincount(branches.to_bus, mw, study.buses) for mw in flow_mw]
    return np.asarray(np.subtract(leaving, arriving))


def compare_screens(study: Study, run: Run, meshed: Array, random: np.random.Generator) -> bool:
    agreed = []
    for peer, screen, flows in SCREENS:
        cells = round(flows / len(study.branches.row))
        columns = np.sort(random.permutation(len(meshed))[:cells])
        rows = run.window(cells // len(columns), random)
        answer = screen(study, intact_injections(study, run, rows), meshed[columns])
        agreed.append(report(run, peer, [answer], [run.read("consequence", rows)[:, columns]]))
    return all(agreed)


def compare(source: Path, options: Namespace, folder: Path) -> bool:
    path = as_study(source, folder)
    study = read_study(path)
    random = np.random.default_rng(options.seed)

    result = folder / "cost.h5"
    command = risk_command(options.build, path, result, options.hours)
    run = run_gridrisk(f"{source.stem}, redispatch", command, result, COST_TOLERANCE)
    if len(run.hours) < 2:
        raise SystemExit("a warm start needs at least two hours")
    agreed = [compare_highs(study, run, random), compare_pypsa(study, run, random)]

    rows = study.branches.row + 1
    meshed = np.flatnonzero([live_after(study, outage).all() for outage in named("branch:", rows)])
    result = folder / "overload.h5"
    command = risk_command(options.build, path, result, options.hours)
    command += ["--set", "rules.severity=overload", "--set", "contingencies.generators=none"]
    command += ["--set", f"contingencies.branches={rows[meshed].tolist()}"]
    run = run_gridrisk(f"{source.stem}, screening", command, result, SEVERITY_TOLERANCE)
    return compare_screens(study, run, meshed, random) and all(agreed)


def main() -> int:
    parser = common_parser(__doc__)
    parser.add_argument("--seed", type=int, default=1, help="of the samples")
    options = parser.parse_args()

    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    threadpool_limits(1)
    times = "µs per cell", "Ratio", "In the solver, µs", "Ratio"
    print_header("Study", "Program", "Cells", "Above 0", *times, "Worst difference", "Agree")
    return compare_each(options, compare)


if __name__ == "__main__":
    sys.exit(main())
