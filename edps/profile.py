"""A quantity along the road, linear between points and level beyond them."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from edps.units import Floats


@dataclass(frozen=True)
class Profile:
    """Values at rising distances. Grade profiles hold per cent."""

    distance_m: tuple[float, ...] = (0.0,)
    values: tuple[float, ...] = (0.0,)

    def at(self, distance_m: float) -> float:
        """The value at one place; far quicker than `along` for a single number."""
        places, values = self.distance_m, self.values
        after = bisect_right(places, distance_m)
        if after == 0:
            return values[0]
        if after == len(places):
            return values[-1]
        start, low = places[after - 1], values[after - 1]
        return low + (values[after] - low) * (distance_m - start) / (places[after] - start)

    def along(self, distance_m: Floats) -> Floats:
        found: Floats = np.interp(distance_m, *self._arrays)
        return found

    def between(self, start_m: float, end_m: float) -> "Profile":
        """The stretch from `start_m` to `end_m`, with distances counted from its start."""
        inside = range(bisect_right(self.distance_m, start_m), bisect_left(self.distance_m, end_m))
        if end_m <= start_m:
            return Profile((0.0,), (self.at(start_m),))
        return Profile(
            (0.0, *(self.distance_m[i] - start_m for i in inside), end_m - start_m),
            (self.at(start_m), *(self.values[i] for i in inside), self.at(end_m)),
        )

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats]:
        return np.array(self.distance_m), np.array(self.values)


def slope_rad(grade: Profile, distance_m: Floats) -> Floats:
    """The road's angle, uphill positive, from a grade profile in per cent."""
    return np.arctan(grade.along(distance_m) / 100)
