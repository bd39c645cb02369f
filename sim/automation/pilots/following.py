"""Following the car ahead: the most acceleration that keeps a comfortable distance.

The law is the Intelligent Driver Model's, softened by the constant-acceleration heuristic of
Kesting, Treiber and Helbing, so that a car that comes into range is no cause for hard braking.
"""

import math

from sim.automation.guard.escape import HOLD_MPS2
from sim.automation.knowledge.ego import Ego
from sim.sample import STEP_S
from sim.traffic.seen import Lead

# All assumed. The deceleration is one that the bundled cars can mostly regenerate.
STANDING_GAP_M, HEADWAY_S = 2.8, 1.6
ACCEL_MPS2, DECEL_MPS2, COOLNESS = 2.0, 1.2, 0.99
HALTING_MPS, NEAR_ENOUGH_M, STANDING_MPS = 0.4, 1.5, 0.2
SMOOTHING_S = 0.4  # of the estimate of the other car's acceleration


class Following:
    def __init__(self, ego: Ego) -> None:
        self._ego = ego
        self._last: tuple[int, int, float] | None = None  # step, car and its speed
        self._lead_mps2 = 0.0

    def most_mps2(self, lead: Lead) -> float:
        ego = self._ego
        lead_accel = self._estimate(lead)
        ahead_s = ego.steps_ahead * STEP_S
        speed, lead_mps = ego.speed_mps, lead.speed_mps
        gap_m = max(lead.gap_m - ego.ahead_m + lead_mps * ahead_s, 0.1)
        near_enough = gap_m < STANDING_GAP_M + NEAR_ENOUGH_M
        if near_enough and speed < HALTING_MPS and lead_mps < STANDING_MPS:
            return HOLD_MPS2
        closing_m = speed * (speed - lead_mps) / (2 * math.sqrt(ACCEL_MPS2 * DECEL_MPS2))
        wanted_m = STANDING_GAP_M + max(speed * (HEADWAY_S + ahead_s) + closing_m, 0.0)
        tightness = wanted_m / gap_m
        accel = ACCEL_MPS2 * (1 - tightness * tightness)
        if tightness < 1:
            return accel / tightness  # a car far ahead sets no limit
        enough = _just_enough(speed, lead_mps, lead_accel, max(gap_m - STANDING_GAP_M + 0.5, 0.1))
        if accel >= enough:
            return accel
        softened = enough + DECEL_MPS2 / 2 * math.tanh((accel - enough) / (DECEL_MPS2 / 2))
        return COOLNESS * softened + (1 - COOLNESS) * accel

    def _estimate(self, lead: Lead) -> float:
        step, last = self._ego.step, self._last
        if last and last[:2] == (step - 1, lead.id):
            measured = (lead.speed_mps - last[2]) / STEP_S
            self._lead_mps2 += (measured - self._lead_mps2) * STEP_S / SMOOTHING_S
        else:
            self._lead_mps2 = 0.0
        self._last = step, lead.id, lead.speed_mps
        return min(self._lead_mps2, 0.0)


def _just_enough(speed: float, lead_mps: float, lead_accel: float, room_m: float) -> float:
    """The even acceleration that uses up the room, if the other car keeps its own."""
    if lead_accel < -0.01 and lead_mps * (speed - lead_mps) <= -2 * room_m * lead_accel:
        return -speed * speed / (2 * room_m - lead_mps * lead_mps / lead_accel)  # it stops first
    return lead_accel - max(speed - lead_mps, 0.0) ** 2 / (2 * room_m)
