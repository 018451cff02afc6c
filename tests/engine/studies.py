"""Runs of the program in a folder of their own, and a small study of each command."""

import json
import os
import subprocess
import tempfile
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("GRIDRISK_PROGRAM", ROOT / "build" / "gridrisk")).resolve()
CONFIGS = ROOT / "configs"
NETWORK = ROOT / "data" / "demo" / "network.m"
SIX_BUS = ROOT / "data" / "six_bus" / "network.m"
Word = str | Path

RING = """function mpc = ring
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 0 0 0 0 1 1 0 230 1 1.1 0.9
           3 1 100 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 200 0; 3 0 0 0 0 1 100 1 120 0; 3 0 0 0 0 1 100 1 120 0];
mpc.branch = [1 2 0 0.1 0 45 0 0 0 0 1; 2 3 0 0.1 0 45 0 0 0 0 1
              1 3 0 0.2 0 45 0 0 0 0 1; 3 1 0 0.2 0 45 0 0 1.01 0 1];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 30 0; 2 0 0 2 40 0];
"""


def settings(*assignments: str) -> list[str]:
    return [word for assignment in assignments for word in ("--set", assignment)]


# A command, its arguments, and a key with two values. `ring/study.toml` has data for every stage of a plan.
CASES: list[tuple[str, list[Any], str]] = [
    ("risk", [CONFIGS / "commitment.toml", "--hours", "4369:4392"], "rules.redispatch_minutes=10,30"),
    ("risk", ["ring/study.toml", *settings("years.count=2")], "load.growth_per_year=0,0.1"),
    ("risk", ["ring/study.toml", *settings("contingencies.pairs=riskiest")], "load.scale=1,1.1"),
    (
        "risk",
        [CONFIGS / "demo.toml", "--hours", "4380:4385", *settings("ac.riskiest_cells=3")],
        "reliability.line_repair_hours=2,20",
    ),
    ("flow", [NETWORK, *settings("flow.outages=true")], "load.scale=0.9,1"),
    ("opf", [NETWORK], "load.scale=0.9,1"),
    ("opf", [SIX_BUS, *settings("opf.factorisation=mumps")], "load.scale=0.9,1"),
    (
        "opf",
        [SIX_BUS, *settings("security.mode=corrective", "security.write_states=true")],
        "security.minutes=10,30",
    ),
    ("health", [CONFIGS / "health.toml"], "health.horizon_steps=26,52"),
    ("loading", [CONFIGS / "loading_maintenance.toml"], "loading.initial_dp=450,500"),
    ("commit", [CONFIGS / "commitment.toml", "--hours", "1:24"], "load.scale=1,1.05"),
    ("schedule", ["ring/study.toml"], "maintenance.budget_factor=0.01,1"),
    (
        "outages",
        [CONFIGS / "outages.toml", *settings("outages.blocks=3")],
        "outages.labour_price=50,90",
    ),
    ("simulate", ["ring/study.toml", *settings("years.count=2")], "simulation.seed=1,2"),
    (
        "stabilize",
        [CONFIGS / "emergency.toml", *settings("stabilize.iterations=1", "stabilize.variables=4")],
        "stabilize.ramp_s=10,20",
    ),
    ("plan", ["ring/study.toml"], "maintenance.budget_factor=0.01,1"),
]


class InFolder(unittest.TestCase):
    maxDiff = None
    program = PROGRAM

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def start(self, *arguments: Word, prepare: Callable[[], None] | None = None) -> subprocess.Popen[str]:
        command = [self.program, *arguments]
        pipe = subprocess.PIPE
        return subprocess.Popen(
            command, cwd=self.folder, stdout=pipe, stderr=pipe, text=True, preexec_fn=prepare
        )

    def gridrisk(
        self, *arguments: Word, status: tuple[int, ...] = (0,), prepare: Callable[[], None] | None = None
    ) -> str:
        process = self.start(*arguments, prepare=prepare)
        out, err = process.communicate(timeout=300)
        self.assertIn(process.returncode, status, err)
        return out

    def summary(self, *arguments: Word, status: tuple[int, ...] = (0,)) -> dict[str, Any]:
        return json.loads(self.gridrisk(*arguments, "--json", "--force", status=status))

    def write_ring(self) -> None:
        """Two weeks of three buses, with two old assets."""
        (self.folder / "ring.m").write_text(RING)
        (self.folder / "mine.csv").write_text("asset,from,to,circuit,year\nOld,1,3,2,1965\nNorth,2,1,,1970\n")
        self.gridrisk("init", "ring.m", "--assets", "mine.csv", "-o", "ring")
        (self.folder / "ring" / "load.csv").write_text("load\n" + ("0.4\n" * 9 + "1\n" * 15) * 14)
