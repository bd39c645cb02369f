"""The city around the car, built a stretch at a time as the car comes to it."""

import math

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
PARTS = 4  # street, furniture, and each side's buildings: one a frame keeps the work even
LEAST_FAR_M = 560.0
BEHIND_M = 30.0
CREST_STEP_M = 5.0


class World:
    def __init__(self, route: Route, sight_m: float) -> None:
        self.far_m = max(LEAST_FAR_M, sight_m + 100)
        self.track = Track(route, self.far_m + 400)
        self.layout = Layout(route, self.track)
        self._sight_m = sight_m
        self._parts: dict[tuple[int, int], Mesh] = {}
        self._around: tuple[range, Mesh] | None = None

    def around(self, distance_m: float) -> Mesh:
        """Everything from just behind a place to the far limit. The rest is forgotten."""
        first = math.floor((distance_m - BEHIND_M) / STRETCH_M)
        stretches = range(first, first + math.ceil((self.far_m + BEHIND_M) / STRETCH_M) + 2)
        if self._around and self._around[0] == stretches:
            coming = ((stretches.stop, part) for part in range(PARTS))
            if key := next((key for key in coming if key not in self._parts), None):
                self._parts[key] = self._build(*key)
            return self._around[1]
        keys = [(stretch, part) for stretch in stretches for part in range(PARTS)]
        self._parts = {key: self._parts.get(key) or self._build(*key) for key in keys}
        self._around = stretches, Mesh.in_painting_order(list(self._parts.values()))
        return self._around[1]

    def crests_m(self, camera: Camera) -> Floats:
        """The places ahead where the road falls away out of the driver's sight."""
        first_m = math.ceil(camera.distance_m / CREST_STEP_M + 1) * CREST_STEP_M
        distance_m = first_m + np.arange(0, self.far_m, CREST_STEP_M)
        places = self.track.along(distance_m)[:3]
        (east, north, rise), to_eye = np.diff(places), camera.eye[:, None] - places[:, :-1]
        gradient_m = rise * (east * to_eye[0] + north * to_eye[1]) / (east**2 + north**2 + 1e-9)
        seen_from_above = to_eye[2] > gradient_m
        found: Floats = distance_m[1:-1][seen_from_above[:-1] & ~seen_from_above[1:]]
        return found

    def _build(self, stretch: int, part: int) -> Mesh:
        sketch, start_m = Sketch(), stretch * STRETCH_M
        if part == 0:
            lay_street(sketch, self.layout, start_m, start_m + STRETCH_M)
        elif part == 1:
            furnish(sketch, self.layout, start_m, start_m + STRETCH_M, self._sight_m)
        else:
            side = 1 if part == 2 else -1
            start_m += 7 * side  # so that the two sides do not mirror each other
            build_side(sketch, self.layout, start_m, start_m + STRETCH_M, side)
        return sketch.finish()
