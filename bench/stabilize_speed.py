#!/usr/bin/env python3
"""Times the parts of `gridrisk stabilize`, and fails if one misses its target.

gradients  finite differences on one rank and on two: 1.8 times faster, the same bits, and the adjoint's value
adjoint    a gradient over all controls: at most 6 simulations
steps      time for each step and state: at 2000 buses at most 3 times that at 73

Needs GRIDRISK_PUBLIC_DATA and h5py.
"""

import statistics
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

from harness import case_table, print_header, print_row
from stabilize_cases import RTS, Run, build_parser, public_case, rts_emergencies, stabilize, write_study


def contents(run: Run) -> dict[str, bytes]:
    with h5py.File(run.result) as file:
        names: list[str] = []
        file["stabilize"].visit(names.append)
        items = {name: file["stabilize"][name] for name in names}
        return {
            name: np.asarray(item).tobytes() for name, item in items.items() if isinstance(item, h5py.Dataset)
        }


def scaled_gradient(run: Run) -> NDArray[np.float64]:
    with h5py.File(run.result) as file:
        controls = file["stabilize/controls"]
        return np.asarray(controls["gradient"][:] * (controls["most_pu"][:] - controls["least_pu"][:]))


def gradients(build: Path, folder: Path, repeats: int) -> bool:
    study = next(rts_emergencies(build, folder))
    short = ["stabilize.iterations=1", "stabilize.variables=2"]
    keys = [*short, "stabilize.gradient=finite_difference"]
    seconds: dict[int, list[float]] = {1: [], 2: []}
    runs = {}
    for _ in range(repeats):
        for ranks, times in seconds.items():
            runs[ranks] = stabilize(build, study, keys, ranks, f"ranks{ranks}")
            times.append(runs[ranks].batch_seconds("finite differences")[0])
    one, two = (statistics.median(times) for times in seconds.values())
    same = contents(runs[1]) == contents(runs[2])
    differences = scaled_gradient(runs[1])
    error = np.linalg.norm(scaled_gradient(stabilize(build, study, short)) - differences) / np.linalg.norm(
        differences
    )
    print_header("Controls", "One rank, s", "Two ranks, s", "Speed-up", "Same bits", "Adjoint differs by")
    print_row(len(differences), f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}", same, f"{100 * error:.4f}%")
    return bool(one / two >= 1.8 and same and error <= 1e-3)


def adjoint(build: Path, folder: Path, repeats: int) -> bool:
    """The gradients, with their own simulations, against the trial ramps at the same iterates."""
    study = next(rts_emergencies(build, folder))
    simulation, gradient = [], []
    for _ in range(repeats):
        run = stabilize(build, study)
        simulation += run.batch_seconds("trial ramps")
        gradient += run.batch_seconds("adjoint gradients", tasks=1)[1:]
    ratio = statistics.median(gradient) / statistics.median(simulation)
    print_header("Controls", "Simulation, ms", "Adjoint gradient, ms", "Ratio")
    times = (f"{1e3 * statistics.median(each):.1f}" for each in (simulation, gradient))
    print_row(run.summary["controls"], *times, f"{ratio:.2f}")
    return ratio <= 6


def steps(build: Path, folder: Path, repeats: int) -> bool:
    """Twenty seconds after a fault at the largest load, with relays watching and switchings included."""
    print_header("Buses", "States", "Steps", "Seconds", "ns for each step and state")
    keys = ["stabilize.optimise=false", "emergency.duration_s=20", "emergency.sample_s=1"]
    costs = []
    for name in (RTS, "case2000_goc"):
        case = public_case(name)
        bus = int(max(case_table(case.read_text(), "bus"), key=lambda row: row[2])[0])
        study = write_study(folder, name, case, f"fault,1,fault,bus:{bus},0.08,0.01\n")
        runs = [stabilize(build, study, keys) for _ in range(repeats)]
        summary = runs[0].summary
        if summary["failure"]:
            sys.exit(summary["failure"])
        seconds = statistics.median(run.simulation_seconds for run in runs)
        costs.append(1e9 * seconds / (summary["steps"] * summary["states"]))
        print_row(summary["buses"], summary["states"], summary["steps"], f"{seconds:.3f}", f"{costs[-1]:.0f}")
    print(f"\nRatio: {costs[1] / costs[0]:.2f}")
    return bool(costs[1] <= 3 * costs[0])


def main() -> None:
    parts = {"gradients": gradients, "adjoint": adjoint, "steps": steps}
    parser = build_parser(__doc__)
    parser.add_argument("--only", choices=list(parts))
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    missed = []
    for name, part in parts.items():
        if options.only in (None, name):
            print(f"\n{name}\n")
            with tempfile.TemporaryDirectory() as scratch:
                if not part(options.build, Path(scratch), options.repeats):
                    missed.append(name)
    if missed:
        sys.exit("missed: " + ", ".join(missed))


if __name__ == "__main__":
    main()
