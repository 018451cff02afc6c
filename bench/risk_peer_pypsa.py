"""Consequences from PyPSA: one DC OPF for each outage, with the hours as its snapshots.

The model is made and solved in two steps, because `optimize` would go on to invert a dense matrix for angles
that nobody needs.
"""

import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pypsa

from opf_case import Array
from risk_problem import INTACT, Answer, Problem, consequences_from, named, problem_of
from risk_study import Study

# PyPSA needs a finite rating, and this is more than any network carries.
UNLIMITED_MW = 1e7


def add_branches(network: pypsa.Network, study: Study, problem: Problem) -> None:
    """A line's reactance is in ohms at 1 kV, and a transformer's is per unit of its own rating."""
    branches = study.branches
    for kind, is_shifted in (("Line", False), ("Transformer", True)):
        is_chosen = (branches.shift[problem.closed] != 0) == is_shifted
        chosen, rating = problem.closed[is_chosen], np.minimum(problem.rating_mw[is_chosen], UNLIMITED_MW)
        if len(chosen) == 0:
            continue
        network.add(
            kind,
            named("branch", chosen),
            bus0=named("bus", branches.from_bus[chosen]),
            bus1=named("bus", branches.to_bus[chosen]),
            x=branches.reactance[chosen] * (rating if is_shifted else 1),
            s_nom=rating,
            **({"phase_shift": np.degrees(branches.shift[chosen])} if is_shifted else {}),
        )


def network_of(study: Study, problem: Problem) -> pypsa.Network:
    network = pypsa.Network()
    network.set_snapshots(range(len(problem.load_mw)))
    network.add("Bus", named("bus", np.flatnonzero(problem.live)))
    add_branches(network, study, problem)

    loaded = np.flatnonzero(problem.load_mw.any(axis=0))
    loads = named("load", loaded)
    load_mw = pd.DataFrame(problem.load_mw[:, loaded], network.snapshots, loads)
    network.add("Load", loads, bus=named("bus", loaded), p_set=load_mw)

    offered = np.flatnonzero((problem.low_mw != problem.high_mw).any(axis=0))
    offers = named("offer", offered)
    network.add(
        "Generator",
        offers,
        bus=named("bus", problem.bus[offered]),
        marginal_cost=problem.price[offered],
        p_nom=1.0,
        p_min_pu=pd.DataFrame(problem.low_mw[:, offered], network.snapshots, offers),
        p_max_pu=pd.DataFrame(problem.high_mw[:, offered], network.snapshots, offers),
    )
    return network


@contextmanager
def output_dropped() -> Iterator[None]:
    """HiGHS prints a banner before PyPSA has passed it any option, which would land in the table."""
    stdout = sys.stdout.fileno()
    kept, null = os.dup(stdout), os.open(os.devnull, os.O_WRONLY)
    os.dup2(null, stdout)
    try:
        yield
    finally:
        os.dup2(kept, stdout)
        os.close(kept)
        os.close(null)


def least_costs(study: Study, outage: str, hours: Array) -> Answer:
    """Building the network is not timed, as a user would build it once and switch elements off."""
    problem = problem_of(study, outage, hours)
    network = network_of(study, problem)
    with output_dropped():
        start = time.perf_counter()
        model = network.optimize.create_model(include_objective_constant=False)
        _, condition = model.solve(solver_name="highs", io_api="direct", threads=1, output_flag=False)
        seconds = time.perf_counter() - start
    costs = np.full(len(hours), np.nan)
    if condition == "optimal":
        output_mw = model.variables["Generator-p"].solution.transpose("snapshot", ...).to_pandas()
        costs = (output_mw @ network.generators.marginal_cost).to_numpy() + problem.fixed_cost
    return Answer(costs, seconds, model.solver_model.getRunTime(), len(hours))


def consequences(study: Study, hours: Array, outages: list[str]) -> Answer:
    pypsa.options.api.legacy_string_dtype = False
    for name in ("pypsa", "linopy"):
        logging.getLogger(name).setLevel(logging.ERROR)
    intact = least_costs(study, INTACT, hours)
    return consequences_from(intact.values, [least_costs(study, outage, hours) for outage in outages])
