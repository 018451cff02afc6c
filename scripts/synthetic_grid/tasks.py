"""Candidate maintenance tasks: one for each failure mode of each branch."""

from collections.abc import Iterator
from dataclasses import dataclass

from numpy.random import RandomState

from .branches import Branch
from .histories import INSULATORS, OIL, TAP_CHANGER, TREES, asset_name


@dataclass(frozen=True)
class TaskKind:
    action: str
    category: str
    most_weeks: int
    labour_hours: tuple[int, int]
    cost: tuple[int, int]
    restoration_cost: tuple[int, int]
    outage_hours: int
    """For which the branch is out in a task of one week; 0 for work that is done live."""


LINE_TASKS = (
    TaskKind(TREES.task, "trees", 1, (60, 260), (600, 2400), (20_000, 60_000), 0),
    TaskKind(INSULATORS.task, "lines", 2, (120, 360), (1500, 4200), (20_000, 60_000), 48),
)
TRANSFORMER_TASKS = (
    TaskKind(OIL.task, "oil", 1, (140, 340), (1400, 3400), (60_000, 150_000), 24),
    TaskKind(TAP_CHANGER.task, "tap_changers", 3, (280, 560), (5000, 11_000), (60_000, 150_000), 96),
)


def task_lines(branches: list[Branch], seed: int) -> Iterator[str]:
    rng = RandomState([seed, 6])
    yield "task,asset,action,category,duration_periods,labour_hours,cost,restoration_cost,outage,outage_hours"
    for row, (_, corridor) in enumerate(branches, start=1):
        is_transformer = bool(corridor.design.tap)
        asset = asset_name(row, is_transformer)
        for kind in TRANSFORMER_TASKS if is_transformer else LINE_TASKS:
            weeks = rng.randint(1, kind.most_weeks + 1)
            amounts = (rng.randint(*kind.labour_hours), rng.randint(*kind.cost))
            restoration_cost = round(rng.randint(*kind.restoration_cost), -3)
            outage = ("", kind.outage_hours if weeks == 1 else "") if kind.outage_hours else ("none", "")
            names = (f"{asset} {kind.action}", asset, kind.action, kind.category)
            yield ",".join(str(cell) for cell in (*names, weeks, *amounts, restoration_cost, *outage))
