"""The best profile for the same event and limits whose deceleration rises once and falls once.

With speed, distance and time fixed at both ends, regenerated less traction energy equals a
constant less what drag and friction take. Those two losses are minimised over the speeds by a
sequence of linear programs (HiGHS), each valid within a shrinking distance of the last answer.
With the step of the peak chosen, the limits are linear, so every answer on the way is valid.
"""

from functools import lru_cache

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csc_array

from edps.event import Event, NoPlanError, Solution, distances_m
from edps.planners.constant import even_pulse, why_impossible
from edps.profile import slope_rad
from edps.units import Floats
from edps.vehicle.model import Vehicle

TRUST_MPS = (1.5, 0.6, 0.25)  # how far each program may move a speed
GEAR_BLUR_MPS = 0.3  # least span over which the limit is averaged, to give its jumps a slope
KILO = 1e-3  # the programs work in kilojoules, near the size of their other numbers


def solve(event: Event, vehicle: Vehicle) -> Solution:
    problem = _Problem(event, vehicle)
    try:
        start = event.speed_mps - even_pulse(event).speed_lost_mps(problem.time_s)
    except NoPlanError:
        # The time grid allows slightly more than continuous time does.
        line = np.linspace(event.speed_mps, event.target_speed_mps, len(problem.time_s))
        if (first := problem.improve(line, np.inf, _middle_step(event))) is None:
            raise NoPlanError(why_impossible(event)) from None
        start = first
    rivals = [(problem.better(start, TRUST_MPS[0], peak), peak) for peak in problem.peaks(start)]
    best, peak = min(rivals, key=lambda rival: problem.loss_j(rival[0]))
    for trust_mps in TRUST_MPS[1:]:
        best = problem.better(best, trust_mps, peak)
    return Solution(best)


def _middle_step(event: Event) -> int:
    return int(event.times_s()[1:-1].searchsorted(event.centre_s))


class _Problem:
    def __init__(self, event: Event, vehicle: Vehicle) -> None:
        self.event, self.vehicle = event, vehicle
        self.time_s = event.times_s()
        self.steps = len(self.time_s) - 1
        self.step_s = event.time_s / self.steps

    def loss_j(self, speed: Floats) -> float:
        _, c1, c2 = self.vehicle.road_load
        mean = (speed[1:] + speed[:-1]) / 2
        drag_j = (c1 + c2 * mean) * mean**2 * self.step_s
        return float((drag_j + np.maximum(self._excess_j(speed, speed[:-1], speed[1:]), 0)).sum())

    def peaks(self, speed: Floats) -> list[int]:
        """The steps worth trying as the peak: the hardest early and late, if any shape would do."""
        free, middle = self.improve(speed, TRUST_MPS[0], None), _middle_step(self.event)
        if free is None:
            return [middle]
        drops = -np.diff(free)
        return sorted({int(drops[: middle + 1].argmax()), middle + int(drops[middle:].argmax())})

    def better(self, speed: Floats, trust_mps: float, peak: int) -> Floats:
        found = self.improve(speed, trust_mps, peak)
        return speed if found is None else min(speed, found, key=self.loss_j)

    def improve(self, speed: Floats, trust_mps: float, peak: int | None) -> Floats | None:
        """One program. Its unknowns are the speeds, then each step's friction energy."""
        event, steps, step_s = self.event, self.steps, self.step_s
        before, after, nudge = speed[:-1], speed[1:], 0.05
        excess = self._excess_j(speed, before, after) * KILO
        by_before, by_after = (
            (
                self._excess_j(speed, before + a, after + b)
                - self._excess_j(speed, before - a, after - b)
            )
            * (KILO / (2 * nudge))
            for a, b in ((nudge, 0), (0, nudge))
        )
        _, c1, c2 = self.vehicle.road_load
        cost = np.concatenate([(2 * c1 + 3 * c2 * speed) * speed * step_s * KILO, np.ones(steps)])

        max_drop, max_change = event.max_decel_mps2 * step_s, event.max_jerk_mps3 * step_s**2
        drops = np.full(steps, max_drop)
        drops[[0, -1]] = min(max_drop, max_change)  # from and to zero acceleration
        falls, rises = np.full((2, steps - 1), max_change)
        if peak is not None:
            rises[peak:] = falls[:peak] = 0
        covered = [event.distance_m / step_s]
        rows, columns, values = _limit_rows(steps)
        values = np.concatenate([values, by_before, by_after])
        constraints = LinearConstraint(
            csc_array((values, (rows, columns))),
            np.concatenate([np.zeros(steps), -rises, covered, np.full(steps, -np.inf)]),
            np.concatenate([drops, falls, covered, by_before * before + by_after * after - excess]),
        )
        low = np.maximum(speed - trust_mps, event.target_speed_mps)
        high = np.minimum(speed + trust_mps, event.speed_mps)
        low[0], high[-1] = event.speed_mps, event.target_speed_mps
        bounds = Bounds(np.append(low, np.zeros(steps)), np.append(high, np.full(steps, np.inf)))
        result = milp(cost, constraints=constraints, bounds=bounds, options={"presolve": False})
        return result.x[: steps + 1] if result.success else None

    def _excess_j(self, profile: Floats, before: Floats, after: Floats) -> Floats:
        """Each step's braking energy beyond what can be regenerated, on `profile`'s slopes."""
        vehicle, mean = self.vehicle, (before + after) / 2
        place_m = distances_m(self.time_s, profile)
        slope = slope_rad(self.event.grade, (place_m[1:] + place_m[:-1]) / 2)
        braking_n = vehicle.effective_mass_kg * (before - after) / self.step_s
        braking_n -= vehicle.loads_n(mean, slope)
        speeds, area = _limit_integral(vehicle)
        half = np.maximum(before - after, GEAR_BLUR_MPS) / 2
        limit_n = (np.interp(mean + half, speeds, area) - np.interp(mean - half, speeds, area)) / (
            2 * half
        )
        excess: Floats = (braking_n - limit_n) * mean * self.step_s
        return excess


@lru_cache(maxsize=16)
def _limit_integral(vehicle: Vehicle) -> tuple[Floats, Floats]:
    speeds = np.linspace(0, 160, 8001)
    return speeds, distances_m(speeds, vehicle.regen_limits_n(speeds))


@lru_cache(maxsize=128)
def _limit_rows(steps: int) -> tuple[np.ndarray, np.ndarray, Floats]:
    """The sparse matrix, less the values of its last 2 x `steps` entries, which vary."""
    step, inner, point = np.arange(steps), np.arange(steps - 1), np.arange(steps + 1)
    trapezoid = np.where((point == 0) | (point == steps), 0.5, 1.0)
    friction = 2 * steps + step
    fixed = [
        (step, step, np.ones(steps)),  # the speed lost in a step
        (step, step + 1, -np.ones(steps)),
        (steps + inner, inner, np.ones(steps - 1)),  # its change from step to step
        (steps + inner, inner + 1, np.full(steps - 1, -2.0)),
        (steps + inner, inner + 2, np.ones(steps - 1)),
        (np.full(steps + 1, 2 * steps - 1), point, trapezoid),  # the distance
        (friction, steps + 1 + step, -np.ones(steps)),  # friction is at least the excess
    ]
    rows, columns, values = zip(*fixed, strict=True)
    return (
        np.concatenate([*rows, friction, friction]),
        np.concatenate([*columns, step, step + 1]),
        np.concatenate(values),
    )
