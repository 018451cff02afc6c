"""Writes a grid's folder: the case, its tables, and a study that reads them."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from pathlib import Path

from .branches import Branch, list_branches, shared_towers
from .histories import history_tables
from .matpower import case_text
from .model import Bus, Grid, Profiles
from .tasks import task_lines
from .transformers import ambient_lines, transformer_lines
from .weather import HOURS, START

TOWER_SHARE, TOWER_REPAIR_HOURS = 0.06, 16
"""The loss of both circuits on one row of towers: its rate as a share of one circuit's, and its repair."""

COLD_START_RATIO = 1.6
"""What a cold start costs, in hot ones."""

STUDY = """\
# {notice}

[network]
file = "network.m"

[profiles]
file = "profiles.csv"
assign = "assign.csv"

[commitment]
method = "none"

[contingencies]
branches = "all"
generators = "all"
joint = [
{joint}]

[reliability]
file = "outage_rates.csv"
"""


def profile_lines(profiles: Profiles) -> Iterator[str]:
    yield ",".join(["time", *profiles])
    for hour in range(HOURS):
        time = (START + timedelta(hours=hour)).isoformat(timespec="minutes")
        yield ",".join([time, *(f"{factors[hour]:g}" for factors in profiles.values())])


def assignment_lines(grid: Grid, numbers: dict[Bus, int]) -> Iterator[str]:
    yield "kind,id,profile"
    yield from (f"bus,{numbers[bus]},{bus.load_class}" for bus in grid.buses if bus.load_class)
    yield from (f"generator,{row},{unit.profile}" for row, unit in enumerate(grid.units, 1) if unit.profile)


def rate_lines(grid: Grid, branches: list[Branch]) -> Iterator[str]:
    yield "element,failures_per_year,repair_hours"
    for row, (_, corridor) in enumerate(branches, start=1):
        yield f"branch:{row},{round(corridor.design.failures_per_year, 3):g},{corridor.design.repair_hours:g}"
    for row, unit in enumerate(grid.units, start=1):
        yield f"generator:{row},{unit.failures_per_year:g},{unit.repair_hours:g}"
    for name, corridor in shared_towers(branches).items():
        yield f"{name},{round(TOWER_SHARE * corridor.design.failures_per_year, 3):g},{TOWER_REPAIR_HOURS}"


def unit_lines(grid: Grid) -> Iterator[str]:
    yield (
        "element,min_up_hours,min_down_hours,ramp_mw_per_minute,"
        "start_cost,cold_start_cost,cold_after_hours,must_run,fast_start"
    )
    for row, unit in enumerate(grid.units, start=1):
        if cycling := unit.cycling:
            times = (cycling.min_up_hours, cycling.min_down_hours, unit.ramp_mw_per_minute)
            starts = (unit.start_cost, round(COLD_START_RATIO * unit.start_cost), cycling.cold_after_hours)
            flags = ("yes" if flag else "no" for flag in (cycling.must_run, cycling.fast_start))
            yield ",".join([f"generator:{row}", *(f"{value:.10g}" for value in (*times, *starts)), *flags])


def coordinate_lines(numbers: dict[Bus, int]) -> Iterator[str]:
    yield "bus,name,x_km,y_km"
    for bus, number in numbers.items():
        yield f"{number},{bus.name},{bus.position_km[0]:.1f},{bus.position_km[1]:.1f}"


def joined(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def write_folder(folder: Path, grid: Grid, profiles: Profiles, notice: str, seed: int) -> None:
    numbers = {bus: number for number, bus in enumerate(grid.buses, start=1)}
    branches = list_branches(grid)
    files = {
        "network.m": case_text(grid, branches, numbers, notice),
        "coordinates.csv": joined(coordinate_lines(numbers)),
        "profiles.csv": joined(profile_lines(profiles)),
        "assign.csv": joined(assignment_lines(grid, numbers)),
        "outage_rates.csv": joined(rate_lines(grid, branches)),
        "transformers.csv": joined(transformer_lines(branches)),
        "ambient.csv": joined(ambient_lines(grid)),
        "units.csv": joined(unit_lines(grid)),
        "tasks.csv": joined(task_lines(branches, seed)),
        "study.toml": STUDY.format(
            notice=notice, joint=joined(f'    "{name}",' for name in shared_towers(branches))
        ),
    }
    files |= {name: joined(lines) for name, lines in history_tables(branches, seed).items()}
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")
