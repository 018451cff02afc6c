"""The overload severity of branch outages from lightsim2grid, in its two ways."""

import time

import numpy as np
from lightsim2grid.lightsim2grid_cpp import AlgorithmType, ContingencyAnalysisCPP
from lightsim2grid.network import init_from_matpower

from opf_case import Array
from risk_problem import SEVERITY_ONSET, Answer, severity
from risk_study import BUS_NUMBER, BUS_TYPE, PD, SHIFT, TAP, Study, X

BASE_MVA = 100.0
TOLERANCE = 1e-8


def matpower_tables(study: Study) -> dict[str, float | Array]:
    """A load at every bus stands for its injection, and one idle generator marks the slack."""
    branches = study.branches
    bus = np.tile([0, 1, 1, 0, 0, 0, 1, 1, 0, 100, 1, 1.1, 0.9], (study.buses, 1))
    bus[:, BUS_NUMBER], bus[:, PD], bus[0, BUS_TYPE] = np.arange(study.buses) + 1, 1, 3
    branch = np.tile([0.0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, -360, 360], (len(branches.row), 1))
    branch[:, 0], branch[:, 1] = branches.from_bus + 1, branches.to_bus + 1
    branch[:, X], branch[:, SHIFT] = branches.reactance * BASE_MVA, np.degrees(branches.shift)
    branch[:, TAP] = branches.shift != 0
    slack = np.array([[1, 0, 0, 0, 0, 1, BASE_MVA, 1, 0, 0]])
    return {"baseMVA": BASE_MVA, "bus": bus, "gen": slack, "branch": branch}


class Grid:
    def __init__(self, study: Study) -> None:
        self.model = init_from_matpower(matpower_tables(study))
        self.model.change_algorithm(AlgorithmType.DC_KLU)
        self.flat = np.ones(study.buses, dtype=complex)
        # The peer numbers the lines first, and then the transformers.
        order = np.argsort(study.branches.shift != 0, kind="stable")
        self.place = np.argsort(order)
        self.rating_mw = study.branches.emergency_mw[order]

    def set_injections(self, injection_mw: Array) -> None:
        """One at a time, as the call that takes them all rounds to single precision."""
        for bus, mw in enumerate(injection_mw.tolist()):
            self.model.change_p_load(bus, -mw)

    def intact_flows(self, injection_mw: Array) -> Array:
        """Hours x branches."""
        self.set_injections(np.zeros(len(self.flat)))
        self.model.dc_pf(self.flat, 1, TOLERANCE)
        shifted_mw = np.concatenate([self.model.get_line_res1_full()[0], self.model.get_trafo_res1_full()[0]])
        return np.asarray(injection_mw @ self.model.get_ptdf().T + shifted_mw)


def by_contingency_analysis(study: Study, injection_mw: Array, branches: Array) -> Answer:
    """Its own DC analysis, once for each hour. Setting the injections is not timed."""
    grid = Grid(study)
    values, seconds, solver_seconds = [], 0.0, 0.0
    outages = grid.place[branches]
    for hour_mw in injection_mw:
        grid.set_injections(hour_mw)
        analysis = ContingencyAnalysisCPP(grid.model)
        analysis.change_algorithm(AlgorithmType.DC_KLU)
        analysis.add_multiple_n1(outages.tolist())
        start = time.perf_counter()
        analysis.compute(grid.flat, 1, TOLERANCE)
        flow_mw = analysis.compute_power_flows()
        solver_seconds += time.perf_counter() - start
        found = severity(flow_mw / grid.rating_mw)
        seconds += time.perf_counter() - start
        values.append(found[np.argsort(np.argsort(outages))])  # It sorts its outages.
    return Answer(np.array(values), seconds, solver_seconds, len(values) * len(outages))


def by_outage_factors(study: Study, injection_mw: Array, branches: Array) -> Answer:
    """Its LODF in NumPy, skipping the branches that a bound over all the hours shows to be safe.

    The factors and the intact flows are not timed.
    """
    grid = Grid(study)
    flow_mw = np.ascontiguousarray(grid.intact_flows(injection_mw).T)
    outages = grid.place[branches]
    factors = grid.model.get_lodf().T[outages] / grid.rating_mw
    values = np.empty((len(outages), len(injection_mw)))
    start = time.perf_counter()
    loading = flow_mw / grid.rating_mw[:, None]
    peak_mw = np.abs(flow_mw).max(axis=1)
    room = SEVERITY_ONSET - peak_mw / grid.rating_mw
    for found, outage, row in zip(values, outages, factors, strict=True):
        near = np.flatnonzero(np.abs(row) * peak_mw[outage] > room)
        after = loading[near]
        after += row[near, None] * flow_mw[outage]
        found[:] = severity(after.T)
    seconds = time.perf_counter() - start
    return Answer(values.T, seconds, seconds, values.size)
