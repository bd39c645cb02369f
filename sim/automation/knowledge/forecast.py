"""When a car would reach the signals ahead, at one acceleration and within the speed limits."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from edps.road import Signal, Zone


class Motion(NamedTuple):
    time_s: float
    distance_m: float
    speed_mps: float


class View(NamedTuple):
    """What the automation knows. The first zone is the one that the car is in."""

    signals: Sequence[Signal]
    zones: Sequence[Zone]

    def beyond(self, distance_m: float) -> "View":
        """What is left once the car has reached `distance_m`."""
        zones = [zone for zone in self.zones if zone.end_m > distance_m] or self.zones[-1:]
        return View([s for s in self.signals if s.position_m > distance_m], zones)


def needed_decel(speed_mps: float, target_mps: float, distance_m: float) -> float:
    """The even deceleration that reaches the target speed within the distance."""
    if speed_mps <= target_mps:
        return 0.0
    return (speed_mps**2 - target_mps**2) / (2 * distance_m) if distance_m > 0 else math.inf


def arrivals(
    start: Motion, accel: float, view: View, brake_mps2: float, halt_m: float = math.inf
) -> list[float]:
    """The time at each signal before `halt_m`; infinite where the car stops short.

    The car keeps `accel` until it must brake at `brake_mps2`, for a zone or for `halt_m`.
    """
    marks = [(s.position_m, math.inf) for s in view.signals if s.position_m < halt_m]
    wanted = len(marks)
    marks += [(zone.start_m, zone.speed_mps) for zone in view.zones[1:] if zone.start_m < halt_m]
    marks.sort()
    caps: list[float] = []
    cap, cap_m = 0.0, halt_m
    for place_m, zone_mps in reversed(marks):
        cap, cap_m = min(zone_mps, math.sqrt(cap**2 + 2 * brake_mps2 * (cap_m - place_m))), place_m
        caps.append(cap)
    times: list[float] = []
    time_s, distance_m, speed = start
    top = view.zones[0].speed_mps
    for place_m, zone_mps in marks:
        if len(times) == wanted:
            break
        taken_s, speed = _cover(speed, accel, place_m - distance_m, top, caps.pop(), brake_mps2)
        time_s, distance_m = time_s + taken_s, max(place_m, distance_m)
        if zone_mps == math.inf:
            times.append(time_s)
        else:
            top = zone_mps
    return times


def _cover(
    speed: float, accel: float, length_m: float, top: float, cap: float, brake: float
) -> tuple[float, float]:
    """Time over a stretch and speed at its end, which is `cap` at most."""
    free_s, free_mps = _run(speed, accel, length_m, top)
    if free_mps <= cap:
        return free_s, free_mps
    onset_m = 0.0
    if accel + brake > 0:
        onset_m = (cap**2 + 2 * brake * length_m - speed**2) / (2 * (accel + brake))
    if accel > 0:
        onset_m = max(onset_m, length_m - (max(top, speed) ** 2 - cap**2) / (2 * brake))
    onset_m = min(max(onset_m, 0.0), length_m)
    before_s, onset_mps = _run(speed, accel, onset_m, top)
    return before_s + 2 * (length_m - onset_m) / (onset_mps + cap), cap


def _run(speed: float, accel: float, length_m: float, top: float) -> tuple[float, float]:
    if length_m <= 0:
        return (0.0 if speed > 0 or accel > 0 else math.inf), speed
    squared = speed**2 + 2 * accel * length_m
    if squared <= 0:
        return math.inf, 0.0
    top = max(top, speed)
    if accel > 0 and squared > top**2:
        return length_m / top + (top - speed) ** 2 / (2 * accel * top), top
    end = math.sqrt(squared)
    return 2 * length_m / (speed + end), end
