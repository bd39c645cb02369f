"""Points on the Earth, held as Earth-centred metres so that no map projection distorts them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from edps.files.quantities import HIGHEST_M, LOWEST_M
from edps.units import Floats
from sim.road.geometry import running_total

EQUATOR_RADIUS_M = 6_378_137.0  # WGS 84
ECCENTRICITY_SQUARED = 6.694_379_990_14e-3


@dataclass(frozen=True, eq=False)
class Track:
    """An unbroken run of points. Elevation and time are NaN where the file has none."""

    xyz_m: Floats
    elevation_m: Floats
    time_s: Floats

    def __len__(self) -> int:
        return len(self.xyz_m)

    def __getitem__(self, rows: slice | list[int] | NDArray[np.bool_]) -> "Track":
        return Track(self.xyz_m[rows], self.elevation_m[rows], self.time_s[rows])

    @property
    def legs_m(self) -> Floats:
        return norms(np.diff(self.xyz_m, axis=0))

    @property
    def distance_m(self) -> Floats:
        return running_total(self.legs_m)

    @property
    def length_m(self) -> float:
        return float(self.legs_m.sum())

    @property
    def turns_rad(self) -> Floats:
        """The change of direction at each point but the first and last, positive to the right."""
        legs = np.diff(self.xyz_m, axis=0)
        up = self.xyz_m[1:-1] / norms(self.xyz_m[1:-1])[:, None]
        across = (np.cross(legs[1:], legs[:-1]) * up).sum(axis=1)
        angles: Floats = np.arctan2(across, (legs[1:] * legs[:-1]).sum(axis=1))
        return angles

    def at(self, distance_m: Floats) -> Floats:
        """Positions between the points."""
        known = self.distance_m
        return np.column_stack([np.interp(distance_m, known, axis) for axis in self.xyz_m.T])


def joined(tracks: list[Track]) -> Track:
    return Track(
        np.concatenate([track.xyz_m for track in tracks]),
        np.concatenate([track.elevation_m for track in tracks]),
        np.concatenate([track.time_s for track in tracks]),
    )


def track_from(latitude: Floats, longitude: Floats, elevation_m: Floats, time_s: Floats) -> Track:
    """Leaves out what receivers write when they have no fix: no position, 0 N 0 E, or -9999 m."""
    track = Track(on_earth(latitude, longitude), possible_heights(elevation_m), time_s)
    fixed = np.isfinite(latitude + longitude)
    at_zero = (latitude == 0) & (longitude == 0)
    degrees_off = np.hypot(latitude, longitude)[fixed]
    drawn_from_zero = 0 < degrees_off.max(initial=0) < 10  # open sea: a made-up road
    return track[fixed if drawn_from_zero else fixed & ~at_zero]


def possible_heights(elevation_m: Floats) -> Floats:
    return np.where((elevation_m > LOWEST_M) & (elevation_m < HIGHEST_M), elevation_m, np.nan)


def on_earth(latitude_deg: Floats, longitude_deg: Floats) -> Floats:
    north, east = np.radians(latitude_deg), np.radians(longitude_deg)
    radius_m = EQUATOR_RADIUS_M / np.sqrt(1 - ECCENTRICITY_SQUARED * np.sin(north) ** 2)
    from_axis_m = radius_m * np.cos(north)
    along_axis_m = radius_m * (1 - ECCENTRICITY_SQUARED) * np.sin(north)
    return np.column_stack([from_axis_m * np.cos(east), from_axis_m * np.sin(east), along_axis_m])


def degrees_of(xyz_m: Floats) -> tuple[Floats, Floats]:
    """The latitude and longitude that `on_earth` was given."""
    x, y, z = xyz_m.T
    north = np.arctan2(z, (1 - ECCENTRICITY_SQUARED) * np.hypot(x, y))
    return np.degrees(north), np.degrees(np.arctan2(y, x))


def norms(vectors: Floats) -> Floats:
    lengths: Floats = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    return lengths
