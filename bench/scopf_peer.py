#!/usr/bin/env python3
"""Compares gridrisk's decomposed SCOPF with the extensive form, modelled here and solved by Ipopt.

The model follows the manual and shares no code with gridrisk: one AC network state for the base case and one
for each contingency, all in one program. The contingencies are every branch, unit and bus shunt.

Ipopt itself decides which of them are unsecurable, by solving the base case with each alone. Where the others
conflict there are many ways to leave some out, so that list is taken from gridrisk. The problem is not
convex, so Ipopt starts twice: from a flat start, and from gridrisk's solution with so small a barrier that it
stays there if that is a local optimum.
"""

import argparse
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import casadi
import h5py
import numpy as np

from harness import print_header, print_row, timed_run
from opf_case import Array, Case, opf_command, read_case
from opf_speed import ipopt_model

RAMP_RANGE = 10 * 0.01  # Of a unit's size: the default minutes, at the default ramp rate.
TOLERANCE = 1e-6  # Of the cost: ten times gridrisk's duality gap, which leaves room for Ipopt's own.
IPOPT = {"print_level": 0, "sb": "yes", "tol": 1e-8, "bound_relax_factor": 1e-10, "max_iter": 1000}
WARM = {"mu_init": 1e-7, "bound_push": 1e-8, "bound_frac": 1e-8, "bound_mult_init_method": "mu-based"}


def contingencies(case: Case) -> list[str]:
    return (
        [f"branch:{row + 1}" for row in case.branch_rows]
        + [f"generator:{row + 1}" for row in case.gen_rows]
        + [f"shunt:{int(bus[0])}" for bus in case.bus if bus[5] != 0]
    )


def largest_island(buses: int, from_bus: Array, to_bus: Array) -> Array:
    """Whether each bus is in it. Every bus takes the least label of its neighbours, until none changes."""
    label = np.arange(buses)
    while (label[from_bus] != label[to_bus]).any():
        np.minimum.at(label, from_bus, label[to_bus])
        np.minimum.at(label, to_bus, label[from_bus])
    return np.asarray(label == np.bincount(label).argmax())


def case_after(case: Case, contingency: str) -> Case:
    """What stays energised, with the emergency ratings."""
    kind, number = contingency.split(":")
    closed = (kind != "branch") | (case.branch_rows != int(number) - 1)
    live = largest_island(len(case.bus), case.from_bus[closed], case.to_bus[closed])
    closed &= live[case.from_bus]
    runs = ((kind != "generator") | (case.gen_rows != int(number) - 1)) & live[case.gen_bus]
    bus, branch, place = case.bus[live], case.branch[closed], np.cumsum(live) - 1
    bus[(kind == "shunt") & (bus[:, 0] == int(number)), 5] = 0
    if not (bus[:, 1] == 3).any():
        bus[0, 1] = 3
    branch[:, 5] = np.maximum(branch[:, 5], branch[:, 7])
    return replace(
        case,
        bus=bus,
        branch=branch,
        branch_rows=case.branch_rows[closed],
        from_bus=place[case.from_bus[closed]],
        to_bus=place[case.to_bus[closed]],
        gen=case.gen[runs],
        cost=case.cost[runs],
        gen_rows=case.gen_rows[runs],
        gen_bus=place[case.gen_bus[runs]],
    )


@dataclass
class State:
    """By the rows of the case's tables."""

    degrees: Array
    magnitude: Array
    mw: Array
    mvar: Array


