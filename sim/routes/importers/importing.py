"""Make a route from a user's file, and take in a file that is dropped on the window."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from edps.errors import InputError
from edps.files import library
from edps.files.ranges import require_range
from edps.files.table import Sheet
from edps.files.text import read_text, tidy
from edps.files.toml import read_toml, toml_text
from edps.vehicle import file as vehicle_file
from sim import route_file
from sim.road.route import Route
from sim.routes.importers import bends, road_table, slopes
from sim.routes.importers.gpx import read_gpx
from sim.routes.importers.road_line import RoadLine, check_length, road_line
from sim.routes.importers.signal_list import read_signals

TOWN_SPEED_KPH, MOTORWAY_SPEED_KPH = 50.0, 130.0


@dataclass(frozen=True)
class ImportOptions:
    name: str | None = None  # else the file's
    signals: Path | None = None
    track: int | None = None  # one of a GPX file's tracks, from 1
    speed_limit_kph: float | None = None  # else from a track's times, or a town's
    smooth_m: float | None = None  # else as the elevation's scatter needs
    max_grade_percent: float = slopes.MAX_GRADE_PERCENT
    lateral_mps2: float = bends.LATERAL_MPS2

    def __post_init__(self) -> None:
        if self.speed_limit_kph is not None:
            require_range("The speed limit", self.speed_limit_kph, 10, 200, "km/h")
        if self.smooth_m is not None:
            require_range("The smoothing distance", self.smooth_m, 0, 1000, "m")
        require_range("The steepest grade", self.max_grade_percent, 1, 100, "%")
        require_range("The lateral acceleration", self.lateral_mps2, 0.5, 8, "m/s2")


@dataclass(frozen=True)
class Conversion:
    route: Route
    notes: tuple[str, ...]  # what was assumed or changed
    text: str  # the route's file, headed by the notes


@dataclass(frozen=True)
class Imported:
    kind: Literal["route", "vehicle"]
    name: str  # as `list_routes` or `list_vehicles` now gives it
    notes: tuple[str, ...]
    path: Path


@dataclass(frozen=True)
class _Road:
    table: dict[str, Any]
    line: RoadLine | None = None
    origin_m: float = 0.0


def import_file(path: Path) -> Imported:
    """Add a GPX, table, route or vehicle file to the home folder, overwriting nothing."""
    if not _is_toml(path):
        made = convert_route(path)
        saved = library.add(path.stem, made.text, route_file.BUNDLED)
        return Imported("route", saved.stem, made.notes, saved)
    table = read_toml(path, route_file.MAX_BLOCKS)
    kind: Literal["route", "vehicle"]
    if table.keys() & {"length_m", "speed_limit_kph", "signals"}:
        kind, bundled = "route", route_file.BUNDLED
        route_file.route_from_table(table, str(path))
    elif table.keys() & {"mass_kg", "road_load", "motor"}:
        kind, bundled = "vehicle", vehicle_file.BUNDLED
        vehicle_file.vehicle_from_table(table, str(path))
    else:
        raise InputError(
            f"{path}: this is neither a route, which has length_m, nor a vehicle, which has "
            "mass_kg. Choose another file."
        )
    saved = library.add(path.stem, read_text(path), bundled)
    return Imported(kind, saved.stem, (), saved)


def convert_route(path: Path, options: ImportOptions | None = None) -> Conversion:
    """A route from a GPX file or a table; or from a route file, to give it other signals."""
    options = options or ImportOptions()
    notes: list[str] = []
    road = _read_road(path, options, notes)
    name = tidy(path.stem.encode("utf-8", "replace").decode())  # a file's name need not be Unicode
    table = {"format": 1, "name": name[:200] or "unnamed"} | road.table
    if options.name:
        table["name"] = options.name
    if options.signals:
        length_m = road.table["length_m"]
        table["signals"] = read_signals(options.signals, length_m, road.origin_m, road.line, notes)
    elif "signals" not in table:
        notes.append("There are no signals. Add them with --signals, or as [[signals]] by hand.")
    route = route_file.route_from_table(table, f"The route made from {path}")
    text = toml_text(route.table, [f"Imported from {path.name}.", *notes])
    return Conversion(route, tuple(notes), text)


def _is_toml(path: Path) -> bool:
    return ".toml" in (suffix.lower() for suffix in path.suffixes[-2:])  # Notepad adds .txt


def _read_road(path: Path, options: ImportOptions, notes: list[str]) -> _Road:
    if _is_toml(path):
        table = dict(route_file.load_route(path).table)
        if options.speed_limit_kph:
            table["speed_limit_kph"] = options.speed_limit_kph
        return _Road(table)
    text = read_text(path)
    if re.match(r"\s*<", text):
        segments = read_gpx(text, path, options.track, notes)
        return _from_line(road_line(segments, path, notes), options, notes)
    if path.suffix.lower() == ".gpx":
        raise InputError(
            f"{path}, line 1: this is not GPX, which begins with '<'. Export it again."
        )
    if options.track is not None:
        raise InputError(f"{path}: only a GPX file has tracks to choose from. Leave out --track.")
    sheet = road_table.read_road_table(text, path)
    if road_table.is_track(sheet):
        line = road_line([road_table.track_in(sheet)], path, notes)
        road = _from_line(line, options, notes)
    else:
        road = _from_profile(sheet, options, notes)
    notes[:0] = sheet.all_notes()
    return road


def _from_line(line: RoadLine, options: ImportOptions, notes: list[str]) -> _Road:
    length_m = round(line.length_m, 1)
    limit_kph = _speed_limit_kph(options, line.usual_speed_kph, notes)
    grade = slopes.grade_table(
        *line.elevations(), options.smooth_m, options.max_grade_percent, notes
    )
    curves = bends.bend_tables(length_m, *line.corners(), limit_kph, options.lateral_mps2)
    if "turns" in curves:
        notes.append(
            f"Bends that would take over {options.lateral_mps2:g} m/s2 sideways (--lateral-accel) "
            "became turns with a lower speed."
        )
    return _Road(
        {"length_m": length_m, "speed_limit_kph": limit_kph, "grade": grade} | curves, line
    )


def _from_profile(sheet: Sheet, options: ImportOptions, notes: list[str]) -> _Road:
    distance_m = road_table.distances_in(sheet)
    origin_m = float(distance_m[0])
    distance_m = distance_m - origin_m
    check_length(float(distance_m[-1]), sheet.path)
    if origin_m:
        notes.append(
            f"The table starts at {origin_m:,.10g} m, which is the route's 0 m. "
            "A signal list's positions are read on the table's scale."
        )
    limit_kph = _speed_limit_kph(options, None, notes)
    grade: dict[str, list[float]] | None
    if road_table.has_grade(sheet):
        grade = road_table.grades_along(sheet, distance_m)
        unused = ", and not the elevation" if sheet.has(road_table.ELEVATION) else ""
        notes.append(f"The grades were used as given{unused}.")
    else:
        heights = road_table.elevations_along(sheet, distance_m)
        grade = slopes.grade_table(*heights, options.smooth_m, options.max_grade_percent, notes)
    notes.append("There are no coordinates, so the road is straight.")
    length_m = round(float(distance_m[-1]), 2)
    table = {"length_m": length_m, "speed_limit_kph": limit_kph, "grade": grade}
    return _Road(table, origin_m=origin_m)


def _speed_limit_kph(options: ImportOptions, usual_kph: float | None, notes: list[str]) -> float:
    if options.speed_limit_kph:
        return options.speed_limit_kph
    limit_kph, basis = TOWN_SPEED_KPH, "with no times to go by"
    if usual_kph:
        limit_kph = min(max(10.0 * math.floor(usual_kph / 10 + 0.5), limit_kph), MOTORWAY_SPEED_KPH)
        basis = f"as the track's 85th percentile speed is {usual_kph:.0f} km/h"
    notes.append(f"A speed limit of {limit_kph:g} km/h was assumed (--speed-limit), {basis}.")
    return limit_kph
