"""Read a table of signals, placed by distance, by latitude and longitude, or not at all."""

import math
from itertools import cycle
from pathlib import Path

import numpy as np

from edps.errors import InputError
from edps.files.columns import METRES, Column
from edps.files.quantities import DISTANCE_NAMES, LATITUDE, LONGITUDE
from edps.files.table import Sheet, read_table
from edps.units import Floats
from sim.road.schema import MAX_OFFSET_S, MAX_SIGNALS
from sim.routes.importers.formats.road_table import coordinates
from sim.routes.importers.line.road_line import RoadLine
from sim.routes.importers.line.track import on_earth
from sim.routes.importers.road import Road
from sim.routes.importers.signal_plans import GREEN, OFFSET, RED, YELLOW, Plan, read_plans
from sim.routes.timing import stream

MAX_ROWS = 100_000
SEARCH_STEP_M = 5.0
OFF_ROAD_M = 50.0
OTHER_PASS_M = 150.0  # this far along the road from the nearest point, it is passing again
AS_NEAR_M = 5.0
SAME_JUNCTION_M = 50.0

POSITION = Column("position_m", (*DISTANCE_NAMES, "stop line"), METRES, "m")
NAME = Column(
    "signal", fallbacks=("signal id", "junction", "phase", "id", "name"), first_of_many=True
)


def read_signals(path: Path, road: Road, seed: int, notes: list[str]) -> list[Plan]:
    """The road's `[[signals]]` tables, in order.

    A list with places replaces the road's signals, except those of a map that it does not name.
    A list of timings alone is dealt out to the road's signals in turn.
    """
    sheet = read_table(path, (POSITION, LATITUDE, LONGITUDE, NAME, OFFSET, GREEN, YELLOW, RED))
    if len(sheet.lines) > MAX_ROWS:
        raise InputError(f"{path}: over the limit of {MAX_ROWS:,} rows. Keep fewer.")
    is_placed = any(map(sheet.has, (POSITION, LATITUDE, LONGITUDE)))
    if is_placed or not road.table.get("signals") or sheet.header.lookalike(POSITION):
        signals = _placed(sheet, road)
    else:
        signals = _dealt(sheet, road.table["signals"], seed)
    notes += [f"{path.name}: {note}" for note in sheet.all_notes()]
    return signals


def _placed(sheet: Sheet, road: Road) -> list[Plan]:
    positions_m = _positions(sheet, road).tolist()
    plans = read_plans(sheet, positions_m)
    if len(plans) > MAX_SIGNALS:
        raise InputError(f"{sheet.path}: over the limit of {MAX_SIGNALS:,} signals. Keep fewer.")
    first_rows: dict[float, int] = {}
    for row in plans:
        if (first := first_rows.setdefault(positions_m[row], row)) != row:
            raise InputError(
                f"{sheet.path}, lines {sheet.lines[first]} and {sheet.lines[row]}: two signals at "
                f"the same position, {positions_m[row]:.10g} m. Keep one for each stop line. "
                "The cycles of an actuated signal share one offset, and differ in length."
            )
    if not sheet.has(OFFSET):
        sheet.notes.append("There is no offset_s column, so every signal turns green at the start.")
    signals = [{"position_m": positions_m[row], "offset_s": 0.0} | plans[row] for row in plans]
    if road.junctions_m:
        unnamed = set(road.junctions_m) - {_junction_near(at_m, road) for at_m in first_rows}
        signals += [each for each in road.table["signals"] if each["position_m"] in unnamed]
        timed = len(road.junctions_m) - len(unnamed)
        sheet.notes.append(f"It times {timed:,} of the map's {len(road.junctions_m):,} signals.")
    return sorted(signals, key=lambda signal: signal["position_m"])


