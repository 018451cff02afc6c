#!/usr/bin/env python3
"""Times the contingency-constrained OPF over all branch and unit outages, and checks every state it returns.

The check shares no code with gridrisk. From the case and the stored voltages and outputs it works out each
bus's balance, each branch's flow, and each unit's move, after every outage that is said to be secure. It
fails if a limit is broken by more than 2e-6 p.u., if the search has not converged, or if it takes over 3
minutes.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

from harness import case_table, print_header, print_row, timed_run

TOLERANCE_PU = 2e-6
TARGET_SECONDS = 180
REACH_SHARE = 10 * 0.01  # The default minutes, at the default ramp of a unit without one.
Floats = NDArray[np.float64]


class Case:
    """A PGLib case: it has no ramp rates, and no branch without an impedance."""

    def __init__(self, path: Path) -> None:
        text = path.read_text(errors="replace")
        self.base_mva = float(text.split("mpc.baseMVA")[1].split(";")[0].strip(" ="))
        self.bus, self.gen, self.branch = (
            np.array(case_table(text, name)) for name in ("bus", "gen", "branch")
        )
        place = {number: index for index, number in enumerate(self.bus[:, 0])}
        self.unit_bus, self.start, self.end = (
            np.array([place[number] for number in numbers])
            for numbers in (self.gen[:, 0], self.branch[:, 0], self.branch[:, 1])
        )

    def branch_powers(self, voltage: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """Into the from and the to end of each branch, in MVA."""
        r, x, charging, tap, shift = self.branch[:, [2, 3, 4, 8, 9]].T
        inner = voltage[self.start] / (np.where(tap == 0, 1, tap) * np.exp(1j * np.radians(shift)))
        outer = voltage[self.end]
        series = (inner - outer) / (r + 1j * x)
        currents = np.array([series + 0.5j * charging * inner, 0.5j * charging * outer - series])
        return np.asarray(self.base_mva * np.array([inner, outer]) * currents.conj())

    def violation_pu(self, outage: str, state: list[Floats], base_mw: Floats) -> float:
        mw, mvar, magnitude, degrees = state
        kind, row = outage.split(":")
        live = magnitude > 0
        closed = (self.branch[:, 10] > 0) & live[self.start] & live[self.end]
        runs = (self.gen[:, 7] > 0) & live[self.unit_bus]
        (closed if kind == "branch" else runs)[int(row) - 1] = False
        powers = (
            self.branch_powers(np.asarray(magnitude * np.exp(1j * np.radians(degrees)), np.complex128))
            * closed
        )
        load, shunt = self.bus[:, 2] + 1j * self.bus[:, 3], self.bus[:, 4] - 1j * self.bus[:, 5]
        balance = live * (load + shunt * magnitude**2)
        for buses, power in (
            (self.start, powers[0]),
            (self.end, powers[1]),
            (self.unit_bus, -runs.astype(float) * (mw + 1j * mvar)),
        ):
            np.add.at(balance, buses, power)
        rating = np.where(self.branch[:, 7] > 0, self.branch[:, 7], self.branch[:, 5])
        max_mvar, min_mvar, max_mw, min_mw = self.gen[:, [3, 4, 8, 9]].T
        beyond_mva = (
            np.abs(balance),
            (np.abs(powers).max(axis=0) - rating)[rating > 0],
            np.max([mw - max_mw, min_mw - mw, mvar - max_mvar, min_mvar - mvar], axis=0)[runs],
            (np.abs(mw - base_mw) - REACH_SHARE * np.maximum(max_mw, -min_mw))[runs],
        )
        across = degrees[self.start] - degrees[self.end]
        beyond_pu = (
            np.maximum(magnitude - self.bus[:, 11], self.bus[:, 12] - magnitude)[live],
            np.radians(np.maximum(across - self.branch[:, 12], self.branch[:, 11] - across))[closed],
        )
        return float(np.concatenate([np.concatenate(beyond_mva) / self.base_mva, *beyond_pu]).max())


def worst_violation_pu(case: Case, result: Path) -> tuple[int, float]:
    """How many states were checked, and the worst of them."""
    with h5py.File(result) as file:
        opf = file["opf"]
        names, standings = (opf["contingencies"][name].asstr()[:] for name in ("contingency", "standing"))
        tables = [
            opf[f"after_{name}"][:] for name in ("output_mw", "output_mvar", "voltage_pu", "angle_degrees")
        ]
        base_mw = opf["generators/output_mw"][:]
    violations = [
        case.violation_pu(names[row], [table[row] for table in tables], base_mw)
        for row in np.flatnonzero(np.isin(standings, ["secure", "binding"]))
    ]
    return len(violations), float(np.max(violations))


def measure(path: Path, options: argparse.Namespace) -> bool:
    """Prints a row, and returns whether it passes."""
    with tempfile.TemporaryDirectory() as scratch:
        result = Path(scratch) / "opf.h5"
        launcher = (
            ["mpirun", "-n", str(options.ranks), "--mca", "btl", "self,vader"] if options.ranks > 1 else []
        )
        keys = ["--set", "security.mode=corrective", "--set", "security.write_states=true"]
        command = [str(options.build / "gridrisk"), "opf", str(path), *keys, "-o", str(result)]
        seconds, summary = timed_run([*launcher, *command, "--json", "--quiet", "--threads", "1"])
        if not summary["converged"]:
            print_row(path.stem, "did not converge")
            return False
        checked, worst_pu = worst_violation_pu(Case(path), result)
    counts = [summary[f"{kind}_contingencies"] for kind in ("binding", "unsecurable", "conflicting")]
    costs = [f"{summary[key]:.2f}" for key in ("objective_without_contingencies", "objective")]
    print_row(
        path.stem,
        summary["contingencies"],
        *counts,
        summary["rounds"],
        *costs,
        checked,
        f"{worst_pu:.1e}",
        f"{seconds:.1f}",
    )
    return worst_pu <= TOLERANCE_PU and seconds <= TARGET_SECONDS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", type=Path, help="PGLib cases")
    parser.add_argument("--ranks", type=int, default=2, help="of one thread each (default: 2)")
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parent.parent / "build")
    options = parser.parse_args()
    counts = ("Outages", "Binding", "Unsecurable", "Conflicting", "Rounds")
    print_header("Case", *counts, "Plain, $/h", "Secure, $/h", "States checked", "Worst, p.u.", "Seconds")
    passed = [measure(path, options) for path in options.cases]
    if not all(passed):
        sys.exit("a search did not converge, broke a limit, or took too long")


if __name__ == "__main__":
    main()
