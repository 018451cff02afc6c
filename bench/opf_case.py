"""A PGLib case as arrays in per unit, and a checker of OPF results that shares no code with gridrisk."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from harness import case_table

Array = NDArray[Any]


@dataclass
class Case:
    """MATPOWER's tables, with only the units and branches that are in service."""

    base_mva: float
    bus: Array
    gen: Array
    branch: Array
    cost: Array  # $/h by falling powers of MW
    gen_rows: Array
    branch_rows: Array
    gen_bus: Array
    from_bus: Array
    to_bus: Array

    def admittances(self) -> tuple[Array, Array, Array, Array]:
        """From-from, from-to, to-from and to-to."""
        series = 1 / (self.branch[:, 2] + 1j * self.branch[:, 3])
        own = series + 0.5j * self.branch[:, 4]
        tap = np.where(self.branch[:, 8] == 0, 1, self.branch[:, 8])
        ratio = tap * np.exp(1j * np.radians(self.branch[:, 9]))
        return own / tap**2, -series / ratio.conj(), -series / ratio, own


def read_case(path: Path) -> Case:
    text = path.read_text(errors="replace")
    bus, gen, branch, cost = (
        np.array(case_table(text, name)) for name in ("bus", "gen", "branch", "gencost")
    )
    if (cost[:, 0] != 2).any() or (cost[:, 3] != 3).any():
        raise SystemExit(f"{path}: the checker takes quadratic costs only")
    place = {number: row for row, number in enumerate(bus[:, 0])}

    def places(numbers: Array) -> Array:
        return np.array([place[number] for number in numbers])

    gen_rows, branch_rows = np.flatnonzero(gen[:, 7] > 0), np.flatnonzero(branch[:, 10] > 0)
    gen, branch = gen[gen_rows], branch[branch_rows]
    base_mva = float(text.split("mpc.baseMVA")[1].split("=")[1].split(";")[0])
    ends = places(gen[:, 0]), places(branch[:, 0]), places(branch[:, 1])
    return Case(base_mva, bus, gen, branch, cost[gen_rows, 4:7], gen_rows, branch_rows, *ends)


def check_result(case: Case, result: Path) -> tuple[float, float]:
    """The cost and the largest violation, in p.u. and radians, from the voltages and outputs alone."""
    with h5py.File(result) as file:
        magnitude = file["opf/buses/voltage_pu"][:]
        angle = np.radians(file["opf/buses/angle_degrees"][:])
        mw = file["opf/generators/output_mw"][:][case.gen_rows]
        mvar = file["opf/generators/output_mvar"][:][case.gen_rows]
    bus, gen, branch, base = case.bus, case.gen, case.branch, case.base_mva
    voltage = magnitude * np.exp(1j * angle)
    at_from, at_to = voltage[case.from_bus], voltage[case.to_bus]
    yff, yft, ytf, ytt = case.admittances()
    into_from = at_from * np.conj(yff * at_from + yft * at_to)
    into_to = at_to * np.conj(ytf * at_from + ytt * at_to)

    mismatch = (bus[:, 2] + 1j * bus[:, 3] + (bus[:, 4] - 1j * bus[:, 5]) * magnitude**2) / base
    np.add.at(mismatch, case.from_bus, into_from)
    np.add.at(mismatch, case.to_bus, into_to)
    np.add.at(mismatch, case.gen_bus, -(mw + 1j * mvar) / base)

    def outside(value: Array, least: Array, most: Array) -> Array:
        return np.asarray(np.maximum(least - value, value - most))

    live = bus[:, 1] != 4
    rating = np.where(branch[:, 5] == 0, np.inf, branch[:, 5] / base)
    violations = [
        np.abs(mismatch)[live],
        outside(magnitude, bus[:, 12], bus[:, 11])[live],
        outside(mw, gen[:, 9], gen[:, 8]) / base,
        outside(mvar, gen[:, 4], gen[:, 3]) / base,
        np.maximum(np.abs(into_from), np.abs(into_to)) - rating,
        outside(
            angle[case.from_bus] - angle[case.to_bus], np.radians(branch[:, 11]), np.radians(branch[:, 12])
        ),
    ]
    cost = (case.cost[:, 0] * mw + case.cost[:, 1]) * mw + case.cost[:, 2]
    return float(cost.sum()), float(np.concatenate(violations).max())


def opf_command(build: Path, case: Path, result: Path) -> list[str]:
    options = ["-o", str(result), "--force", "--quiet", "--json", "--threads", "1"]
    return [str(build / "gridrisk"), "opf", str(case), *options]
