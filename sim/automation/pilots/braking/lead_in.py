"""The time between asking for a plan and its start. Acceleration fades: plans start with none."""

import math

import numpy as np

from edps.event import MAX_PLAN_STEP_S
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.forecast import Motion
from sim.automation.pilots.base import CRUISE_JERK_MPS3
from sim.automation.pilots.reference import Reference
from sim.sample import STEP_S, STEPS_PER_S

LEAD_STEPS = 20  # the least time that a planner has to reply
RUN_UP_S = MAX_PLAN_STEP_S / 2  # after that, so that the ramp into a plan's first step is centred


def plan_start(car: Ego, step: int) -> tuple[int, Motion]:
    """How many steps until a plan could be due, and the car's motion at its start."""
    steps = max(LEAD_STEPS, math.ceil(car.accel_mps2 / CRUISE_JERK_MPS3 * STEPS_PER_S))
    due_s, due_m, speed = _after(car, step, steps * STEP_S, steps * STEP_S)
    return steps, Motion(due_s + RUN_UP_S, due_m + speed * RUN_UP_S, speed)


def reference(car: Ego, step: int, steps: int) -> Reference:
    """What to follow until the plan is due."""
    times = np.linspace(0, steps * STEP_S, steps + 1)
    speeds = [_after(car, step, since_s, steps * STEP_S).speed_mps for since_s in times.tolist()]
    return Reference(Motion(step * STEP_S, car.distance_m, car.speed_mps), times, speeds)


def _after(car: Ego, step: int, since_s: float, lead_s: float) -> Motion:
    accel = max(car.accel_mps2, -car.speed_mps / lead_s)
    jerk = -max(accel, 0) / lead_s
    moved_m = (car.speed_mps + (accel / 2 + jerk * since_s / 6) * since_s) * since_s
    speed = car.speed_mps + (accel + jerk * since_s / 2) * since_s
    return Motion(step * STEP_S + since_s, car.distance_m + moved_m, max(speed, 0.0))
