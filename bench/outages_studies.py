"""Builds the outage studies of the IEEE Reliability Test System from the public data.

The network is PGLib's, and the load follows the IEEE RTS shape at its full peak. Each unit takes its minimum
times, ramp rate and start costs from the RTS-GMLC unit that is nearest in size.
The failure modes are synthetic.
"""

import csv
import json
import math
import os
import random
from pathlib import Path

from harness import case_table

UNIT_COLUMNS = (
    "element,min_up_hours,min_down_hours,ramp_mw_per_minute,start_cost,"
    "warm_start_cost,warm_after_hours,cold_start_cost,cold_after_hours"
)
MODE_COLUMNS = (
    "element,mode,shape,scale_years,age_years,task_hours,task_labour_hours,task_material_cost,"
    "repair_labour_hours,repair_material_cost"
)
WEATHER_DRIVEN = {"PV", "RTPV", "WIND", "CSP", "STORAGE", "SYNC_COND"}


def public_data() -> Path:
    folder = os.environ.get("GRIDRISK_PUBLIC_DATA")
    if not folder:
        raise SystemExit("GRIDRISK_PUBLIC_DATA must name the folder of public data")
    return Path(folder).resolve()


def timing(unit: dict[str, str]) -> list[float]:
    """The columns of a unit table after `element`. A colder start never costs less, nor comes sooner."""
    cells = [float(unit[name]) for name in ("Min Up Time Hr", "Min Down Time Hr", "Ramp Rate MW/Min")]
    cost = hours = 0.0
    for state in ("Hot", "Warm", "Cold"):
        fuel_cost = float(unit[f"Start Heat {state} MBTU"]) * float(unit["Fuel Price $/MMBTU"])
        cost = max(cost, fuel_cost + float(unit["Non Fuel Start Cost $"]))
        hours = max(hours, float(unit[f"Start Time {state} Hr"]))
        cells += [cost] if state == "Hot" else [cost, hours]
    return cells


def unit_table(case: str) -> str:
    with (public_data() / "cases/RTS-GMLC/RTS_Data/SourceData/gen.csv").open(newline="") as source:
        models = [unit for unit in csv.DictReader(source) if unit["Unit Type"] not in WEATHER_DRIVEN]
    rows = [UNIT_COLUMNS]
    for row, generator in enumerate(case_table(case, "gen"), 1):
        if (max_mw := generator[8]) > 0:
            _, nearest = min(
                (abs(float(unit["PMax MW"]) - max_mw), place) for place, unit in enumerate(models)
            )
            rows.append(",".join([f"generator:{row}", *(f"{cell:g}" for cell in timing(models[nearest]))]))
    return "\n".join([*rows, ""])


def transformers(case: str) -> list[int]:
    """Their rows in the branch table, from 1."""
    tap = 8
    return [row for row, branch in enumerate(case_table(case, "branch"), 1) if branch[tap] != 0]


def rts_case(name: str) -> Path:
    return public_data() / "cases/pglib" / f"pglib_opf_{name}_ieee_rts.m"


def write_study(folder: Path, case_name: str, outage_keys: str) -> tuple[Path, list[int]]:
    """Returns the study, and the rows of its transformers."""
    path = rts_case(case_name)
    case = path.read_text(errors="replace")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "units.csv").write_text(unit_table(case))
    study = folder / f"{case_name}.toml"
    study.write_text(
        f"[network]\nfile = {json.dumps(str(path), ensure_ascii=False)}\n\n"
        f'[units]\nfile = "units.csv"\n\n[outages]\n{outage_keys}'
    )
    return study, transformers(case)


def year_of_24_buses(folder: Path) -> Path:
    """The five transformers, each with a tap changer (a task of 8 hours) and windings (48 hours)."""
    keys = 'modes = "modes.csv"\nlabour_price = 90\nlabour_hours = 400\nmost_tasks = 2\n'
    study, rows = write_study(folder, "case24", keys)
    modes = [MODE_COLUMNS]
    for place, row in enumerate(rows):
        modes.append(f"branch:{row},tap changer,3,2.5,{1.2 + 0.2 * place:g},8,32,4000,200,150000")
        modes.append(f"branch:{row},windings,3.5,9,{5 + 0.5 * place:g},48,240,25000,900,1200000")
    (folder / "modes.csv").write_text("\n".join([*modes, ""]))
    return study


def week_of_73_buses(folder: Path, week: int) -> Path:
    """One transformer of each area, out for 8, 24 and 48 hours of one week."""
    study, rows = write_study(folder, "case73", 'tasks = "tasks.csv"\n')
    chosen = zip((rows[0], rows[6], rows[13]), (8, 24, 48), strict=True)
    tasks = [f"T{row},branch:{row},{week},{hours}" for row, hours in chosen]
    (folder / "tasks.csv").write_text("\n".join(["task,element,block,hours", *tasks, ""]))
    return study


def fleet_of_200(folder: Path, seed: int = 1) -> Path:
    """A synthetic midterm problem on 200 branches of the 300-bus case. Labour and crews are both short."""
    draw = random.Random(seed)
    modes, costs = [MODE_COLUMNS], ["element,block,cost"]
    for row in range(1, 201):
        for name, hours, scale_years in (("a", 8, 2), ("b", 24, 4), ("c", 48, 8)):
            scale = scale_years * draw.uniform(0.7, 1.3)
            cells = [draw.uniform(2, 4), scale, scale * draw.uniform(0.1, 0.9), hours]
            cells += [
                hours * draw.uniform(low, high) for low, high in ((3, 6), (200, 600), (4, 10), (8e3, 2e4))
            ]
            modes.append(f"branch:{row},{name}," + ",".join(f"{cell:g}" for cell in cells))
        size = draw.lognormvariate(10, 1.2)
        for block in range(1, 53):
            season = 1 + 0.8 * math.cos(4 * math.pi * block / 52)
            costs.append(f"branch:{row},{block},{size * season * draw.uniform(0.7, 1.3):.0f}")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "modes.csv").write_text("\n".join([*modes, ""]))
    (folder / "costs.csv").write_text("\n".join([*costs, ""]))
    case = json.dumps(str(public_data() / "cases/pglib/pglib_opf_case300_ieee.m"), ensure_ascii=False)
    study = folder / "fleet.toml"
    study.write_text(
        f'[network]\nfile = {case}\n\n[outages]\nmodes = "modes.csv"\ncosts = "costs.csv"\n'
        "labour_hours = 1300\nmost_tasks = 10\nmidterm_gap = 0.005\nshort_term = false\n"
    )
    return study
