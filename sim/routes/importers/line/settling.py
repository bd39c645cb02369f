"""Take out the height that a receiver gains or loses while the car is all but standing."""

import numpy as np

from edps.units import Floats
from sim.routes.importers.line.smoothing import runs_of

CRAWL_MPS = 3.0  # fixes drift slower than this
STEEP_LEG, STEEPER_THAN_ANY_ROAD = 0.3, 0.5
LEAST_CHANGE_M = 10.0  # less is scatter, which smoothing deals with
START_M = 50.0
LEAST_LEGS = 3  # fewer are a spike or a cliff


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
