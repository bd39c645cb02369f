"""The traffic of a recorded drive, at any sample and in any order."""

from collections.abc import Sequence

from sim.road.route import Route
from sim.settings import Settings
from sim.traffic.flow import Traffic
from sim.traffic.seen import OtherCar

STEPS_PER_BOOKMARK = 1000


class Tape:
    """Runs the traffic again from the logged distances and speeds, one of each a sample.

    It leaves bookmarks on the way, so only the first visit to a far place takes long.
    """

    def __init__(
        self,
        route: Route,
        settings: Settings,
        distance_m: Sequence[float],
        speed_mps: Sequence[float],
    ) -> None:
        self._distance_m, self._speed_mps = distance_m, speed_mps
        self._traffic, self._row = Traffic(route, settings), 0
        self._bookmarks = [self._traffic.copy()]

    def cars(self, row: int) -> list[OtherCar]:
        mark = min(row // STEPS_PER_BOOKMARK, len(self._bookmarks) - 1)
        if not mark * STEPS_PER_BOOKMARK <= self._row <= row:
            self._traffic, self._row = self._bookmarks[mark].copy(), mark * STEPS_PER_BOOKMARK
        for step in range(self._row + 1, row + 1):
            self._traffic.advance(float(self._distance_m[step]), float(self._speed_mps[step]))
            if step == len(self._bookmarks) * STEPS_PER_BOOKMARK:
                self._bookmarks.append(self._traffic.copy())
        self._row = row
        return self._traffic.cars()
