"""The ways into and out of the driver's lane.

Each is measured so that its distance is the lane's own wherever the two run together.
"""

import math
from typing import NamedTuple

from sim.road.route import LANE_WIDTH_M

# From the stop line, as the scene draws a cross street.
JUNCTION_M = 22.0  # a signal with less room than this before the next has none
TURN_OFF_M, JOINED_M = 2.4, 18.0
RADIUS_M = 6.0
ARC_M = RADIUS_M * math.pi / 2
SIDE_STREET_M = 50.0  # cars come and go this far beyond the arc


def _corner(into_m: float) -> tuple[float, float]:
    """Along and to the right, `into_m` into a right turn and the straight beyond it."""
    angle = min(into_m, ARC_M) / RADIUS_M
    return RADIUS_M * math.sin(angle), RADIUS_M * (1 - math.cos(angle)) + max(into_m - ARC_M, 0.0)


class TurnOff(NamedTuple):
    start_m: float

    @property
    def end_m(self) -> float:
        return self.start_m + ARC_M

    def point(self, along_m: float) -> tuple[float, float]:
        ahead_m, right_m = _corner(max(along_m - self.start_m, 0.0))
        return min(along_m, self.start_m) + ahead_m, right_m


class TurnIn(NamedTuple):
    end_m: float

    def point(self, along_m: float) -> tuple[float, float]:
        back_m, right_m = _corner(max(self.end_m - along_m, 0.0))
        return max(along_m, self.end_m) - back_m, right_m


class MoveOver(NamedTuple):
    """From the lane on the left."""

    start_m: float
    end_m: float

    def point(self, along_m: float) -> tuple[float, float]:
        left = min(max((self.end_m - along_m) / (self.end_m - self.start_m), 0.0), 1.0)
        return along_m, -LANE_WIDTH_M * left * left * (3 - 2 * left)
