"""The one force model, used by both the planners and the car. Forces are magnitudes."""

import math
from bisect import bisect_right
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from edps.profile import Profile
from edps.units import GRAVITY_MPS2, Floats
from edps.vehicle.electric import Losses, Pack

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
    response_delay_s: float = 0.0  # of the force along the road, before it is split
    response_lag_s: float = 0.0
    losses: Losses | None = None  # without them, the two fixed efficiencies hold
    battery: Pack | None = None

    def gear(self, speed_mps: float) -> int:
        """The gear in use, counted from 1."""
        return bisect_right(self.shift_mps, speed_mps) + 1

    def load_n(self, speed_mps: float, slope_rad: float) -> float:
        """Rolling, air and gravity forces against the car; negative on a steep descent."""
        c0, c1, c2 = self.road_load
        weight_n = self.mass_kg * GRAVITY_MPS2
        drag_n = (c1 + c2 * speed_mps) * speed_mps
        return c0 * math.cos(slope_rad) + drag_n + weight_n * math.sin(slope_rad)

    def regen_limit_n(self, speed_mps: float, soc: float | None = None) -> float:
        """The most braking force that the motor can turn into electricity, at this charge."""
        none_mps, full_mps = self.fade_mps
        if speed_mps <= none_mps:
            return 0.0
        per_m = self.ratios[bisect_right(self.shift_mps, speed_mps)] / self.wheel_radius_m
        torque = self.generator_torque
        rated = len(torque.values) == 1
        torque_nm = torque.values[0] if rated else torque.at(speed_mps * per_m * RPM_PER_RAD_S)
        by_torque = torque_nm * per_m
        by_power = (self.generator_power_w if soc is None else self._regen_w(soc)) / speed_mps
        limit = by_torque if by_torque < by_power else by_power
        if speed_mps < full_mps:
            return limit * (speed_mps - none_mps) / (full_mps - none_mps)
        return limit

    def at_soc(self, soc: float | None) -> "Vehicle":
        """The car with its regeneration held to what the battery takes in at this charge."""
        if soc is None or (power_w := self._regen_w(soc)) == self.generator_power_w:
            return self
        return replace(self, generator_power_w=power_w)

    def battery_w(self, force_n: float, speed_mps: float) -> float:
        """Positive when drawn. `force_n` is traction less regeneration."""
        wheel_w, losses = force_n * speed_mps, self.losses
        if losses is None:
            return wheel_w / self.efficiency if wheel_w > 0 else wheel_w * self.regen_efficiency
        if speed_mps == 0:  # the brakes hold a stopped car, not the motor
            return losses.auxiliary_w
        per_m = self.ratios[bisect_right(self.shift_mps, speed_mps)] / self.wheel_radius_m
        torque_nm = force_n / per_m
        return (
            wheel_w
            + losses.auxiliary_w
            + losses.torque_w_per_nm2 * torque_nm * torque_nm
            + losses.speed_w_per_radps * speed_mps * per_m
            + losses.power_share * abs(wheel_w)
        )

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

    def regen_limits_n(self, speed_mps: Floats, soc: Floats | None = None) -> Floats:
        """`regen_limit_n` for arrays."""
        per_m = self.motor_rad_per_m(speed_mps)
        torque = self.generator_torque
        rated = len(torque.values) == 1
        torque_nm = torque.values[0] if rated else torque.along(speed_mps * per_m * RPM_PER_RAD_S)
        power_w: float | Floats = self.generator_power_w
        if soc is not None and self._charging_w:
            power_w = np.minimum(power_w, self._charging_w.along(soc))
        by_power = power_w / np.maximum(speed_mps, 1e-6)
        none_mps, full_mps = self.fade_mps
        fade = ((speed_mps - none_mps) / max(full_mps - none_mps, 1e-9)).clip(0, 1)
        limits: Floats = np.minimum(torque_nm * per_m, by_power) * fade
        return limits

    def traction_limits_n(self, speed_mps: Floats) -> Floats:
        """`traction_limit_n` for arrays."""
        return np.minimum(self.drive_force_n, self.drive_power_w / np.maximum(speed_mps, 1e-6))

    def batteries_w(self, force_n: Floats, speed_mps: Floats) -> Floats:
        """`battery_w` for arrays."""
        wheel_w, losses = force_n * speed_mps, self.losses
        if losses is None:
            return wheel_w * np.where(wheel_w > 0, 1 / self.efficiency, self.regen_efficiency)
        per_m = self.motor_rad_per_m(speed_mps)
        return (
            wheel_w
            + losses.auxiliary_w
            + losses.torque_w_per_nm2 * (force_n / per_m) ** 2 * (speed_mps > 0)
            + losses.speed_w_per_radps * speed_mps * per_m
            + losses.power_share * np.abs(wheel_w)
        )

    def motor_rad_per_m(self, speed_mps: Floats) -> Floats:
        """The motor's speed over the car's, and the force at the wheels over its torque."""
        shifts, per_m = self._gearbox
        in_gear: Floats = per_m[shifts.searchsorted(speed_mps, side="right")]
        return in_gear

    def net_j(self, traction_j: float, regen_j: float, start_mps: float, end_mps: float) -> float:
        """Net energy by the fixed efficiencies, less the kinetic energy that the car gained."""
        gained_j = self._gained_j(start_mps, end_mps)
        return (traction_j - gained_j) / self.efficiency - regen_j * self.regen_efficiency

    def net_draw_j(self, out_j: float, in_j: float, start_mps: float, end_mps: float) -> float:
        """Net energy from the two parts of `battery_w`, summed. Right with or without losses."""
        return out_j - in_j - self._gained_j(start_mps, end_mps) / self.efficiency

    @property
    def energy_basis(self) -> str:
        """What net energy is, in words that follow it in a label."""
        return "at the battery" if self.losses else "by fixed efficiencies"

    def _gained_j(self, start_mps: float, end_mps: float) -> float:
        return self.effective_mass_kg * (end_mps**2 - start_mps**2) / 2

    def _regen_w(self, soc: float) -> float:
        by_charge = self._charging_w.at(soc) if self._charging_w else math.inf
        return by_charge if by_charge < self.generator_power_w else self.generator_power_w

    @cached_property
    def _charging_w(self) -> Profile | None:
        """Against the charge, the power at the wheels that the battery is sure to take in."""
        if self.battery is None or (taken_w := self.battery.charge_w) is None:
            return None
        kept = 1 - self.losses.power_share if self.losses else self.regen_efficiency
        return replace(taken_w, values=tuple(power / kept for power in taken_w.values))

    @cached_property
    def _gearbox(self) -> tuple[Floats, Floats]:
        return np.array(self.shift_mps), np.array(self.ratios) / self.wheel_radius_m
