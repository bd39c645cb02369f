"""The jerk limit, and the arithmetic of slowing within it."""

import math

from sim.sample import STEP_S

MAX_JERK_MPS3 = 4.8  # inside 5, to leave room for a slope that changes while the car responds
MOST_CHANGE_MPS2 = MAX_JERK_MPS3 * STEP_S
TREMBLE_MPS2 = 0.3  # pedals that move the car by less than this are steady
SETTLING_JERK_MPS3, SETTLING_GAIN_PER_S = 4.0, 4.0


class JerkLimit:
    """The automation's changes take time. What the driver's feet do goes through at once.

    During a ramp only new ground counts, or every tremble of a foot would speed the ramp up.
    """

    def __init__(self) -> None:
        self._step, self._ramping = -1, False
        self._pedals_mps2 = self._least_mps2 = self._most_mps2 = 0.0
        self._lowest = self._highest = 0.0

    def limit(self, step: int, last_mps2: float, pedals_mps2: float, accel: float) -> float:
        """As near to `accel` as may follow the last command, with the pedals now worth so much."""
        if step != self._step:
            self._begin(step, last_mps2, pedals_mps2)
        self._ramping = not self._lowest <= accel <= self._highest
        if not self._ramping:
            return accel
        return self._lowest if accel < self._lowest else self._highest

    def _begin(self, step: int, last_mps2: float, pedals_mps2: float) -> None:
        self._lowest, self._highest = last_mps2 - MOST_CHANGE_MPS2, last_mps2 + MOST_CHANGE_MPS2
        if step != self._step + 1:
            self._ramping, self._pedals_mps2 = False, pedals_mps2
        if not self._ramping:
            self._least_mps2 = self._pedals_mps2 - TREMBLE_MPS2
            self._most_mps2 = self._pedals_mps2 + TREMBLE_MPS2
        if pedals_mps2 > self._most_mps2:
            self._highest += pedals_mps2 - self._most_mps2
            self._most_mps2 = pedals_mps2
        elif pedals_mps2 < self._least_mps2:
            self._lowest += pedals_mps2 - self._least_mps2
            self._least_mps2 = pedals_mps2
        self._step, self._pedals_mps2 = step, pedals_mps2


def settling_mps2(room_mps: float) -> float:
    """The acceleration from which a speed this far off is reached with no jolt or overshoot."""
    knee = SETTLING_JERK_MPS3 / SETTLING_GAIN_PER_S
    size = math.sqrt(2 * SETTLING_JERK_MPS3 * abs(room_mps) + knee * knee) - knee
    return size if room_mps >= 0 else -size


def slowing_m(
    speed: float, accel: float, target_mps: float, brake: float, jerk: float = MAX_JERK_MPS3
) -> float:
    """The distance after which the car stays at the target or below, if braking builds up now."""
    if accel < -brake:
        accel = -brake
    rise = accel * accel / (2 * jerk)
    if speed + (rise if accel > 0 else 0.0) <= target_mps:
        return 0.0
    ramp_s, ramped_mps = (accel + brake) / jerk, speed + rise - brake * brake / (2 * jerk)
    if ramped_mps < target_mps:
        ramp_s = (accel + math.sqrt(2 * jerk * (speed + rise - target_mps))) / jerk
        ramped_mps = target_mps
    ramp_m = (speed + (accel / 2 - jerk * ramp_s / 6) * ramp_s) * ramp_s
    return ramp_m + (ramped_mps * ramped_mps - target_mps * target_mps) / (2 * brake)
