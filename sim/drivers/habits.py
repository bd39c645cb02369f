"""How modelled drivers react and brake. docs/drivers.md gives the source of every figure."""

import math
from random import Random

import numpy as np

from edps.profile import Profile
from edps.units import KPH
from sim.sample import STEP_S

STEPS_PER_THOUGHT = 10
THOUGHT_S = STEPS_PER_THOUGHT * STEP_S

# Fitted to 693 ordinary stops: the median of a stop's mean deceleration, and its scatter.
MEAN_DECEL_MPS2, AT_SPEED_MPS, SPEED_EXPONENT = 1.15, 50 * KPH, 0.28
DRIVER_SCATTER, STOP_SCATTER = 0.15, 0.20  # of the logarithm; 0.25 together, the split assumed
# Deceleration against the share of the stop's time. Measured once a second, as the real stops
# were, it peaks near 68 % of the stop, and mean speed is near 0.56 of the start speed.
STOP_SHAPE = ((0.0, 0.78, 1.0), (0.2, 1.0, 0.5))
MEAN_SPEED_SHARE = 0.585  # of the shape itself

# A shifted log-normal through the 15th, 50th and 85th percentiles of 0.7, 1.0 and 1.6 s.
QUICKEST_REACTION_S, USUAL_DELAY_S, REACTION_SCATTER = 0.4, 0.6, 0.669
SLOWEST_REACTION_S = 3.0  # assumed
# A logistic curve through 9 % stopping at 1.6 s from the line and 99 % at 5.5 s.
EVEN_ODDS_S, ODDS_PER_S = 2.91, 1.77

# Assumed. Acceleration centres on the cruise control's, so that trips differ in their braking.
ACCEL_RANGE_MPS2, AT_CRUISE_MPS2 = (1.7, 2.3), 2.0
GAP_RANGE_M = (1.0, 2.5)
FOOT_S = 0.2  # with neither pedal pressed, on the way from the accelerator to the brake
LEAD_S = FOOT_S + 2 * THOUGHT_S  # the part of a reaction spent in looking and in moving the foot
WALKING_MPS, HALTING_MPS2, URGENT_MPS2 = 1.0, 0.6, 2.0
UNHURRIED_MPS2, HURRIED_MPS2 = 1.5, 3.0  # from the first to the second, the shape flattens out


class Habits:
    """One seeded driver's traits, and the chance in each thing that it does."""

    def __init__(self, seed: int, cruise_accel_mps2: float = AT_CRUISE_MPS2) -> None:
        self._chance = chance = Random(seed)
        self._briskness = chance.lognormvariate(0, DRIVER_SCATTER)
        self.accel_mps2 = chance.uniform(*ACCEL_RANGE_MPS2) * (cruise_accel_mps2 / AT_CRUISE_MPS2)
        self.gap_m = chance.uniform(*GAP_RANGE_M)  # left in front of a stop line

    def reaction_s(self) -> float:
        """From a change of colour to the foot on the other pedal."""
        return reaction_s(self._chance)

    def briskness(self) -> float:
        """The next stop's deceleration, as a multiple of the median."""
        return self._briskness * self._chance.lognormvariate(0, STOP_SCATTER)

    def stops_for_yellow(self, time_to_line_s: float) -> bool:
        return (
            self._chance.random() * (1 + math.exp(ODDS_PER_S * (EVEN_ODDS_S - time_to_line_s))) < 1
        )


def reaction_s(chance: Random) -> float:
    """Of a driver whose eyes are on the road."""
    delay_s = USUAL_DELAY_S * chance.lognormvariate(0, REACTION_SCATTER)
    return min(QUICKEST_REACTION_S + delay_s, SLOWEST_REACTION_S)


def onset_speed_mps(distance_m: float, target_mps: float, briskness: float) -> float:
    """The speed from which an ordinary slowing to `target_mps` takes up `distance_m`."""
    at_reference_m = MEAN_SPEED_SHARE * AT_SPEED_MPS**2 / (MEAN_DECEL_MPS2 * briskness)
    to_lose_mps = AT_SPEED_MPS * math.pow(distance_m / at_reference_m, 1 / (2 - SPEED_EXPONENT))
    return math.hypot(to_lose_mps, target_mps)


def effort(speed_share: float, first_need_mps2: float) -> float:
    """Deceleration as a multiple of the steady one that would just do, with this speed left."""
    hurry = (first_need_mps2 - UNHURRIED_MPS2) / (HURRIED_MPS2 - UNHURRIED_MPS2)
    at_ease = _EFFORT.at(speed_share)
    return at_ease + (1 - at_ease) * max(0.0, min(1.0, hurry))


def _effort_of_shape(steps: int = 200) -> Profile:
    # Held against speed, not time, the shape ends on its mark whatever happens on the way.
    decel = np.interp((np.arange(steps) + 0.5) / steps, *STOP_SHAPE)[::-1]
    speed = np.cumsum(decel)
    distance = np.cumsum(speed - decel / 2)
    multiple = decel / (speed**2 / (2 * distance))
    return Profile(tuple((speed / speed[-1]).tolist()), tuple(multiple.tolist()))


_EFFORT = _effort_of_shape()
