#!/usr/bin/env python3
"""Processor time and peak memory of `gridrisk check` for each format, at a usual size and at ten times that.

Both are net of a run on a tiny case. Linear growth gives ratios near 10.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

import read_inputs as inputs
from harness import print_header, print_row

BUSES = 20_000
HOURS = 8760
COLUMNS = 50


def forms(folder: Path) -> dict[str, Callable[[int], list[str]]]:
    """Each writes its files at a multiple of the usual size, and gives the arguments that read them."""

    def raw(scale: int) -> list[str]:
        return [str(inputs.write(folder / "grid.raw", inputs.raw_ring(scale * BUSES)))]

    def outages(scale: int) -> list[str]:
        path = inputs.write(folder / "list.con", inputs.ring_outages(scale * BUSES))
        return [*raw(scale), "--set", f"contingencies.file={path}"]

    def profiles(path: Path) -> list[str]:
        assign = inputs.write(folder / "assign.csv", ["kind,id,profile\narea,1,p0\n"])
        return [
            str(folder / "tiny.m"),
            "--set",
            f"profiles.file={path}",
            "--set",
            f"profiles.assign={assign}",
        ]

    return {
        f"MATPOWER, {BUSES} buses": lambda scale: [
            str(inputs.write(folder / "grid.m", inputs.matpower_ring(scale * BUSES)))
        ],
        f"RAW, {BUSES} buses": raw,
        f"RAW and CON, {BUSES} entries": outages,
        f"CSV, {HOURS} hours x {COLUMNS}": lambda scale: profiles(
            inputs.write(folder / "year.csv", inputs.series(scale * HOURS, COLUMNS))
        ),
        f"xlsx, {HOURS} hours x {COLUMNS}": lambda scale: profiles(
            inputs.write_workbook(folder / "year.xlsx", inputs.sheet_series(scale * HOURS, COLUMNS))
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=inputs.DEFAULT_BUILD)
    parser.add_argument("--repeats", type=int, default=3, help="the quickest run counts")
    options = parser.parse_args()

    def check(arguments: list[str]) -> inputs.Usage:
        command = [str(options.build / "gridrisk"), "check", *arguments, "--json"]
        usage = min((inputs.measure(command) for _ in range(options.repeats)), key=lambda run: run.seconds)
        if usage.status != 0:
            raise SystemExit(usage.message)
        return usage

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        base = check([str(inputs.write(folder / "tiny.m", inputs.matpower_ring(5)))])
        print(f"A tiny case takes {base.seconds:.3f} s and {base.megabytes:.0f} MB.\n")
        print_header("Input", "s", "s, x10", "Ratio", "MB", "MB, x10", "Ratio")
        for title, arguments in forms(folder).items():
            runs = [check(arguments(scale)) for scale in (1, 10)]
            usual_s, large_s = (run.seconds - base.seconds for run in runs)
            usual_mb, large_mb = (run.megabytes - base.megabytes for run in runs)
            times = (f"{usual_s:.3f}", f"{large_s:.3f}", f"{large_s / usual_s:.1f}")
            print_row(title, *times, f"{usual_mb:.0f}", f"{large_mb:.0f}", f"{large_mb / usual_mb:.1f}")


if __name__ == "__main__":
    main()
