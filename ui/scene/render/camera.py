"""The driver's eye: a pinhole camera fixed to the car."""

import math

import numpy as np

from edps.units import Floats
from sim.car import WHEELBASE_M
from sim.sample import Sample
from ui.scene.render.track import Point, Track

# Assumed, for a compact car. The eye is on the car's centre line, since no bonnet is drawn by
# which a driver could allow for sitting to one side.
EYE_HEIGHT_M = 1.25
EYE_BEHIND_FRONT_M = 2.0
HORIZON_SHARE = 0.45  # straight ahead is this far down the picture
NEAR_M = 0.5  # nothing nearer is drawn


def axes_of(heading_rad: float, pitch_rad: float) -> tuple[Point, Point, Point]:
    """Right, up and ahead."""
    sin, cos = math.sin(heading_rad), math.cos(heading_rad)
    rise, run = math.sin(pitch_rad), math.cos(pitch_rad)
    return (cos, -sin, 0), (-sin * rise, -cos * rise, run), (sin * run, cos * run, rise)


class Camera:
    def __init__(
        self,
        track: Track,
        sample: Sample,
        size: tuple[int, int],
        fov_deg: float,
        covered_px: int = 0,
    ) -> None:
        self.width, self.height = size
        self.bottom = self.height - covered_px  # nothing below this row needs to be drawn
        self.focal_px = self.width / 2 / math.tan(math.radians(fov_deg) / 2)
        self.centre_x, self.centre_y = self.width / 2, self.height * HORIZON_SHARE
        self.distance_m = sample.distance_m - EYE_BEHIND_FRONT_M
        seat = track.at(self.distance_m)
        rear, front = (track.at(self.distance_m + end * WHEELBASE_M / 2) for end in (-1, 1))
        self.heading_rad = seat.heading_rad + sample.heading_rad
        self.pitch_rad = math.asin((front.z_m - rear.z_m) / WHEELBASE_M)
        self.axes = np.array(axes_of(self.heading_rad, self.pitch_rad))
        self.eye: Floats = seat.point(sample.lateral_m) + EYE_HEIGHT_M * self.axes[1]

    @property
    def horizon_y(self) -> float:
        return self.centre_y + self.focal_px * math.tan(self.pitch_rad)

    def project(self, point: Point) -> tuple[float, float, float] | None:
        """A point's x and y in the picture and the pixels per metre there; None behind the eye."""
        right_m, up_m, depth_m = (self.axes @ (point - self.eye)).tolist()
        if depth_m < NEAR_M:
            return None
        scale = self.focal_px / depth_m
        return self.centre_x + right_m * scale, self.centre_y - up_m * scale, scale
