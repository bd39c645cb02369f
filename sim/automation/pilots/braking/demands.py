"""Which of the events in view the car must slow for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from edps.road import CROSSING_MARGIN_S, STOP_SHORT_M, Signal
from sim.automation.knowledge.forecast import Motion, View, arrivals, needed_decel

# Wider than the guard's margins, so that an error in tracking or forecast does not wake it.
EARLY_S, LATE_S = CROSSING_MARGIN_S + 0.1, CROSSING_MARGIN_S + 0.3
# The margins once stopping is no longer easy.
COMMITTED_S, COMMITTED_LATE_S = CROSSING_MARGIN_S + 0.03, CROSSING_MARGIN_S + 0.13
EASY_MPS2 = 2.5

# Braking starts once it would have to be this firm on average; any sooner, it would be a crawl.
DUE_FOR_ZONE_MPS2, DUE_FOR_STOP_MPS2, DUE_FOR_GREEN_MPS2 = 1.0, 0.8, 0.6
DUE_WHEN_STEADY_MPS2 = 0.15  # a cruising car starts at once, as in the paper
STEADY_MPS2, CRAWL_MPS = 0.25, 4.0


@dataclass(frozen=True)
class Demand:
    """Reach a zone at its speed, or reach a signal no sooner than `opening_s`."""

    position_m: float
    decel_mps2: float  # the even deceleration that would do it
    speed_mps: float = 0.0
    signal: Signal | None = None
    opening_s: float = 0.0


def due_demands(
    start: Motion, accel: float, view: View, waits: Mapping[Signal, float], steady: bool
) -> list[Demand]:
    """Most urgent first. `waits` gives times before which some signals are not to be crossed."""
    _, distance_m, speed = start
    found = []
    for zone in view.zones[1:]:
        decel = needed_decel(speed, zone.speed_mps, zone.start_m - distance_m)
        if decel >= DUE_FOR_ZONE_MPS2:
            found.append(Demand(zone.start_m, decel, zone.speed_mps))
    zone_braking = max([DUE_FOR_ZONE_MPS2, *(demand.decel_mps2 for demand in found)])
    delay_s = 0.0  # waiting for one signal makes the car late for the next
    for signal, free_s in zip(
        view.signals, arrivals(start, accel, view, zone_braking), strict=True
    ):
        if free_s == math.inf:
            break
        arrival_s, wait_s = free_s + delay_s, waits.get(signal, 0.0)
        easy = needed_decel(speed, 0, signal.position_m - distance_m) < EASY_MPS2
        tight = signal.green_s + signal.yellow_s < 2 * (EARLY_S + LATE_S)
        margins = (
            (EARLY_S - 0.02, LATE_S) if easy and not tight else (COMMITTED_S, COMMITTED_LATE_S)
        )
        if arrival_s >= wait_s - 0.05 and signal.may_cross(arrival_s, *margins):
            continue
        opening_s = max(signal.next_opening_s(arrival_s, EARLY_S), wait_s)
        delay_s = opening_s - free_s
        if demand := _signal_demand(start, signal, opening_s, steady):
            found.append(demand)
    return sorted(found, key=lambda demand: -demand.decel_mps2)


def _signal_demand(start: Motion, signal: Signal, opening_s: float, steady: bool) -> Demand | None:
    left_m, left_s = signal.position_m - start.distance_m, opening_s - start.time_s
    rolling_mps = 2 * left_m / left_s - start.speed_mps
    if rolling_mps > 0:
        decel = (start.speed_mps - rolling_mps) / left_s
        due = DUE_WHEN_STEADY_MPS2 if steady and rolling_mps >= CRAWL_MPS else DUE_FOR_GREEN_MPS2
    else:
        decel = needed_decel(start.speed_mps, 0, max(left_m - STOP_SHORT_M, left_m / 2))
        due = DUE_FOR_STOP_MPS2
    return Demand(signal.position_m, decel, 0.0, signal, opening_s) if decel >= due else None
