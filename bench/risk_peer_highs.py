"""Consequences from highspy: one model for each outage, kept warm from hour to hour.

The model is in shift factors and holds little: the balance, the limits that have been broken so far, the
units' steps, and the loads that are worth shedding. Between hours only bounds change. An hour whose intact
dispatch survives the outage is not solved at all.
"""

import time

import highspy
import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array
from scipy.sparse.linalg import splu

from opf_case import Array
from risk_problem import INTACT, Answer, Problem, consequences_from, problem_of
from risk_study import Study

TOLERANCE_MW = 1e-6
PRICE_TOLERANCE = 1e-6
# The worst few are added at a time: most other overloads go with them.
LIMITS_PER_ROUND = 5
# The least that HiGHS takes; at its default it would drop small shift factors.
SMALLEST_FACTOR = 1e-12


class Flows:
    """The DC power flow of a problem's network."""

    def __init__(self, study: Study, problem: Problem) -> None:
        branches, closed = study.branches, problem.closed
        places = np.tile(np.arange(len(closed)), 2)
        ends = np.concatenate([branches.from_bus[closed], branches.to_bus[closed]])
        signs = np.repeat([1.0, -1.0], len(closed))
        self.free = np.flatnonzero(problem.live)[1:]
        incidence = coo_array((signs, (places, ends)), (len(closed), study.buses)).tocsr()[:, self.free]
        self.buses = study.buses
        self.of_angles = diags_array(1 / branches.reactance[closed]) @ incidence
        self.factors = splu((incidence.T @ self.of_angles).tocsc(), permc_spec="MMD_AT_PLUS_A")
        driven = branches.shift[closed] / branches.reactance[closed]
        self.shifted_mw = self.of_angles @ self.factors.solve(incidence.T @ driven) - driven

    def of(self, injection_mw: Array) -> Array:
        return np.asarray(self.of_angles @ self.factors.solve(injection_mw[self.free]) + self.shifted_mw)

    def shift_factors(self, branches: Array) -> Array:
        rows = np.zeros((len(branches), self.buses))
        rows[:, self.free] = self.factors.solve(self.of_angles[branches].toarray().T).T
        return rows


