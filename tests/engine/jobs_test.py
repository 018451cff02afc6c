"""A command is one job, whether it runs alone, as a point, as a stage or for check."""

import hashlib
import json
import os
import shutil
import signal
import threading
import time
import tomllib
import unittest
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from studies import CASES, CONFIGS, ROOT, InFolder, settings


class Sweeps(InFolder):
    def outcomes_alone(self, command: str, summary: dict[str, Any], result: h5py.File) -> dict[Any, Any]:
        """What a plain run has of each declared outcome, by whether it is a list, and its name."""
        stages = [stage["stage"] for stage in summary.get("stages", [{"stage": command}])]
        found: dict[Any, Any] = {}
        for stage in stages:
            own = {}
            for table in self.commands[stage]["tables"]:
                for column in (each for each in table["columns"] if each["outcome"]):
                    name = (table["shape"] != "single", column["outcome"])
                    if column["dataset"] and column["dataset"] in result:
                        own[name] = result[column["dataset"]][()]
                    elif stage == command and table["json"] == "/" and column["json"] in summary:
                        own[name] = summary[column["json"]]
            for (is_list, name), value in own.items():
                found[is_list, f"{stage}_{name}" if (is_list, name) in found else name] = value
        return found

    def test_points_equal_plain_runs(self) -> None:
        self.write_ring()
        self.commands = {each["name"]: each for each in json.loads(self.gridrisk("describe"))["commands"]}
        jobs = {name for name, each in self.commands.items() if each["writes_result"]}
        self.assertEqual({command for command, _, _ in CASES}, jobs - {"sweep"})
        for command, arguments, axis in CASES:
            with self.subTest(command=command, axis=axis):
                self.compare(command, arguments, axis)

    def compare(self, command: str, arguments: list[Any], axis: str) -> None:
        sweep = ["sweep", *arguments, *settings(f"sweep.command={command}"), "--vary", axis]
        points = self.summary(*sweep, "-o", "sweep.h5", status=(0, 1))["points"]
        key, values = axis.split("=")
        for row, value in enumerate(values.split(",")):
            status = (0,) if points[row]["failure"] is None else (1,)
            (self.folder / "alone.h5").unlink(missing_ok=True)
            alone = self.summary(
                command, *arguments, "--set", f"{key}={value}", "-o", "alone.h5", status=status
            )
            with h5py.File(self.folder / "alone.h5") as result, h5py.File(self.folder / "sweep.h5") as swept:
                expected = self.outcomes_alone(command, alone, result)
                compared = [name for name in points[row]["outcomes"] if (False, name) in expected]
                for name in compared:
                    number = np.nan if expected[False, name] is None else expected[False, name]
                    np.testing.assert_equal(swept["sweep/outcomes"][name][row], float(number), name)
                for name in (name for is_list, name in expected if is_list and name in swept["sweep"]):
                    listed = swept["sweep"][name][row]
                    known = np.asarray(expected[True, name], dtype=float)
                    self.assertEqual(sorted(listed[~np.isnan(listed)]), sorted(known[~np.isnan(known)]), name)
            if command == "plan":  # Some figures of its stages are in their own --json alone.
                self.assertEqual(len(alone["stages"]), 5)
                self.assertLessEqual({"total_risk", "objective", "peak_hot_spot_c"}, set(compared))
                for name in ("insecure_hours", "shortest_life_years", "tasks", "cost"):
                    self.assertEqual(points[row]["outcomes"][name], alone[name], name)
            else:
                self.assertEqual(compared, list(points[row]["outcomes"]))
                self.assertNotEqual(compared, [])

    def test_a_sweep_of_some_hours_says_which(self) -> None:
        sweep = ["sweep", CONFIGS / "demo.toml", "--hours", "4369:4392", "--vary", "load.scale=1,1.1"]
        self.assertIn("hours 4369:4392 only", self.gridrisk(*sweep).splitlines()[0])
        self.assertEqual(self.summary(*sweep)["hours"], "4369:4392")


