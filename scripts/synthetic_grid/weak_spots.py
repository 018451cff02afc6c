"""What a utility has not yet paid to mend. Planning leaves these corridors alone. See docs/tutorial.md."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.random import RandomState

from . import fleet
from .dc_flow import Loading
from .equipment import line, transformer_bank
from .layout import set_load
from .model import LOCAL_KV, REGIONAL_KV, Bus, Corridor, Design, Grid, Point, nearest

FEEDERS: list[tuple[Point, float]] = [((1.1, 0.15), 16), ((0.25, 1.12), 9), ((0.6, -0.1), 5)]
"""Where each radial feeder ends, in shares of the map's width and height, and its load in MW."""
ADDED_BUSES = len(FEEDERS) + 5
"""The feeders, the port, the city centre, the dam, the wind farm and the phase shifter."""
PHASE_SHIFTER = Design(0.0004, 0.02, 0, 500, 625, failures_per_year=0.04, repair_hours=900, tap=1.0)


def attach(grid: Grid, corridor: Corridor) -> Bus:
    corridor.upgrades = []
    corridor.end.area = corridor.start.area
    grid.buses.append(corridor.end)
    grid.corridors.append(corridor)
    return corridor.end


def add_spurs(grid: Grid, names: Iterator[str], random: RandomState) -> None:
    """Load and generation that hang on the mesh by one corridor."""
    meshed = {kv: grid.at_level(kv) for kv in (LOCAL_KV, REGIONAL_KV)}

    def spur(suffix: str, kv: int, where: Point, circuits: int) -> Bus:
        """Starts at the meshed bus nearest to a point beyond the map, and runs 30 km towards that point."""
        target = (where[0] * grid.size_km[0], where[1] * grid.size_km[1])
        start = nearest(meshed[kv], target)
        heading = np.subtract(target, start.position_km)
        x, y = (start.position_km + 30 * heading / np.linalg.norm(heading)).round(1).tolist()
        return attach(grid, line(start, Bus(next(names) + suffix, (x, y), kv), circuits))

    for where, load_mw in FEEDERS:
        set_load(spur("", LOCAL_KV, where, circuits=1), load_mw, "rural")

    port = spur(" Port", LOCAL_KV, (-0.1, 0.35), circuits=2)
    set_load(port, 210, "industrial")
    grid.units += fleet.station(fleet.OIL_TURBINE, port, 2, 25, random)

    dam = spur(" Dam", REGIONAL_KV, (0.55, 1.2), circuits=2)
    grid.units += fleet.station(fleet.HYDRO, dam, 4, 140, random)

    headland = spur(" Head", REGIONAL_KV, (-0.15, 0.85), circuits=1)
    grid.units += fleet.station(fleet.COAST_WIND, headland, 2, 150, random)

    hub = nearest(meshed[REGIONAL_KV], max(meshed[LOCAL_KV], key=lambda town: town.load_mw).position_km)
    x, y = hub.position_km
    centre = Bus(f"{hub.place} Central", (round(x + 2, 1), round(y - 2, 1)), LOCAL_KV)
    set_load(attach(grid, transformer_bank(hub, centre, count=2)), 270, "commercial")


def regional_lines(grid: Grid) -> list[int]:
    """The rows of the corridors that are lines of the 230 kV mesh."""
    return [
        row
        for row, corridor in enumerate(grid.corridors)
        if corridor.upgrades and corridor.start.kv == corridor.end.kv == REGIONAL_KV
    ]


def add_phase_shifter(grid: Grid, loading: Loading) -> None:
    """Holds back the 230 kV line with the steadiest heavy flow, which moves that flow to other paths."""
    row = max(regional_lines(grid), key=lambda row: abs(loading.mean_mw[row]))
    old = grid.corridors[row]
    sending, receiving = (old.start, old.end) if loading.mean_mw[row] > 0 else (old.end, old.start)
    outlet = Bus(f"{sending.place} Shifter", sending.position_km, REGIONAL_KV)
    attach(grid, Corridor(sending, outlet, PHASE_SHIFTER, shift_deg=3))
    grid.corridors[row] = line(outlet, receiving)


def derate_one_line(grid: Grid, loading: Loading) -> None:
    """Low clearance limits the single 230 kV circuit whose flow an outage elsewhere raises most."""
    singles = [row for row in regional_lines(grid) if grid.corridors[row].circuits == 1]
    rise_mw = (loading.after_outage_mw - loading.intact_mw).round(3)
    row = singles[int(rise_mw[singles].argmax())]
    rating_mva = 5 * round(1.15 * loading.intact_mw[row] / 5)
    corridor = grid.corridors[row]
    corridor.design = replace(corridor.design, normal_mva=rating_mva, emergency_mva=rating_mva)
