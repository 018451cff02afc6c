"""Synthetic inputs of any size, and the measured run, for the benchmarks of the readers."""

import os
import resource
import subprocess
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import chain
from pathlib import Path

DEFAULT_BUILD = Path(__file__).resolve().parent.parent / "build"


@dataclass
class Usage:
    status: int
    seconds: float
    megabytes: float
    message: str


def measure(command: list[str], cap_bytes: int | None = None) -> Usage:
    """The processor time and peak memory of one run, and its last line on standard error."""

    def cap() -> None:
        if cap_bytes is not None:
            resource.setrlimit(resource.RLIMIT_AS, (cap_bytes, cap_bytes))

    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors, preexec_fn=cap)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        message = ["", *errors.read().splitlines()][-1]
    return Usage(process.returncode, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, message)


def write(path: Path, pieces: Iterable[str]) -> Path:
    with path.open("w") as file:
        file.writelines(pieces)
    return path


def matpower_ring(buses: int) -> Iterator[str]:
    numbers = range(1, buses + 1)
    yield "mpc.baseMVA = 100;\nmpc.bus = [\n"
    yield from (f"{n} 1 12.5 -3.1 0 0 1 1.01 -4.25 230 1 1.1 0.9;\n" for n in numbers)
    yield "];\nmpc.gen = [\n"
    yield from (f"{n} 50 0 90 -90 1 100 1 200 0;\n" for n in numbers[::5])
    yield "];\nmpc.branch = [\n"
    yield from (f"{n} {n % buses + 1} 0.001 0.02 0.01 500 0 0 0 0 1;\n" for n in numbers)
    yield "];\nmpc.bus(:, 3) = mpc.bus(:, 3) * 1.02;\n"


def raw_ring(buses: int) -> Iterator[str]:
    numbers = range(1, buses + 1)
    yield "0, 100, 33\n\n\n"
    yield from (f"{n},'BUS {n}',230.0,1,1,1,1,1.01,-4.25\n" for n in numbers)
    yield "0\n"
    yield from (f"{n},'1',1,1,1,12.5,-3.1\n" for n in numbers)
    yield "0\n0\n"
    yield from (f"{n},'1',50,0,90,-90,1,0,100,0,1,0,0,1,1,100,200,0\n" for n in numbers[::5])
    yield "0\n"
    yield from (f"{n},{n % buses + 1},'1',0.001,0.02,0.01,500\n" for n in numbers)
    yield "0\n"
    yield from (f"{n},{n + 1},0,'T'\n0.001,0.1\n1.02,0,0,300\n1\n" for n in numbers[:-1:4])
    yield "Q\n"


def ring_outages(buses: int) -> Iterator[str]:
    for n in range(1, buses + 1):
        yield f"CONTINGENCY L{n}\nOPEN BRANCH FROM BUS {n % buses + 1} TO BUS {n} CKT 1\nEND\n"


def series(hours: int, columns: int) -> Iterator[str]:
    """With semicolons, decimal commas and the day first, which take the most work."""
    yield "time;" + ";".join(f"p{column}" for column in range(columns)) + "\n"
    for hour in range(hours):
        time = datetime(2000, 1, 1) + timedelta(hours=hour)
        yield f"{time:%d.%m.%Y %H:%M}" + f";0,{5000 + hour % 997}" * columns + "\n"


def write_workbook(path: Path, rows: Iterable[str]) -> Path:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", '<workbook><sheet name="S" id="1"/></workbook>')
        book.writestr("xl/_rels/workbook.xml.rels", '<r><R Id="1" Type="/worksheet" Target="s.xml"/></r>')
        with book.open("xl/s.xml", "w") as sheet:
            for piece in chain(["<sheet>"], rows, ["</sheet>"]):
                sheet.write(piece.encode())
    return path


def sheet_series(hours: int, columns: int) -> Iterator[str]:
    yield "<row>" + "".join(f'<c t="str"><v>p{column}</v></c>' for column in range(columns)) + "</row>"
    for hour in range(hours):
        yield "<row>" + f"<c><v>0.{5000 + hour % 997}</v></c>" * columns + "</row>"
