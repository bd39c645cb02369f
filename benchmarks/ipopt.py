"""A braking event as a general nonlinear program, for IPOPT through CasADi."""

from collections.abc import Callable

import casadi
import numpy as np

from edps import Event
from edps.units import GRAVITY_MPS2, Floats
from edps.vehicle.model import Vehicle

GEAR_BLUR_MPS = 0.15  # IPOPT needs derivatives, so gear changes are rounded this much
KILO = 1e-3


def prepare(event: Event, vehicle: Vehicle) -> Callable[[], Floats | None]:
    """Build the program. The function returned only solves it, from a straight line."""
    time_s = event.times_s()
    steps, step_s = len(time_s) - 1, time_s[1]
    speed, place = casadi.SX.sym("speed", steps + 1), casadi.SX.sym("place", steps + 1)
    motor = casadi.SX.sym("motor", steps)  # kN: regeneration, or traction if negative
    mean, accel = (speed[1:] + speed[:-1]) / 2, casadi.diff(speed) / step_s
    slope = _slope((place[1:] + place[:-1]) / 2, event)
    c0, c1, c2 = vehicle.road_load
    load = c0 * casadi.cos(slope) + (c1 + c2 * mean) * mean
    load += vehicle.mass_kg * GRAVITY_MPS2 * casadi.sin(slope)
    braking = -(vehicle.effective_mass_kg * accel + load) * KILO
    jerk = casadi.diff(casadi.vertcat(0, accel, 0)) / step_s
    limits = [
        (casadi.diff(place) - mean * step_s, 0, 0),
        (accel, -event.max_decel_mps2, 0),
        (jerk, -event.max_jerk_mps3, event.max_jerk_mps3),
        (motor - braking, -np.inf, 0),
        *((motor - limit * KILO, -np.inf, 0) for limit in _regen_limits(mean, vehicle)),
    ]
    program = {
        "x": casadi.vertcat(speed, place, motor),
        "f": -casadi.dot(motor, mean) * step_s,
        "g": casadi.vertcat(*(limit[0] for limit in limits)),
    }
    quiet = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "tol": 1e-6}}
    solver = casadi.nlpsol("event", "ipopt", program, quiet)
    low, high = np.full(3 * steps + 2, -np.inf), np.full(3 * steps + 2, np.inf)
    ends = [0, steps, steps + 1, 2 * steps + 1]
    low[ends] = high[ends] = event.speed_mps, event.target_speed_mps, 0, event.distance_m
    line = np.linspace(event.speed_mps, event.target_speed_mps, steps + 1)
    arguments = {
        "x0": np.concatenate([line, np.linspace(0, event.distance_m, steps + 1), np.zeros(steps)]),
        "lbx": low,
        "ubx": high,
        "lbg": np.concatenate([np.full(g.numel(), bound) for g, bound, _ in limits]),
        "ubg": np.concatenate([np.full(g.numel(), bound) for g, _, bound in limits]),
    }

    def solve() -> Floats | None:
        found = np.array(solver(**arguments)["x"]).ravel()[: steps + 1]
        return found if solver.stats()["success"] else None

    return solve


def _slope(place: casadi.SX, event: Event) -> casadi.SX:
    scaled = np.array(event.grade.distance_m) / event.distance_m
    percent = 0
    for coefficient in np.polyfit(scaled, event.grade.values, min(6, len(scaled) - 1)):
        percent = percent * place / event.distance_m + coefficient
    return casadi.atan(percent / 100)


def _regen_limits(speed: casadi.SX, vehicle: Vehicle) -> list[casadi.SX]:
    """By torque, by power and by fade, for a vehicle with two ratings."""
    ratio = vehicle.ratios[0]
    for shift, low, high in zip(
        vehicle.shift_mps, vehicle.ratios, vehicle.ratios[1:], strict=False
    ):
        ratio += (high - low) * (1 + casadi.tanh((speed - shift) / GEAR_BLUR_MPS)) / 2
    by_torque = vehicle.generator_torque.values[0] * ratio / vehicle.wheel_radius_m
    none, full = vehicle.fade_mps
    above = speed - none
    fade = (above + casadi.sqrt(above**2 + 0.01)) / (2 * (full - none))
    return [by_torque + 0 * speed, vehicle.generator_power_w / (speed + 0.01), by_torque * fade]