class ExtensiveForm:
    def __init__(self, case: Case, mode: str, secured: list[str], start: dict[str, State]) -> None:
        """`start` is empty, or has the state after each contingency, and the base case's as "base"."""
        self.case, self.start = case, start
        self.parts: dict[str, list[object]] = {
            key: [] for key in ("x", "g", "x0", "lbx", "ubx", "lbg", "ubg")
        }
        self.cost, base_voltage, base_output = self.add_state(case, start.get("base"))
        for contingency in secured:
            after = case_after(case, contingency)
            _, voltage, output = self.add_state(after, start.get(contingency))
            most, least = after.gen[:, 8], after.gen[:, 9]
            units = np.searchsorted(case.gen_rows, after.gen_rows)
            varies = np.flatnonzero(most > least).tolist()
            move = (output - base_output[units.tolist()])[varies]
            if mode == "corrective":
                self.add_rows(move, RAMP_RANGE * np.maximum(most, -least)[varies] / case.base_mva)
                continue
            imbalance = casadi.SX.sym("imbalance")
            self.add(x=imbalance, x0=[0], lbx=[-np.inf], ubx=[np.inf])
            weight = np.maximum(most[varies], 0)
            self.add_rows(move - weight / max(weight.sum(), 1) * imbalance, 0)
            regulates = after.gen[:, 3] > after.gen[:, 4]
            held, held_before = (np.unique(at[regulates]) for at in (after.gen_bus, case.gen_bus[units]))
            self.add_rows(voltage[held.tolist()] - base_voltage[held_before.tolist()], 0)

    def add(self, **parts: object) -> None:
        for key, part in parts.items():
            self.parts[key].append(part)

    def add_rows(self, rows: casadi.SX, within: Array | float) -> None:
        most = np.broadcast_to(within, rows.numel()).astype(float)
        self.add(g=casadi.vec(rows), lbg=-most, ubg=most)

    def add_state(self, state: Case, start: State | None) -> tuple[casadi.SX, casadi.SX, casadi.SX]:
        """Returns its cost, voltage magnitudes and active outputs."""
        problem, arguments = ipopt_model(state)
        if start is not None:
            live = np.isin(self.case.bus[:, 0], state.bus[:, 0])
            outputs = [power[state.gen_rows] / state.base_mva for power in (start.mw, start.mvar)]
            arguments["x0"] = np.concatenate(
                [np.radians(start.degrees[live]), start.magnitude[live], *outputs]
            )
        self.add(x=problem["x"], g=problem["g"], **arguments)
        buses, x = len(state.bus), problem["x"]
        return problem["f"], x[buses : 2 * buses], x[2 * buses : 2 * buses + len(state.gen)]

    def least_cost(self) -> float:
        """NaN if Ipopt finds no optimum."""
        whole = {key: casadi.vertcat(*parts) for key, parts in self.parts.items()}
        problem = {"x": whole.pop("x"), "g": whole.pop("g"), "f": self.cost}
        settings = {"print_time": False, "inputs_check": False, "ipopt": IPOPT | (WARM if self.start else {})}
        solver = casadi.nlpsol("scopf", "ipopt", problem, settings)
        cost = float(solver(**whole)["f"])
        return cost if solver.stats()["success"] else np.nan


def own_solution(
    build: Path, path: Path, case: Case, mode: str
) -> tuple[float, dict[str, str], dict[str, State]]:
    """gridrisk's cost, the status of each contingency, and the states."""
    units = (case.gen_rows + 1).tolist()
    keys = [f"security.mode={mode}", "contingencies.shunts=all", f"contingencies.generators={units}"]
    keys.append("security.write_states=true")
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "opf.h5"
        _, answer = timed_run([*opf_command(build, path, result), *(f"--set={key}" for key in keys)])
        with h5py.File(result) as file:
            opf = file["opf"]
            names, statuses = (opf["contingencies"][name].asstr()[:] for name in ("contingency", "standing"))
            tables = (
                "buses/angle_degrees",
                "buses/voltage_pu",
                "generators/output_mw",
                "generators/output_mvar",
            )
            after = [opf["after_" + table.split("/")[1]][:] for table in tables]
            states = {name: State(*(table[row] for table in after)) for row, name in enumerate(names)}
            states["base"] = State(*(opf[table][:] for table in tables))
    cost = answer["objective"] if answer["converged"] else np.nan
    return cost, dict(zip(names, statuses, strict=True)), states


def compare(build: Path, path: Path, mode: str) -> bool:
    case = read_case(path)
    cost, status, states = own_solution(build, path, case, mode)
    every = contingencies(case)
    unsecurable = [name for name in every if np.isnan(ExtensiveForm(case, mode, [name], {}).least_cost())]
    conflicting = [name for name in every if status[name] == "conflicting"]
    disputed = [name for name in every if (status[name] == "unsecurable") != (name in unsecurable)]
    secured = [name for name in every if name not in unsecurable + conflicting]
    peer = [ExtensiveForm(case, mode, secured, start).least_cost() for start in ({}, states)]
    excess = cost / np.fmin(peer[0], peer[1]) - 1
    agrees = bool(abs(excess) <= TOLERANCE) and not disputed
    print_row(
        path.stem.removeprefix("pglib_opf_"),
        mode,
        len(every),
        *(" ".join(names) for names in (unsecurable, conflicting, disputed)),
        *(f"{value:.4f}" for value in (cost, *peer)),
        f"{excess:+.1e}",
        "yes" if agrees else "NO",
    )
    return agrees


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", type=Path, help="laid out as PGLib's are, with no ramp rates")
    parser.add_argument("--modes", nargs="+", default=["preventive", "corrective"])
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parent.parent / "build")
    options = parser.parse_args()
    lists = ("Unsecurable, by Ipopt", "Conflicting", "Disputed")
    costs = ("gridrisk, $/h", "Ipopt, flat start", "Ipopt, from gridrisk's", "Over Ipopt's least")
    print_header("Case", "Mode", "Contingencies", *lists, *costs, "Agrees")
    agreed = [compare(options.build, path, mode) for path in options.cases for mode in options.modes]
    print(f"\n{sum(agreed)} of {len(agreed)} agree.")
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
