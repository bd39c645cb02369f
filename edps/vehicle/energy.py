"""The forces and energies that a speed profile asks of a vehicle."""

from dataclasses import dataclass

import numpy as np

from edps.event import distances_m
from edps.profile import Profile, slope_rad
from edps.units import Floats
from edps.vehicle.model import Vehicle

FINE_STEP_S = 0.02  # short enough to resolve the jumps of the limit at gear changes


@dataclass(frozen=True, eq=False)
class Forces:
    """Values at the middle of each step. Forces are magnitudes at the wheels."""

    time_s: Floats
    speed_mps: Floats
    slope_rad: Floats
    step_m: Floats
    traction_n: Floats
    regen_n: Floats
    friction_n: Floats
    regen_limit_n: Floats

    def work_j(self, force_n: Floats) -> float:
        return float((force_n * self.step_m).sum())


def forces_along(vehicle: Vehicle, grade: Profile, time_s: Floats, speed_mps: Floats) -> Forces:
    """Follow a profile that starts at time 0 and at distance 0 of `grade`."""
    steps = max(1, round(time_s[-1] / FINE_STEP_S))
    fine_s, step_s = np.linspace(0, time_s[-1], steps + 1), time_s[-1] / steps
    speeds = np.interp(fine_s, time_s, speed_mps)
    speed = (speeds[1:] + speeds[:-1]) / 2
    step_m = speed * step_s
    slope = slope_rad(grade, distances_m(fine_s, speeds)[1:] - step_m / 2)
    accel = (speeds[1:] - speeds[:-1]) / step_s
    push_n = vehicle.effective_mass_kg * accel + vehicle.loads_n(speed, slope)
    limit_n = vehicle.regen_limits_n(speed)
    return Forces(fine_s[1:] - step_s / 2, speed, slope, step_m, *split_n(push_n, limit_n), limit_n)


def split_n(push_n: Floats, regen_limit_n: Floats) -> tuple[Floats, Floats, Floats]:
    """Traction, regeneration and friction, from traction less braking."""
    braking_n = np.maximum(-push_n, 0)
    regen_n = np.minimum(braking_n, regen_limit_n)
    return np.maximum(push_n, 0), regen_n, braking_n - regen_n
