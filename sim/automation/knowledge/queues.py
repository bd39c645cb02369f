"""The end of a queue as a braking event: a place, and the time at which it should move off."""

import math

from edps.road import Signal
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.windows import closed_until
from sim.traffic.seen import Lead, Queue

CAR_M, START_UP_S = 7.6, 2.0  # Highway Capacity Manual, second hand
WAVE_S = 1.2  # from one car's moving off to the next one's; assumed
GAP_M = 2.0  # plans stop a little short of this again
MOVING_MPS = 2.0
SAME_M, SAME_S = 2.5, 2.0  # a smaller change is not worth a new plan


def queue_end(
    signal: Signal, queue: Queue, lead: Lead | None, ego: Ego, now_s: float, before: Signal | None
) -> Signal | None:
    """A moving car ahead is counted in if it will have to stop."""
    length_m = queue.length_m
    if lead and lead.speed_mps >= MOVING_MPS:
        to_go_m = signal.position_m - length_m - (ego.distance_m - ego.ahead_m + lead.gap_m)
        arrival_s = now_s + to_go_m / lead.speed_mps
        stops = signal.phase(now_s) != "green" and not signal.may_cross(arrival_s, 0, 0)
        length_m += CAR_M * (to_go_m > CAR_M and stops)
    place_m = signal.position_m - length_m - GAP_M
    if not length_m or place_m < ego.distance_m:
        return None
    green_s = now_s - signal.into_cycle_s(now_s)
    if signal.phase(now_s) != "green":
        green_s += signal.cycle_s
    moves_s = green_s + START_UP_S + WAVE_S * (math.ceil(length_m / CAR_M) - 1)
    if moves_s < now_s:
        return None  # it should be moving, and is followed like any other car
    same = before and abs(before.position_m - place_m) < SAME_M
    if before and same and abs(moves_s + before.offset_s) < SAME_S:
        return before
    return closed_until(place_m, moves_s)
