"""Writes the synthetic .mat and .xlsx samples beside this file, with SciPy and openpyxl."""

from datetime import date, datetime, time
from pathlib import Path

import numpy as np
import openpyxl
import scipy.io
from openpyxl.utils.datetime import CALENDAR_MAC_1904

HERE = Path(__file__).parent


def write_cases() -> None:
    """The case of feeder.m."""
    case = {
        "version": "2",
        "baseMVA": np.uint8(10),
        "bus": [
            [n, 3 if n == 1 else 1, n - 1, 0.75 * (n - 1), 0, 0, 1, 1, 0, 20, 1, 1.1, 0.9] for n in (1, 2, 3)
        ],
        "gen": [[1, 0, 0, np.inf, -np.inf, 1, 10, 1, 8, 0], [3, -1, -0.5, 0, -0.5, 1, 10, 1, 0, -1]],
        "branch": [[1, 2, 0.05, 0.1, 0, 5, 0, 0, 0, 0, 1], [2, 3, 0.1, 0.2, 0, 5, 0, 0, 0, 0, 1]],
        "gencost": [
            [2, 0, 0, 2, 30, 0, 0],
            [2, 0, 0, 2, 50, 0, 0],
            [2, 0, 0, 3, 0.5, 0, 0],
            [2, 0, 0, 1, 0, 0, 0],
        ],
    }
    names = np.array([["Mill"], ["Zürich"], ["Port"]], dtype=object)
    scipy.io.savemat(HERE / "feeder.mat", {"grid": case | {"bus_name": names}}, do_compression=True)
    scipy.io.savemat(HERE / "feeder_tables.mat", case | {"branch": np.array(case["branch"], dtype=complex)})


def write_workbooks() -> None:
    book = openpyxl.Workbook()
    loads = book.active
    loads.title = "Loads"
    for row in (
        ["Synthetic loads, 2024"],
        [],
        [None, "Time", None, "Town\nload"],
        [None, datetime(2024, 2, 29, 23), None, 0.5],
        [None, datetime(2024, 3, 1, 0), None, 1.125],
    ):
        loads.append(row)
    loads["D4"].number_format = "0%"
    loads["D5"].number_format = '0.00 "days"'
    cells = book.create_sheet("Other cells")
    cells.append(['a "b", c', True, "=1+1", "#N/A", date(1999, 12, 31), time(13, 30), 1e-7])
    book.save(HERE / "loads.xlsx")
    book.epoch = CALENDAR_MAC_1904
    cells.sheet_state = "hidden"
    book.save(HERE / "loads_1904.xlsx")


write_cases()
write_workbooks()
