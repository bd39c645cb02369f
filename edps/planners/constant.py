"""The baseline: one even deceleration with jerk-limited ends."""

import math
from dataclasses import dataclass

import numpy as np

from edps.event import Event, NoPlanError, Solution
from edps.units import Floats
from edps.vehicle.model import Vehicle


@dataclass(frozen=True)
class Pulse:
    """A trapezoid of deceleration. Speed is steady before and after it."""

    start_s: float
    width_s: float
    decel_mps2: float
    jerk_mps3: float

    def speed_lost_mps(self, time_s: Floats) -> Floats:
        ramp_s, since = self.decel_mps2 / self.jerk_mps3, time_s - self.start_s
        corners = np.array([0, ramp_s, self.width_s - ramp_s, self.width_s])
        after = np.maximum(since[:, None] - corners, 0)
        lost: Floats = self.jerk_mps3 / 2 * (after**2 @ np.array([1.0, -1, -1, 1]))
        return lost


def even_pulse(event: Event) -> Pulse:
    """The widest, and so the gentlest, pulse that meets the event.

    A symmetric pulse covers the distance of a sudden drop at its centre, which fixes the centre.
    The narrowest pulse at either end is the earliest and latest braking there is, so an event
    that no pulse meets is impossible.
    """
    drop, jerk, centre_s = event.speed_drop_mps, event.max_jerk_mps3, event.centre_s
    width_s = 2 * min(centre_s, event.time_s - centre_s)
    if width_s > 0 and (room := width_s**2 - 4 * drop / jerk) >= 0:
        decel = jerk * (width_s - math.sqrt(room)) / 2
        if decel <= event.max_decel_mps2:
            return Pulse(centre_s - width_s / 2, width_s, decel, jerk)
    raise NoPlanError(why_impossible(event))


def why_impossible(event: Event) -> str:
    drop, jerk = event.speed_drop_mps, event.max_jerk_mps3
    peak = min(event.max_decel_mps2, math.sqrt(drop * jerk))
    quickest_s = drop / peak + peak / jerk
    limits = f"within {event.max_decel_mps2:g} m/s2 and {jerk:g} m/s3"
    if quickest_s > event.time_s:
        return f"Losing {drop:.4g} m/s takes {quickest_s:.2f} s or more {limits}."
    nearest_m = event.target_speed_mps * event.time_s + drop * quickest_s / 2
    farthest_m = event.speed_mps * event.time_s - drop * quickest_s / 2
    return (
        f"In {event.time_s:g} s the car covers {nearest_m:.1f} to {farthest_m:.1f} m {limits}, "
        f"not {event.distance_m:g} m."
    )


def solve(event: Event, vehicle: Vehicle) -> Solution:
    return Solution(event.speed_mps - even_pulse(event).speed_lost_mps(event.times_s()))
