"""What the benchmarks of `gridrisk stabilize` share: the public cases, emergencies on RTS-96, and runs."""

import argparse
import json
import os
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, count
from pathlib import Path
from typing import Any

import h5py

from harness import case_table, timed_run

EVENTS_HEADER = "scenario,time_s,action,element,duration_s,reactance_pu\n"
RTS = "case73_ieee_rts"


def build_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parent.parent / "build")
    return parser


def public_case(name: str) -> Path:
    public = os.environ.get("GRIDRISK_PUBLIC_DATA")
    if not public:
        raise SystemExit("this benchmark needs GRIDRISK_PUBLIC_DATA")
    return (Path(public) / "cases" / "pglib" / f"pglib_opf_{name}.m").resolve()


def write_study(folder: Path, name: str, case: Path, events: str) -> Path:
    """Every key but the two files has its default."""
    (folder / f"{name}.csv").write_text(EVENTS_HEADER + events)
    study = folder / f"{name}.toml"
    study.write_text(f'[network]\nfile = {json.dumps(str(case))}\n\n[emergency]\nevents = "{name}.csv"\n')
    return study


@dataclass
class Run:
    seconds: float
    summary: dict[str, Any]
    result: Path
    simulation_seconds: float
    """Of the longest emergency, without reading, the power flow or writing."""

    @property
    def scenario(self) -> dict[str, Any]:
        first: dict[str, Any] = self.summary["scenarios"][0]
        return first

    def batch_seconds(self, unit: str, tasks: int | None = None) -> list[float]:
        with h5py.File(self.result) as file:
            batches = file["run/batches"]
            rows = zip(batches["unit"].asstr()[:], batches["tasks"][:], batches["seconds"][:], strict=True)
            return [float(seconds) for name, size, seconds in rows if name == unit and tasks in (None, size)]


def stabilize(build: Path, study: Path, keys: Sequence[str] = (), ranks: int = 1, tag: str = "result") -> Run:
    """With one thread in each rank."""
    result = study.with_name(f"{study.stem}-{tag}.h5")
    launcher = (
        []
        if ranks == 1
        else ["mpirun", "--allow-run-as-root", "--mca", "btl", "self,vader", "-n", str(ranks)]
    )
    options = ["-o", str(result), "--force", "--quiet", "--json", "--threads", "1"]
    overrides = [word for key in keys for word in ("--set", key)]
    seconds, summary = timed_run(
        [*launcher, str(build / "gridrisk"), "stabilize", str(study), *options, *overrides]
    )
    with h5py.File(result) as file:
        return Run(seconds, summary, result, float(file["run/batches/longest_task_seconds"][0]))


def hops_from(centre: int, ends: list[tuple[int, int]]) -> dict[int, int]:
    hops = {centre: 0}
    queue = [centre]
    for bus in queue:
        for other in (b if a == bus else a for a, b in ends if bus in (a, b)):
            if other not in hops:
                hops[other] = hops[bus] + 1
                queue.append(other)
    return hops


def storm(case_text: str, area: int, seed: int) -> str:
    """A fault in one area, then 15 branches, two plants of about 8 units and 8 loads, all likelier nearby."""
    draw = random.Random(f"{area} {seed}")
    buses = case_table(case_text, "bus")
    ends = [(int(row[0]), int(row[1])) for row in case_table(case_text, "branch")]
    homes = [int(row[0]) for row in case_table(case_text, "gen")]
    candidates = [int(row[0]) for row in buses if row[6] == area]
    centre = candidates[int(draw.random() * len(candidates))]
    hops = hops_from(centre, ends)

    def distance(*at: int) -> float:
        return sum(hops[bus] for bus in at) / len(at) + 6 * draw.random()

    units = Counter(homes)
    pairs = [pair for pair in combinations(units, 2) if 8 <= units[pair[0]] + units[pair[1]] <= 9]
    plants = min(pairs, key=lambda pair: distance(*pair))
    loads = sorted((int(row[0]) for row in buses if row[2] > 0), key=distance)[:8]
    branches = sorted(range(len(ends)), key=lambda row: distance(*ends[row]))[:15]
    trips = [f"branch:{row + 1}" for row in branches] + [f"load:{bus}" for bus in loads]
    trips += [
        "+".join(f"generator:{row}" for row, home in enumerate(homes, 1) if home == bus) for bus in plants
    ]
    trips.sort(key=lambda _: draw.random())
    name = f"area {area} storm {seed}"
    rows = [f"{name},1,fault,bus:{centre},0.08,0.01\n"]
    return "".join(
        rows + [f"{name},{1.08 + 0.2 * place:.2f},trip,{trip},,\n" for place, trip in enumerate(trips)]
    )


def is_within_path_limits(state: dict[str, float]) -> bool:
    """No action can keep a limit that the start breaks."""
    return (
        state["max_angle_deg"] < 100
        and 0.7 < state["min_voltage_pu"] <= state["max_voltage_pu"] < 1.2
        and 57 < state["min_frequency_hz"] <= state["max_frequency_hz"] < 62
    )


def is_like_the_papers(scenario: dict[str, Any]) -> bool:
    return bool(
        scenario["emergency"] == "settled"
        and 15 <= scenario["branches_lost"] <= 18
        and 8 <= scenario["units_lost"] <= 10
        and 8 <= scenario["loads_lost"] <= 10
        and is_within_path_limits(scenario["before"])
        and scenario["before"]["voltage_violations"] >= 2
        and scenario["before"]["overloaded_branches"] >= 1
    )


def rts_emergencies(build: Path, folder: Path) -> Iterator[Path]:
    """Studies of the areas in turn. Each is the next storm whose aftermath is as severe as that of Hoffman et
    al. (2020); how well it can be optimised plays no part in the choice."""
    case = public_case(RTS)
    text = case.read_text()
    seeds = {area: count(1) for area in (1, 2, 3)}
    while True:
        for area, remaining in seeds.items():
            for seed in remaining:
                study = write_study(folder, f"area{area}-{seed}", case, storm(text, area, seed))
                if is_like_the_papers(stabilize(build, study, ["stabilize.optimise=false"]).scenario):
                    yield study
                    break
