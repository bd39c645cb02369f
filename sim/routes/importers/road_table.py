"""Read a road from a table: distance with elevation or grade, or latitude and longitude."""

import math
from pathlib import Path

import numpy as np

from edps.errors import InputError
from edps.files.columns import EAST, METRES, NORTH, Column, Units
from edps.files.table import Sheet, parse_table
from edps.units import Floats
from sim.road.geometry import running_total
from sim.route_file import MAX_GRADE_PERCENT, MAX_POINTS
from sim.routes.importers.smoothing import thinned
from sim.routes.importers.track import HIGHEST_M, LOWEST_M, Track, track_from

DISTANCE_NAMES = ("distance", "dist", "position", "pos", "chainage", "station", "거리", "위치")
_GRADE_NAMES = ("grade", "gradient", "slope", "incline", "road grade", "경사", "경사도", "구배")

DISTANCE = Column(
    "distance_m",
    (*DISTANCE_NAMES, "total distance", "cumulative distance", "odometer", "s"),
    METRES,
    "m",
    unit_headings=("km", "miles"),
)
ELEVATION = Column(
    "elevation_m",
    ("elevation", "elev", "ele", "altitude", "alt", "height", "z", "고도", "표고", "높이"),
    METRES,
    "m",
    largest=HIGHEST_M,
)
GRADE = Column(
    "grade_percent",
    _GRADE_NAMES,
    Units.of({"% percent pct pc": 1.0, "‰ permille": 0.1, "fraction ratio m/m": 100.0}),
    "%",
    unit_headings=("percent",),
    largest=MAX_GRADE_PERCENT,
)
ANGLE = Column(
    "slope_deg", _GRADE_NAMES, Units.of({"deg ° degree degrees": math.pi / 180, "rad radians": 1.0})
)
LATITUDE = Column("latitude", ("latitude", "lat", "위도"), NORTH, "deg", largest=360)
LONGITUDE = Column(
    "longitude", ("longitude", "lon", "long", "lng", "경도"), EAST, "deg", largest=360
)

FRACTIONS_BELOW = 0.5
STEP_CHANGE_M = 0.001


def read_road_table(text: str, path: Path) -> Sheet:
    # ANGLE stands before GRADE, which so takes a heading that has no unit.
    sheet = parse_table(text, path, (DISTANCE, ELEVATION, ANGLE, GRADE, LATITUDE, LONGITUDE))
    if not (sheet.has(ELEVATION) or has_grade(sheet)):
        if misspelt := sheet.header.lookalike(ELEVATION) or sheet.header.lookalike(GRADE):
            raise misspelt
        if not is_track(sheet):
            sheet.require(DISTANCE)
            raise sheet.header.missing(ELEVATION, GRADE)
    return sheet


def is_track(sheet: Sheet) -> bool:
    found = sheet.has(LATITUDE) + sheet.has(LONGITUDE)
    return found == 2 or (found == 1 and not sheet.has(DISTANCE))


def has_grade(sheet: Sheet) -> bool:
    return sheet.has(GRADE) or sheet.has(ANGLE)


def coordinates(sheet: Sheet) -> tuple[Floats, Floats]:
    """Degrees north and east, NaN in rows that give neither."""
    latitude, longitude = (sheet.numbers(each, gaps=True) for each in (LATITUDE, LONGITUDE))
    sheet.refuse_any(abs(latitude) > 90, LATITUDE, "is past 90 degrees. Are the columns swapped?")
    sheet.refuse_any(abs(longitude) > 360, LONGITUDE, "is past 360 degrees. Give decimal degrees.")
    for column, own, other in ((LATITUDE, latitude, longitude), (LONGITUDE, longitude, latitude)):
        sheet.refuse_any(np.isnan(own) & ~np.isnan(other), column, "holds no number. Fill it in.")
    return latitude, longitude


def track_in(sheet: Sheet) -> Track:
    latitude, longitude = coordinates(sheet)
    unknown = np.full(len(latitude), np.nan)
    if sheet.has(ELEVATION):
        return track_from(latitude, longitude, _elevations(sheet), unknown)
    if not has_grade(sheet):
        return track_from(latitude, longitude, unknown, unknown)
    track = track_from(latitude, longitude, _percents(sheet), unknown)
    rises_m = track.legs_m * (track.elevation_m[1:] + track.elevation_m[:-1]) / 200
    return Track(track.xyz_m, running_total(rises_m), track.time_s)


def distances_in(sheet: Sheet) -> Floats:
    distance_m = sheet.numbers(DISTANCE)
    sheet.refuse_any(abs(distance_m) > 1e10, DISTANCE, "is too large. Check the unit.")
    sheet.refuse_any(
        np.append(False, np.diff(distance_m) < 0),
        DISTANCE,
        "is less than the distance before it. Sort the rows by distance from the start.",
    )
    return distance_m


def elevations_along(sheet: Sheet, distance_m: Floats) -> tuple[Floats, Floats]:
    """One elevation for each distance: a logger repeats the distance while the car stands."""
    elevation_m = _elevations(sheet)
    if np.isnan(elevation_m).all():
        raise sheet.refusal(0, ELEVATION, "holds no number, nor does any below. Fill them in.")
    places_m, group = np.unique(distance_m.round(3), return_inverse=True)
    if repeats := len(distance_m) - len(places_m):
        sheet.notes.append(f"Averaged {repeats:,} repeats of a distance.")
    known = np.isfinite(elevation_m)
    with np.errstate(invalid="ignore"):
        return places_m, np.bincount(group, np.nan_to_num(elevation_m)) / np.bincount(group, known)


def grades_along(sheet: Sheet, distance_m: Floats) -> dict[str, list[float]]:
    """The grades as given. Two at one distance make a step."""
    percent, places_m = _percents(sheet), distance_m.round(2)
    is_new = np.append(True, np.diff(places_m) > 0)
    kept = is_new | np.append(is_new[1:], True)
    places, percents = thinned((places_m + STEP_CHANGE_M * ~is_new).round(3)[kept], percent[kept])
    if len(places) > MAX_POINTS:
        raise InputError(f"{sheet.path}: over the limit of {MAX_POINTS:,} grades. Thin them out.")
    return {"distance_m": places, "percent": percents}


def _elevations(sheet: Sheet) -> Floats:
    units = sheet.header.units
    along = METRES.factors.get(units.get(DISTANCE, ""))
    if along not in (None, 1, 1000) and not units[ELEVATION]:
        raise sheet.header.without_unit(ELEVATION)  # beside miles it is likely feet
    elevation_m = sheet.numbers(ELEVATION, gaps=True)
    sheet.refuse_any(
        (elevation_m < 10 * LOWEST_M) | (elevation_m > 10 * HIGHEST_M),
        ELEVATION,
        "is no height on Earth. Check the unit, or leave the cell empty.",
    )
    return elevation_m


def _percents(sheet: Sheet) -> Floats:
    if sheet.has(GRADE):
        column, percent = GRADE, sheet.numbers(GRADE)
        unmarked = not sheet.header.units[GRADE] and not any("%" in c for c in sheet.cells[GRADE])
        if unmarked and 0 < abs(percent).max() < FRACTIONS_BELOW:
            raise sheet.header.without_unit(GRADE)  # 0.05 could be 5 % or 0.05 %
    else:
        column, percent = ANGLE, 100 * np.tan(sheet.numbers(ANGLE).clip(-1.5, 1.5))
    sheet.refuse_any(
        abs(percent) > MAX_GRADE_PERCENT,
        column,
        f"is steeper than {MAX_GRADE_PERCENT} %. Check the unit.",
    )
    return percent.round(4)
