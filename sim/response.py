"""A force that takes time to arrive: a dead time and a first-order lag."""

import math
from collections import deque

from sim.sample import STEP_S

SETTLED_N = 0.05  # closer than this, the lag has ended; or a released brake would drag for ever


class Response:
    def __init__(self, delay_s: float, lag_s: float, force_n: float = 0.0) -> None:
        self._kept = math.exp(-STEP_S / lag_s) if lag_s else 0.0
        # Lag and delay can be taken in either order. This way, what is on its way is known.
        self._on_the_way = deque([force_n] * round(delay_s / STEP_S))
        self._lagged_n = force_n
        self.delay_s = len(self._on_the_way) * STEP_S
        self.lag_s = STEP_S * self._kept / (1 - self._kept)  # of the lag as it is stepped

    def follow(self, asked_n: float) -> float:
        """The force that acts in this step."""
        short_n = (self._lagged_n - asked_n) * self._kept
        self._lagged_n = asked_n if -SETTLED_N < short_n < SETTLED_N else asked_n + short_n
        self._on_the_way.append(self._lagged_n)
        return self._on_the_way.popleft()

    def pending(self, speed_mps: float, load_n: float, mass_kg: float) -> tuple[float, float]:
        """The distance and speed that earlier commands have already settled.

        They are those of a car that answers at once and runs `delay_s + lag_s` ahead of this one.
        Whatever line that car stops short of, this one does too.
        """
        delay_s, lag_s = self.delay_s, self.lag_s
        delayed_mps = speed_mps + (sum(self._on_the_way) * STEP_S - load_n * delay_s) / mass_kg
        if delayed_mps < 0:
            delayed_mps = 0.0
        settled_mps = delayed_mps + lag_s * (self._lagged_n - load_n) / mass_kg
        ahead_m = (speed_mps + delayed_mps) / 2 * delay_s + delayed_mps * lag_s
        return ahead_m, settled_mps if settled_mps > 0 else 0.0
