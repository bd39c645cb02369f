"""When braking began on an approach, and what the driver's feet did before it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sessions.summary.motion import MOVING_MPS, Columns
from sim.road.signals import RouteSignal, phase_spans
from sim.sample import STEP_S

# Shares of a pedal's travel.
RELEASED = 0.05  # the accelerator counts as released below this
BRAKING = 0.06  # a foot that rests on the brake gives up to 0.05
FIRM = 0.10  # no tremble of a resting foot reaches this
ONSET_DROP_MPS = 1.0  # a touch of the brakes that loses less speed is no onset


def driver_brakes(columns: Columns) -> NDArray[np.bool_]:
    """The rows in which the driver is in control and braking, not just resting a foot."""
    pressed: NDArray[np.bool_] = (columns["brake"] > BRAKING) & (columns["control"] == "driver")
    return pressed


def onset_measures(stretch: Columns, position_m: float) -> dict[str, Any]:
    """Of the first braking that begins in the stretch and really slows the car."""
    left_m, by_driver = position_m - stretch["distance_m"], driver_brakes(stretch)
    by_planner = (stretch["regen_n"] + stretch["friction_n"] > 0) & (
        stretch["control"] == "planner"
    )
    runs = _runs(by_driver | by_planner)
    onset = next((run.start for run in runs if run.start and _slows(stretch, run)), None)
    if onset is None:
        return {}
    found = {
        "brake_onset_m": round(float(left_m[onset]), 2),
        "braked_by": str(stretch["control"][onset]),
    }
    (pressed,) = (stretch["throttle"][: onset + 1] >= RELEASED).nonzero()
    if by_driver[onset] and len(pressed) and (release := pressed[-1] + 1) <= onset:
        found["release_m"] = round(float(left_m[release]), 2)
        found["release_to_brake_s"] = round(float(onset - release) * STEP_S, 2)
    return found


def yellow_measures(stretch: Columns, signal: RouteSignal, sight_m: float) -> dict[str, Any]:
    """Of the first yellow that began within sight of the moving car."""
    time_s, left_m = stretch["time_s"], signal.position_m - stretch["distance_m"]
    spans = phase_spans(signal, float(time_s[-1]))
    yellows_s = np.array([start_s for phase, start_s, _ in spans if phase == "yellow"])
    changed = np.diff(yellows_s.searchsorted(time_s + 1e-9, side="right")) > 0
    (seen,) = (
        changed & (left_m[1:] <= sight_m) & (stretch["speed_mps"][1:] > MOVING_MPS)
    ).nonzero()
    if not len(seen):
        return {}
    yellow = int(seen[0]) + 1
    found = {"yellow_onset_m": round(float(left_m[yellow]), 2)}
    presses = (
        run.start
        for run in _runs(driver_brakes(stretch))
        if run.stop > yellow and (stretch["brake"][run].max() >= FIRM or _slows(stretch, run))
    )
    # A press after the yellow has ended may answer the red instead.
    if 0 < (steps := next(presses, yellow) - yellow) < round(signal.yellow_s / STEP_S):
        found["yellow_reaction_s"] = round(steps * STEP_S, 2)
    return found


def _runs(rows: NDArray[np.bool_]) -> Iterator[slice]:
    edges = np.diff(rows, prepend=False, append=False).nonzero()[0].tolist()
    return map(slice, edges[::2], edges[1::2])


def _slows(stretch: Columns, run: slice) -> bool:
    speed = stretch["speed_mps"]
    return bool(speed[max(run.start - 1, 0)] - speed[run.stop - 1] >= ONSET_DROP_MPS)
