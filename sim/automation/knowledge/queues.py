"""The end of a queue as a braking event: a place, and the time at which it should move off."""

import math

from edps.road import Signal
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.windows import closed_until
from sim.traffic.seen import CAR_LENGTH_M, Lead, Queue

CAR_M, START_UP_S = 7.6, 2.0  # Highway Capacity Manual, second hand
WAVE_S = 1.2  # from one car's moving off to the next one's; assumed
GAP_M = 2.0  # plans stop a little short of this again
MOVING_MPS, MOVING_OFF_MPS = 2.0, 0.5  # a slower car counts as standing, at a red and at a green
SAME_M, SAME_S = 2.5, 2.0  # a smaller change is not worth a new plan


def queue_end(
    signal: Signal, queue: Queue, lead: Lead | None, ego: Ego, now_s: float, before: Signal | None
) -> Signal | None:
    """A moving car ahead is counted in if it will have to stop."""
    length_m, green = queue.length_m, signal.phase(now_s) == "green"
    if lead and lead.speed_mps >= (MOVING_OFF_MPS if green else MOVING_MPS):
        if green:
            return None  # from here on, it is a matter of following
        to_go_m = signal.position_m - length_m - (ego.distance_m - ego.ahead_m + lead.gap_m)
        stops = before or not signal.may_cross(now_s + to_go_m / lead.speed_mps, 0, 0)
        length_m += min(CAR_M, to_go_m) if stops and to_go_m > CAR_LENGTH_M else 0.0
    place_m = signal.position_m - length_m - GAP_M
    if not length_m or place_m < ego.distance_m:
        return None
    green_s = now_s - signal.into_cycle_s(now_s)
    if not green:
        green_s += signal.cycle_s
    moves_s = green_s + START_UP_S + WAVE_S * (math.ceil(length_m / CAR_M) - 1)
    if moves_s < now_s:
        return None  # it should be moving, and is followed like any other car
    same = before and abs(before.position_m - place_m) < SAME_M
    if before and same and abs(moves_s + before.offset_s) < SAME_S:
        return before
    return closed_until(place_m, moves_s)
