"""Read a table of signals, placed by distance or by latitude and longitude."""

import math
from pathlib import Path

import numpy as np

from edps.errors import InputError
from edps.files.columns import METRES, SECONDS, Column
from edps.files.quantities import DISTANCE_NAMES, LATITUDE, LONGITUDE
from edps.files.table import Sheet, read_table
from edps.units import Floats
from sim.route_file import MAX_OFFSET_S, MAX_PHASE_S, MAX_SIGNALS, MIN_OPEN_S
from sim.routes.importers.road_line import RoadLine
from sim.routes.importers.road_table import coordinates
from sim.routes.importers.track import on_earth

SEARCH_STEP_M = 5.0
OFF_ROAD_M = 50.0
OTHER_PASS_M = 150.0  # this far along the road from the nearest point, it is passing again
AS_NEAR_M = 5.0


def _duration(*names: str) -> Column:
    spelt = (f"{name} {word}" for name in names for word in ("", "time", "duration", "phase"))
    return Column(f"{names[0]}_s", tuple(spelt), SECONDS, "s", largest=MAX_PHASE_S)


POSITION = Column("position_m", (*DISTANCE_NAMES, "stop line"), METRES, "m")
OFFSET = _duration("offset", "옵셋", "오프셋")
GREEN, RED = _duration("green", "녹색"), _duration("red", "적색")
YELLOW = _duration("yellow", "amber", "황색")


def read_signals(
    path: Path, length_m: float, origin_m: float, line: RoadLine | None, notes: list[str]
) -> list[dict[str, float]]:
    """`[[signals]]` tables in order. The list's positions count from `origin_m`."""
    sheet = read_table(path, (POSITION, LATITUDE, LONGITUDE, OFFSET, GREEN, YELLOW, RED))
    if len(sheet.lines) > MAX_SIGNALS:
        raise InputError(f"{path}: over the limit of {MAX_SIGNALS:,} signals. Keep fewer.")
    columns = {"position_m": _positions(sheet, length_m, origin_m, line), **_timings(sheet)}
    order = columns["position_m"].argsort(kind="stable")
    if len(same := np.flatnonzero(np.diff(columns["position_m"][order]) == 0)):
        first, second = order[same[0] : same[0] + 2]
        raise InputError(
            f"{path}, lines {sheet.lines[first]} and {sheet.lines[second]}: two signals at the "
            f"same position, {columns['position_m'][first]:.10g} m. Keep one for each stop line."
        )
    notes += [f"{path.name}: {note}" for note in sheet.all_notes()]
    return [{key: float(values[row]) for key, values in columns.items()} for row in order]


def _timings(sheet: Sheet) -> dict[str, Floats]:
    phases = {column: sheet.numbers(column).round(6) for column in (GREEN, YELLOW, RED)}
    for column, seconds in phases.items():
        sheet.refuse_any(seconds < 0, column, "is negative. Give a duration of 0 or more.")
        sheet.refuse_any(seconds > MAX_PHASE_S, column, f"is over {MAX_PHASE_S} s. Check the unit.")
    sheet.refuse_any(
        (phases[GREEN] == 0) | (phases[GREEN] + phases[YELLOW] < MIN_OPEN_S),
        GREEN,
        f"is too short. Give a green that lasts {MIN_OPEN_S:g} s or more with its yellow.",
    )
    if sheet.has(OFFSET):
        offset_s = sheet.numbers(OFFSET).round(6)
        sheet.refuse_any(abs(offset_s) > MAX_OFFSET_S, OFFSET, "is too large. Check the unit.")
    elif misspelt := sheet.header.lookalike(OFFSET):
        raise misspelt
    else:
        offset_s = np.zeros(len(sheet.lines))
        sheet.notes.append("There is no offset_s column, so every signal turns green at the start.")
    return {"offset_s": offset_s} | {column.heading: seconds for column, seconds in phases.items()}


def _positions(sheet: Sheet, length_m: float, origin_m: float, line: RoadLine | None) -> Floats:
    """A row's own position wins over its coordinates."""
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
        position_m[rows] = _along(sheet, rows.tolist(), xyz_m, line).round(1).clip(0, length_m)
    return position_m


def _along(sheet: Sheet, rows: list[int], xyz_m: Floats, line: RoadLine) -> Floats:
    """How far along the road it comes nearest to each signal."""
    from scipy.spatial import KDTree

    marks = [
        np.linspace(0, piece.length_m, math.ceil(piece.length_m / SEARCH_STEP_M) + 1)
        for piece in line.pieces
    ]
    road = np.concatenate([piece.at(at_m) for piece, at_m in zip(line.pieces, marks, strict=True)])
    road_m = np.concatenate([at + start for at, start in zip(marks, line.starts_m, strict=False)])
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
