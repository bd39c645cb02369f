"""Just before a slower zone, speeding up would only end in a jolt."""

from edps.road import Zone
from sim.automation.jerk import MOST_CHANGE_MPS2
from sim.automation.knowledge.ego import Ego
from sim.automation.knowledge.forecast import View
from sim.automation.pilots.braking.options import ZONE_SLACK_MPS

NEAR_S = 6.0  # at the zone's speed
GAIN_PER_S = 2.0


def slowest(view: View, distance_m: float) -> Zone | None:
    here, *ahead = view.zones
    if not ahead:
        return None
    near = (
        zone
        for zone in ahead
        if zone.speed_mps < here.speed_mps and zone.start_m - distance_m < NEAR_S * zone.speed_mps
    )
    return min(near, key=lambda zone: zone.speed_mps, default=None)


def most_accel_mps2(zone: Zone, car: Ego) -> float:
    room_mps = zone.speed_mps - ZONE_SLACK_MPS - car.speed_mps
    return max(GAIN_PER_S * room_mps, car.accel_mps2 - MOST_CHANGE_MPS2, 0.0)
