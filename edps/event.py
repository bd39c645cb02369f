"""A braking event, and the plan that answers it."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from edps.errors import InputError
from edps.profile import Profile
from edps.units import Floats

MAX_PLAN_STEP_S = 0.25
MIN_PLAN_STEPS = 8
MAX_PLAN_S = 300.0


class Tier(NamedTuple):
    name: str
    max_decel_mps2: float
    max_jerk_mps3: float


COMFORT, FIRM = TIERS = (Tier("comfort", 3.5, 2.5), Tier("firm", 5.0, 5.0))

_HIGHEST = {
    "speed_mps": 150.0,
    "target_speed_mps": 150.0,
    "distance_m": 50_000.0,
    "time_s": MAX_PLAN_S,
    "max_decel_mps2": 100.0,
    "max_jerk_mps3": 10_000.0,
}


@dataclass(frozen=True)
class Event:
    """Slow to `target_speed_mps` in exactly this distance and time. `grade` is in per cent."""

    speed_mps: float
    target_speed_mps: float
    distance_m: float
    time_s: float
    max_decel_mps2: float = COMFORT.max_decel_mps2
    max_jerk_mps3: float = COMFORT.max_jerk_mps3
    grade: Profile = field(default_factory=Profile)

    def __post_init__(self) -> None:
        for name, highest in _HIGHEST.items():
            if not 0 <= (value := getattr(self, name)) <= highest:  # NaN fails this too
                raise InputError(f"{name} is {value:g}. Give a number from 0 to {highest:g}.")
        places, percent = self.grade.distance_m, self.grade.values
        if not places or len(places) != len(percent):
            raise InputError("grade needs one percent for each distance_m, and at least one.")
        if not all(map(math.isfinite, (*places, *percent))):
            raise InputError("grade holds a value that is not a finite number.")
        if any(near >= far for near, far in pairwise(places)):
            raise InputError("grade: distance_m must rise from each value to the next.")

    @property
    def speed_drop_mps(self) -> float:
        return self.speed_mps - self.target_speed_mps

    @property
    def centre_s(self) -> float:
        """When a sudden drop would cover the same distance. Any braking is centred there."""
        return (self.distance_m - self.target_speed_mps * self.time_s) / self.speed_drop_mps

    def times_s(self) -> Floats:
        """The even time grid that every planner uses for this event."""
        steps = max(MIN_PLAN_STEPS, math.ceil(self.time_s / MAX_PLAN_STEP_S - 1e-9))
        return np.linspace(0, self.time_s, steps + 1)


@dataclass(frozen=True, eq=False)
class Plan:
    """Speed over time, linear between points; or, when not `feasible`, the reason."""

    feasible: bool
    reason: str = ""
    time_s: Floats = field(default_factory=lambda: np.empty(0))
    speed_mps: Floats = field(default_factory=lambda: np.empty(0))
    regen_j: float = 0.0
    friction_j: float = 0.0
    traction_j: float = 0.0
    relaxed: tuple[str, ...] = ()  # the paper's rules that `edps` had to set aside

    @property
    def distance_m(self) -> Floats:
        return distances_m(self.time_s, self.speed_mps)


class Solution(NamedTuple):
    """What a planner's `solve` returns."""

    speed_mps: Floats  # at the event's `times_s()`
    relaxed: tuple[str, ...] = ()


class NoPlanError(Exception):
    """Raised by a planner, with the reason, for an event it cannot meet."""


def distances_m(time_s: Floats, speed_mps: Floats) -> Floats:
    """Distance covered at each point, with speed linear between points."""
    covered = np.zeros(len(time_s))
    np.cumsum((speed_mps[1:] + speed_mps[:-1]) * (time_s[1:] - time_s[:-1]) / 2, out=covered[1:])
    return covered
