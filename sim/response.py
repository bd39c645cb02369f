"""A force that takes time to arrive: a dead time and a first-order lag."""

import math
from collections import deque

from sim.sample import STEP_S

SETTLED_N = 0.05  # closer than this, the lag has ended; or a released brake would drag for ever


class Response:
    def __init__(self, delay_s: float, lag_s: float, force_n: float = 0.0) -> None:
        self._kept = math.exp(-STEP_S / lag_s) if lag_s else 0.0
        # Lag and delay can be taken in either order. This way, what is on its way is known.
        self._steps = steps = round(delay_s / STEP_S)
        self._on_the_way = deque([force_n] * steps)
        self._sum_n = force_n * steps
        self._moment_n = force_n * steps * (steps + 1) / 2  # each force by its steps left to act
        self._lagged_n = force_n
        self.delay_s = steps * STEP_S
        self.lag_s = STEP_S * self._kept / (1 - self._kept)  # of the lag as it is stepped

    def follow(self, asked_n: float) -> float:
        """The force that acts in this step."""
        short_n = (self._lagged_n - asked_n) * self._kept
        self._lagged_n = lagged_n = (
            asked_n if -SETTLED_N < short_n < SETTLED_N else asked_n + short_n
        )
        self._on_the_way.append(lagged_n)
        force_n = self._on_the_way.popleft()
        self._sum_n += lagged_n - force_n
        self._moment_n += self._sum_n - self._steps * force_n
        return force_n

    def pending(self, speed_mps: float, load_n: float, mass_kg: float) -> tuple[float, float]:
        """The distance and speed that earlier commands have already settled.

        They are those of a car that answers at once and runs `delay_s + lag_s` ahead of this one.
        Whatever line that car stops short of, this one does too.
        """
        delay_s, lag_s = self.delay_s, self.lag_s
        delayed_mps = speed_mps + (self._sum_n * STEP_S - load_n * delay_s) / mass_kg
        if delayed_mps < 0:  # it stops before the delay is over
            ahead_m = speed_mps * speed_mps * delay_s / (2 * (speed_mps - delayed_mps))
            delayed_mps = 0.0
        else:
            pushed = (self._moment_n - self._sum_n / 2) * STEP_S * STEP_S
            pushed -= load_n * delay_s * delay_s / 2
            ahead_m = speed_mps * delay_s + pushed / mass_kg + delayed_mps * lag_s
        settled_mps = delayed_mps + lag_s * (self._lagged_n - load_n) / mass_kg
        return ahead_m if ahead_m > 0 else 0.0, settled_mps if settled_mps > 0 else 0.0
