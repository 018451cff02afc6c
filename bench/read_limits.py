#!/usr/bin/env python3
"""Gives gridrisk an input beyond each limit, under a cap on memory. Exits 1 unless each is refused."""

import argparse
import struct
import tempfile
from collections.abc import Iterator
from itertools import chain, repeat
from pathlib import Path

import read_inputs as inputs
from harness import print_header, print_row

MEBIBYTE = 1 << 20


def oversized_mat_file() -> bytes:
    """A matrix of doubles that claims 100,000 rows and as many columns."""
    matrix = struct.pack("<4I4I2H4s2I", 6, 8, 6, 0, 5, 8, 100_000, 100_000, 1, 3, b"bus", 9, 0)
    return b"MATLAB 5.0 MAT-file".ljust(124) + b"\x00\x01IM" + struct.pack("<2I", 14, len(matrix)) + matrix


def excesses(folder: Path) -> Iterator[tuple[str, list[str], str]]:
    """A title, the arguments, and words that the message must have."""
    case = str(inputs.write(folder / "tiny.m", inputs.matpower_ring(5)))
    text, raw, study, table = (folder / name for name in ("big.m", "big.raw", "big.toml", "big.csv"))

    def profile(path: Path) -> list[str]:
        return ["check", case, "--set", f"profiles.file={path}"]

    with text.open("w") as sparse:
        sparse.truncate(2048 * MEBIBYTE)
    yield "File of 2 GiB", ["check", str(text)], "1 GiB"
    yield "Line of 64 MiB", profile(inputs.write(table, repeat("1," * MEBIBYTE, 32))), "32 MiB"
    yield (
        "Table of 105 million cells",
        profile(inputs.write(table, repeat("," * MEBIBYTE + "\n", 100))),
        "cells",
    )
    yield "1.1 million hours", profile(inputs.write(table, ["load\n", "0.5\n" * 1_100_000])), "1000000 hours"
    book = inputs.write_workbook(folder / "big.xlsx", repeat(" " * MEBIBYTE, 600))
    yield "Workbook of 600 MiB unpacked", profile(book), "512 MiB"
    book = inputs.write_workbook(book, repeat('<row><c r="XFD1"><v>1</v></c></row>', 1_000_000))
    yield "Workbook of 17 billion cells", profile(book), "MiB"
    yield "Nested brackets", ["check", str(inputs.write(text, ["x = ", "(" * MEBIBYTE]))], "nested"
    yield "Nested keys", ["check", str(inputs.write(study, ["a." * MEBIBYTE, "a = 1"]))], "nested"
    yield "Nested JSON", ["commit", str(inputs.write(folder / "big.json", ['{"a":' * MEBIBYTE]))], "nested"
    yield "Study of 8 MiB", ["check", str(inputs.write(study, ["\n" * 8 * MEBIBYTE]))], "4 MiB"
    doubling = chain(["x = [1 2 3];\n"], repeat("x = [x; x];\n", 60))
    yield "A table doubled 60 times", ["check", str(inputs.write(text, doubling))], "values"
    (folder / "big.mat").write_bytes(oversized_mat_file())
    yield "MAT-file of 10 billion values", ["check", str(folder / "big.mat")], "values"
    buses = chain(["0,100,33\n\n\n"], (f"{number}\n" for number in range(1, 1_100_000)))
    yield "1.1 million buses, RAW", ["check", str(inputs.write(raw, buses))], "1000000 buses"
    buses = chain(["mpc.baseMVA = 1; mpc.bus = ["], repeat("1 1 0 0 0 0 1 1 0 1 1 1 1\n", 1_100_000), ["]"])
    yield "1.1 million buses, MATPOWER", ["check", str(inputs.write(text, buses))], "1000000 rows"
    inputs.write(folder / "all.sub", ["SUBSYSTEM ALL\nAREA 1\nEND\n"])
    pairs = inputs.write(folder / "all.con", ["DOUBLE BRANCH IN SUBSYSTEM ALL\n"])
    ring = str(inputs.write(raw, inputs.raw_ring(20_000)))
    yield "300 million pairs", ["check", ring, "--set", f"contingencies.file={pairs}"], "elements"
    axes = ["--vary", "load.scale=0.5:1.5:2000", "--vary", "dispatch.spill_price=1:500:2000"]
    yield "4 million sweep points", ["sweep", case, *axes, "-o", str(folder / "sweep.h5")], "1000000"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=inputs.DEFAULT_BUILD)
    parser.add_argument("--cap-mib", type=int, default=2048, help="on the address space, libraries included")
    options = parser.parse_args()
    failures = 0
    print_header("Input", "Processor s", "Peak MB", "Refused")
    with tempfile.TemporaryDirectory() as name:
        for title, arguments, words in excesses(Path(name)):
            usage = inputs.measure([str(options.build / "gridrisk"), *arguments], options.cap_mib * MEBIBYTE)
            refused = usage.status == 2 and words in usage.message
            failures += not refused
            verdict = "yes" if refused else f"NO: status {usage.status}, {usage.message}"
            print_row(title, f"{usage.seconds:.2f}", f"{usage.megabytes:.0f}", verdict)
    return 1 if failures else 0


if __name__ == "__main__":
    raise SystemExit(main())
