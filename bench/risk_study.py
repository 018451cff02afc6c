"""A study of hourly risk as arrays, read from its own files with no help from gridrisk.

It takes what the public studies use: a connected PGLib case with quadratic costs, profiles assigned to buses
and generators, no commitment, and single outages. Anything else is refused.
"""

import csv
import tomllib
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from opf_case import Array, Case, read_case

KNOWN_KEYS = {
    "network": {"file"},
    "profiles": {"file", "assign"},
    "commitment": {"method"},
    "dispatch": {"cost_segments", "lost_load_price", "spill_price"},
    "contingencies": {"branches", "generators"},
}

# Columns of MATPOWER's tables.
BUS_NUMBER, BUS_TYPE, PD, GS = 0, 1, 2, 4
PMAX, PMIN = 8, 9
X, RATE_A, RATE_C, TAP, SHIFT = 3, 5, 7, 8, 9
ISOLATED = 4


@dataclass
class Branches:
    """Those in service. A flow is (from angle - to angle - shift) / reactance."""

    row: Array  # In the case, from 0.
    from_bus: Array
    to_bus: Array
    reactance: Array  # Radians per MW, with the tap in it.
    shift: Array  # Radians.
    normal_mw: Array  # Infinite without a rating.
    emergency_mw: Array


@dataclass
class Steps:
    """The chords of the units' costs. A unit's output is the sum of its steps, each counted from 0 MW."""

    unit: Array  # The generator's row in the case, from 0.
    bus: Array
    price: Array
    start_mw: Array
    end_mw: Array
    cost_at_zero: Array  # Not 0 only for a chord that passes over 0 MW.
    unit_max_mw: Array
    profile: Array


@dataclass
class Study:
    branches: Branches
    steps: Steps
    factors: Array  # Hours x profiles. The last profile is 1 throughout.
    demand_mw: Array
    shunt_mw: Array
    bus_profile: Array
    lost_load_price: float
    spill_price: float

    @property
    def buses(self) -> int:
        return len(self.demand_mw)

    def load_mw(self, hours: Array) -> Array:
        """Hours x buses."""
        return np.asarray(self.demand_mw * self.factors[hours][:, self.bus_profile] + self.shunt_mw)


def require(condition: object, path: Path, what: str) -> None:
    if not condition:
        raise SystemExit(f"{path}: the peers' models need {what}")


def read_settings(path: Path) -> dict[str, Any]:
    settings = tomllib.loads(path.read_text())
    keys = [(section, key) for section, table in settings.items() for key in table]
    for section, key in keys:
        require(key in KNOWN_KEYS.get(section, ()), path, f"a study without {section}.{key}")
    require(set(settings.get("profiles", ())) == KNOWN_KEYS["profiles"], path, "profiles.file and .assign")
    require(settings.get("commitment", {}).get("method", "none") == "none", path, "no commitment")
    return settings


def read_profiles(path: Path) -> tuple[list[str], Array]:
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    names = [name for name in rows[0] if name != "time"]
    return names, np.array([[*(float(row[name]) for name in names), 1.0] for row in rows])


def read_assignments(path: Path, names: list[str]) -> dict[tuple[str, int], int]:
    with path.open(newline="") as file:
        found = {(row["kind"], int(row["id"])): names.index(row["profile"]) for row in csv.DictReader(file)}
    require(all(kind in ("bus", "generator") for kind, _ in found), path, "profiles by bus and generator")
    return found


def branches_of(case: Case) -> Branches:
    table = case.branch
    reactance = table[:, X] * np.where(table[:, TAP] == 0, 1, table[:, TAP]) / case.base_mva
    normal = np.where(table[:, RATE_A] == 0, np.inf, table[:, RATE_A])
    emergency = np.where(table[:, RATE_C] == 0, normal, table[:, RATE_C])
    shift = np.radians(table[:, SHIFT])
    return Branches(case.branch_rows, case.from_bus, case.to_bus, reactance, shift, normal, emergency)


def steps_of(case: Case, segments: int, profiles: dict[tuple[str, int], int]) -> Steps:
    steps = []
    for row, bus, unit, cost in zip(case.gen_rows, case.gen_bus, case.gen, case.cost, strict=True):
        square, linear, _ = cost
        # The chords of a straight line are one step, which keeps the peers' programs small.
        points = np.unique(np.linspace(min(0, unit[PMIN]), unit[PMAX], 1 + (segments if square else 1)))
        profile = profiles.get(("generator", row + 1), -1)
        for start, end in pairwise(points):
            at_zero = -square * start * end if start < 0 < end else 0.0
            steps.append(
                (row, bus, linear + square * (start + end), start, end, at_zero, unit[PMAX], profile)
            )
    return Steps(*(np.array(column) for column in zip(*steps, strict=True)))


def read_study(path: Path) -> Study:
    settings = read_settings(path)
    case_path = path.parent / settings["network"]["file"]
    case = read_case(case_path)
    require((case.bus[:, BUS_TYPE] != ISOLATED).all(), case_path, "every bus in service")
    require((case.branch[:, X] != 0).all(), case_path, "a reactance in every branch")
    require((case.cost[:, 0] >= 0).all(), case_path, "convex costs")
    require((case.gen[:, PMAX] >= 0).all(), case_path, "no Pmax below 0")
    names, factors = read_profiles(path.parent / settings["profiles"]["file"])
    profiles = read_assignments(path.parent / settings["profiles"]["assign"], names)
    dispatch = settings.get("dispatch", {})
    return Study(
        branches_of(case),
        steps_of(case, dispatch.get("cost_segments", 4), profiles),
        factors,
        case.bus[:, PD],
        case.bus[:, GS],
        np.array([profiles.get(("bus", int(number)), -1) for number in case.bus[:, BUS_NUMBER]]),
        dispatch.get("lost_load_price", 10_000),
        dispatch.get("spill_price", 500),
    )
