"""The middle of the driver's lane in three dimensions: x east, y north, z up, in metres."""

import math
from typing import NamedTuple

import numpy as np

from edps.units import Floats
from sim.road.geometry import centre_line, running_total
from sim.road.route import Route

Point = tuple[float, float, float]

LONG_ROUTE_M = 100_000.0  # past this the line is kept coarser, to save memory


class Station(NamedTuple):
    """A place on the track, from which things beside the road are measured."""

    x_m: float
    y_m: float
    z_m: float
    heading_rad: float  # clockwise from north

    def point(self, right_m: float, up_m: float = 0.0, ahead_m: float = 0.0) -> Point:
        x_m, y_m, z_m, heading_rad = self
        sin, cos = math.sin(heading_rad), math.cos(heading_rad)
        return x_m + right_m * cos + ahead_m * sin, y_m - right_m * sin + ahead_m * cos, z_m + up_m


class Track:
    """Runs straight on before the route's start and from `beyond_m` after its end."""

    def __init__(self, route: Route, beyond_m: float) -> None:
        self._step_m = 0.5 if route.length_m < LONG_ROUTE_M else 2.0
        line = centre_line(route, self._step_m, beyond_m)
        # The map's plan view ignores slope. Here a metre of road must be a metre long.
        level = np.sqrt(1 - (np.diff(line.elevation_m) / self._step_m) ** 2)
        x_m, y_m = (running_total(np.diff(part) * level) for part in (line.x_m, line.y_m))
        self._rows = np.stack([x_m, y_m, line.elevation_m, line.heading_rad], axis=1)

    def at(self, distance_m: float) -> Station:
        steps = distance_m / self._step_m
        row = min(max(int(steps), 0), len(self._rows) - 2)
        (x, y, z, heading), (x1, y1, z1, heading1) = self._rows[row : row + 2].tolist()
        share = steps - row
        turned = (heading1 - heading) * min(max(share, 0), 1)
        return Station(
            x + (x1 - x) * share, y + (y1 - y) * share, z + (z1 - z) * share, heading + turned
        )

    def along(self, distance_m: Floats) -> Floats:
        """`at` for an array: the rows are x, y, z and heading."""
        steps = distance_m / self._step_m
        row = steps.clip(0, len(self._rows) - 2).astype(np.intp)
        before = self._rows[row]
        found: Floats = (before + (self._rows[row + 1] - before) * (steps - row)[:, None]).T
        return found

    def turned_rad(self, start_m: float, end_m: float) -> float:
        return self.at(end_m).heading_rad - self.at(start_m).heading_rad
