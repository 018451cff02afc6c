"""The overload severity of branch outages from pypowsybl's DC sensitivity analysis.

This is faster than its DC security analysis, even in that one's fast mode.
"""

import time

import numpy as np
import pandas as pd
import pypowsybl
from pypowsybl._pypowsybl import get_reference_matrix

from opf_case import Array
from risk_problem import Answer, named, severity
from risk_study import Study

VOLTAGE_KV = 100.0


def table(ids: list[str], **columns: object) -> pd.DataFrame:
    return pd.DataFrame(columns, index=pd.Index(ids, name="id"))


def branch_table(study: Study, chosen: Array, **columns: object) -> pd.DataFrame:
    branches = study.branches
    return table(
        named("branch", chosen),
        voltage_level1_id=named("level", branches.from_bus[chosen]),
        voltage_level2_id=named("level", branches.to_bus[chosen]),
        bus1_id=named("bus", branches.from_bus[chosen]),
        bus2_id=named("bus", branches.to_bus[chosen]),
        r=0.0,
        x=branches.reactance[chosen] * VOLTAGE_KV**2,
        **columns,
    )


def add_branches(network: pypowsybl.network.Network, study: Study) -> None:
    shift = study.branches.shift
    network.create_lines(branch_table(study, np.flatnonzero(shift == 0), g1=0.0, b1=0.0, g2=0.0, b2=0.0))
    if len(shifted := np.flatnonzero(shift)):
        network.create_2_windings_transformers(
            branch_table(study, shifted, g=0.0, b=0.0, rated_u1=VOLTAGE_KV, rated_u2=VOLTAGE_KV)
        )
        ids = named("branch", shifted)
        network.create_phase_tap_changers(
            table(ids, regulation_mode="CURRENT_LIMITER", target_deadband=0.0, low_tap=0, tap=0),
            table(ids, r=0.0, x=0.0, g=0.0, b=0.0, rho=1.0, alpha=-np.degrees(shift[shifted])),
        )


def network_of(study: Study) -> pypowsybl.network.Network:
    """A load at every bus stands for its injection, and one idle generator keeps the network alive."""
    levels, buses, loads = (named(kind, np.arange(study.buses)) for kind in ("level", "bus", "load"))
    network = pypowsybl.network.create_empty()
    network.create_substations(id="all")
    network.create_voltage_levels(
        table(levels, substation_id="all", topology_kind="BUS_BREAKER", nominal_v=VOLTAGE_KV)
    )
    network.create_buses(table(buses, voltage_level_id=levels))
    network.create_loads(table(loads, voltage_level_id=levels, bus_id=buses, p0=0.0, q0=0.0))
    idle = {"min_p": 0.0, "max_p": 1.0, "target_p": 0.0, "target_v": VOLTAGE_KV, "voltage_regulator_on": True}
    network.create_generators(table(["idle"], voltage_level_id=levels[0], bus_id=buses[0], **idle))
    add_branches(network, study)
    return network


def severities(study: Study, injection_mw: Array, branches: Array) -> Answer:
    """One analysis for each hour. Its reference values are the flows; setting the injections is not timed."""
    network = network_of(study)
    loads, outages = named("load", np.arange(study.buses)), named("branch", branches)
    analysis = pypowsybl.sensitivity.create_dc_analysis()
    analysis.add_single_element_contingencies(outages)
    analysis.add_branch_flow_factor_matrix(named("branch", np.arange(len(study.branches.row))), ["idle"])
    parameters = pypowsybl.loadflow.Parameters(distributed_slack=False)
    values, seconds, solver_seconds = [], 0.0, 0.0
    for hour_mw in injection_mw:
        network.update_loads(table(loads, p0=-hour_mw))
        start = time.perf_counter()
        result = analysis.run(network, parameters)
        solver_seconds += time.perf_counter() - start
        # The result's own method wraps each row in a data frame, which takes longer than the analysis.
        rows = [get_reference_matrix(result.result_context_ptr, "default", outage) for outage in outages]
        flow_mw = np.vstack([np.asarray(row) for row in rows])
        flow_mw[np.arange(len(branches)), branches] = 0  # An opened branch has no value.
        values.append(severity(flow_mw / study.branches.emergency_mw))
        seconds += time.perf_counter() - start
    return Answer(np.array(values), seconds, solver_seconds, len(values) * len(outages))
