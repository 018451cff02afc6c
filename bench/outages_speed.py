#!/usr/bin/env python3
"""Times `gridrisk outages` on the IEEE Reliability Test System, and checks its plans independently.

It needs GRIDRISK_PUBLIC_DATA, and the packages of requirements.txt. The parts are:

  year      52 weeks of the 24-bus system, both stages, on two ranks
  week      the peak week of the 73-bus system with three outages
  midterm   200 assets with 3 modes each over 52 blocks, given their costs, from three seeds
  ranks     the scenario phase of the year's first 8 weeks, on one rank and on two
  example   configs/outages.toml
"""

import argparse
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from harness import print_header, print_row, timed_run
from outages_check import Array, Grid, insecure_cells
from outages_studies import fleet_of_200, rts_case, week_of_73_buses, year_of_24_buses

ROOT = Path(__file__).resolve().parent.parent
PEAK_WEEK = 51
WEEKS_FOR_RANKS = 8
FLEET_SEEDS = (1, 2, 3)


class Bench:
    def __init__(self, build: Path, folder: Path) -> None:
        self.program = str(build / "gridrisk")
        self.folder = folder
        self.result = folder / "result.h5"

    def run(
        self, study: Path, *options: str, ranks: int = 2, command: str = "outages"
    ) -> tuple[float, dict[str, Any]]:
        launcher = ["mpirun", "--mca", "btl", "self,vader", "-n", str(ranks)]
        common = ["-o", str(self.result), "--force", "--quiet", "--json", "--threads", "1"]
        return timed_run([*launcher, self.program, command, str(study), *common, *options])

    def load_factors(self, study: Path, peak_mw: float) -> Array:
        """Each hour's load, from the dispatch of `risk`, which has no part in outage planning."""
        bare = ("commitment.method=none", "contingencies.generators=none", "contingencies.branches=[1]")
        self.run(study, *(word for key in bare for word in ("--set", key)), ranks=1, command="risk")
        with h5py.File(self.result) as file:
            served = file["risk/dispatch_mw"][:].sum(axis=1, dtype=float) + file["risk/base_load_lost_mw"][:]
        return np.array(served / peak_mw)

    def plan_and_check(self, title: str, study: Path, case_name: str) -> None:
        grid = Grid(rts_case(case_name), study.parent / "units.csv")
        factors = self.load_factors(study, grid.peak_mw.sum())
        seconds, summary = self.run(study)
        cells, failed, exempt = insecure_cells(grid, self.result, factors)
        notes = f"{len(failed)} of {cells} cells insecure; exempt: {', '.join(sorted(exempt))}"
        report(title, seconds, summary, notes)
        if failed:
            raise SystemExit(f"not secure: {'; '.join(failed[:10])}")

    def year(self) -> None:
        self.plan_and_check("24 buses, 52 weeks", year_of_24_buses(self.folder), "case24")

    def week(self) -> None:
        self.plan_and_check("73 buses, peak week", week_of_73_buses(self.folder, PEAK_WEEK), "case73")

    def midterm(self) -> None:
        for seed in FLEET_SEEDS:
            report("200 assets, 3 modes", *self.run(fleet_of_200(self.folder, seed), ranks=1), f"seed {seed}")

    def ranks(self) -> None:
        study = year_of_24_buses(self.folder)
        keys = ("--set", "outages.short_term=false", "--set", f"outages.blocks={WEEKS_FOR_RANKS}")
        phases = []
        for ranks in (1, 2):
            seconds, summary = self.run(study, *keys, ranks=ranks)
            with h5py.File(self.result) as file:
                phases.append(
                    float(file["run/phases/seconds"][list(file["run/phases/phase"]).index(b"scenarios")])
                )
            speed_up = phases[0] / phases[-1]
            notes = f"{summary['scenarios']} scenarios a week in {phases[-1]:.1f} s; speed-up {speed_up:.2f}"
            report(f"24 buses, {WEEKS_FOR_RANKS} weeks, midterm, {ranks} ranks", seconds, summary, notes)

    def example(self) -> None:
        report("configs/outages.toml", *self.run(ROOT / "configs/outages.toml", ranks=1), "")


def report(title: str, seconds: float, summary: dict[str, Any], notes: str) -> None:
    gaps = (f"{summary[name]:.3%}" for name in ("midterm_gap", "short_term_gap"))
    print_row(title, f"{seconds:.1f}", summary["tasks"], *gaps, summary["insecure_hours"], notes)


def main() -> None:
    parts: dict[str, Callable[[Bench], None]] = {
        part.__name__: part for part in (Bench.year, Bench.week, Bench.midterm, Bench.ranks, Bench.example)
    }
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="all by default")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    print_header(
        "Study", "Seconds", "Tasks", "Midterm gap", "Widest short-term gap", "Insecure hours", "Notes"
    )
    for name in arguments.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Bench(arguments.build, Path(folder)))


if __name__ == "__main__":
    main()
