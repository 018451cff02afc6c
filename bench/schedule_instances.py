#!/usr/bin/env python3
"""Writes synthetic studies for `gridrisk schedule`, with the sizes, budgets and crews of Jiang et al. (2006).

With no network, the benefits are a table. With --network, a study of a PGLib case such as the public
case588_sdet.toml, the 259 assets are its branches and `gridrisk schedule` computes the benefits.
"""

import argparse
import json
import random
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import exp
from pathlib import Path

from harness import case_table

WEEKS = 52


@dataclass(frozen=True)
class Category:
    name: str
    kind: str
    budget: int
    crew_hours: int
    weeks: tuple[int, int]
    labour_hours: tuple[int, int]
    cost: tuple[int, int]
    usual_gain: float
    scale_years: float


CATEGORIES = (
    Category("tree_trimming", "line", 80_000, 480, (1, 1), (60, 260), (600, 2400), 3000, 8),
    Category("line", "line", 125_000, 560, (1, 2), (120, 360), (1500, 4200), 3700, 25),
    Category("transformer_minor", "transformer", 32_000, 560, (1, 1), (140, 340), (1400, 3400), 3800, 25),
    Category("transformer_major", "transformer", 120_000, 600, (2, 4), (280, 560), (5000, 11_000), 5500, 45),
    Category("breaker", "breaker", 90_000, 480, (1, 2), (170, 420), (2200, 5100), 3800, 35),
)
ASSETS = {"line": 178, "transformer": 46, "breaker": 35}
LIVE = "tree_trimming"
TASK_COLUMNS = "task,asset,category,duration_periods,labour_hours,cost"


def write(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines))


def assets(scale: int) -> Iterator[tuple[str, str]]:
    return (
        (f"{kind}{number + 1}", kind) for kind, count in ASSETS.items() for number in range(count * scale)
    )


def task_row(asset: str, category: Category, rng: random.Random) -> str:
    sizes = (rng.randint(*limits) for limits in (category.weeks, category.labour_hours, category.cost))
    return ",".join([f"{asset}_{category.name}", asset, category.name, *map(str, sizes)])


def category_tables(scale: int) -> Iterator[str]:
    for category in CATEGORIES:
        yield f"\n[maintenance.category.{category.name}]"
        yield f"budget = {category.budget * scale}\nlabour_hours = {category.crew_hours * scale}"


def weekly_stress(rng: random.Random) -> list[float]:
    """A summer peak and a lesser one in winter, with a mean of 1."""
    summer, winter = rng.gauss(30, 4), rng.uniform(0, 2)
    stress = [
        (0.3 + 4 * exp(-(((week - summer) / 6) ** 2)) + winter * exp(-((week / 5) ** 2)))
        * rng.lognormvariate(0, 0.35)
        for week in range(WEEKS)
    ]
    return [WEEKS * each / sum(stress) for each in stress]


def write_table_study(folder: Path, scale: int, seed: int) -> Path:
    rng = random.Random(seed)
    tasks, benefits = [TASK_COLUMNS], ["task,period,risk_reduction,outage_risk,feasible"]
    for asset, kind in assets(scale):
        stress, usual_risk = weekly_stress(rng), rng.lognormvariate(3.6, 0.8)
        insecure = sorted(stress)[-rng.randint(4, 8)] if rng.random() < 0.4 else max(stress) + 1
        for category in (each for each in CATEGORIES if each.kind == kind):
            tasks.append(task_row(asset, category, rng))
            gain, from_life = category.usual_gain * rng.lognormvariate(0, 0.85), rng.uniform(0.05, 0.4)
            is_live = category.name == LIVE
            for week in range(WEEKS):
                risk = 0 if is_live else usual_risk * stress[week]
                reduction = gain * (from_life + (1 - from_life) * sum(stress[week + 1 :]) / WEEKS) - risk / 2
                feasible = int(is_live or stress[week] < insecure)
                benefits.append(f"{asset}_{category.name},{week + 1},{reduction:.2f},{risk:.2f},{feasible}")
    write(folder / "tasks.csv", tasks)
    write(folder / "benefits.csv", benefits)
    keys = (
        f'tasks = "tasks.csv"\nbenefits = "benefits.csv"\nperiods = {WEEKS}\nmax_outage_risk = {250 * scale}'
    )
    write(
        folder / "study.toml",
        [f"# Synthetic, from seed {seed}", "[maintenance]", keys, *category_tables(scale)],
    )
    return folder / "study.toml"


