#!/usr/bin/env python3
"""Compares the trajectories and the speed of `gridrisk stabilize` with those of ANDES.

RTS-96, with each plant as one machine, has a fault that is cleared by tripping a line, and runs for 10 s.
Loads are impedances. Trajectories are compared with ANDES on a fine step, and must agree within 0.5 degrees
and 0.002 p.u. Speed is compared with ANDES on its default step, which is coarser and quicker, and must be
10 times higher. Neither time includes start-up, reading or the power flow. Needs GRIDRISK_PUBLIC_DATA,
andes and h5py.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import andes
import h5py
import numpy as np
from numpy.typing import NDArray

from harness import case_table, print_header, print_row
from stabilize_cases import RTS, build_parser, public_case, stabilize, write_study

Table = NDArray[np.float64]

FAULT_BUS, TRIPPED_ROW, FAULT_PU = 116, 30, 0.005
FAULT_S, CLEARED_S, END_S = 1.003, 1.103, 10
XD, XQ, XD_TRANSIENT, FIELD_S = 1.7, 1.6, 0.3, 6
DAMPING, GAIN, EXCITER_S, DROOP, TURBINE_S = 4, 20, 0.2, 0.05, 0.5
FAR = 99
"""A limit that is never reached: the two programs round their limits off differently."""
KEYS = [
    "stabilize.optimise=false",
    "relays.enabled=false",
    f"emergency.duration_s={END_S}",
    "emergency.sample_s=0.02",
    "dynamics.load_p_steady_exponent=2",
    "dynamics.load_q_steady_exponent=2",
]


def write_case(path: Path) -> list[tuple[int, float, float]]:
    """Returns each machine's bus, base and inertia constant."""
    text = public_case(RTS).read_text()
    buses, units = case_table(text, "bus"), case_table(text, "gen")
    share = 1.02 * sum(row[2] for row in buses) / sum(row[8] for row in units)
    sizes = {int(home[0]): sum(row[8] for row in units if row[0] == home[0]) for home in units}
    plants = [[bus, share * mw, 0, 9999, -9999, 1.03, 100, 1, 8000, -8000] for bus, mw in sizes.items()]
    tables = {"bus": buses, "gen": plants, "branch": case_table(text, "branch")}
    lines = ["function mpc = plants", "mpc.version = '2';", "mpc.baseMVA = 100;"]
    for name, rows in tables.items():
        lines += [
            f"mpc.{name} = [",
            *("\t".join(f"{value:.10g}" for value in row) + ";" for row in rows),
            "];",
        ]
    path.write_text("\n".join([*lines, ""]))
    return [
        (bus, max(mw / 0.85, 200), 3 + 0.5 * (place % 5)) for place, (bus, mw) in enumerate(sizes.items())
    ]


def machine_table(machines: list[tuple[int, float, float]], model: str) -> str:
    shared = {
        "model": model,
        "damping_pu": DAMPING,
        "xd_pu": XD,
        "xq_pu": XQ,
        "xd_transient_pu": XD_TRANSIENT,
        "field_time_s": FIELD_S,
        "exciter_gain": GAIN,
        "exciter_time_s": EXCITER_S,
        "min_field_pu": -FAR,
        "max_field_pu": FAR,
        "turbine_time_s": TURBINE_S,
        "droop_pu": DROOP,
    }
    values = ",".join(str(value) for value in shared.values())
    rows = (
        f"generator:{row},{base},{inertia},{values}\n" for row, (_, base, inertia) in enumerate(machines, 1)
    )
    return f"element,base_mva,inertia_s,{','.join(shared)}\n" + "".join(rows)


