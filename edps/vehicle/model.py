"""The one force model, used by both the planners and the car. Forces are magnitudes."""

import math
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from edps.profile import Profile
from edps.units import GRAVITY_MPS2, Floats

RPM_PER_RAD_S = 60 / (2 * math.pi)


@dataclass(frozen=True)
class Vehicle:
    """A car, in SI units. `table` is its file's content, as sessions store it."""

    name: str
    mass_kg: float
    effective_mass_kg: float
    wheel_radius_m: float
    road_load: tuple[float, float, float]  # C0, C1, C2
    generator_torque: Profile  # Nm against rpm
    generator_power_w: float  # infinite with a measured map, which holds its own power limit
    fade_mps: tuple[float, float]
    ratios: tuple[float, ...]
    shift_mps: tuple[float, ...]
    drive_power_w: float
    drive_force_n: float
    efficiency: float
    regen_efficiency: float
    full_pedal_mps2: float
    table: dict[str, Any] = field(compare=False, repr=False)
    envelope: tuple[tuple[float, ...], tuple[float, ...], float] | None = None

    def gear(self, speed_mps: float) -> int:
        """The gear in use, counted from 1."""
        return bisect_right(self.shift_mps, speed_mps) + 1

    def load_n(self, speed_mps: float, slope_rad: float) -> float:
        """Rolling, air and gravity forces against the car; negative on a steep descent."""
        c0, c1, c2 = self.road_load
        weight_n = self.mass_kg * GRAVITY_MPS2
        drag_n = (c1 + c2 * speed_mps) * speed_mps
        return c0 * math.cos(slope_rad) + drag_n + weight_n * math.sin(slope_rad)

    def regen_limit_n(self, speed_mps: float) -> float:
        """The most braking force that the motor can turn into electricity."""
        none_mps, full_mps = self.fade_mps
        if speed_mps <= none_mps:
            return 0.0
        per_m = self.ratios[bisect_right(self.shift_mps, speed_mps)] / self.wheel_radius_m
        torque = self.generator_torque
        rated = len(torque.values) == 1
        torque_nm = torque.values[0] if rated else torque.at(speed_mps * per_m * RPM_PER_RAD_S)
        by_torque = torque_nm * per_m
        by_power = self.generator_power_w / speed_mps
        limit = by_torque if by_torque < by_power else by_power
        if speed_mps < full_mps:
            return limit * (speed_mps - none_mps) / (full_mps - none_mps)
        return limit

    def traction_limit_n(self, speed_mps: float) -> float:
        if speed_mps * self.drive_force_n <= self.drive_power_w:
            return self.drive_force_n
        return self.drive_power_w / speed_mps

    @cached_property
    def full_brake_n(self) -> float:
        return self.effective_mass_kg * self.full_pedal_mps2

    def loads_n(self, speed_mps: Floats, slope_rad: Floats) -> Floats:
        """`load_n` for arrays."""
        c0, c1, c2 = self.road_load
        by_slope = c0 * np.cos(slope_rad) + self.mass_kg * GRAVITY_MPS2 * np.sin(slope_rad)
        return by_slope + (c1 + c2 * speed_mps) * speed_mps

    def loads_on_grade_n(self, speed_mps: Floats, percent: Floats) -> Floats:
        """`loads_n` with no trigonometry, for the planner's innermost loop."""
        c0, c1, c2 = self.road_load
        rise = percent / 100
        by_slope = (c0 + self.mass_kg * GRAVITY_MPS2 * rise) / np.sqrt(1 + rise * rise)
        return by_slope + (c1 + c2 * speed_mps) * speed_mps

    def regen_limits_n(self, speed_mps: Floats) -> Floats:
        """`regen_limit_n` for arrays."""
        shifts, gear_per_m = self._gearbox
        per_m = gear_per_m[shifts.searchsorted(speed_mps, side="right")]
        torque = self.generator_torque
        rated = len(torque.values) == 1
        torque_nm = torque.values[0] if rated else torque.along(speed_mps * per_m * RPM_PER_RAD_S)
        by_power = self.generator_power_w / np.maximum(speed_mps, 1e-6)
        none_mps, full_mps = self.fade_mps
        fade = ((speed_mps - none_mps) / max(full_mps - none_mps, 1e-9)).clip(0, 1)
        limits: Floats = np.minimum(torque_nm * per_m, by_power) * fade
        return limits

    def traction_limits_n(self, speed_mps: Floats) -> Floats:
        """`traction_limit_n` for arrays."""
        return np.minimum(self.drive_force_n, self.drive_power_w / np.maximum(speed_mps, 1e-6))

    def net_j(self, traction_j: float, regen_j: float, start_mps: float, end_mps: float) -> float:
        """The battery's draw, leaving out the kinetic energy that the car ends with."""
        gained_j = self.effective_mass_kg * (end_mps**2 - start_mps**2) / 2
        return (traction_j - gained_j) / self.efficiency - regen_j * self.regen_efficiency

    @cached_property
    def _gearbox(self) -> tuple[Floats, Floats]:
        return np.array(self.shift_mps), np.array(self.ratios) / self.wheel_radius_m
