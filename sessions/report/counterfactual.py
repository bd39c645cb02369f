"""What the planner would have recovered in place of each of a driver's brakings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from edps import plan
from edps.errors import InputError
from edps.event import TIERS, Event, Plan
from edps.units import KPH, Floats
from edps.vehicle.model import Vehicle
from sim.road.route import Route

PUMPING_S = 1.0  # presses closer together than this are one braking
LEAST_DROP_MPS = 5 * KPH


@dataclass(frozen=True)
class Trace:
    """A trip step by step, or thinned for drawing. Energies are sums since the start."""

    time_s: Floats
    distance_m: Floats
    speed_mps: Floats
    regen_j: Floats
    friction_j: Floats
    traction_j: Floats

    def at(self, rows: NDArray[np.intp]) -> "Trace":
        return Trace(**{name: column[rows] for name, column in vars(self).items()})


@dataclass(frozen=True)
class Braking:
    """A driver's braking, beside the plan with the same speeds, distance, time and slope."""

    time_s: float
    distance_m: float
    duration_s: float
    length_m: float
    start_mps: float
    end_mps: float
    regen_j: float
    friction_j: float
    traction_j: float
    tier: str | None = None  # the limits that the plan keeps to; None where there is no plan
    reason: str = ""  # why there is none
    planned_regen_j: float = 0.0
    planned_friction_j: float = 0.0
    planned_traction_j: float = 0.0

    @property
    def gain_j(self) -> float:
        """The plan's extra recovery, less any extra traction that it spent to get it."""
        return self.planned_regen_j - self.regen_j - (self.planned_traction_j - self.traction_j)


def brakings(
    trace: Trace, pressed: NDArray[np.bool_], route: Route, vehicle: Vehicle
) -> list[Braking]:
    """`pressed` marks the steps in which the driver was doing the braking."""
    return [
        _with_plan(_measure(trace, start, end), route, vehicle)
        for start, end in _stretches(trace, pressed)
    ]


def _stretches(trace: Trace, pressed: NDArray[np.bool_]) -> Iterator[tuple[int, int]]:
    """The rows of each braking's highest speed and of its lowest speed after that."""
    speed = trace.speed_mps
    # A row holds the forces of the step that led to it, so a braking starts a row earlier.
    rows = np.flatnonzero(pressed[1:] & (speed[:-1] > 0))
    breaks = np.flatnonzero(np.diff(trace.time_s[rows]) > PUMPING_S) + 1
    for run in np.split(rows, breaks) if len(rows) else ():
        stretch = speed[run[0] : run[-1] + 2]
        lowest = int((np.maximum.accumulate(stretch) - stretch).argmax())
        start, end = run[0] + int(stretch[: lowest + 1].argmax()), run[0] + lowest
        if speed[start] - speed[end] >= LEAST_DROP_MPS:
            yield start, end


def _measure(trace: Trace, start: int, end: int) -> Braking:
    def change(column: Floats) -> float:
        return float(column[end] - column[start])

    return Braking(
        time_s=float(trace.time_s[start]),
        distance_m=float(trace.distance_m[start]),
        duration_s=change(trace.time_s),
        length_m=change(trace.distance_m),
        start_mps=float(trace.speed_mps[start]),
        end_mps=float(trace.speed_mps[end]),
        regen_j=change(trace.regen_j),
        friction_j=change(trace.friction_j),
        traction_j=change(trace.traction_j),
    )


def _with_plan(braking: Braking, route: Route, vehicle: Vehicle) -> Braking:
    grade = route.grade.between(braking.distance_m, braking.distance_m + braking.length_m)
    ends = braking.start_mps, braking.end_mps, braking.length_m, braking.duration_s
    for tier in TIERS:
        try:
            planned = plan(Event(*ends, tier.max_decel_mps2, tier.max_jerk_mps3, grade), vehicle)
        except InputError:
            planned = Plan(feasible=False, reason="It is longer than any event the planner takes.")
        if planned.feasible:
            return replace(
                braking,
                tier=tier.name,
                planned_regen_j=planned.regen_j,
                planned_friction_j=planned.friction_j,
                planned_traction_j=planned.traction_j,
            )
    return replace(braking, reason=planned.reason)