def peer_system(case: Path, machines: list[tuple[int, float, float]], model: str) -> Any:  # noqa: ANN401
    """GENROU is the flux-decay machine once its subtransient reactances are X'd and its q axis is instant."""
    system = andes.load(str(case), setup=False, no_output=True, default_config=True)
    statics = {
        bus: idx
        for kind in (system.PV, system.Slack)
        for bus, idx in zip(kind.bus.v, kind.idx.v, strict=True)
    }
    for bus, base, inertia in machines:
        name = f"machine{bus}"
        body = {"idx": name, "bus": bus, "gen": statics[bus], "Sn": base, "Vn": system.Bus.get("Vn", bus)}
        body |= {"M": 2 * inertia, "D": DAMPING, "xd1": XD_TRANSIENT}
        if model == "classical":
            system.add("GENCLS", **body)
        else:
            same = dict.fromkeys(("xd2", "xq1", "xq2"), XD_TRANSIENT)
            system.add("GENROU", **body, **same, xd=XD, xq=XQ, xl=0.1, Td10=FIELD_S, Tq10=0)
            system.add("SEXS", syn=name, TATB=1, TB=1, K=GAIN, TE=EXCITER_S, EMIN=-FAR, EMAX=FAR)
        system.add("TGOV1", syn=name, R=DROOP, T1=TURBINE_S, T2=1, T3=1, VMIN=-FAR, VMAX=FAR)
    system.add("Fault", bus=FAULT_BUS, tf=FAULT_S, tc=CLEARED_S, xf=FAULT_PU)
    system.add("Toggle", model="Line", dev=system.Line.idx.v[TRIPPED_ROW - 1], t=CLEARED_S)
    system.setup()
    system.PFlow.run()
    system.TDS.config.tf = END_S
    system.TDS.config.no_tqdm = 1
    return system


def run_peer(system: Any) -> float:  # noqa: ANN401
    system.TDS.init()
    start = time.perf_counter()
    if not system.TDS.run():
        sys.exit("ANDES did not finish")
    return time.perf_counter() - start


def differences(system: Any, inertias: Table, result: Path) -> tuple[float, float, float]:  # noqa: ANN401
    """The widest swing, and the largest differences in angle from the centre of inertia and in voltage."""
    series = system.dae.ts
    angles = np.degrees(series.x[:, (system.GENROU if system.GENROU.n else system.GENCLS).delta.a])
    angles -= (angles @ inertias / inertias.sum())[:, None]
    with h5py.File(result) as file:
        ours = {name: values[:] for name, values in file["stabilize/scenario/1/emergency"].items()}
    if ours["time_s"][-1] != END_S:
        sys.exit("gridrisk did not finish")

    def worst(name: str, theirs: Table) -> float:
        sampled = np.column_stack([np.interp(ours["time_s"], series.t, column) for column in theirs.T])
        return float(np.abs(ours[name] - sampled).max())

    swing = float(np.abs(angles - angles[0]).max())
    return swing, worst("angle_deg", angles), worst("voltage_pu", series.y[:, system.Bus.v.a])


def compare(model: str, build: Path, folder: Path, repeats: int, fine_step_s: float) -> bool:
    case = folder / "plants.m"
    machines = write_case(case)
    (folder / "machines.csv").write_text(machine_table(machines, model))
    events = f"a,{FAULT_S},fault,bus:{FAULT_BUS},{CLEARED_S - FAULT_S:.6f},{FAULT_PU}\n"
    study = write_study(folder, model, case, events + f"a,{CLEARED_S},trip,branch:{TRIPPED_ROW},,\n")
    runs = [
        stabilize(build, study, [*KEYS, f"dynamics.machines={folder / 'machines.csv'}"])
        for _ in range(repeats)
    ]
    ours = statistics.median(run.simulation_seconds for run in runs)
    theirs = statistics.median(run_peer(peer_system(case, machines, model)) for _ in range(repeats))

    fine = peer_system(case, machines, model)
    fine.TDS.config.tstep = fine_step_s
    fine.TDS.config.tol = 1e-7
    run_peer(fine)
    swing, degrees, voltage = differences(
        fine, np.array([base * h for _, base, h in machines]), runs[-1].result
    )
    times = (f"{ours:.3f}", f"{theirs:.2f}", f"{theirs / ours:.0f}")
    print_row(
        model, len(machines), f"{swing:.1f}", f"{degrees:.3f}", f"{voltage:.5f}", andes.__version__, *times
    )
    return degrees <= 0.5 and voltage <= 0.002 and theirs >= 10 * ours


def main() -> None:
    parser = build_parser(__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--fine-step", type=float, default=0.004, help="of ANDES, in s")
    options = parser.parse_args()
    andes.config_logger(stream_level=40, file=False)
    print_header(
        "Model",
        "Machines",
        "Widest swing, degrees",
        "Angles differ by",
        "Voltages differ by, p.u.",
        "ANDES",
        "gridrisk, s",
        "ANDES, s",
        "Ratio",
    )
    with tempfile.TemporaryDirectory() as scratch:
        met = [
            compare(model, options.build, Path(scratch), options.repeats, options.fine_step)
            for model in ("classical", "flux_decay")
        ]
    if not all(met):
        sys.exit("a target was missed")


if __name__ == "__main__":
    main()