def choose_elements(case: Path, rng: random.Random) -> dict[str, list[str]]:
    """A breaker's failure takes out two branches of one bus. The first of them is out for its maintenance."""
    ratio, status = 8, 10
    branches = {
        row: data for row, data in enumerate(case_table(case.read_text(), "branch"), 1) if data[status]
    }
    at_bus: dict[float, list[int]] = {}
    for row, data in branches.items():
        at_bus.setdefault(data[0], []).append(row)
    candidates = {
        "line": [f"branch:{row}" for row, data in branches.items() if not data[ratio]],
        "transformer": [f"branch:{row}" for row, data in branches.items() if data[ratio]],
        "breaker": [f"branch:{rows[0]}+branch:{rows[1]}" for rows in at_bus.values() if len(rows) > 1],
    }
    return {kind: rng.sample(candidates[kind], count) for kind, count in ASSETS.items()}


def network_tables(source: Path, joint: list[str]) -> Iterator[str]:
    """The source's own, with its paths made absolute."""
    tables = tomllib.loads(source.read_text())
    tables.setdefault("contingencies", {})["joint"] = joint
    for name, keys in tables.items():
        yield f"\n[{name}]"
        for key, value in keys.items():
            is_path = key in ("file", "assign")
            yield f"{key} = {json.dumps(str((source.parent / value).resolve()) if is_path else value)}"


def health_tables() -> Iterator[str]:
    yield '\n[health]\nassets = "assets.csv"\ndate = 2020-01-01'
    for category in CATEGORIES:
        yield f'\n[health.modes.{category.name}]\nkinds = ["{category.kind}"]\nmodel = "weibull"'
        yield f"shape = 3\nscale_years = {category.scale_years}"
        yield f'\n[health.tasks.{category.name}]\nmodes = ["{category.name}"]'


def write_network_study(folder: Path, source: Path, seed: int, max_outage_risk: float) -> Path:
    rng = random.Random(seed)
    elements = choose_elements(source.parent / tomllib.loads(source.read_text())["network"]["file"], rng)
    register, tasks = ["asset,kind,element,in_service"], [TASK_COLUMNS + ",restoration_cost,outage"]
    unused = {kind: iter(names) for kind, names in elements.items()}
    for asset, kind in assets(1):
        element = next(unused[kind])
        register.append(
            f"{asset},{kind},{element},{2020 - rng.randint(3, 12 if kind == 'line' else 40)}-01-01"
        )
        for category in (each for each in CATEGORIES if each.kind == kind):
            outage = "none" if category.name == LIVE else element.split("+")[0]
            tasks.append(f"{task_row(asset, category, rng)},{15 * category.cost[1]},{outage}")
    write(folder / "assets.csv", register)
    write(folder / "tasks.csv", tasks)
    keys = ["[maintenance]", 'tasks = "tasks.csv"', f"max_outage_risk = {max_outage_risk}"]
    tables = [*category_tables(1), *health_tables(), *network_tables(source, elements["breaker"])]
    write(folder / "study.toml", [f"# Synthetic assets and tasks, from seed {seed}", *keys, *tables])
    return folder / "study.toml"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new folder for the study")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--scale", type=int, default=1, help="times the paper's size; not with --network")
    parser.add_argument("--network", type=Path, metavar="STUDY")
    parser.add_argument("--max-outage-risk", type=float, default=20_000, help="with --network")
    options = parser.parse_args()
    options.folder.mkdir(parents=True)
    if options.network:
        print(write_network_study(options.folder, options.network, options.seed, options.max_outage_risk))
    else:
        print(write_table_study(options.folder, options.scale, options.seed))


if __name__ == "__main__":
    main()
