"""Checks every hour of a result of `gridrisk outages` against every contingency, with NumPy and HiGHS.

It reads the case, the unit table and the result, and shares no code with the product. The case is one of
PGLib's RTS networks, whose loads all follow one shape.
"""

import csv
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.sparse.csgraph import connected_components

from harness import case_table

Array = NDArray[np.float64]
TOLERANCE_MW = 1e-3
REDISPATCH_MINUTES = 60


class Grid:
    def __init__(self, case: Path, units: Path) -> None:
        text = case.read_text(errors="replace")
        buses, self.units, self.branches = (
            np.array(case_table(text, name)) for name in ("bus", "gen", "branch")
        )
        place = {number: row for row, number in enumerate(buses[:, 0])}
        self.peak_mw: Array = buses[:, 2]
        at_bus = np.eye(len(buses))
        self.unit_at: Array = at_bus[[place[bus] for bus in self.units[:, 0]]].T
        self.ends: Array = np.array([at_bus[place[row[0]]] - at_bus[place[row[1]]] for row in self.branches])
        self.ramp_mw: Array = np.full(len(self.units), np.inf)
        with units.open(newline="") as table:
            for row in csv.DictReader(table):
                self.ramp_mw[int(row["element"].split(":")[1]) - 1] = REDISPATCH_MINUTES * float(
                    row["ramp_mw_per_minute"]
                )
        self.known: dict[frozenset[int], tuple[Array, Array]] = {}

    def without(self, out: frozenset[int]) -> tuple[Array, Array]:
        """The shift factors, and 1 for each bus of the largest part."""
        if out not in self.known:
            susceptance = 1 / (
                self.branches[:, 3] * np.where(self.branches[:, 8] == 0, 1, self.branches[:, 8])
            )
            susceptance[list(out)] = 0
            flows = susceptance[:, None] * self.ends
            laplacian = self.ends.T @ flows
            _, part = connected_components(laplacian != 0)
            alive = (part == np.bincount(part).argmax()).astype(float)
            self.known[out] = flows @ np.linalg.pinv(laplacian, hermitian=True, rcond=1e-10), alive
        return self.known[out]

    def can_serve(
        self, out: frozenset[int], load: Array, output: Array, reach: tuple[Array, Array], rating: Array
    ) -> bool:
        factors, alive = self.without(out)
        if (load * (1 - alive)).sum() > TOLERANCE_MW:
            return False
        low, high = (end * (alive @ self.unit_at) for end in reach)
        guess = np.clip(output, low, high)
        if 0 < (missing := load.sum() - guess.sum()) <= (high - guess).sum():
            guess += (high - guess) * missing / (high - guess).sum()
        if abs(guess.sum() - load.sum()) < TOLERANCE_MW and all(
            abs(factors @ (self.unit_at @ guess - load)) < rating + TOLERANCE_MW
        ):
            return True
        rows = np.vstack([factors @ self.unit_at, np.ones(len(output))])
        middle = np.append(factors @ load, load.sum())
        room = np.append(rating, 0) + TOLERANCE_MW
        found = linprog(
            0 * output,
            np.vstack([rows, -rows]),
            np.append(room + middle, room - middle),
            bounds=np.column_stack([low, high]),
        )
        return bool(found.status == 0)


def insecure_cells(grid: Grid, result: Path, load_factors: Array) -> tuple[int, list[str], set[str]]:
    """The number of cells checked, those that fail, and the contingencies that are rightly exempt."""
    with h5py.File(result) as file:
        plan = file["outages"]
        hours, on, outputs = plan["hours/hour"][:], plan["on"][:], plan["output_mw"][:]
        tasks = list(
            zip(plan["tasks/element"][:], plan["tasks/first"][:], plan["tasks/last"][:], strict=True)
        )
    most, least, rate_a, rate_c = grid.units[:, 8], grid.units[:, 9], grid.branches[:, 5], grid.branches[:, 7]
    contingencies = [("branch", row) for row in range(len(grid.branches))] + [
        ("generator", int(row)) for row in np.flatnonzero(most)
    ]
    failed, exempt = [], set()
    for hour, running, output in zip(hours, on, outputs, strict=True):
        load = grid.peak_mw * load_factors[hour - 1]
        out = frozenset(int(name.split(b":")[1]) - 1 for name, first, last in tasks if first <= hour <= last)
        low, high = (
            running * np.maximum(least, output - grid.ramp_mw),
            running * np.minimum(most, output + grid.ramp_mw),
        )
        if max(abs(np.clip(output, low, high) - output)) > TOLERANCE_MW or not grid.can_serve(
            out, load, output, (output, output), rate_a
        ):
            failed.append(f"hour {hour}, intact")
        for kind, row in contingencies:
            lost = frozenset([row] if kind == "branch" else [])
            left = np.where((np.arange(len(most)) == row) & (kind == "generator"), 0.0, 1.0)
            if grid.can_serve(out | lost, load, output, (low * left, high * left), rate_c):
                continue
            if grid.can_serve(lost, load, output, (0 * left, most * left), rate_c):
                failed.append(f"hour {hour}, {kind}:{row + 1}")
            else:
                exempt.add(f"{kind}:{row + 1}")
    return len(hours) * len(contingencies), failed, exempt
