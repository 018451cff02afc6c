"""Holds results and summaries to what `gridrisk describe` declares, and the manual to the same."""

import json
import re
import subprocess
import sys
import unittest
from collections.abc import Iterator
from typing import Any

import h5py
from studies import CASES, CONFIGS, PROGRAM, ROOT, InFolder


def pattern(paths: list[str]) -> re.Pattern[str]:
    either = "|".join(re.escape(path).replace("NAME", "[^/]+") for path in paths)
    return re.compile(re.sub(r"/N\b", r"/\\d+", either))


def datasets(result: h5py.File) -> list[str]:
    names: list[str] = []
    result.visit(names.append)
    return [re.sub(r"^/year/\d+", "", "/" + name) for name in names if isinstance(result[name], h5py.Dataset)]


def keys(value: object, path: str = "") -> Iterator[str]:
    """The paths of a summary's values, without places in lists."""
    if isinstance(value, dict):
        for name, member in value.items():
            yield f"{path}/{name}"
            yield from keys(member, f"{path}/{name}")
    elif isinstance(value, list):
        for item in value:
            yield from keys(item, path)


def declared_keys(tables: list[Any]) -> set[str]:
    found = set()
    for table in (each for each in tables if each["json"]):
        place = re.sub(r"/N\b", "", table["json"]).rstrip("/")
        found |= {place[:end] for end in range(len(place) + 1) if place[end : end + 1] in ("/", "")}
        found |= {f"{place}/{column['json']}" for column in table["columns"] if column["json"]}
    return found


class Declarations(InFolder):
    def setUp(self) -> None:
        super().setUp()
        self.all = json.loads(self.gridrisk("describe"))
        self.commands = {each["name"]: each for each in self.all["commands"]}

    def test_results_have_only_what_is_declared(self) -> None:
        self.write_ring()
        more = [
            ("risk", ["ring/study.toml", "--verify", "3"]),
            ("risk", [CONFIGS / "demo.toml", "--explain", "4500,branch:12+generator:3"]),
            ("sweep", ["ring/study.toml", "--vary", "load.scale=1,1.1"]),
            ("check", ["ring/study.toml"]),
            ("init", ["ring.m"]),
        ]
        for command, arguments in [case[:2] for case in CASES] + more:
            with self.subTest(command=command, arguments=arguments):
                summary = self.summary(command, *arguments, status=(0, 1))
                tables = self.all["tables"] + self.commands[command]["tables"]
                declared = pattern([*declared_keys(tables), "/points/values/NAME", "/points/outcomes/NAME"])
                self.assertEqual({key for key in keys(summary) if not declared.fullmatch(key)}, set())
                if "result" in summary:
                    for stage in summary.get("stages", []):
                        tables = tables + self.commands[stage["stage"]]["tables"]
                    paths = [each["dataset"] for table in tables for each in table["columns"]]
                    known = pattern([path for path in paths if path])
                    with h5py.File(self.folder / summary["result"]) as result:
                        self.assertEqual([path for path in datasets(result) if not known.fullmatch(path)], [])

    def test_every_key_and_column_has_its_meaning(self) -> None:
        for owner in (self.all, *self.commands.values()):
            columns = [column for table in owner["tables"] for column in table["columns"]]
            described = [*owner["keys"], *owner["tables"], *columns]
            self.assertEqual([each for each in described if not each["meaning"].endswith(".")], [])
            self.assertEqual([each["name"] for each in columns if not each["units"]], [])

    def test_a_stage_reads_no_key_that_a_plan_ignores(self) -> None:
        """A plan takes it that the keys of a command that is no stage cannot change a stage's result."""
        source = ROOT / "src" / "gridrisk"
        stages = [name for name, each in self.commands.items() if each["is_stage_of_plan"]]
        folders = [
            source / "study",
            source / "commands" / "commit",
            *(source / "commands" / name for name in stages),
        ]
        text = "".join(file.read_text() for folder in folders for file in folder.rglob("*.[ch]pp"))
        foreign = [
            key["name"] for name, each in self.commands.items() if name not in stages for key in each["keys"]
        ]
        self.assertIn("sweep.vary", foreign)
        self.assertEqual([key for key in foreign if f'"{key}"' in text], [])

    def test_the_manual_has_the_tables_of_this_build(self) -> None:
        script = [sys.executable, "-B", ROOT / "scripts" / "reference.py", "--program", PROGRAM, "--check"]
        checked = subprocess.run(script, capture_output=True, text=True, check=False)
        self.assertEqual(checked.returncode, 0, checked.stderr)


if __name__ == "__main__":
    unittest.main()
