"""Opens the reports of real runs in a browser, and holds what they show to the result files."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import h5py
import numpy as np
from browser import CHROMIUM, Browser

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(Path(os.environ.get("GRIDRISK_PROGRAM", ROOT / "build" / "gridrisk")).resolve())
CONFIGS = ROOT / "configs"
NARROW = 380
MARKUP = ["<script>", '"><img src=x onerror=alert(1)>', "</script><b>bold</b><!--"]


class ReportTest(unittest.TestCase):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        if CHROMIUM is None:
            print("SKIPPED: there is no chromium")
            raise unittest.SkipTest
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def gridrisk(self, *arguments: object, status: int = 0) -> str:
        run = subprocess.run([PROGRAM, *map(str, arguments)], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, status, run.stderr)
        return run.stderr

    def report(self, *arguments: object, status: int = 0) -> h5py.File:
        """Runs a command, opens its report, and checks what holds for every report."""
        self.gridrisk(*arguments, "-o", "r.h5", "--force", status=status)
        self.gridrisk("report", "r.h5", "--force")
        result = self.enterContext(h5py.File(self.folder / "r.h5"))
        page = self.folder / "r.html"
        for width in (NARROW, 1280):
            self.browser.open(page, width)
            self.assertEqual(self.browser.errors, [])
            self.assertEqual(self.browser.requests, [page.resolve().as_uri()])
            self.assertEqual(self.browser.run("return document.documentElement.scrollWidth"), width)
            markup = self.browser.run("return document.querySelector('main').outerHTML")
            self.assertNotRegex(
                re.sub("<pre>.*?</pre>", "", markup, flags=re.S), r"NaN|undefined|\bnull\b|\[object"
            )
        self.assertTrue(self.browser.texts(".findings li"))
        held = self.browser.run(
            "return Object.keys(JSON.parse(document.getElementById('result').text).lists)"
        )
        words = set(re.findall(r"\w+", self.browser.texts("script[type=module]")[0]))
        named = [path for path in held if not path.startswith(("/sweep/values/", "/sweep/outcomes/"))]
        self.assertEqual([path for path in named if path.split("/")[-1].removesuffix("_se") not in words], [])
        paths = self.browser.run(
            "return [...document.querySelectorAll('[data-path]')].map(n => n.dataset.path)"
        )
        for path, text in zip(paths, self.browser.texts("[data-path]"), strict=True):
            self.assert_shows(text, result[path][()])
        return result

    def assert_shows(self, text: str, value: float) -> None:
        """To the last digit shown."""
        digits, exponent = re.search(r"(-?[\d.]+)(?:e([-+]\d+))?", re.sub("[,$]", "", text)).groups()
        scale = 10.0 ** int(exponent or 0) / (100 if text.endswith("%") else 1)
        last_place = 10.0 ** -len(digits.partition(".")[2]) * scale
        self.assertLessEqual(abs(float(digits) * scale - value), 0.5001 * last_place, f"{text} for {value}")

    def cells(self, table: str, column: int) -> list[str]:
        return self.browser.texts(f"#{table} td:nth-child({column})")

    def tip_at(self, selector: str, across: float = 0.5, down: float = 0.5) -> str:
        self.browser.point_at(selector, across, down)
        return self.browser.texts("#tip:not([hidden])")[0]

    def assert_charts(self, *titles: str) -> None:
        drawn = self.browser.run(
            "return [...document.querySelectorAll('svg[role=img]')].map(n => n.ariaLabel)"
        )
        for title in titles:
            self.assertTrue(any(title in each for each in drawn), f"{title} is not among {drawn}")


class Risk(ReportTest):
    MONTHS = ("risk", CONFIGS / "demo.toml", "--hours", "3000:5200")

    def test_figures_sorting_and_search(self) -> None:
        risk = self.report(*self.MONTHS)["risk"]
        names, labels = risk["contingency"].asstr()[:], risk["label"].asstr()[:]
        consequence, cumulative = risk["consequence"][:], risk["cumulative"][:]
        order = np.argsort(-cumulative, kind="stable")[:15]
        self.assertEqual(self.cells("ranking", 2), list(names[order]))
        shown = {4: cumulative, 5: cumulative / cumulative.sum(), 6: risk["probability"][:]}
        shown |= {7: consequence.max(0), 8: (consequence > 0).sum(0), 10: risk["repair_hours"][:]}
        shown[11] = risk["first_hours_risk"][:] / np.maximum(cumulative, 1e-9)
        for column, values in shown.items():
            for text, value in zip(self.cells("ranking", column), values[order], strict=True):
                self.assert_shows(text, value)
        for cause, outage in zip(self.cells("ranking", 9), order, strict=True):
            branch = np.bincount(risk["binding_branch"][:, outage], consequence[:, outage]).argmax()
            self.assertEqual(re.findall(r"^Overloads branch:(\d+)", cause), [str(branch)] if branch else [])
            with_loss = consequence[:, outage] @ (risk["load_lost_mw"][:, outage] > 0)
            self.assertEqual("of load" in cause, with_loss >= consequence[:, outage].sum() / 2)

        self.browser.point_at("#ranking th:nth-child(7) button", click=True)
        self.assertEqual(self.cells("ranking", 2)[0], names[consequence.max(0).argmax()])
        self.browser.point_at("#ranking th:nth-child(7) button", click=True)
        self.assert_shows(self.cells("ranking", 7)[0], consequence.max(0).min())
        word = labels[order[0]].split("-")[0].split()[0]
        self.browser.type_into("#ranking input", f"{word.upper()} branch")
        wanted = {
            name for name, label in zip(names, labels, strict=True) if word in label and "branch" in name
        }
        self.browser.run("document.querySelector('#ranking .controls button').click()")
        self.assertLessEqual(wanted, set(self.cells("ranking", 2)))
        self.assertTrue(all(word in row for row in self.browser.texts("#ranking tbody tr")))

        when, value = self.tip_at("#hourly-risk svg[role=img]").split("\n")
        row = int(re.search(r"hour ([\d,]+)", when)[1].replace(",", "")) - 3000
        self.assert_shows(value.split(": ")[1], risk["hourly_risk"][row])
        label, when, value = self.tip_at("#heat svg[role=img]", 0.7, 0.02).split("\n")
        step, hour = (int(each.replace(",", "")) for each in re.findall(r"\d[\d,]*", when)[:2])
        self.assertEqual(label, labels[order[0]])
        worst = consequence[hour - 3000 : hour - 3000 + step, order[0]].max()
        self.assert_shows(value, float(f"{worst:.6g}"))
        self.assertIn("Risk: $", self.tip_at("#map line:last-child"))

    def test_names_stay_text(self) -> None:
        case = (ROOT / "data" / "demo" / "network.m").read_text()
        count = 1 + max(
            map(int, re.findall(r"branch:(\d+)", (ROOT / "data" / "demo" / "assets.csv").read_text()))
        )
        names = ";".join(f"'{MARKUP[row % len(MARKUP)]}'" for row in range(count - 1))
        case = re.sub(
            r"mpc\.branch_name = \{.*?\};", lambda _: f"mpc.branch_name = {{{names}}};", case, flags=re.S
        )
        (self.folder / "<img>.m").write_text(case)
        self.report("risk", "<img>.m", "--hours", "4400:4500", "--set", "contingencies.generators=none")
        self.assertEqual({name.split(" circuit")[0] for name in self.cells("ranking", 3)}, set(MARKUP))
        self.assertEqual(self.browser.texts("h1"), ["<img>"])
        self.assertIn(self.tip_at("#heat svg[role=img]", 0.7, 0.02).split(" circuit")[0], MARKUP)
        self.assertEqual(self.browser.texts("img, b, main script"), [])
        self.assertIn("placed by how they are connected", self.browser.texts("#map")[0])

    def test_failed_cells_lead(self) -> None:
        # The phase shift drives 87 MW round a loop of two branches, and the second is rated 80 MW.
        (self.folder / "shifter.m").write_text(
            "function mpc = shifter\nmpc.version = '2';\nmpc.baseMVA = 100;\n"
            "mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 5 0 0 0 1 1 0 230 1 1.1 0.9];\n"
            "mpc.gen = [1 0 0 0 0 1 100 1 100 0];\nmpc.gencost = [2 0 0 2 10 0];\n"
            "mpc.branch = [1 2 0 0.1 0 500 0 0 0 10 1; 1 2 0 0.1 0 80 0 0 0 0 1;"
            "1 2 0 0.1 0 80 0 0 0 0 1];\n"
        )
        result = self.report("risk", "shifter.m", "--hours", "1:2", status=1)
        self.assertIn(f"{result['risk/counts/failed'][()]} cells", self.browser.texts("#findings .alarm")[0])
        self.assertEqual(self.cells("failures", 2), list(result["risk/failed/reason"].asstr()))

    def test_many_years(self) -> None:
        options = ("--hours", "4400:4500", "--set", "years.count=3", "--set", "load.growth_per_year=0.03")
        result = self.report("risk", CONFIGS / "demo.toml", *options)
        riskiest = 1 + result["risk/years/total_risk"][:].argmax()
        self.assert_charts("Risk by year", f"hour by hour in year {riskiest}")
        self.gridrisk("report", "r.h5", "--year", 1, "-o", "first.html")
        self.browser.open(self.folder / "first.html")
        self.assert_charts("hour by hour in year 1")
        self.assertIn("has no year 4", self.gridrisk("report", "r.h5", "--year", 4, "--force", status=2))
        self.assertIn("exists already", self.gridrisk("report", "r.h5", status=2))
        self.assertIn("is the result", self.gridrisk("report", "r.h5", "-o", "r.h5", "--force", status=2))


class OtherCommands(ReportTest):
    def test_health(self) -> None:
        health = self.report("health", CONFIGS / "health.toml")["health"]
        self.assert_charts("Gases in the oil", "Failure probability")
        self.assert_shows(self.cells("assets", 6)[0], np.nanmax(health["assets/failure_probability"]))
        diagnoses = {text for text in self.cells("gases", 4) if text}
        self.assertTrue(diagnoses and diagnoses <= {text.decode() for text in health["assets/diagnosis"]})
        asset = self.browser.texts("#trend .note")[0].split(":")[0]
        date, value = self.tip_at("#trend svg[role=img]").split("\n")
        gas = value.split(":")[0].lower().translate(str.maketrans("₂₄₆", "246"))
        header, *lines = (line.split(",") for line in (ROOT / "data/demo/gases.csv").read_text().splitlines())
        (sample,) = (line for line in lines if line[:2] == [asset, date])
        self.assert_shows(value.split(": ")[1], float(sample[header.index(gas)]))

    def test_loading(self) -> None:
        self.report("loading", CONFIGS / "loading_maintenance.toml")
        self.assert_charts("Planned hot spot", "Paper under the plan", "Paper life")

    def test_alerts_of_a_fleet(self) -> None:
        study = ROOT / "tests" / "data" / "faults" / "assets" / "paper-life" / "study.toml"
        self.report("loading", study, "--set", "loading.current_limit_pu=0.5")
        alarms = self.browser.texts(".alarm")[0]
        self.assertIn("paper is worn in T1", alarms)
        self.assertIn("current limit is passed in T1", alarms)

    def test_commitment(self) -> None:
        self.report("commit", CONFIGS / "commitment.toml", "--hours", "1:24")
        self.assert_charts("Cost hour by hour")

    def test_simulation(self) -> None:
        self.report("simulate", CONFIGS / "demo.toml", "--hours", "1:200", "--set", "simulation.samples=20")
        self.assert_charts("Expected load lost", "Cost of a year")

    def test_sweep(self) -> None:
        keys = ("--vary", "dispatch.lost_load_price=5000,10000,20000", "--vary", "load.scale=1,1.01")
        result = self.report("sweep", CONFIGS / "demo.toml", "--hours", "4400:4423", *keys)
        self.assert_charts("Which key matters most", "Response to load.scale")
        self.assertIn("covers hours 4400:4423 only", " ".join(self.browser.texts(".findings li")))
        by_price = result["sweep/outcomes/total_risk"][:].reshape(3, 2).mean(axis=1)
        key, value = self.tip_at("#tornado svg[role=img]", 0.95, 0.1).split("\n")
        self.assertEqual((key, value.split(":")[0]), ("dispatch.lost_load_price", "At 20,000"))
        self.assert_shows(value.split(": ")[1], by_price[2])


class Plans(ReportTest):
    def test_plan(self) -> None:
        quick = (
            "maintenance.periods=6",
            "maintenance.sampled_hours=2",
            "maintenance.method=rlp_dph",
            "maintenance.budget_factor=0.05",
        )
        result = self.report("plan", CONFIGS / "demo.toml", *(f"--set={each}" for each in quick))
        self.assert_charts(
            "When each task", "by start", "Spending by quarter", "Crew use", "What more would buy"
        )
        self.assert_charts("Hot spot of the winding", "Shortest paper lives", "Gases", "Where the risk is")
        schedule = result["schedule"]
        self.assertEqual(self.cells("tasks", 2), list(schedule["task"].asstr()[:15]))
        for text, value in zip(self.cells("tasks", 7), schedule["risk_reduction"][:15], strict=True):
            self.assert_shows(text, value)
        task, when, _ = self.tip_at("#gantt svg[role=img]", 0.6, 0.05).split("\n")
        self.assertIn(f"Week {schedule['start'][list(schedule['task'].asstr()).index(task)]},", when)

    def test_outages(self) -> None:
        tasks = self.report("outages", CONFIGS / "outages.toml")["outages/tasks"]
        self.assert_charts("When each branch is out", "Expected cost of each plan")
        self.assertEqual(self.cells("outage-hours", 1), list(tasks["task"].asstr()[:15]))


class AlternatingCurrent(ReportTest):
    NETWORK = ROOT / "data" / "demo" / "network.m"
    FEW = ("--set", "contingencies.branches=[15, 30, 55]", "--set", "contingencies.generators=none")

    def test_flow(self) -> None:
        self.report("flow", self.NETWORK)
        self.assert_charts("Voltages", "most loaded")

    def test_opf(self) -> None:
        opf = self.report("opf", self.NETWORK)["opf"]
        self.assert_charts("Voltages", "Locational marginal prices", "Convergence")
        self.assert_shows(self.cells("limits", 6)[0], np.abs(opf["limits/multiplier"]).max())

    def test_infeasible_opf(self) -> None:
        self.report("opf", self.NETWORK, "--set", "load.scale=3", status=1)
        self.assertIn("There is no optimum", self.browser.texts(".findings")[0])
        self.assertTrue(self.cells("limits", 1))

    def test_risk(self) -> None:
        result = self.report(
            "risk", self.NETWORK, "--hours", "1:2", *self.FEW, "--set", "ac.riskiest_cells=3"
        )
        self.assertEqual(len(self.cells("ac", 1)), len(result["risk/ac/hour"]))

    def test_stabilize(self) -> None:
        result = self.report("stabilize", CONFIGS / "emergency.toml", "--set", "stabilize.iterations=2")
        self.assert_charts(
            "voltage afterwards", "frequency afterwards", "Penalty over time", "voltage in the emergency"
        )
        self.assertEqual(self.cells("actions", 2)[0], result["stabilize/actions/element"].asstr()[0])


if __name__ == "__main__":
    unittest.main()
