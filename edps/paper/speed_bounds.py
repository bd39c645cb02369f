"""The paper's dynamic state constraints: v_ref, v_Load, beta, and the slope rule."""

import numpy as np

from edps.event import Event
from edps.profile import slope_rad
from edps.units import Floats
from edps.vehicle.model import Vehicle


def reference_speeds(event: Event, steps: int) -> Floats:
    """v_ref(k) for k = 1 to N: a straight line from v_1a to the target that keeps the distance."""
    step_s, target = event.time_s / steps, event.target_speed_mps
    v_1a = (2 * event.distance_m - (event.speed_mps + target * (steps - 1)) * step_s) / event.time_s
    return np.linspace(v_1a, target, steps)


def load_speeds(event: Event, vehicle: Vehicle, reference_mps: Floats) -> Floats:
    """v_Load(k) for k = 0 to N - 1: what road load alone would leave of the speed."""
    step_s = event.time_s / len(reference_mps)
    slope = slope_rad(event.grade, reference_mps.cumsum() * step_s)
    lost = vehicle.loads_n(reference_mps, slope) * (step_s / vehicle.effective_mass_kg)
    left: Floats = event.speed_mps - (lost.cumsum() - lost)
    return left


def speed_bounds(target_mps: float, load_mps: Floats, beta: Floats) -> tuple[Floats, Floats]:
    """v_i(k) and v_f(k). beta is the reference's distance over the plan's, at step k + 1."""
    return load_mps * np.minimum(beta, 1), target_mps * np.maximum(beta, 1)


def slope_rule(
    shortest_s: float, longest_s: float, time_s: float, mean_slope_rad: float
) -> tuple[float, float]:
    """Bounds on N_d: long, mild braking uphill and on the level; short, sharp braking downhill."""
    return (time_s, longest_s) if mean_slope_rad >= 0 else (shortest_s, time_s)
