"""Where a route's centre line runs, for the scene and the map."""

import math
from dataclasses import dataclass

import numpy as np

from edps.profile import slope_rad
from edps.units import Floats
from sim.road.route import Route


@dataclass(frozen=True, eq=False)
class CentreLine:
    """Points along the road, which starts at the origin and heads along +y, with +x to its right.

    Heading is clockwise from +y and is not wrapped. The plan view takes distance along the road
    as level distance, as the car's steering does.
    """

    distance_m: Floats
    x_m: Floats
    y_m: Floats
    elevation_m: Floats
    heading_rad: Floats

    def at(self, distance_m: Floats) -> "CentreLine":
        """The line at other distances. Beyond either end it runs straight on."""
        known = self.distance_m
        beyond_m = distance_m - np.clip(distance_m, known[0], known[-1])
        heading = np.interp(distance_m, known, self.heading_rad)
        return CentreLine(
            distance_m,
            np.interp(distance_m, known, self.x_m) + beyond_m * np.sin(heading),
            np.interp(distance_m, known, self.y_m) + beyond_m * np.cos(heading),
            np.interp(distance_m, known, self.elevation_m),
            heading,
        )


def centre_line(route: Route, step_m: float = 2.0, beyond_m: float = 0.0) -> CentreLine:
    """A point every `step_m` from 0 to at least `beyond_m` past the route's end."""
    even: Floats = np.arange(math.ceil((route.length_m + beyond_m) / step_m) + 1.0) * step_m
    # Cutting at every change of slope or bend makes the result all but independent of the step.
    changes = [*route.grade.distance_m, *route.curvature.distance_m]
    changes += [edge for turn in route.turns for edge in (turn.position_m, turn.end_m)]
    cuts = np.union1d(even, np.clip(changes, 0, even[-1]))
    lengths, middles = np.diff(cuts), (cuts[1:] + cuts[:-1]) / 2
    turned = curvatures(route, middles) * lengths
    heading = running_total(turned)
    chords, bearings = lengths * np.sinc(turned / (2 * np.pi)), heading[:-1] + turned / 2
    kept = cuts.searchsorted(even)
    return CentreLine(
        even,
        running_total(chords * np.sin(bearings))[kept],
        running_total(chords * np.cos(bearings))[kept],
        running_total(lengths * np.sin(slope_rad(route.grade, middles)))[kept],
        heading[kept],
    )


def curvatures(route: Route, distance_m: Floats) -> Floats:
    """`Route.curvature_at` for arrays."""
    gentle = route.curvature.along(distance_m)
    if not route.turns:
        return gentle
    starts, ends, radii = np.array([(t.position_m, t.end_m, t.radius_m) for t in route.turns]).T
    latest = starts.searchsorted(distance_m, side="right") - 1
    return np.where((latest >= 0) & (distance_m < ends[latest]), 1 / radii[latest], gentle)


def running_total(steps: Floats) -> Floats:
    """Sums from zero, so one value longer than `steps`."""
    return np.concatenate([[0.0], steps.cumsum()])
