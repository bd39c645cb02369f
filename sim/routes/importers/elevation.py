"""Take a road's heights from a separate track of the same road, driven in either direction."""

from pathlib import Path

import numpy as np

from edps.errors import InputError
from edps.units import Floats
from sim.routes.importers.formats import Straight, read_recording
from sim.routes.importers.line.road_line import RoadLine, road_line
from sim.routes.importers.line.slopes import STEP_M, smoothing_needed_m
from sim.routes.importers.line.smoothing import filled

SEARCH_STEP_M = 2.0
NEAR_M = 30.0
LEAST_SHARE = 0.5


def heights_from(path: Path, road: RoadLine, notes: list[str]) -> tuple[Floats, Floats, float]:
    """Distances along `road`, the heights there or NaN, and the smoothing that they need."""
    from scipy.spatial import KDTree

    recording = read_recording(path, None, [])
    if isinstance(recording, Straight):
        raise InputError(f"{path}: there are no positions to match with the road. Give a track.")
    line = road_line(recording, path, [])
    known_m, heights_m = line.elevations()
    if (is_known := np.isfinite(heights_m)).sum() < 2:
        raise InputError(f"{path}: this track has no elevation. Give one that has.")
    track_m, track_xyz = line.samples(SEARCH_STEP_M)
    road_m, road_xyz = road.samples(STEP_M / 2)
    off_m, nearest = KDTree(track_xyz).query(road_xyz, distance_upper_bound=NEAR_M)
    is_near = np.isfinite(off_m)
    covered = f"passes within {NEAR_M:g} m of {is_near.mean():.0%} of the road".replace("%", " %")
    if is_near.mean() < LEAST_SHARE:
        raise InputError(f"{path}: this track {covered}. Give a track of the same road.")
    rest = "" if is_near.all() else " Gaps were bridged, and bare ends are level"
    notes.append(f"Heights come from {path.name}, which {covered}.{rest}{'.' * bool(rest)}")
    found_m = filled(track_m[nearest[is_near]], known_m, heights_m)
    smooth_m = smoothing_needed_m(known_m[is_known], heights_m[is_known])
    return road_m, np.interp(road_m, road_m[is_near], found_m), smooth_m
