"""An escape: a way to slow for each zone, and to stop at each signal or pass it in time."""

import math
from bisect import bisect_left
from typing import NamedTuple

from sim.automation.jerk import MAX_JERK_MPS3, slowing_m
from sim.automation.knowledge.forecast import Motion, View, arrivals
from sim.sample import STEP_S

HOLD_MPS2 = -0.3  # the command that keeps a stopped car still
INSTANT_MPS3 = 1e6
WALKING_MPS = 1.5
RAMP_PARTS = 512  # a crossing during a ramp is timed to one of these


class Margins(NamedTuple):
    brake_mps2: float
    crossing_s: float
    stop_short_m: float
    overspeed_mps: float = 0.0
    spare_mps2: float = 0.0  # it brakes fully until this much less would do
    late_s: float = 0.0  # more before red, for the ramps that the forecast leaves out
    jerk_mps3: float = MAX_JERK_MPS3


def escape(
    now: Motion,
    accel: float,
    view: View,
    margins: Margins,
    kept: tuple[float, ...],
    obstacle_m: float = math.inf,
) -> float | None:
    """The next acceleration of an escape that goes from `accel` to one of `kept` until it brakes.

    It always ends before `obstacle_m`.
    """
    time_s, distance_m, speed = now
    brake, margin_s, short_m, overspeed, _, late_s, jerk = margins
    caps = [(zone.start_m, zone.speed_mps + overspeed) for zone in view.zones[1:]]
    for place_m, cap in caps:
        if slowing_m(speed, accel, cap, brake, jerk) > max(place_m - distance_m, 0):
            return None
    stopping_m = slowing_m(speed, accel, 0.0, brake, jerk)
    moving_off = accel > 0 or speed < WALKING_MPS
    halts_m = [s.position_m - short_m for s in view.signals if s.position_m < obstacle_m]
    for halt_m in (*halts_m, obstacle_m):
        if stopping_m > max(halt_m - distance_m, 0):
            continue
        for steady in (*kept, -brake / 2, -brake):
            times = _crossings(now, accel, steady, view, margins, halt_m)
            if all(
                signal.may_cross(at_s, margin_s, margin_s + late_s)
                if at_s < math.inf
                # Only a car that is moving off at an open line may stop closer to it than planned.
                else moving_off and signal.may_cross(time_s, margin_s, margin_s)
                for signal, at_s in zip(view.signals, times, strict=False)
            ):
                return _next_accel(now, accel, steady, [*caps, (halt_m, 0.0)], margins)
    return None


def after_step(now: Motion, accel: float) -> Motion:
    time_s, distance_m, speed = now
    after = max(speed + accel * STEP_S, 0.0)
    return Motion(time_s + STEP_S, distance_m + (speed + after) / 2 * STEP_S, after)


def _crossings(
    now: Motion, accel: float, steady: float, view: View, margins: Margins, halt_m: float
) -> list[float]:
    """The time at each signal before `halt_m`, with a ramp from `accel` to `steady` first."""
    time_s, distance_m, speed = now
    jerk = math.copysign(margins.jerk_mps3, steady - accel)
    ramp_s = (steady - accel) / jerk
    if ramp_s < STEP_S:
        return arrivals(now, steady, view, margins.brake_mps2, halt_m)
    if (room := accel * accel - 2 * jerk * speed) >= 0 and (accel < 0 or jerk < 0):
        ramp_s = min(ramp_s, (-accel - math.sqrt(room)) / jerk)  # the car may stop in it

    def place_m(after_s: float) -> float:
        return distance_m + (speed + (accel / 2 + jerk * after_s / 6) * after_s) * after_s

    end_mps = speed + (accel + jerk * ramp_s / 2) * ramp_s
    end = Motion(time_s + ramp_s, place_m(ramp_s), end_mps if end_mps > 1e-6 else 0.0)
    parts = range(RAMP_PARTS + 1)
    times = [
        time_s
        + ramp_s
        / RAMP_PARTS
        * bisect_left(
            parts, signal.position_m, key=lambda part: place_m(ramp_s * part / RAMP_PARTS)
        )
        for signal in view.signals
        if signal.position_m <= end.distance_m and signal.position_m < halt_m
    ]
    if times or view.zones[0].end_m <= end.distance_m:
        view = view.beyond(end.distance_m)
    return times + arrivals(end, steady, view, margins.brake_mps2, halt_m)


def _next_accel(
    now: Motion, accel: float, steady: float, caps: list[tuple[float, float]], margins: Margins
) -> float:
    """A step towards `steady`, unless that would leave it too late to brake for a cap."""
    brake, jerk = margins.brake_mps2, margins.jerk_mps3
    lowest = accel - jerk * STEP_S
    chosen = max(lowest, min(accel + jerk * STEP_S, steady))
    _, distance_m, speed = after_step(now, chosen)
    usual = max(brake - margins.spare_mps2, brake / 2)
    if any(slowing_m(speed, chosen, cap, usual, jerk) > at_m - distance_m for at_m, cap in caps):
        chosen = min(chosen, max(lowest, -brake))
    return chosen if now.speed_mps > 0 or chosen > 0 else HOLD_MPS2