class Check(InFolder):
    def test_a_bad_table_is_refused_as_by_its_command(self) -> None:
        """Spoils, in turn, each file that a run of each example reads."""
        for name in ("configs", "data"):
            shutil.copytree(ROOT / name, self.folder / name)
        self.write_ring()
        spoilt = set()
        for command, study in (
            ("outages", "configs/outages.toml"),
            ("stabilize", "configs/emergency.toml"),
            ("loading", "configs/loading_maintenance.toml"),
            ("risk", "configs/health.toml"),
            ("risk", "configs/commitment.toml"),
            ("plan", "ring/study.toml"),
        ):
            self.gridrisk("check", study)
            folder = (self.folder / study).parent
            for table in json.dumps(tomllib.loads((self.folder / study).read_text()), default=str).split('"'):
                if table.endswith(".csv") and (folder / table).exists():
                    with self.subTest(command=command, table=table):
                        self.spoil_and_compare(command, study, folder / table)
                        spoilt.add((command, Path(table).name))
        self.assertLessEqual(
            {("outages", "modes.csv"), ("stabilize", "events.csv"), ("plan", "tasks.csv")}
            | {("plan", "transformers.csv"), ("loading", "actions.csv")},
            spoilt,
        )

    def spoil_and_compare(self, command: str, study: str, table: Path) -> None:
        sound = table.read_text()
        header = next(line for line in sound.splitlines() if not line.startswith("#"))
        table.write_text(sound + ",".join(["?!"] * (header.count(",") + 1)) + "\n")
        try:
            error = self.summary("check", study, status=(2,))["error"]
            self.assertEqual(error, self.summary(command, study, status=(2,))["error"])
        finally:
            table.write_text(sound)
        self.assertEqual((Path(error["file"]).name, error["status"]), (table.name, 2))
        self.assertEqual(error["line"], sound.count("\n") + 1)

    def test_bad_usage_is_an_object_too(self) -> None:
        error = self.summary("risk", "--hours", status=(2,))["error"]
        self.assertEqual((error["file"], error["line"], error["status"]), ("", 0, 2))


class Plan(InFolder):
    def test_a_second_run_with_the_same_output_is_refused_at_once(self) -> None:
        self.write_ring()
        first = self.start("plan", CONFIGS / "demo.toml", "-o", "plan.h5", "--threads", "1")
        try:
            next(line for line in first.stderr if line.startswith("stage:"))
            first.send_signal(signal.SIGSTOP)
            before = sorted(self.folder.glob("plan.h5*"))
            error = self.summary("plan", "ring/study.toml", "-o", "plan.h5", status=(2,))["error"]
            self.assertIn("another run", error["message"])
            self.assertEqual(sorted(self.folder.glob("plan.h5*")), before)
        finally:
            first.kill()
            first.communicate()

    def test_each_input_is_read_once(self) -> None:
        """Each file becomes a pipe that gives its text once, and nonsense if it is opened again."""
        self.write_ring()
        for arguments in (
            ["plan", "ring/study.toml"],
            ["risk", "ring/study.toml", "--set", "years.count=3"],
            ["sweep", "ring/study.toml", "--set", "sweep.command=plan", "--vary", "load.scale=1,1.1"],
        ):
            with self.subTest(command=arguments[0]):
                expected = self.summary(*arguments, "-o", "files.h5")
                files = [self.folder / "ring.m", *(self.folder / "ring").iterdir()]
                texts = {file: file.read_bytes() for file in files}
                opened = self.run_on_pipes(texts, [*arguments, "--json", "-o", f"{arguments[0]}.h5"])
                self.assertEqual((opened["ring.m"], opened["study.toml"], max(opened.values())), (1, 1, 1))
                with h5py.File(self.folder / f"{arguments[0]}.h5") as result:
                    sums = result["study/inputs/sha256"].asstr()[:]
                    found = json.loads(result["run/answer/json"][()])
                self.assertIn(hashlib.sha256(texts[self.folder / "ring.m"]).hexdigest(), sums)
                for key in expected.keys() - {"seconds", "result"}:
                    self.assertEqual(found[key], expected[key], key)

    def run_on_pipes(self, texts: dict[Any, bytes], arguments: list[Any]) -> dict[str, int]:
        opened = {file.name: 0 for file in texts}
        done = threading.Event()

        def serve() -> None:
            while not done.is_set():
                for file, text in texts.items():
                    try:
                        pipe = os.open(file, os.O_WRONLY | os.O_NONBLOCK)
                    except OSError:  # Nobody reads it now.
                        continue
                    opened[file.name] += 1
                    file.unlink()  # Whoever opens it next gets a new pipe.
                    os.mkfifo(file)
                    os.write(pipe, text if opened[file.name] == 1 else b"edited\n")
                    os.close(pipe)
                time.sleep(0.001)

        for file in texts:
            file.unlink()
            os.mkfifo(file)
        server = threading.Thread(target=serve)
        server.start()
        try:
            self.gridrisk(*arguments)
        finally:
            done.set()
            server.join()
            for file, text in texts.items():
                file.unlink()
                file.write_bytes(text)
        return opened


if __name__ == "__main__":
    unittest.main()
