"""The city around the car, built a stretch at a time as the car comes to it."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from edps.units import Floats
from sim.road.route import Route
from ui.scene.city.buildings import build_side
from ui.scene.city.furniture import furnish
from ui.scene.city.layout import Layout
from ui.scene.city.street import lay_street
from ui.scene.render.camera import Camera
from ui.scene.render.mesh import Mesh, Sketch
from ui.scene.render.track import Track

STRETCH_M = 40.0
LEAST_FAR_M = 560.0
BEHIND_M = 30.0
CREST_STEP_M = 5.0


class World:
    def __init__(self, route: Route, sight_m: float) -> None:
        self.far_m = max(LEAST_FAR_M, sight_m + 100)
        self.track = Track(route, self.far_m + 400)
        self.layout = Layout(route, self.track)
        self._sight_m = sight_m
        self._built: dict[int, Mesh] = {}
        self._coming: Iterator[None] = iter(())
        self._around: tuple[range, Mesh] | None = None

    def around(self, distance_m: float) -> Mesh:
        """Everything from just behind a place to the far limit. The rest is forgotten."""
        first = math.floor((distance_m - BEHIND_M) / STRETCH_M)
        stretches = range(first, first + math.ceil((self.far_m + BEHIND_M) / STRETCH_M) + 2)
        if self._around and self._around[0] == stretches:
            next(self._coming, None)  # a little of the next stretch a frame keeps the work even
            return self._around[1]
        for stretch in stretches:
            if stretch not in self._built:
                list(self._build(stretch))  # all at once
        self._built = {stretch: self._built[stretch] for stretch in stretches}
        self._coming = self._build(stretches.stop)
        origin = self.track.at(first * STRETCH_M).point(0)
        self._around = stretches, Mesh.in_painting_order(list(self._built.values()), origin)
        return self._around[1]

    def crests_m(self, camera: Camera) -> Floats:
        """The places ahead where the road falls away out of the driver's sight."""
        first_m = math.ceil(camera.distance_m / CREST_STEP_M + 1) * CREST_STEP_M
        ends_m, normals, planes = _slopes(self.track, first_m, self.far_m)
        seen_from_above = normals @ camera.eye > planes
        found: Floats = ends_m[seen_from_above[:-1] > seen_from_above[1:]]
        return found

    def _build(self, stretch: int) -> Iterator[None]:
        """Yields wherever the work can be left for another frame."""
        sketch, start_m = Sketch(), stretch * STRETCH_M
        yield from lay_street(sketch, self.layout, start_m, start_m + STRETCH_M)
        yield from furnish(sketch, self.layout, start_m, start_m + STRETCH_M, self._sight_m)
        for side in (1, -1):
            first_m = start_m + 7 * side  # so that the two sides do not mirror each other
            yield from build_side(sketch, self.layout, first_m, first_m + STRETCH_M, side)
        self._built[stretch] = sketch.finish()


@lru_cache(maxsize=1)
def _slopes(track: Track, first_m: float, length_m: float) -> tuple[Floats, Floats, Floats]:
    """The road as a chain of planes: where they meet, and their upward normals and offsets."""
    distance_m = first_m + np.arange(0, length_m, CREST_STEP_M)
    places = track.along(distance_m)[:3]
    east, north, rise = np.diff(places)
    normals = np.array([-rise * east, -rise * north, east**2 + north**2])
    return distance_m[1:-1], normals.T, (normals * places[:, :-1]).sum(axis=0)
