"""The command that docs/contributing.md adds gets all the rest from the engine."""

import csv
import io
import json
import resource
import unittest

import h5py
import numpy as np
from studies import CONFIGS, PROGRAM, InFolder

STUDY = CONFIGS / "demo.toml"


class Example(InFolder):
    program = PROGRAM.parent / "tests" / "engine" / "gridrisk_example"

    def test_it_has_help_and_a_description(self) -> None:
        self.assertIn("Cost the intact network's operation", self.gridrisk("--help"))
        self.assertIn("gridrisk bill configs/demo.toml", self.gridrisk("bill", "--help"))
        own = next(
            each for each in json.loads(self.gridrisk("describe"))["commands"] if each["name"] == "bill"
        )
        self.assertEqual([key["name"] for key in own["keys"]], ["bill.period_hours"])
        self.assertIn("bill", self.summary("check", STUDY, "--set", "bill.period_hours=24")["commands"])

    def test_it_exports_the_costs_that_risk_finds(self) -> None:
        self.gridrisk("bill", STUDY, "--hours", "1:400")
        rows = list(csv.DictReader(io.StringIO(self.gridrisk("export", "demo-bill.h5"))))
        self.gridrisk("risk", STUDY, "--hours", "1:400")
        with h5py.File(self.folder / "demo-risk.h5") as risk:
            expected = np.add.reduceat(risk["risk/base_cost"][:], [0, 168, 336])
        self.assertEqual([row["first_hour"] for row in rows], ["1", "169", "337"])
        np.testing.assert_allclose([float(row["cost"]) for row in rows], expected, rtol=1e-9)

    def test_it_sweeps(self) -> None:
        hours = ["--hours", "1:400"]
        swept = self.summary(
            "sweep", STUDY, *hours, "--set", "sweep.command=bill", "--vary", "load.scale=1,1.1"
        )
        alone = self.summary("bill", STUDY, *hours, "--set", "load.scale=1.1")
        self.assertEqual(swept["points"][1]["outcomes"], {"total_cost": alone["total_cost"]})
        self.assertEqual(swept["work"]["waves"], 1)

    def test_it_resumes(self) -> None:
        def limit_files() -> None:  # The journal outgrows this after some thousands of its 8760 tasks.
            resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

        hourly = ["bill", STUDY, "--set", "bill.period_hours=1", "--json"]
        self.gridrisk(*hourly, status=(1,), prepare=limit_files)
        resumed = json.loads(self.gridrisk(*hourly, "--resume"))
        with h5py.File(self.folder / "demo-bill.h5") as result:
            self.assertTrue(0 < result["run/batches/resumed_tasks"][0] < 8760)
        self.assertEqual(resumed["total_cost"], self.summary(*hourly)["total_cost"])


if __name__ == "__main__":
    unittest.main()
