#!/usr/bin/env python3
"""The reading of .xlsx workbooks, by gridrisk and by orcus, the one C or C++ reader of them in Debian 12.

It needs liborcus-bin and python3-xlsxwriter. gridrisk's time is that of `check` on a study whose profiles are
in the workbook; orcus only loads it into its document model. Then both get a workbook with one fault.
"""

import argparse
import datetime
import os
import random
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

import xlsxwriter

from harness import print_header, print_row

ROOT = Path(__file__).resolve().parent.parent
SHEET = "xl/worksheets/sheet1.xml"
FAULTS: dict[str, Callable[[bytes], bytes]] = {
    "The sheet is cut short": lambda xml: xml[: xml.index(b'<row r="13"')],
    "A cell names a text that is not there": lambda xml: xml.replace(b't="s"><v>1<', b't="s"><v>99<'),
    "A number is not one": lambda xml: xml.replace(b'<c r="B5"><v>', b'<c r="B5"><v>x'),
    "A formula has no saved value": lambda xml: xml.replace(
        b'<c r="B5">', b'<c r="B5"><f>Z1</f><!--'
    ).replace(b'</c></row><row r="6"', b'--></c></row><row r="6"'),
}


def write_workbook(file: Path, hours: int, columns: int) -> None:
    numbers = random.Random(1)
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["time", "load", *(f"forecast {n}" for n in range(1, columns))])
        for hour in range(hours):
            time = datetime.datetime(2024, 1, 1) + datetime.timedelta(hours=hour)
            sheet.write_row(hour + 1, 0, [time, *(round(numbers.uniform(0.5, 1), 6) for _ in range(columns))])


def rewrite_sheet(source: Path, target: Path, change: Callable[[bytes], bytes]) -> None:
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == SHEET else old.read(name))


def run(command: list[str]) -> tuple[str, float]:
    """What the reader made of the file, and its processor seconds."""
    before = os.times()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    after = os.times()
    # orcus-xlsx exits with 1 after a success too, so only a message shows that it has refused.
    refused = done.stderr != "" if command[0] == "orcus-xlsx" else done.returncode != 0
    verdict = "crashes" if done.returncode < 0 else "refuses" if refused else "accepts"
    return (
        verdict,
        after.children_user + after.children_system - before.children_user - before.children_system,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build" / "gridrisk"))
    program = parser.parse_args().program

    with tempfile.TemporaryDirectory() as folder:
        book, sound, study = (Path(folder) / name for name in ("loads.xlsx", "sound.xlsx", "study.toml"))
        shutil.copy(ROOT / "data" / "six_bus" / "network.m", folder)
        study.write_text('[network]\nfile = "network.m"\n[profiles]\nfile = "loads.xlsx"\n')
        orcus = ["orcus-xlsx", str(book), "--output", folder, "--output-format"]
        readers = {"gridrisk": [program, "check", str(study)], "orcus": [*orcus, "csv"]}
        timed = readers | {"orcus": [*orcus, "none"]}

        print_header("Hours x columns", "Reader", "Processor seconds")
        for hours, columns in ((24, 1), (8760, 100)):
            write_workbook(book, hours, columns)
            for name, command in readers.items():
                if run(command)[0] != "accepts":
                    raise SystemExit(f"{name} refused a sound workbook")
                seconds = min(run(timed[name])[1] for _ in range(3))
                print_row(f"{hours} x {columns}", name, f"{seconds:.2f}")

        print()
        print_header("Fault", *readers)
        write_workbook(sound, 24, 1)
        for fault, change in FAULTS.items():
            rewrite_sheet(sound, book, change)
            print_row(fault, *(run(command)[0] for command in readers.values()))


if __name__ == "__main__":
    main()
