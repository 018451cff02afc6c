#!/usr/bin/env python3
"""AC power flows per second after branch outages: `gridrisk flow --outages` beside lightsim2grid.

Both take every branch outage that splits no island, start from the intact solution, stop at a mismatch of
1e-8 p.u., work out the branch flows, and use one thread. The peer runs with each of its KLU solvers, and
its best rate counts. Only its solving is timed, while gridrisk is given both ways: the outages alone, and
the whole process. Run it with a Python that has h5py and lightsim2grid. It fails if gridrisk is the slower,
solves fewer outages, or differs in any lowest voltage by more than 1e-6 p.u.
"""

import argparse
import json
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from lightsim2grid.lightsim2grid_cpp import AlgorithmType, ContingencyAnalysisCPP
from lightsim2grid.network import init_from_matpower
from numpy.typing import NDArray

from harness import case_table, print_header, print_row, timed_run

TOLERANCE_PU = 1e-8
AGREEMENT_PU = 1e-6
MAX_ITERATIONS = 30
PEER_SOLVERS = ("NR_KLU", "NRSing_KLU", "FDPF_XB_KLU")


@dataclass
class Run:
    seconds: float
    min_voltage_pu: NDArray[np.float64]  # NaN without convergence.

    def solved(self) -> int:
        return int(np.isfinite(self.min_voltage_pu).sum())

    def rate(self) -> float:
        return self.solved() / self.seconds


def read_case(case: Path) -> dict[str, Any]:
    text = case.read_text(errors="replace")
    base_mva = float(text.split("mpc.baseMVA")[1].split(";")[0].strip(" ="))
    return {"baseMVA": base_mva} | {
        name: np.array(case_table(text, name)) for name in ("bus", "gen", "branch")
    }


class Peer:
    def __init__(self, case: Path, most: int) -> None:
        tables = read_case(case)
        self.grid = init_from_matpower(tables)
        self.grid.change_algorithm(AlgorithmType.FDPF_XB_KLU)  # This prepares its matrices.
        self.grid.change_algorithm(AlgorithmType.NR_KLU)
        self.tolerance_mva = TOLERANCE_PU * tables["baseMVA"]
        flat = np.ones(len(self.grid.get_bus_vn_kv()), dtype=complex)
        self.intact = self.grid.ac_pf(flat, MAX_ITERATIONS, self.tolerance_mva)
        if len(self.intact) == 0:
            raise SystemExit(f"{case}: the peer finds no intact power flow")
        # The peer numbers the lines first, and then the transformers.
        is_transformer = (tables["branch"][:, 8] != 0) | (tables["branch"][:, 9] != 0)
        if is_transformer.sum() != len(self.grid.get_trafos()):
            raise SystemExit(f"{case}: cannot tell which branches the peer takes for transformers")
        rows = np.argsort(is_transformer, kind="stable")
        analysis = ContingencyAnalysisCPP(self.grid)
        analysis.add_all_n1()
        is_connected = np.array(analysis.is_grid_connected_after_contingency()) > 0
        usable = np.flatnonzero(is_connected & (tables["branch"][rows, 10] > 0))
        self.outages = usable[:: max(1, len(usable) // most)]
        self.case_rows = rows[self.outages] + 1

    def run(self, solver: str) -> Run:
        analysis = ContingencyAnalysisCPP(self.grid)
        analysis.change_algorithm(getattr(AlgorithmType, solver))
        analysis.add_multiple_n1(self.outages.tolist())
        start = time.perf_counter()
        analysis.compute(self.intact.copy(), MAX_ITERATIONS, self.tolerance_mva)
        analysis.compute_flows()
        seconds = time.perf_counter() - start
        lowest = np.abs(analysis.get_voltages()[:, np.abs(self.intact) > 0]).min(axis=1)
        return Run(seconds, np.where(lowest > 0, lowest, np.nan))


def run_ours(build: Path, case: Path, rows: NDArray[np.int64]) -> tuple[Run, float]:
    """The outages alone, and the seconds of the whole process."""
    with tempfile.TemporaryDirectory() as scratch:
        study, result = Path(scratch) / "study.toml", Path(scratch) / "flow.h5"
        study.write_text(
            f"[network]\nfile = {json.dumps(str(case.resolve()), ensure_ascii=False)}\n"
            f'[contingencies]\nbranches = {rows.tolist()}\ngenerators = "none"\n'
        )
        options = ["--outages", "-o", str(result), "--json", "--quiet", "--threads", "1"]
        whole_seconds, _ = timed_run([str(build / "gridrisk"), "flow", str(study), *options])
        with h5py.File(result) as file:
            phases = dict(zip(file["run/phases/phase"].asstr(), file["run/phases/seconds"], strict=True))
            names = file["flow/outages/contingency"].asstr()[:]
            lowest = dict(zip(names, file["flow/outages/min_voltage_pu"][:], strict=True))
    return Run(float(phases["outages"]), np.array([lowest[f"branch:{row}"] for row in rows])), whole_seconds


def compare(case: Path, options: argparse.Namespace) -> bool:
    """Prints a row, and returns whether it passes."""
    peer = Peer(case, options.outages)
    ours, theirs = [], []
    for _ in range(options.repeats):
        ours.append(run_ours(options.build, case, peer.case_rows))
        theirs += [(peer.run(solver), solver) for solver in PEER_SOLVERS]
    own, whole_seconds = max(ours, key=lambda each: each[0].rate())
    best, solver = max(theirs, key=lambda each: each[0].rate())
    most_solved = max(run.solved() for run, _ in theirs)
    difference = float(np.nanmax(np.abs(own.min_voltage_pu - best.min_voltage_pu)))
    rates = [f"{rate:.0f}" for rate in (own.rate(), own.solved() / whole_seconds, best.rate())]
    counts = (len(peer.outages), own.solved(), most_solved)
    print_row(case.stem, *counts, f"{difference:.0e}", *rates, solver, f"{own.rate() / best.rate():.1f}")
    return own.rate() >= best.rate() and own.solved() >= most_solved and difference <= AGREEMENT_PU


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cases", nargs="+", type=Path, help="PGLib cases whose stored dispatch has a power flow"
    )
    parser.add_argument("--outages", type=int, default=1000, help="about how many to take (default: 1000)")
    parser.add_argument("--repeats", type=int, default=3, help="the best of these counts (default: 3)")
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parent.parent / "build")
    options = parser.parse_args()
    counts = ("Outages", "Solved", "Peer solved")
    rates = ("gridrisk, per s", "Whole process, per s", "Peer, per s")
    print_header("Case", *counts, "Voltages differ by", *rates, "Peer's best", "Ratio")
    passed = [compare(case, options) for case in options.cases]
    if not all(passed):
        sys.exit("gridrisk is slower than the peer, solves fewer outages, or disagrees with it")


if __name__ == "__main__":
    main()