class WarmModel:
    def __init__(self, study: Study, problem: Problem) -> None:
        self.problem = problem
        self.flows = Flows(study, problem)
        self.steps = len(study.steps.price)
        self.solver_seconds = 0.0
        # By row of the model, the balance first: its factors by bus, and its bounds with no load.
        self.rows = np.ones((1, study.buses))
        self.row_low, self.row_high = np.zeros(1), np.zeros(1)
        self.held = np.zeros(0, dtype=int)  # The offer of each column.
        self.highs = highspy.Highs()
        options = {
            "output_flag": False,
            "threads": 1,
            "presolve": "off",
            "small_matrix_value": SMALLEST_FACTOR,
        }
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
        self.highs.addRow(0, 0, 0, [], [])
        self.add_offers(np.arange(self.steps), 0)

    def add_offers(self, offers: Array, hour: int) -> None:
        problem = self.problem
        entries = csr_array(self.rows[:, problem.bus[offers]].T)
        columns = problem.price[offers], problem.low_mw[hour, offers], problem.high_mw[hour, offers]
        self.highs.addCols(len(offers), *columns, entries.nnz, entries.indptr, entries.indices, entries.data)
        self.held = np.append(self.held, offers)

    def drop_idle_loads(self, output_mw: Array) -> None:
        idle = self.steps + np.flatnonzero(output_mw[self.held[self.steps :]] == 0)
        self.highs.deleteCols(len(idle), idle)
        self.held = np.delete(self.held, idle)

    def add_limits(self, branches: Array, hour: int) -> None:
        rows = self.flows.shift_factors(branches)
        rating, shifted = self.problem.rating_mw[branches], self.flows.shifted_mw[branches]
        low, high, drawn = -rating - shifted, rating - shifted, rows @ self.problem.load_mw[hour]
        entries = csr_array(rows[:, self.problem.bus[self.held]])
        matrix = entries.nnz, entries.indptr, entries.indices, entries.data
        self.highs.addRows(len(rows), low + drawn, high + drawn, *matrix)
        self.rows = np.vstack([self.rows, rows])
        self.row_low, self.row_high = np.append(self.row_low, low), np.append(self.row_high, high)

    def set_hour(self, hour: int) -> None:
        problem, held = self.problem, self.held
        low, high = problem.low_mw[hour, held], problem.high_mw[hour, held]
        self.highs.changeColsBounds(len(held), np.arange(len(held)), low, high)
        drawn = self.rows @ problem.load_mw[hour]
        self.highs.changeRowsBounds(
            len(drawn), np.arange(len(drawn)), self.row_low + drawn, self.row_high + drawn
        )

    def overloads(self, output_mw: Array, hour: int) -> Array:
        """The worst first."""
        problem = self.problem
        injection = np.bincount(problem.bus, output_mw, len(problem.live)) - problem.load_mw[hour]
        excess = np.abs(self.flows.of(injection)) - problem.rating_mw
        over = np.flatnonzero(excess > TOLERANCE_MW)
        return over[np.argsort(-excess[over])]

    def worthwhile_loads(self, row_prices: Array, hour: int) -> Array:
        problem = self.problem
        gain = (row_prices @ self.rows)[problem.bus] - problem.price
        gain[self.held] = 0
        rising = (gain > PRICE_TOLERANCE) & (problem.high_mw[hour] > 0)
        return np.flatnonzero(rising | ((gain < -PRICE_TOLERANCE) & (problem.low_mw[hour] < 0)))

    def run(self) -> bool:
        start = time.perf_counter()
        self.highs.run()
        self.solver_seconds += time.perf_counter() - start
        return bool(self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def solve(self, hour: int) -> Array:
        """Every offer's output, or NaN if there is no dispatch."""
        self.set_hour(hour)
        output_mw = np.zeros(len(self.problem.price))
        columns = len(self.held)
        while True:
            if not self.run():
                if len(self.held) == len(output_mw):
                    return np.full_like(output_mw, np.nan)
                self.add_offers(np.setdiff1d(np.arange(len(output_mw)), self.held), hour)
                continue
            solution = self.highs.getSolution()
            output_mw[self.held] = solution.col_value
            if len(over := self.overloads(output_mw, hour)):
                self.add_limits(over[:LIMITS_PER_ROUND], hour)
            elif len(loads := self.worthwhile_loads(np.array(solution.row_dual), hour)):
                self.add_offers(loads, hour)
            else:
                break
        if len(self.held) > columns:
            self.drop_idle_loads(output_mw)
        return output_mw


def least_costs(study: Study, outage: str, hours: Array, intact: Problem, intact_mw: Array) -> Answer:
    """Building the model and its cold first hour are not timed, as a year would make them negligible."""
    problem = problem_of(study, outage, hours)
    model = WarmModel(study, problem)
    output_mw = intact_mw.copy()
    output_mw[0] = model.solve(0)
    model.solver_seconds = 0.0
    start = time.perf_counter()
    is_kept = ((problem.low_mw <= intact_mw) & (intact_mw <= problem.high_mw)).all(axis=1)
    is_kept &= (problem.load_mw == intact.load_mw).all(axis=1)
    for hour in range(1, len(hours)):
        if not is_kept[hour] or len(model.overloads(intact_mw[hour], hour)):
            output_mw[hour] = model.solve(hour)
    costs = output_mw @ problem.price + problem.fixed_cost
    return Answer(costs, time.perf_counter() - start, model.solver_seconds, len(hours) - 1)


def consequences(study: Study, hours: Array, outages: list[str]) -> Answer:
    intact = problem_of(study, INTACT, hours)
    model = WarmModel(study, intact)
    intact_mw = np.clip([model.solve(hour) for hour in range(len(hours))], intact.low_mw, intact.high_mw)
    costs = [least_costs(study, outage, hours, intact, intact_mw) for outage in outages]
    return consequences_from(intact_mw @ intact.price + intact.fixed_cost, costs)
