"""Read a road from a table: distance with elevation or grade, or latitude and longitude."""

from pathlib import Path

import numpy as np

from edps.errors import InputError
from edps.files.columns import METRES
from edps.files.quantities import (
    ANGLE,
    DISTANCE,
    ELEVATION,
    GRADE,
    LATITUDE,
    LONGITUDE,
    grade_percent,
    has_grade,
)
from edps.files.table import Sheet, parse_table
from edps.units import Floats
from sim.road.geometry import running_total
from sim.route_file import MAX_POINTS
from sim.routes.importers.smoothing import thinned
from sim.routes.importers.track import HIGHEST_M, LOWEST_M, Track, track_from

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
    track = track_from(latitude, longitude, grade_percent(sheet), unknown)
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
    percent, places_m = grade_percent(sheet), distance_m.round(2)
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
