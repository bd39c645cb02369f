"""Take out the height that a receiver gains or loses while the car is all but standing."""

from dataclasses import replace

import numpy as np

from edps.units import Floats
from sim.road.geometry import running_total
from sim.routes.importers.line.smoothing import blurred, runs_of
from sim.routes.importers.line.track import Track, norms

CRAWL_MPS = 3.0  # fixes drift slower than this
STEEP_LEG, STEEPER_THAN_ANY_ROAD = 0.3, 0.5
LEAST_CHANGE_M = 10.0  # less is scatter, which smoothing deals with
START_M = 50.0
JITTER_M, JITTER_POINTS = 15.0, 3.0
LEAST_LEGS = 3  # fewer are a spike or a cliff


def settled_track(track: Track, notes: list[str]) -> Track:
    """Fixes jitter at rest, so a short leg counts only as far as the fixes around it move on."""
    steady = np.column_stack([blurred(axis, JITTER_POINTS) for axis in track.xyz_m.T])
    legs_m, steady_m = track.legs_m, norms(np.diff(steady, axis=0))
    moved_m = running_total(np.where(legs_m < JITTER_M, np.minimum(legs_m, steady_m), legs_m))
    return replace(track, elevation_m=settled(moved_m, track.elevation_m, track.time_s, notes))


def settled(distance_m: Floats, elevation_m: Floats, time_s: Floats, notes: list[str]) -> Floats:
    """After a cold start the altitude can be hundreds of metres out, and then comes right."""
    known = np.flatnonzero(np.isfinite(elevation_m))
    legs_m, rises_m = np.diff(distance_m[known]), np.diff(elevation_m[known])
    crawls = (legs_m == 0) | (legs_m < CRAWL_MPS * np.diff(time_s[known]))
    heights_m, shifts_m = elevation_m.copy(), np.zeros(len(elevation_m))
    for first, end in runs_of(crawls | (abs(rises_m) >= STEEP_LEG * legs_m)):
        change_m = rises_m[first:end].sum()
        possible_m = STEEPER_THAN_ANY_ROAD * legs_m[first:end].sum() + LEAST_CHANGE_M
        if end - first < LEAST_LEGS or abs(change_m) <= possible_m:
            continue
        # With no sign of a standstill, only the start is suspect.
        if crawls[first:end].any() or distance_m[known[first]] < START_M:
            heights_m[known[first] : known[end]] = elevation_m[known[first]]
            shifts_m[known[end]] = change_m
    if shifts_m.any():
        notes.append(
            f"The altitude changed by {abs(shifts_m).sum():,.0f} m while the car hardly moved, as "
            "when a receiver settles. That was left out."
        )
    heights_m -= shifts_m.cumsum()
    return heights_m
