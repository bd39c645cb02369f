"""The planners of single braking events, behind one interface."""

from importlib import import_module

import numpy as np

from edps.errors import InputError
from edps.event import Event, NoPlanError, Plan, Solution
from edps.planners import EVENT_PLANNERS, PLANNERS
from edps.vehicle.energy import forces_along
from edps.vehicle.model import Vehicle

STEADY_DROP_MPS, STEADY_SLACK_M = 1e-6, 0.05


def plan(event: Event, vehicle: Vehicle, planner: str = "edps") -> Plan:
    """Plan one event. An event that cannot be met gives `feasible` false, with the reason."""
    try:
        speed_mps, relaxed = _solve(event, vehicle, planner)
    except NoPlanError as error:
        return Plan(feasible=False, reason=str(error))
    time_s = event.times_s()
    forces = forces_along(vehicle, event.grade, time_s, speed_mps)
    if (forces.traction_n > vehicle.traction_limits_n(forces.speed_mps)).any():
        return Plan(feasible=False, reason="The climb needs more traction than the vehicle has.")
    if (forces.regen_n + forces.friction_n).max() > vehicle.full_brake_n:
        return Plan(feasible=False, reason="It needs more braking force than the vehicle has.")
    return Plan(
        feasible=True,
        time_s=time_s,
        speed_mps=speed_mps,
        regen_j=forces.work_j(forces.regen_n),
        friction_j=forces.work_j(forces.friction_n),
        traction_j=forces.work_j(forces.traction_n),
        relaxed=relaxed,
    )


def check_event_planner(planner: str) -> None:
    if planner not in EVENT_PLANNERS:
        aside = " plans whole roads in `simulate` and `drive`, so it" * (planner == "corridor")
        raise InputError(
            f"{planner!r}{aside} is not a planner of single events. "
            f"Choose from: {', '.join(EVENT_PLANNERS)}."
        )


def _solve(event: Event, vehicle: Vehicle, planner: str) -> Solution:
    check_event_planner(planner)
    if event.time_s < 1e-3:
        raise NoPlanError("There is no time to do it in.")
    if event.speed_drop_mps < 0:
        raise NoPlanError("The target speed is above the present speed, and plans only slow down.")
    if event.speed_drop_mps < STEADY_DROP_MPS:
        steady_m = event.speed_mps * event.time_s
        if abs(steady_m - event.distance_m) > STEADY_SLACK_M:
            raise NoPlanError(f"At a steady speed the car covers {steady_m:.1f} m in that time.")
        return Solution(np.full_like(event.times_s(), event.speed_mps))
    if event.max_decel_mps2 == 0 or event.max_jerk_mps3 == 0:
        raise NoPlanError("A limit of zero allows no braking.")
    solve = import_module(f"edps.planners.{PLANNERS[planner].module}").solve
    speeds, relaxed = solve(event, vehicle)
    # Rounding must not leave a rise, or a speed just below zero.
    speeds[0], speeds[-1] = event.speed_mps, event.target_speed_mps
    return Solution(np.minimum.accumulate(speeds).clip(min=event.target_speed_mps), relaxed)
