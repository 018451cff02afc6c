#!/usr/bin/env python3
"""Times `gridrisk risk` and its baseline on one core, as whole processes, and checks that they agree.

The product runs every outage and writes its result. The baseline runs a stratified sample of the outages and
writes nothing; only its time on those outages is scaled up. The error shown is one standard error of that
sample. Exits 1 if the two disagree.
"""

import math
import os
import statistics
import sys
from argparse import Namespace
from collections import defaultdict
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from harness import (
    as_study,
    common_parser,
    compare_each,
    hour_options,
    print_header,
    print_row,
    risk_command,
    timed_run,
)

# Divided by the number of buses, this gives a sample that takes the baseline 10 to 20 s over a year.
SAMPLE_TIMES_BUSES = 50_000


def scaled_seconds(outages: list[dict[str, Any]]) -> tuple[float, float]:
    """The stratified estimate of the time for all outages, and its standard error."""
    strata: dict[tuple[int, int], list[float]] = defaultdict(list)
    for outage in outages:
        strata[outage["stratum"], outage["stratum_size"]].append(outage["seconds"])
    total = variance = 0.0
    for (_, size), times in strata.items():
        total += size * statistics.fmean(times)
        if len(times) < size:
            variance += size * (size - len(times)) * statistics.variance(times) / len(times)
    return total, math.sqrt(variance)


def disagreements(result: Path, outages: list[dict[str, Any]]) -> list[str]:
    """Sums may differ by 0.01 $/h on average, plus 1e-6 of their value."""
    with h5py.File(result) as file:
        names = list(file["/risk/contingency"].asstr()[:])
        columns = [names.index(outage["name"]) for outage in outages]
        table = file["/risk/consequence"]
        cells = np.concatenate(
            [table[first : first + 512][:, columns] for first in range(0, len(table), 512)]
        )
    found = []
    for outage, column in zip(outages, cells.T, strict=True):
        total, failed = float(np.nansum(column)), int(np.isnan(column).sum())
        allowed = 0.01 * len(column) + 1e-6 * total
        if failed != outage["failed"] or not abs(total - outage["consequence"]) <= allowed:
            found.append(
                f"{outage['name']}: product {total:.2f} with {failed} failed cells, "
                f"baseline {outage['consequence']:.2f} with {outage['failed']}"
            )
    return found


def compare(source: Path, options: Namespace, folder: Path) -> bool:
    study = as_study(source, folder)
    result = folder / "risk.h5"
    buses = timed_run([str(options.build / "gridrisk"), "check", str(study), "--json", "--quiet"])[1]["buses"]
    sample = options.sample or max(10, SAMPLE_TIMES_BUSES // buses)

    command = [str(options.build / "bench" / "risk_baseline"), str(study), *hour_options(options.hours)]
    command += ["--sample", str(sample), "--seed", str(options.seed)]
    baseline_times, product_times = [], []
    for _ in range(options.repeats):
        process_seconds, run = timed_run(command)
        outages = run["outages"]
        fixed_seconds = process_seconds - run["sampling_seconds"] - sum(one["seconds"] for one in outages)
        outage_seconds, error = scaled_seconds(outages)
        baseline_times.append(fixed_seconds + outage_seconds)

        result.unlink(missing_ok=True)
        seconds, summary = timed_run(risk_command(options.build, study, result, options.hours))
        product_times.append(seconds)
    baseline, product = statistics.median(baseline_times), statistics.median(product_times)
    problems = disagreements(result, outages)
    cells = summary["hours"] * summary["contingencies"]
    print_row(
        source.stem,
        f"{summary['hours']} x {summary['contingencies']}",
        len(outages),
        f"{baseline:.1f} ± {error:.1f}",
        f"{product:.2f}",
        f"{1e6 * baseline / cells:.2f}",
        f"{1e6 * product / cells:.3f}",
        f"{baseline / product:.1f} ± {error / product:.1f}",
        summary["failed"],
        "NO" if problems else "yes",
    )
    for problem in problems:
        print(f"{source.stem}, {problem}", file=sys.stderr)
    return not problems


def main() -> int:
    parser = common_parser(__doc__)
    parser.add_argument(
        "--sample", type=int, help="outages for the baseline; fewer on larger networks by default"
    )
    parser.add_argument("--seed", type=int, default=1, help="of the sample")
    parser.add_argument("--repeats", type=int, choices=range(1, 10), default=1, help="the medians count")
    options = parser.parse_args()

    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print_header(
        "Study",
        "Hours x outages",
        "Sampled",
        "Baseline, s",
        "Product, s",
        "Baseline, µs/cell",
        "Product, µs/cell",
        "Ratio",
        "Failed cells",
        "Sums agree",
    )
    return compare_each(options, compare)


if __name__ == "__main__":
    sys.exit(main())
