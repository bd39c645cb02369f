"""Make one road out of a recording's segments."""

import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from edps.errors import InputError
from edps.units import KPH, Floats
from sim.road.geometry import running_total
from sim.road.schema import MAX_LENGTH_M
from sim.routes.importers.line.jitter import scatter_m, without_jitter, without_scatter
from sim.routes.importers.line.settling import settled_track
from sim.routes.importers.line.smoothing import filled
from sim.routes.importers.line.track import Track, joined

LEAST_LENGTH_M = 20.0
SCRAP_M = 50.0
BRIDGED_GAP_M = 200.0
TUNNEL_M, TUNNEL_MPS = 5000.0, (5.0, 60.0)  # a longer gap is road if its times show driving
JUMP_M, JUMP_MPS = 1000.0, 100.0
SPEED_WINDOW_M = 100.0


@dataclass(frozen=True, eq=False)
class RoadLine:
    """Pieces of road laid end to end, each carrying on at the height and heading of the last."""

    pieces: list[Track]
    starts_m: Floats  # one more than the pieces: the last is the length
    usual_speed_kph: float | None  # 85 % of the distance was covered no faster

    @property
    def length_m(self) -> float:
        return float(self.starts_m[-1])

    def samples(self, step_m: float) -> tuple[Floats, Floats]:
        """Distances at most `step_m` apart, and the places on the Earth there."""
        marks = [
            np.linspace(0, p.length_m, math.ceil(p.length_m / step_m) + 1) for p in self.pieces
        ]
        along = [start_m + at_m for start_m, at_m in zip(self.starts_m, marks, strict=False)]
        places = [piece.at(at_m) for piece, at_m in zip(self.pieces, marks, strict=True)]
        return np.concatenate(along), np.concatenate(places)

    def corners(self) -> tuple[Floats, Floats]:
        """Where the direction changes, and by what angle."""
        placed = zip(self.pieces, self.starts_m, strict=False)
        places = [start_m + piece.distance_m[1:-1] for piece, start_m in placed]
        return np.concatenate(places), np.concatenate([piece.turns_rad for piece in self.pieces])

    def elevations(self) -> tuple[Floats, Floats]:
        """Distance and elevation, which is NaN where unknown."""
        places: list[Floats] = []
        heights, reached_m = [], None
        for piece, start_m in zip(self.pieces, self.starts_m, strict=False):
            height_m = piece.elevation_m
            if len(known := height_m[np.isfinite(height_m)]):
                shift_m = 0 if reached_m is None else reached_m - known[0]
                height_m, reached_m = height_m + shift_m, known[-1] + shift_m
            shared = 1 if places else 0
            places.append(start_m + piece.distance_m[shared:])
            heights.append(height_m[shared:])
        return np.concatenate(places), np.concatenate(heights)


