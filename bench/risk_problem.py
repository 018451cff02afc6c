"""What a peer is asked, the DC OPF of one outage over some hours, and the form of its answer."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from opf_case import Array
from risk_study import Study

INTACT = "intact"
# The overload severity is the sum over branches of max(0, SEVERITY_SLOPE x (loading - SEVERITY_ONSET)).
SEVERITY_SLOPE = 10
SEVERITY_ONSET = 0.9


@dataclass
class Answer:
    values: Array  # Hours x outages.
    seconds: float
    solver_seconds: float  # The part that is spent inside the peer's compiled solver.
    timed_cells: int


@dataclass
class Problem:
    """The least cost of offers that meet the loads, on what an outage leaves of the network.

    The offers are the units' steps, then the shedding of positive loads, then the cutting of negative ones.
    All the problems of some hours have the same offers: those that the outage takes are held at 0.
    """

    closed: Array  # The branches that carry flow.
    rating_mw: Array  # Of those.
    live: Array  # Whether each bus is.
    load_mw: Array  # Hours x buses.
    bus: Array  # Of each offer.
    price: Array
    low_mw: Array  # Hours x offers.
    high_mw: Array
    fixed_cost: Array  # In each hour.


def named(prefix: str, numbers: Array) -> list[str]:
    return [f"{prefix}{number}" for number in numbers]


def closed_after(study: Study, outage: str) -> Array:
    kind, _, number = outage.partition(":")
    return np.asarray(study.branches.row != (int(number) - 1 if kind == "branch" else -1))


def live_after(study: Study, outage: str) -> Array:
    """The buses of the largest part; on a tie, of the one with the earlier bus."""
    closed = closed_after(study, outage)
    ends = study.branches.from_bus[closed], study.branches.to_bus[closed]
    graph = coo_array((np.ones(closed.sum()), ends), shape=(study.buses, study.buses))
    part = connected_components(graph, directed=False)[1]
    return np.asarray(part == part[np.bincount(part)[part].argmax()])


def problem_of(study: Study, outage: str, hours: Array) -> Problem:
    branches, steps = study.branches, study.steps
    kind, _, number = outage.partition(":")
    live = live_after(study, outage)
    closed = np.flatnonzero(closed_after(study, outage) & live[branches.from_bus])
    running = live[steps.bus] & (steps.unit != (int(number) - 1 if kind == "generator" else -1))

    origin = np.clip(0, steps.start_mw, steps.end_mw)
    cap = steps.unit_max_mw * study.factors[hours][:, steps.profile]
    high = (np.clip(cap, steps.start_mw, steps.end_mw) - origin) * running
    low = np.broadcast_to((steps.start_mw - origin) * running, high.shape)

    load = study.load_mw(hours)
    drawing, feeding = np.flatnonzero((load > 0).any(axis=0)), np.flatnonzero((load < 0).any(axis=0))
    dark_mw = np.maximum(load[:, ~live], 0).sum(axis=1)
    load = load * live
    shed, cut = np.maximum(load[:, drawing], 0), np.minimum(load[:, feeding], 0)
    load_prices = np.repeat([study.lost_load_price, -study.spill_price], [len(drawing), len(feeding)])
    return Problem(
        closed,
        (branches.normal_mw if outage == INTACT else branches.emergency_mw)[closed],
        live,
        load,
        np.concatenate([steps.bus, drawing, feeding]),
        np.concatenate([steps.price, load_prices]),
        np.hstack([low, np.zeros_like(shed), cut]),
        np.hstack([high, shed, np.zeros_like(cut)]),
        study.lost_load_price * dark_mw + steps.cost_at_zero[running].sum(),
    )


def severity(loading: Array) -> Array:
    """Of flows over ratings, whose last axis is the branches. It overwrites them, to save NumPy's time."""
    np.abs(loading, out=loading)
    np.maximum(loading, SEVERITY_ONSET, out=loading)
    return np.asarray(SEVERITY_SLOPE * (loading.sum(axis=-1) - SEVERITY_ONSET * loading.shape[-1]))


def consequences_from(intact_cost: Array, costs: list[Answer]) -> Answer:
    """The intact hours are not timed: a whole study shares them among all its outages."""
    return Answer(
        np.column_stack([np.maximum(each.values - intact_cost, 0) for each in costs]),
        sum(each.seconds for each in costs),
        sum(each.solver_seconds for each in costs),
        sum(each.timed_cells for each in costs),
    )
