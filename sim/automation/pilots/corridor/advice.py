"""The band of steady speeds that meets the greens ahead."""

from edps.planners.corridor.search import CRAWL_MPS
from edps.road import CROSSING_MARGIN_S
from sim.automation.knowledge.forecast import Motion, View
from sim.automation.pilots.base import NO_BAND
from sim.automation.pilots.reference import Reference


def speed_band(now: Motion, view: View, plan: Reference) -> tuple[float, float]:
    """Lowest and highest speed for as many of the plan's greens in a row as one speed can meet.

    There is no band with no signal in view, before a slower zone, or if the car must stop.
    """
    band, low, high = NO_BAND, CRAWL_MPS, view.zones[0].speed_mps
    slower_m = next((z.start_m for z in view.zones if z.speed_mps < high), plan.end.distance_m)
    for signal in view.signals:
        if signal.position_m > slower_m:
            break
        if signal.red_s > 0:
            crossing_s = plan.passing(signal.position_m).time_s
            green_in_s = crossing_s - signal.into_cycle_s(crossing_s) - now.time_s
            # Advice aims at green alone: it should never send a person towards a yellow.
            opens_s, closes_s = green_in_s + CROSSING_MARGIN_S, green_in_s + signal.green_s
            left_m = signal.position_m - now.distance_m
            if closes_s <= 0:
                break
            low = max(low, left_m / closes_s)
            high = min(high, left_m / opens_s) if opens_s > 0 else high
        if low > high:
            break
        band = (low, high)
    return band