def road_line(segments: list[Track], path: Path, notes: list[str]) -> RoadLine:
    runs = [run for segment in segments if len(segment) for run in _between_jumps(segment)]
    if not runs:
        raise InputError(
            f"{path}: there are no positions, as when a receiver has had no fix. Record it again "
            "under open sky, or give a table of time and speed."
        )
    runs = [settled_track(run, notes) for run in runs]
    chains = _chained(runs)
    cleaned = [without_jitter(chain) for chain in chains]
    longest_m = max((piece.length_m for piece in cleaned), default=0.0)
    kept = [piece for piece in cleaned if piece.length_m >= min(SCRAP_M, longest_m)]
    scraps = len(cleaned) - len(kept)
    if scraps:
        notes.append(f"Left out {count_of(scraps, 'stray piece')} under {SCRAP_M:g} m long.")
        kept = _chained(kept)
    if not longest_m:
        raise InputError(
            f"{path}: there are no positions but one, as when a receiver has had no fix. The road "
            f"is 0 m long, and a route needs {LEAST_LENGTH_M:g} m. Record it again."
        )
    check_length(sum(piece.length_m for piece in kept), path)
    if len(runs) - scraps > len(kept):
        notes.append(
            f"Bridged {count_of(len(runs) - scraps - len(kept), 'gap')} with straight road."
        )
    if len(kept) > 1:
        gaps_m = sum(math.dist(a.xyz_m[-1], b.xyz_m[0]) for a, b in pairwise(kept))
        notes.append(
            f"{len(kept):,} pieces lie {gaps_m:,.0f} m apart in all. They were laid end to end, "
            "with no road for the gaps, so the map differs from the real one."
        )
    if dropped := sum(map(len, chains)) - sum(map(len, cleaned)):
        notes.append(f"Dropped {count_of(dropped, 'point')}: repeats, strays and jitter at rest.")
    pieces = [without_scatter(piece) for piece in kept]
    if smoothed := [old for old, new in zip(kept, pieces, strict=True) if new is not old]:
        notes.append(f"Smoothed out GPS scatter of about {max(map(scatter_m, smoothed)):.1f} m.")
    starts_m = running_total(np.array([piece.length_m for piece in pieces]))
    recorded_m = sum(run.length_m for run in runs)
    notes.append(f"The points span {recorded_m:,.0f} m and the road {starts_m[-1]:,.0f} m.")
    return RoadLine(
        pieces, starts_m, usual_speed_kph([(piece.distance_m, piece.time_s) for piece in kept])
    )


def check_length(length_m: float, path: Path) -> None:
    if length_m < LEAST_LENGTH_M:
        raise InputError(
            f"{path}: the road is {length_m:.3g} m long, and a route needs {LEAST_LENGTH_M:g} m. "
            "Check that this is the right file, and any unit in its headings."
        )
    if length_m > MAX_LENGTH_M:
        raise InputError(
            f"{path}: the road is {length_m / 1000:,.6g} km long, over the limit of "
            f"{MAX_LENGTH_M / 1000:,.0f} km. Check the units, or import a part of it."
        )


def _between_jumps(track: Track) -> list[Track]:
    """Cut where the fix leaps, as after a cold start. Many leaps only mean made-up times."""
    legs_m, taken_s = track.legs_m, np.diff(track.time_s)
    jumps = np.flatnonzero((legs_m > JUMP_M) & (taken_s > 0) & (legs_m > JUMP_MPS * taken_s))
    if len(jumps) > 0.05 * len(track):
        return [track]
    return [track[start:end] for start, end in pairwise([0, *(jumps + 1).tolist(), len(track)])]


def _chained(tracks: list[Track]) -> list[Track]:
    chains: list[list[Track]] = []
    for track in tracks:
        if chains and _is_bridged(chains[-1][-1], track):
            chains[-1].append(track)
        else:
            chains.append([track])
    return [joined(chain) for chain in chains]


def _is_bridged(before: Track, after: Track) -> bool:
    gap_m = math.dist(before.xyz_m[-1], after.xyz_m[0])
    taken_s = after.time_s[0] - before.time_s[-1]
    driven = TUNNEL_MPS[0] * taken_s <= gap_m <= min(TUNNEL_MPS[1] * taken_s, TUNNEL_M)
    return gap_m <= BRIDGED_GAP_M or bool(driven)


def usual_speed_kph(pieces: list[tuple[Floats, Floats]]) -> float | None:
    """From the distances and times of each piece."""
    taken = []
    for distance_m, time_s in pieces:
        marks_m = np.arange(0, distance_m[-1], SPEED_WINDOW_M, dtype=float)
        taken.append(np.diff(filled(marks_m, distance_m, time_s)))
    taken_s = np.concatenate(taken)
    taken_s = taken_s[taken_s > SPEED_WINDOW_M / TUNNEL_MPS[1]]
    if len(taken_s) < 3:
        return None
    return float(np.percentile(SPEED_WINDOW_M / taken_s, 85)) / KPH


def count_of(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"
