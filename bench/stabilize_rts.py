#!/usr/bin/env python3
"""Optimises emergencies on RTS-96 that are as severe as that of Hoffman et al. (2020), with default keys.

It fails unless, in each, 10 iterations over 96 controls halve the penalty, leave no overload and keep the
path limits, within two minutes. Needs GRIDRISK_PUBLIC_DATA and h5py.
"""

import sys
import tempfile
from itertools import islice
from pathlib import Path

from harness import print_header, print_row
from stabilize_cases import Run, build_parser, rts_emergencies, stabilize

MOST_SECONDS = 120


def report(run: Run) -> bool:
    """Prints a row, and returns whether the run met every target."""
    found = run.scenario
    if "after" not in found:
        print_row(found["scenario"], found["failure"])
        return False

    def both(name: str, form: str) -> str:
        return f"{found['before'][name]:{form}} to {found['after'][name]:{form}}"

    grid = [found[f"penalty_{when}"] - found["penalties"]["load"][when] for when in ("before", "after")]
    print_row(
        found["scenario"],
        f"{found['branches_lost']}, {found['units_lost']}, {found['loads_lost']}",
        f"{found['variables']} of {found['controls']}",
        found["iterations"],
        f"{found['penalty_before']:.2f} to {found['penalty_after']:.2f}",
        f"{grid[0]:.2f} to {grid[1]:.2f}",
        both("max_loading", ".2f"),
        both("min_voltage_pu", ".3f"),
        both("voltage_violations", "d"),
        f"{found['load_restored_mw']:.0f}, {found['load_shed_mw']:.0f}",
        found["answer"],
        f"{run.seconds:.1f}",
    )
    return bool(
        found["penalty_after"] <= found["penalty_before"] / 2
        and found["after"]["overloaded_branches"] == 0
        and found["answer"] == "verified"
        and run.seconds <= MOST_SECONDS
    )


def main() -> None:
    parser = build_parser(__doc__)
    parser.add_argument("--scenarios", type=int, default=3)
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--keep", type=Path, help="a folder for the studies and their results")
    options = parser.parse_args()
    print_header(
        "Scenario",
        "Branches, units, loads lost",
        "Controls",
        "Iterations",
        "Penalty",
        "Without that of load",
        "Highest loading",
        "Lowest voltage",
        "Buses out of limits",
        "MW restored, shed",
        "Answer",
        "Seconds",
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        studies = islice(rts_emergencies(options.build, folder), options.scenarios)
        met = [report(stabilize(options.build, study, options.set, options.ranks)) for study in studies]
    if not all(met):
        sys.exit(f"{met.count(False)} of {len(met)} scenarios missed a target")


if __name__ == "__main__":
    main()
