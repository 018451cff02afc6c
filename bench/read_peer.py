#!/usr/bin/env python3
"""The AC power flow of PSS/E RAW files, by gridrisk and by pypowsybl, which has a reader of its own.

Both hold taps and shunts as stored, ignore reactive limits, and give the imbalance to the swing bus.
"""

import argparse
import csv
import io
import json
import re
import subprocess
import tempfile
from pathlib import Path

import pypowsybl

from harness import print_header, print_row
from read_inputs import DEFAULT_BUILD

Voltages = dict[int, tuple[float, float]]


def own_flow(program: str, case: Path) -> tuple[Voltages, float] | None:
    """Each live bus's magnitude and angle, and the losses; None without convergence."""
    with tempfile.TemporaryDirectory() as folder:
        result = str(Path(folder) / "flow.h5")
        command = [program, "flow", str(case), "--json", "--quiet", "--threads", "1", "-o", result]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            return None
        table = subprocess.run(
            [program, "export", result, "buses"], capture_output=True, text=True, check=True
        )
    rows = csv.DictReader(io.StringIO(table.stdout))
    voltages = {int(row["bus"]): (float(row["voltage_pu"]), float(row["angle_degrees"])) for row in rows}
    return {bus: value for bus, value in voltages.items() if value[0] > 0}, json.loads(done.stdout)[
        "losses_mw"
    ]


def peer_flow(case: Path) -> tuple[Voltages, float] | None:
    network = pypowsybl.network.load(str(case))
    parameters = pypowsybl.loadflow.Parameters(
        voltage_init_mode=pypowsybl.loadflow.VoltageInitMode.DC_VALUES,
        use_reactive_limits=False,
        distributed_slack=False,
        provider_parameters={
            "newtonRaphsonConvEpsPerEq": "1e-9",
            "plausibleActivePowerLimit": "1e6",
            "generatorsWithZeroMwTargetAreNotStarted": "false",
        },
    )
    if pypowsybl.loadflow.run_ac(network, parameters)[0].status.name != "CONVERGED":
        return None
    nominal_kv = network.get_voltage_levels()["nominal_v"]
    # A bus is B7, or in a substation with nodes it is named for its voltage level, VL7.
    voltages = {
        int(re.findall(r"\d+", name)[0]): (bus.v_mag / nominal_kv[bus.voltage_level_id], bus.v_angle)
        for name, bus in network.get_bus_breaker_view_buses().dropna(subset="v_mag").iterrows()
    }
    branches = (
        network.get_lines(),
        network.get_2_windings_transformers(),
        network.get_3_windings_transformers(),
    )
    return voltages, sum(float(table.filter(regex="^p[123]$").sum().sum()) for table in branches)


def compare(program: str, case: Path) -> list[str]:
    own = own_flow(program, case)
    try:
        peer = peer_flow(case)
    except pypowsybl.PyPowsyblError as error:
        return [f"pypowsybl refuses it: {str(error)[:60]}"]
    if own is None or peer is None:
        return [f"converged: gridrisk {own is not None}, pypowsybl {peer is not None}"]
    buses = sorted(own[0].keys() & peer[0].keys())
    magnitudes = [abs(own[0][bus][0] - peer[0][bus][0]) for bus in buses]
    angles = [own[0][bus][1] - peer[0][bus][1] for bus in buses]
    spread = max(angles, default=0) - min(angles, default=0)
    return [
        str(len(buses)),
        f"{max(magnitudes, default=0):.1e}",
        f"{spread:.1e}",
        f"{own[1]:.4f}",
        f"{peer[1]:.4f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", type=Path)
    parser.add_argument("--build", type=Path, default=DEFAULT_BUILD)
    options = parser.parse_args()
    print_header(
        "File", "Buses", "Voltage differs, pu", "Angle differs, degrees", "Losses, MW", "pypowsybl's"
    )
    for case in options.cases:
        print_row(case.name, *compare(str(options.build / "gridrisk"), case))


if __name__ == "__main__":
    main()
