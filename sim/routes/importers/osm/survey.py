"""What a driver meets along a course: its line, its speed limits and its stop lines."""

from collections import Counter
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from edps.files.text import tidy
from edps.units import Floats
from sim.routes.importers.line.road_line import RoadLine, check_length, count_of
from sim.routes.importers.line.track import Track, norms, on_earth
from sim.routes.importers.osm.limits import default_kph
from sim.routes.importers.osm.search import Course
from sim.routes.importers.osm.street_map import Place, StreetMap
from sim.routes.importers.osm.tags import Street

SAME_POINT_M = 0.05
MOVED_M = 10.0
SAME_JUNCTION_M = 40.0
FAR_SIDE_M = 25.0
SET_BACK_M = 7.0  # assumed: from the middle of a junction to its stop line, two lanes' width
BEFORE_END_M = 1.0  # so that a signal at the very end is still crossed
SERVICE_KPH = 20.0  # assumed
DEFAULT_FOR = {"motorway": "motorway", "trunk": "rural", "living_street": "living_street"}
NAMES_SHOWN = 8


@dataclass(frozen=True, eq=False)
class Survey:
    line: RoadLine
    limits_kph: dict[float, float]  # by where each begins
    stop_lines_m: list[float]


def survey(
    course: Course, places: list[Place], notes: list[str], limit_kph: float | None
) -> Survey:
    """`limit_kph` replaces the map's limits."""
    street_map = course.map
    xyz_m = on_earth(street_map.latitude[course.points], street_map.longitude[course.points])
    track = Track(xyz_m, *np.full((2, len(xyz_m)), np.nan))
    check_length(track.length_m, street_map.path)
    along_m = track.distance_m
    ways = street_map.way[course.legs].tolist()
    names = [name for name, _ in groupby(filter(None, (tidy(street_map.names[w]) for w in ways)))]
    if names:
        more = ", ..." if len(names) > NAMES_SHOWN else "."
        notes.append(f"It follows {', '.join(names[:NAMES_SHOWN])}{more}")
    asked = on_earth(*np.transpose([places[0], places[-1]]))
    for label, off_m in zip(("start", "end"), norms(asked - xyz_m[[0, -1]]), strict=True):
        if off_m > MOVED_M:
            notes.append(
                f"The {label} was moved {off_m:,.0f} m, onto a road that leads the right way."
            )
    if gaps_m := track.legs_m[street_map.before_gap[course.legs]].sum():
        notes.append(f"Nodes are missing from {gaps_m:,.0f} m, which was taken as straight.")
    line = track[np.append(True, track.legs_m > SAME_POINT_M)]
    return Survey(
        RoadLine([line], np.array([0, line.length_m]), None),
        {0.0: limit_kph} if limit_kph else _limits_kph(course, along_m, notes),
        _stop_lines_m(course, along_m, notes),
    )


def _limits_kph(course: Course, along_m: Floats, notes: list[str]) -> dict[float, float]:
    """Where the map has none, a street keeps its nearest limit, and a slip road the last one."""
    street_map, country = course.map, _country(course.map)
    ways = street_map.way[course.legs].tolist()
    sides = course.is_forward.tolist()
    posted = [street_map.streets[w].limit_kph[side] for w, side in zip(ways, sides, strict=True)]
    by_name: dict[str, list[int]] = {}
    for leg, way in enumerate(ways):
        if posted[leg] and street_map.names[way]:
            by_name.setdefault(street_map.names[way], []).append(leg)
    limits: dict[float, float] = {}
    assumed: set[float] = set()
    current = 0.0
    for leg, way in enumerate(ways):
        street, kph = street_map.streets[way], posted[leg]
        if not kph and (others := by_name.get(street_map.names[way])):
            kph = posted[others[int(abs(along_m[others] - along_m[leg]).argmin())]]
        if not kph:
            kph = current if current and street.is_connector else _default_kph(street, country)
        kph = round(kph, 2)
        if not posted[leg]:
            assumed.add(kph)
        if kph != current and along_m[leg] < along_m[-1] - 1:
            limits[round(float(along_m[leg]), 1)] = current = kph
    if assumed:
        unposted_m = np.diff(along_m)[[kph is None for kph in posted]].sum()
        listed = ", ".join(f"{kph:.0f}" for kph in sorted(assumed))
        notes.append(
            f"The map has no speed limit for {unposted_m:,.0f} m. There it was assumed from the "
            f"same street or the kind of road: {listed} km/h."
        )
    return limits


def _country(street_map: StreetMap) -> str:
    """A map does not say, but its speed limits may."""
    countries = Counter(street.country for street in street_map.streets if street.country)
    if countries:
        return countries.most_common(1)[0][0]
    in_mph = Counter(street.in_mph for street in street_map.streets if any(street.limit_kph))
    if in_mph[True] > in_mph[False]:
        return "gb" if -20 < street_map.longitude[0] < 20 else "us"
    return ""


def _default_kph(street: Street, country: str) -> float:
    if street.highway == "service":
        return SERVICE_KPH
    return default_kph(country, DEFAULT_FOR.get(street.highway, "urban"))


def _stop_lines_m(course: Course, along_m: Floats, notes: list[str]) -> list[float]:
    """Lights are mapped on a junction's nodes or on its approaches, often several to a junction."""
    street_map = course.map
    nodes = street_map.node[course.points].tolist()
    junctions_m = np.append(along_m[course.at_junction], np.inf)
    lines_m: list[float] = []
    facing_away, last = 0, np.full(2, -np.inf)
    for point, node in enumerate(nodes):
        if not (light := street_map.lights.get(node)):
            continue
        leg, here_m = max(point - 1, 0), float(along_m[point])
        if light.faces_forward not in (None, bool(course.is_forward[leg])):
            facing_away += 1
            continue
        junction_m = float(junctions_m[abs(junctions_m - here_m).argmin()])
        is_two_way = not street_map.streets[street_map.way[course.legs[leg]]].is_one_way
        # Just past a junction, a light with no direction is the oncoming traffic's own.
        is_far_side = (
            is_two_way and light == (None, False) and 0 < here_m - junction_m <= FAR_SIDE_M
        )
        line_m = junction_m - SET_BACK_M if is_far_side or junction_m == here_m else here_m
        places = np.array(
            [here_m, junction_m if abs(junction_m - here_m) <= SAME_JUNCTION_M else here_m]
        )
        if (places - last).min() > SAME_JUNCTION_M:
            lines_m.append(round(min(line_m, float(along_m[-1]) - BEFORE_END_M), 1))
        last = places
    if facing_away:
        notes.append(f"Left out {count_of(facing_away, 'signal')} facing the other way.")
    crossings_m = along_m[[node in street_map.crossings for node in nodes]]
    lights_m = np.append(along_m[[node in street_map.lights for node in nodes]], np.inf)
    if alone := sum(abs(lights_m - at_m).min() > SAME_JUNCTION_M for at_m in crossings_m):
        notes.append(f"Left out {count_of(alone, 'crossing')} with lights mapped only for walkers.")
    return [line_m for line_m in lines_m if line_m > 0]