def _dealt(sheet: Sheet, signals: list[Plan], seed: int) -> list[Plan]:
    """With no offset, each signal starts at a random point of its cycles."""
    names = sheet.texts(NAME) if sheet.has(NAME) else [""] * len(sheet.lines)
    for row in range(1, len(names)):
        names[row] = names[row] or names[row - 1]  # merged cells name a signal's first row only
    plans = read_plans(sheet, names).values()
    sheet.notes.append(
        f"It has no places, so the signals take its timings in turn ({len(plans):,} in all)."
    )
    draws, dealt = stream("offsets", seed), []
    for signal, plan in zip(signals, cycle(plans)):
        whole_s = float(np.sum(np.add(plan["green_s"], plan["red_s"]) + plan["yellow_s"]))
        offset_s = round(draws.random() * min(whole_s, MAX_OFFSET_S), 1)
        dealt.append({"position_m": signal["position_m"], "offset_s": offset_s} | plan)
    return dealt


def _junction_near(position_m: float, road: Road) -> float:
    """The map's stop line that is meant; with none near, the position itself."""
    nearest_m = min(road.junctions_m, key=lambda at_m: abs(at_m - position_m), default=math.inf)
    return nearest_m if abs(nearest_m - position_m) <= SAME_JUNCTION_M else position_m


def _positions(sheet: Sheet, road: Road) -> Floats:
    """A row's own position wins over its coordinates."""
    length_m, origin_m, line = road.table["length_m"], road.origin_m, road.line
    has_coordinates = sheet.has(LATITUDE) or sheet.has(LONGITUDE)
    position_m = np.full(len(sheet.lines), np.nan)
    if sheet.has(POSITION) or not has_coordinates:
        position_m = (sheet.numbers(POSITION, gaps=has_coordinates) - origin_m).round(2)
        for wrong, where in (
            (position_m < 0, f"before the start of the route, at {origin_m:.10g} m"),
            (position_m > length_m, f"past the end of the route, at {origin_m + length_m:.10g} m"),
        ):
            sheet.refuse_any(wrong, POSITION, f"is {where}. Move the signal, or check the unit.")
    if (unplaced := np.isnan(position_m)).any():
        if line is None:
            raise InputError(
                f"{sheet.path}, line {sheet.lines[unplaced.argmax()]}: latitude and longitude can "
                "place a signal only on a road imported from coordinates. Give its position_m."
            )
        xyz_m = on_earth(*coordinates(sheet))
        sheet.refuse_any(unplaced & np.isnan(xyz_m[:, 0]), LATITUDE, "is empty. Place the signal.")
        rows = np.flatnonzero(unplaced)
        along_m = _along(sheet, rows.tolist(), xyz_m, line).round(1).clip(0, length_m)
        position_m[rows] = [_junction_near(at_m, road) for at_m in along_m.tolist()]
    return position_m


def _along(sheet: Sheet, rows: list[int], xyz_m: Floats, line: RoadLine) -> Floats:
    """How far along the road it comes nearest to each signal."""
    from scipy.spatial import KDTree

    road_m, road = line.samples(SEARCH_STEP_M)
    tree = KDTree(road)
    found = []
    for row in rows:
        off_m, nearest = tree.query(xyz_m[row])
        place = f"{sheet.path}, line {sheet.lines[row]}"
        if off_m > OFF_ROAD_M:
            raise InputError(
                f"{place}: this signal is {off_m:,.0f} m from the road, and may be {OFF_ROAD_M:g} m"
                " at most. Check its latitude and longitude, or delete the row."
            )
        passes_m = road_m[tree.query_ball_point(xyz_m[row], off_m + AS_NEAR_M)]
        if np.ptp(passes_m) > OTHER_PASS_M:
            raise InputError(
                f"{place}: the road passes this signal more than once, at about "
                f"{passes_m.min():.0f} m and {passes_m.max():.0f} m. "
                "Give each pass a row with its position_m."
            )
        behind, ahead = max(nearest - 1, 0), min(nearest + 1, len(road) - 1)
        forward = (road[ahead] - road[behind]) / max(math.dist(road[ahead], road[behind]), 1e-9)
        past_m = np.clip((xyz_m[row] - road[nearest]) @ forward, -SEARCH_STEP_M, SEARCH_STEP_M)
        found.append(road_m[nearest] + past_m)
    return np.array(found)
