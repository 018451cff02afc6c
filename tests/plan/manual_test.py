"""Runs the manual's commands and snippets as they are printed, in a stand-in for the checkout."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import h5py

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("GRIDRISK_PROGRAM", ROOT / "build" / "gridrisk")).resolve()
LOOPBACK_MPI = {
    "HWLOC_COMPONENTS": "-gl",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
}


def blocks(page: str, language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), flags=re.S | re.M)


class ManualTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name in ("configs", "data"):
            (self.folder / name).symlink_to(ROOT / name)
        (self.folder / "build").symlink_to(PROGRAM.parent)

    def call(self, *command: str) -> str:
        variables = os.environ | LOOPBACK_MPI | {"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
        run = subprocess.run(command, cwd=self.folder, env=variables, capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, f"{command[-1]}\n{run.stdout}{run.stderr}")
        return run.stdout

    def shell(self, text: str) -> str:
        return self.call("bash", "-euo", "pipefail", "-c", text)


class Readme(ManualTest):
    def test_commands(self) -> None:
        first, *others = blocks("README.md", "sh")
        # This suite is the second. The first builds, and then does what is checked here.
        self.assertEqual(
            [line.split()[0] for line in first.splitlines()], ["scripts/demo.sh", "scripts/test.sh"]
        )
        said = self.shell((ROOT / "scripts/demo.sh").read_text().split(">&2\n")[-1])
        self.assertIn("results/demo.html", said)
        with h5py.File(self.folder / "results" / "demo.h5") as plan:
            stages = ["health", "risk", "loading", "schedule", "outages"]
            self.assertEqual(list(plan["run/stages/stage"].asstr()), stages)
            self.assertGreater(len(plan["outages/tasks/first"]), 0)

        (self.folder / "case.m").symlink_to(ROOT / "data" / "demo" / "network.m")
        (self.folder / "assets.csv").write_text("asset,from_bus,to_bus,in_service\nT1,3,15,1974\n")
        self.assertTrue(others)
        for block in others:
            self.shell(block)
        self.assertTrue((self.folder / "study-plan.html").exists())


class Tutorial(ManualTest):
    def test_tutorial(self) -> None:
        said = "".join(self.shell(block) for block in blocks("docs/tutorial.md", "sh"))
        self.assertIn("skipped: health, risk and loading", said)
        (snippet,) = blocks("docs/tutorial.md", "python")
        self.assertIn("Tealwater T1 overhaul", self.call(sys.executable, "-c", snippet))

    def test_loading_results(self) -> None:
        self.shell("gridrisk risk configs/demo.toml --hours 1:48")
        plain, with_pandas = (
            self.call(sys.executable, "-c", each) for each in blocks("docs/results.md", "python")
        )
        self.assertIn("$/h in hour", plain)
        self.assertIn("from_bus", with_pandas)


if __name__ == "__main__":
    unittest.main()
